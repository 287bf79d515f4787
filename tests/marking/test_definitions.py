"""What is said about the definitions around a function that failed must be true."""

import json

import pytest
import tiny
from intake_samples import notebook

REFERENCE = "def f(n): return 2 * n\ndef g(n): return 3 * n\n"
ITEMS = ", ".join(f"Function({name}, marks=4, n=st.integers(2, 5))" for name in "fg")
G = "def g(n): return 3 * n\n"
F, WRONG = "def f(n): return h(n)\n", "def f(n): return 5 * n\n"
H, OTHER_H = "def h(n): return 2 * n\n", "def h(n): return 5 * n\n"
GUARD = "if __name__ == '__main__':\n    "


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS)


def doubt(result):
    item = result.item("f")
    assert item.score < 4
    return item.review and item.review.code


@pytest.mark.parametrize(
    ("work", "code"),
    [
        (H + F + OTHER_H, "helper-redefined"),
        (H + F + "h = lambda n: n", "helper-redefined"),
        (H + F + "from math import exp as h", "helper-redefined"),
        (H + OTHER_H + F, None),
        (OTHER_H + F + "def h(n):\n    'The same.'\n    return 5*n", None),
        (OTHER_H + F + "h = np.vectorize(h)", None),
        (H + WRONG + OTHER_H, None),
        (OTHER_H + F + GUARD + H, None),
        ("A = 2\ndef f(n): return A * n\nA = 5", "global-rebound"),
        (f"def f(n): return math.floor(2 * n)\n{GUARD}import math", "under-main-guard"),
        (f"A = 1\ndef f(n): return A * n\n{GUARD}A = 2", "under-main-guard"),
        (f"def s():\n    global A; A = 2\ndef f(n): return A * n\n{GUARD}s()", "under-main-guard"),
        (f"def f(n): return A\n{GUARD}A = f(1)\n    A = f(2)", None),
        (f"def f(n): return 1 / 0 * A\n{GUARD}A = 2", None),
    ],
)
def test_a_doubt_is_raised_only_where_its_cause_is_there(mark, work, code):
    assert doubt(mark(G + work)) == code


@pytest.mark.parametrize(
    "work", ["def f(n): return A", "A = 1\ndef f(n): return A"], ids=["undefined", "defined"]
)
@pytest.mark.parametrize("line", ["", "import driver\n"], ids=["beside", "imported"])
def test_another_files_variable_is_not_the_functions(mark, work, line):
    assert doubt(mark({"solution.py": line + G + work, "driver.py": "A = 2\nA = 3"})) is None


def test_a_function_that_only_the_guard_calls_is_not_blamed(mark):
    functions = "def f(n): return math.floor(2 * n)\ndef g(n): return math.floor(3 * n)\n"
    result = mark(f"{functions}{GUARD}import math\n    print(g(1))")
    for item in result.items:
        assert (item.review.code, item.review.facts["line"]) == ("under-main-guard", 5)


@pytest.mark.parametrize(
    ("counts", "code"),
    [((8, 3), "older-cell-below"), ((8, None), "older-cell-below"), ((3, 8), None), ((), None)],
)
@pytest.mark.parametrize(
    "cells", [("def f(n): return 2 * n", WRONG), (H, OTHER_H, F)], ids=["itself", "helper"]
)
def test_the_lower_cell_may_have_been_run_earlier(mark, cells, counts, code):
    content = json.loads(notebook(*cells, G))
    for cell, count in zip(content["cells"][1:], counts, strict=False):
        cell["execution_count"] = count
    assert doubt(mark({"solution.ipynb": json.dumps(content)})) == code
