"""One small assignment as a notebook, and one as a package."""

import json

import tiny

ITEMS = "Function(scaled, marks=2, k=numbers(1, 2)), Function(doubled, marks=3, k=numbers(1, 2))"
SCALED = "def scaled(k):\n    return k * TOTAL\n"
DOUBLED = "def doubled(k):\n    return 2 * scaled(k)\n"
LOAD = "import numpy as np\nTOTAL = np.loadtxt('data/d.txt').sum()\n"


def notebook(*cells, output=None):
    """A text cell, and then these code cells."""
    outputs = [{"output_type": "stream", "name": "stdout", "text": output}] if output else []
    blank = {"cell_type": "code", "metadata": {}, "execution_count": output and 1}
    code = [{**blank, "source": cell, "outputs": outputs} for cell in cells]
    text = {"cell_type": "markdown", "metadata": {}, "source": "# Sums"}
    return json.dumps({"cells": [text, *code], "metadata": {}, "nbformat": 4, "nbformat_minor": 4})


def scheme(imports, file, items=ITEMS):
    head = tiny.HEAD.replace("from solution import *", imports)
    return f"{head}\nscheme = Assignment('T', Question('Q1', 'T', {items}), file={file!r})\n"


def stub(text):
    """It returns a number, which would earn the marks for type and shape."""
    return text.replace(text.rpartition("return ")[2], "0.0\n")


NOTEBOOK = {
    "scheme.py": scheme("from solution import scaled, doubled", "solution.ipynb"),
    "solution.ipynb": notebook(
        f"%config Nothing = 1\n{LOAD}",
        SCALED,
        "k = 5\ndisplay(scaled(k))\nprint('noise')\nnp.savetxt('left.txt', [k])",
        DOUBLED,
        output="the answer is 30",
    ),
    "starter/solution.ipynb": notebook(
        LOAD, stub(SCALED), stub(DOUBLED), output="the answer is 30"
    ),
    "starter/data/d.txt": "1 2 3",
}

ONE = f"from .tools.reading import TOTAL\n{SCALED}"
TWO = f"from pkg.one import scaled\n{DOUBLED}"
INIT = "from .one import scaled\nfrom .two import doubled\n"
GIVEN = {
    "pkg/__init__.py": INIT,
    "pkg/tools/__init__.py": "",
    "pkg/tools/reading.py": (
        "from pathlib import Path\n"
        "TOTAL = sum(map(float, Path(__file__).with_name('d.dat').read_text().split()))\n"
    ),
    "pkg/tools/d.dat": "1 2 3",
}
PACKAGE = {
    "scheme.py": scheme("from pkg.one import scaled\nfrom pkg.two import doubled", "pkg"),
    "pkg/one.py": ONE,
    "pkg/two.py": TWO,
    "starter/pkg/one.py": stub(ONE),
    "starter/pkg/two.py": stub(TWO),
    **GIVEN,
    **{f"starter/{name}": text for name, text in GIVEN.items()},
}


def without_starter(files):
    own = {name: text for name, text in files.items() if not name.startswith("starter/")}
    return own | {"data/d.txt": "1 2 3"}
