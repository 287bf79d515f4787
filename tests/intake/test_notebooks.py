import ast
import gc
import json
import sys
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake_samples import WORK, notebook, read, seeded

from grader.intake.magics import translate_cell, translate_script
from grader.intake.notebooks import code_cells
from grader.intake.submission import Cell
from grader.intake.syntax import parse

LOOKALIKES = [
    "a = (5\n% 2)",
    "a = 5 \\\n%time",
    "a = (5\n!= 3)",
    "a = [1,  # )\n%ls]",
    'a = """\n%time b\n!ls\nf?\nget_ipython().system("ls")\n"""',
    "a = '''\\'''\n%%bash\n'''",
    'a = "(" + "=%d" % 2',
    "a %= 2",
    "a = b != c  # why?",
    "pip = install",
]
MAGICS = [
    "%matplotlib inline",
    "% matplotlib inline",
    "!pip install it's (",
    "pip install numpy",
    "files = !ls",
    "a, b = %timeit -o f()",
    "%timeit f()",
    "np.eye?",
    "??np.eye",
    "%reset -f",
    "get_ipython().run_line_magic('matplotlib', 'inline')",
    "get_ipython().magic(u'reset -sf')",
    "out = get_ipython().getoutput('ls')",
    "get_ipython().run_cell_magic('bash', '', 'ls\\n')",
]


def without_nbformat():
    return mock.patch.dict(sys.modules, {"nbformat.reader": None})


@seeded
@given(st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\r\ufeff"))))
def test_nbformat_and_plain_json_agree(sources):
    import nbformat.reader

    expected = [Cell(source, number) for number, source in enumerate(sources, 2)]
    for version in (3, 4):
        text = notebook(*sources, version=version)
        # json is taken away, to prove that nbformat did the reading.
        with mock.patch("grader.intake.notebooks.json", None):
            assert code_cells("a.ipynb", text) == expected
        assert nbformat.reader.reads(text).nbformat == version
        with without_nbformat():
            assert code_cells("a.ipynb", text) == expected


def test_old_lines_without_ends_are_joined_alike():
    text = notebook("a\nb", version=3).replace('"a\\n"', '"a"')
    with without_nbformat():
        plain = code_cells("a.ipynb", text)
    assert plain == code_cells("a.ipynb", text) == [Cell("a\nb", 2)]


@pytest.mark.parametrize("name", ["a.ipynb", "a.ipynb.json", "a.ipynb.txt", "DEtools.py", "a.json"])
def test_a_notebook_is_known_whatever_its_name(name):
    content = json.loads(notebook("%matplotlib inline\nx = 1", WORK))
    del content["metadata"], content["cells"][2]["metadata"]
    content["cells"][2]["cell_type"] = "Code"
    content["cells"][1]["outputs"] = [{"output_type": "stream", "text": ["0" * 99] * 999}]
    found = read({name: json.dumps(content).encode("utf-16")})
    assert found.main[0].cells == (Cell("\nx = 1", 2), Cell(WORK, 3))
    assert "`%matplotlib inline` (cell 2, line 1)" in found.notes[-1]
    assert not found.review


@pytest.mark.parametrize("text", [notebook(WORK)[:-9], "{}", '{"cells": [1]}', "[" * 9999, "words"])
def test_a_damaged_notebook_goes_to_a_person(text):
    found = read({"a.ipynb": text})
    assert not found.readable
    assert "damaged notebook" in found.review[0]


JSON = st.recursive(
    st.none() | st.integers(2, 5) | st.sampled_from(["code", "x = 1", "%%writefile a.py\nx"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["cells", "worksheets", "cell_type", "source", "input", "nbformat"]),
            inner,
        )
    ),
    max_leaves=12,
)


@seeded
@given(JSON, JSON)
def test_any_json_is_read_alike_with_and_without_nbformat(source, rest):
    cells = [{"cell_type": "code", "source": source, "metadata": {}}]
    for content in ({"nbformat": 4, "metadata": {}, "cells": cells}, rest):
        found = read({"a.ipynb": json.dumps(content)})
        assert found.main or found.review
        with without_nbformat():
            assert read({"a.ipynb": json.dumps(content)}) == found


@seeded
@given(st.lists(st.sampled_from(LOOKALIKES + MAGICS)))
def test_magics_go_and_lookalikes_stay_on_their_lines(statements):
    expected = "\n".join("" if statement in MAGICS else statement for statement in statements)
    for translate in (translate_cell, translate_script):
        result = translate("\n".join(statements))
        assert result.text == expected
        assert [line for _, line in result.skipped] == [s for s in statements if s in MAGICS]


@seeded
@given(st.lists(st.sampled_from([*"\n\n \\'\"(#%!?=x", "%%time", "%time ", "%%bash", *MAGICS])))
def test_no_text_changes_its_number_of_lines(pieces):
    text = "".join(pieces)
    for translate in (translate_cell, translate_script):
        assert translate(text).text.count("\n") == text.count("\n")


@pytest.mark.parametrize(
    ("cell", "python"),
    [
        ("%%time\nx = 1", "\nx = 1"),
        ("\n%%capture out\n%%time\nx = 1", "\n\n\nx = 1"),
        ("%%timeit -n 3\nx = 1", "\n"),
        ("%%bash\necho 'a\nls", "\n\n"),
        ("%time x = f(1,\n % 2)", "x = f(1,\n % 2)"),
        ("x = %time f()", "x = f()"),
        ("if x:\n    !ls\n    %time f()", "if x:\n    pass\n    f()"),
        ("!ls \\\n  -l\nx = 1", "\n\nx = 1"),
        ("%run helpers.py", "__run__('helpers.py')"),
        (r"%run -t -i lib\a.py 3  # note", "__run__('lib/a.py', '3', options='i')"),
        ("%run selfcheck.py Q1", ""),
        ("%run 'open", ""),
        ("time -start", "time -start"),
        ("%some_extension on", ""),
        ("  def f():\n      '''a\n  b'''\n  x = 1", "def f():\n    '''a\n  b'''\nx = 1"),
        ("    # note\ndef f():\n    pass", "    # note\ndef f():\n    pass"),
        ("get_ipython().run_line_magic('time', 'x = f()')", "x = f()"),
        ("x = get_ipython().run_line_magic('time', 'f()')", "x = f()"),
    ],
)
def test_a_cell_becomes_the_python_that_it_runs(cell, python):
    assert translate_cell(cell).text == python


@pytest.mark.parametrize("line", ["???", "x = ???", "% a MATLAB comment", "%comment", "x = a ? b"])
def test_a_syntax_error_stays_one(line):
    text = f"def f():\n    {line}\n"
    assert translate_cell(text).text == translate_script(text).text == text


def test_pylab_brings_its_names():
    assert "import numpy, matplotlib, numpy as np" in translate_cell("%pylab inline").text


def test_an_exported_timed_cell_still_defines_its_functions():
    export = f"get_ipython().run_cell_magic('time', '', {WORK!r})\nlast = 2\n"
    found = read({"work.py": export, "work.ipynb": notebook(f"%%time\n{WORK}", "last = 2")})
    assert not found.review
    names = {}
    exec(translate_script(export).text, names)
    assert names["Mass"](2)[0, 0] == 0.5


def test_a_written_file_becomes_a_source():
    cells = [
        f"%%writefile DEtools.py\n{WORK}",
        "%%writefile -a DEtools.py\nx = 1",
        "import DEtools",
    ]
    found = read({"w/a.ipynb": notebook(*cells), "w/u.csv": "1"})
    (main,) = found.main
    assert (main.module, main.cells) == ("DEtools", (Cell(f"\n{WORK}", 2), Cell("\nx = 1", 3)))
    assert (found.review, found.beside) == ((), {"u.csv": b"1"})


def test_a_function_in_a_cell_that_is_not_run_goes_to_a_person():
    found = read({"a.ipynb": notebook("def Load(N, f): return N + 1", "%%cython\ndef Mass(N): 1")})
    assert "all of cell 3" in found.notes[-1]
    assert found.review[0].startswith("Mass is defined in a.ipynb under a cell magic")


def test_parsing_survives_another_parse_in_the_middle_of_it():
    """A collection of garbage is where another thread gets its turn."""
    waiting = ["x = 1"]

    def interrupt(phase, info):
        if waiting and sys._getframe(1).f_code is ast.parse.__code__:
            ast.parse(waiting.pop())

    gc.callbacks.append(interrupt)
    try:
        assert len(parse("x = [f(1)]\n" * 2000).body) == 2000
    finally:
        gc.callbacks.remove(interrupt)
