"""Which changes are made to a reference."""

import textwrap

import pytest

from grader.edits.mutation import edits_of
from grader.edits.reach import definitions_in, reached_from
from grader.intake.submission import Cell, Source, Submission


def mutated(text, function="f"):
    solution = Submission((Source("s.py", "s", (Cell(textwrap.dedent(text)),)),))
    reached = reached_from([function], definitions_in(solution))
    edits = [edit for definition in reached for edit in edits_of(definition)]
    for edit in edits:
        compile(edit.applied_to(solution).main[0].cells[0].text, "s.py", "exec")
    return [edit.new[0].strip() for edit in edits]


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("y = a / b", ["y = a * b", "y = a // b", "y = b / a", "y = a"]),
        ("y = 2 * a + 0.5", ["y = 3 * a + 0.5", "y = 2 * a + 0.55", "y = 2 * a - 0.5"]),
        ("y = a ** 0", ["y = a ** -1"]),
        ("y = 0 ** a", ["y = (-1) ** a"]),
        ("y = a[i, j]", ["y = a[j, i]", "y = a[i + 1, j]", "y = a[i, j - 1]"]),
        ("y = a[:n]", ["y = a[1:n]", "y = a[:n + 1]"]),
        ("y = range(n)", ["y = range(n + 1)", "y = range(n - 1)"]),
        ("y = a < b and c", ["y = a <= b and c", "y = a >= b and c", "y = a < b or c"]),
        ("y = -a.T @ b", ["y = a.T @ b", "y = -a @ b", "y = b @ -a.T"]),
        ("y = np.sin(abs(a))", ["y = np.cos(abs(a))", "y = np.sin(a)"]),
        ("y = g(a, b)", ["y = g(b, a)"]),
        ("y += a", ["y -= a", "y = a"]),
        ("return a", ["return -a"]),
        ("print('é²', a - b)", ["print('é²', a + b)"]),
        ('print(f"{a - b:.3f}")', ["print(f'{a + b:.3f}')"]),
    ],
)
def test_the_kinds_of_slip(line, wanted):
    lines = mutated(f"def f():\n    {line}\n")
    assert set(wanted) <= set(lines)
    assert line not in lines
    assert len(set(lines)) == len(lines)


def test_only_code_that_an_item_reaches_is_changed():
    text = '''
        Pair = tuple[1, 2]
        TABLE = {}
        TABLE["k"] = 10
        def helper(x: Pair = 20) -> Pair:
            """Returns 1 + 2."""
            assert x > 3
            if x:
                raise ValueError(4)
            x: Literal[5] = TABLE["k"]
        def unused():
            return 6
        def f():
            helper()
        if __name__ == "__main__":
            TABLE = 7
    '''
    assert mutated(text) == [
        'TABLE["k"] = 11',
        'TABLE["k"] = 9',
        "def helper(x: Pair = 21) -> Pair:",
        "def helper(x: Pair = 19) -> Pair:",
    ]
