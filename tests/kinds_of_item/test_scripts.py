"""What is plotted, printed or returned, by a function or by a script in its place."""

import pytest
import tiny

REFERENCE = """
def helper(n): return n + 1
def first(): print(1.25, 2.75)
def second(): print(3.125)
def plot(): pass
"""
# A short time limit only where a test waits for it.
ITEMS = """
    Function(helper, marks=1, n=st.integers(1, 3)),
    Printed(first, marks=2, judge=Numbers(), patience=PATIENCE),
    Printed(second, marks=2, judge=Numbers(), patience=PATIENCE),
    Figure(plot, marks=2, judge=Curves(),
        expected=lambda: {f"y = {n}x": ([0, 1], [0, n]) for n in (1, 2)})
"""
HELPER = "def helper(n): return n + 1\n"
PYPLOT = "import matplotlib.pyplot as plt\n"
COLOURED = "plt.plot([0, 1], [0, 2], color=looks.palette()[0])"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    path = tmp_path_factory.mktemp("scripts")
    return tiny.course(path, REFERENCE, ITEMS, before="PATIENCE = 1", options="several_files=True")


@pytest.mark.parametrize(
    ("body", "score"),
    [
        ("return 1.25, np.float64(2.75)", 2),
        ("return np.array([[1.25], [2.75]])", 2),
        ("return {'a': [1.25], 'b': 'b = 2.75'}", 2),
        ("print(1.25, end=''); return 2.75", 2),
        ("print(1.25, 2.75); return np.eye(100), list(range(9000)), print", 2),
        ("return 1.25, 2.85", 1),
    ],
)
def test_returned_numbers_count_as_printed(mark, body, score):
    item = mark(f"def first(): {body}").item("first")
    assert (item.score, item.review) == (score, None)


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("while True: pass", "timeout"),
        ("import os; os._exit(3)", "error"),
        ("while True: print('.' * 10**6)", "error"),
    ],
)
def test_a_script_that_is_cut_short_flags_all_its_items_with_one_cause(tmp_path, ending, status):
    patience = 0.03 if status == "timeout" else 1
    mark = tiny.course(tmp_path, REFERENCE, ITEMS, before=f"PATIENCE = {patience}")
    items = mark(f"{HELPER}if __name__ == '__main__':\n    {ending}").items[1:]
    assert [(item.score, item.status) for item in items] == [(0, status)] * 3
    (cause,) = {item.review for item in items}
    assert cause.code == ("timeout" if status == "timeout" else "whole-script")


@pytest.mark.parametrize(
    "files",
    [
        {"solution.py": f"{PYPLOT}import looks\ndef plot(): {COLOURED}"},
        {"solution.py": f"{PYPLOT}def plot(): import looks; {COLOURED}"},
        {"solution.py": f"{PYPLOT}import looks\nC = looks.red\ndef plot(): plt.plot([1], c=C)"},
        {"solution.py": f"{HELPER}{PYPLOT}1 / 0\nimport looks\n{COLOURED}"},
        {"solution.py": f"{HELPER}{PYPLOT}import looks\nplt.plot([0, 1])\n{COLOURED}"},
        {"solution.py": HELPER, "plot.py": f"{PYPLOT}import looks\nplt.plot([0, 1])\n{COLOURED}"},
    ],
)
def test_a_package_that_is_absent_is_the_one_cause(mark, files):
    item = mark(files).item("plot")
    assert (item.review.code, item.absent_package) == ("absent-package", "looks")


def test_a_style_that_this_matplotlib_lacks_goes_to_a_person(mark):
    item = mark(f"{PYPLOT}def plot(): plt.style.use('looks')").item("plot")
    assert item.review.code == "environment"


def test_an_absent_package_that_the_script_does_not_use_is_no_cause(mark):
    item = mark(f"import looks\n{HELPER}def plot(): raise NotImplementedError").item("plot")
    assert (item.status, item.review) == ("missing", None)
