"""A notebook leaves the same names and shows the same numbers as in IPython itself."""

import json
import subprocess
import sys
from unittest import mock

import pytest
import samples
import tiny
from intake_samples import notebook, read

from grader.intake.submission import Wanted
from grader.rules.printed import printed_numbers
from grader.sandbox.session import Session
from grader.worker import ipython
from grader.worker.requests import SCRIPT

TOOLS = """\
import sys
_hidden, name, arguments = 1.5, __name__, sys.argv[1:]
seen = globals().get("given")
def scaled(x): return scale * x
scale = 2
if __name__ == "__main__":
    guarded = 3.5
    print(guarded)
4.5
"""
FILES = {
    "tools.py": TOOLS,
    "my tools.py": "spaced = 1",
    "lib/tools.py": "from other import deep\nfolder = 'lib'",
    "lib/other.py": "deep = 7",
    "broken.py": "before = 1\n1 / 0",
    "first.ipynb": notebook("shared = given + 1", "%run tools.py"),
    "steps.ipy": "%time stepped = given + 2",
}
NOTEBOOKS = {
    "display": ["def f(x):\n    display(x, [2.5])\n    return x", "y = f(1.5)"],
    "rich display": ["from IPython.display import display as show\nshow(0.25)"],
    "cell values": ["1.5\n2.5", "3.5;", "x = 4.5", "x, 5.5  # shown", "if x:\n    6.5", "None"],
    "every value": [
        "from IPython.core.interactiveshell import InteractiveShell\n"
        "InteractiveShell.ast_node_interactivity = 'all'",
        "1.5\n2.5",
        "InteractiveShell.ast_node_interactivity = 'last_expr'",
    ],
    "last value": ["1.25 * 2", "None", "x = _"],
    "timed value": ["%%capture\nx = 1", "def f(): return x / 4", "y = %time f()"],
    "guard": ["name = __name__", "if __name__ == '__main__':\n    x = 1\nelse:\n    y = 2"],
    "guard and error": ["1 / 0", "if '__main__' == __name__:\n    x = 1\nelse:\n    y = 2"],
    "main module": [
        "import pickle, timeit\nclass Point: x = 3",
        "x = pickle.loads(pickle.dumps(Point())).x",
        "timed = timeit.timeit('Point()', 'from __main__ import Point', number=1) > 0",
    ],
    "shell": ["try:\n    inside = bool(get_ipython())\nexcept NameError:\n    inside = False"],
    "await": [
        "import asyncio\nasync def f(x):\n    await asyncio.sleep(0)\n    return x / 2",
        "x = await f(3)\ny = await asyncio.gather(f(1), f(5))",
        "async with asyncio.Lock():\n    z = [await f(n) for n in (1, 2)]",
        "await f(7)",
    ],
    "prompts": [
        ">>> def f(x):\n...     y = (x +\n...  1)\n...     return y\n...\n>>> a = f(1)",
        "\nIn [3]: for n in range(3):\n   ...:     b = n\n   ...:",
        "c = 1\n>>> d = 2",
        'def g():\n    """Example:\n\n>>> g()\n... more\n    """\ntext = g.__doc__',
    ],
    "run": ["given = 1", "%run tools.py", "scale = 5\nx = scaled(1)"],
    "run -i": ["given = 1", "%run -i tools.py", "scale = 5\nx = scaled(1)"],
    "run -n": ["%run -n tools.py", "mine = __name__"],
    "run -m": ["%run -m tools"],
    "run with arguments": ["n = 4", "%run ./tools 1 'a b' $n {n}"],
    "run without sign": ["run tools.py"],
    "run quoted": ['%run "my tools.py"'],
    "run in a folder": ["%run lib/tools.py"],
    "run in a loop": ["for file in ['tools.py', 'lib/tools.py']:\n    %run $file"],
    "run exported": ["given = 1", "get_ipython().run_line_magic('run', '-i tools.py')"],
    "run notebooks": ["given = 1", "%run first.ipynb", "%run steps.ipy"],
    "run written": ["%%writefile made.py\nwhere = __name__\n2.5", "%run made.py"],
    "run failing": ["%run broken.py", "%run absent.py", "after = 2"],
}
# Times and tracebacks have numbers of their own.
NOISY = {"timed value", "guard and error", "run notebooks", "run failing"}
STATE = """
def state():
    plain = (int, float, str, list, type(None))
    return {
        name: value if isinstance(value, plain) else type(value).__name__
        for name, value in globals().items()
        if name == "_hidden"
        or not (name[0] == "_" or name in "In Out exit quit open get_ipython".split())
    }
"""
IN_IPYTHON = """
import contextlib, io, json, sys
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

results, out = {}, sys.stdout
for name, cells in json.load(sys.stdin).items():
    InteractiveShell.clear_instance()
    shell = InteractiveShell.instance(config=Config(HistoryManager=Config(enabled=False)))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        for cell in cells:
            shell.run_cell(cell, store_history=True)
    results[name] = shell.user_ns["state"](), printed.getvalue()
json.dump(results, out)
"""


@pytest.fixture(scope="module")
def in_ipython(tmp_path_factory):
    folder = tiny.write(tmp_path_factory.mktemp("ipython"), FILES)
    run = subprocess.run(
        [sys.executable, "-c", f"import os; os.environ['IPYTHONDIR'] = 'home'{IN_IPYTHON}"],
        input=json.dumps({name: [*cells, STATE] for name, cells in NOTEBOOKS.items()}),
        capture_output=True,
        text=True,
        cwd=folder,
        check=True,
    )
    return json.loads(run.stdout)


def session(cells, files=FILES):
    found = read({"work.ipynb": notebook(*cells), **files}, Wanted("work.py", ("state",)))
    assert not found.review
    return Session(samples.sandbox(), found, ["state"])


def decimals(text):
    return [number.value for number in printed_numbers(text) if "." in number.text]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_as_in_ipython(in_ipython, name):
    names, printed = in_ipython[name]
    with session([*NOTEBOOKS[name], STATE]) as worker:
        assert worker.call("state", ((), {}), 10) == names
        if name not in NOISY:
            shown = worker.call(f"{SCRIPT}work", ((), {}), 10, "printed")
            assert decimals(shown) == decimals(printed)


@pytest.mark.parametrize(
    ("line", "path"),
    [
        (r"%run C:\Users\me\lib\extra.py", "lib/extra.py"),
        ("%run lib/extra.py", "extra.py"),
        ("%run extra.py", "extra (1).py"),
    ],
)
def test_run_finds_a_file_that_was_moved_or_renamed_on_its_way(line, path):
    files = {path: "def value(): return 1", "old/other/extra.py": "def value(): return 2"}
    with session([line, "def state(): return value()"], files) as worker:
        assert worker.call("state", ((), {}), 10) == 1


def test_a_notebook_that_runs_itself_still_loads():
    with session(["%run work.ipynb", "%run work.ipynb", "def state(): return 1"], {}) as worker:
        assert [problem.error.type_name for problem in worker.load().problems] == 2 * [
            "RuntimeError"
        ]


def test_slow_code_under_a_notebooks_guard_is_left_out_but_its_variables_stay():
    guard = "if __name__ == '__main__':\n    N = 3\n    os._exit(1)"
    with session(["import os\ndef state(): return N", guard], {}) as worker:
        assert worker.call("state", ((), {}), 10) == 3


def test_display_can_be_imported_where_ipython_is_absent(monkeypatch, capsys):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    monkeypatch.setattr(ipython, "builtins", type(sys)("builtins"))
    text = "from IPython.display import Math, display\ndisplay(Math('x = 1.5'), 2.5)"
    with mock.patch.dict(sys.modules):
        ipython.set_up(text, print, has_notebook=False)
        exec(text, {})
        assert not hasattr(sys.modules["IPython"], "__file__")
    assert capsys.readouterr().out == "x = 1.5\n2.5\n"


def test_what_a_notebook_shows_earns_the_marks_for_printing(tmp_path):
    reference = "def table(): print(1 / 7, 2 / 7)"
    mark = tiny.course(tmp_path, reference, "Printed(table, marks=4, judge=Numbers())")
    cells = ["def part(n): return n / 7", "display(part(1))"]
    for last, score in (("part(2)", 4), ("part(2);", 2)):
        assert mark({"solution.ipynb": notebook(*cells, last)}).score == score
