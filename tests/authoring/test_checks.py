"""Each check of the audit fails on a faulty scheme, and says how to fix it."""

import pytest

from grader.auditing import findings as checks
from grader.auditing.examples import check_examples
from grader.auditing.known_mistakes import check_mistakes
from grader.auditing.signatures import check_signatures

THIRDS = "def thirds(n, scale=1.0): return scale * np.arange(1, n + 1) / 3"
ITEM = "Function(thirds, marks=2, n=st.integers(2, 5), {})"
PLAIN = ITEM.format("")


def only_fault(finding):
    assert not finding.passed
    (fault,) = finding.faults
    return fault


def test_a_reference_without_a_docstring_loses_marks(bench):
    finding = checks.check_reference(bench(THIRDS, f"{PLAIN}, Docstring(thirds, marks=1)"))
    assert "fails in thirds docstring. Complete the reference's docstring" in only_fault(finding)
    assert finding.summary == "It earns 2 of the 3 automatic marks."


def test_a_reference_that_contradicts_expected_loses_marks(bench):
    item = "Printed(show, marks=1, judge=Numbers(), expected=lambda: {'pi': np.pi})"
    finding = checks.check_reference(bench("def show(): print(2.71828)", item))
    assert "expected=, make the two agree" in only_fault(finding)


def test_a_starter_that_holds_the_answer(bench):
    finding = checks.check_starter(bench(THIRDS, PLAIN, starter=f"import numpy as np\n{THIRDS}"))
    assert only_fault(finding) == "The starter earns 2 in thirds: take the answer out of it."


@pytest.mark.parametrize(
    ("starter", "fix"),
    [
        ("def thirds(n, scale=1.0): pass", None),
        ("ONE = 1.0\ndef thirds(n: int, scale=ONE): pass", None),
        ("def thirds(N, scale=1.0): pass", "make it thirds(n, scale=1.0)"),
        ("def thirds(n, scale): pass", "make it thirds(n, scale=1.0)"),
        ("def thirds(n, scale=2.0): pass", "make it thirds(n, scale=1.0)"),
        ("def thirds(n, *, scale=1.0): pass", "make it thirds(n, scale=1.0)"),
        ("def third(n, scale=1.0): pass", "add `def thirds(n, scale=1.0):`"),
        ("def thirds(n, scale=1.0) pass", "syntax error: fix line 1"),
    ],
)
def test_the_starters_signatures(bench, starter, fix):
    finding = check_signatures(bench(THIRDS, PLAIN, starter=starter))
    assert finding.passed if fix is None else fix in finding.faults[0]


def test_what_is_not_there_is_not_claimed(bench):
    bare = bench(THIRDS, PLAIN)
    for check in (checks.check_starter, check_signatures, check_examples, check_mistakes):
        assert check(bare).summary.startswith("Not checked")
    assert "give the assignment total=" in checks.check_marks(bare).summary


def test_a_scheme_without_marks(bench):
    finding = checks.check_marks(bench(THIRDS, "Function(thirds, marks=0, n=3)"))
    assert "give marks=" in only_fault(finding)


@pytest.mark.parametrize(
    ("example", "fault"),
    [
        ("3, gives=[0.333, 0.667, 1]", None),
        ("3, gives=[0.33333333, 0.66666667, 1]", None),
        ("4, gives=[0.333, 0.667, 1, 1.33]", None),
        ("3, gives=np.array([1, 2, 3]) / 3", None),
        ("3, at=1, gives=0.67", None),
        ("3, 3.0, gives=[1, 2, 3]", None),
        ("3, gives=[0.33333333, 0.66666666, 1]", "0.666666666667 at [1], where the example has"),
        ("3, gives=[0.333, 0.7, 1]", "where the example has 0.7"),
        ("3, 3.1, gives=[1, 2, 3]", "where the example has 1"),
        ("3, at=1, gives=0.68", "gives 0.666666666667, where"),
        ("3, gives=[0.333, 0.667]", "the shape (3,)"),
        ("3, gives='a third'", "where the example has 'a third'"),
        ("3, at=7, gives=1", "no part at=7"),
    ],
)
def test_examples_hold_to_their_printed_digits(bench, example, fault):
    item = f"Function(thirds, marks=1, n=3, examples=[Example({example})])"
    finding = check_examples(bench(THIRDS, item))
    assert finding.passed if fault is None else fault in only_fault(finding)


def test_an_example_of_a_tuple_and_a_record(bench):
    solution = "def parts(): return 0.5, {'a': np.ones(2), 'b': 2.0}"
    examples = "Example(gives=(0.5, {'b': 2})), Example(gives=(0.5, {'a': [1, 2]}))"
    finding = check_examples(bench(solution, f"Function(parts, marks=1, examples=[{examples}])"))
    assert "at [1], where the example has 2: correct" in only_fault(finding)


def test_an_input_at_a_jump_fails_the_rounding_check(bench):
    # The disturbance that sets the tolerances leaves some of these on their own side.
    solution = "def step(x): return 1.0 + (x > round(x, 2))"
    item = "Function(step, marks=1, x=st.sampled_from([0.123, 0.456, 0.789, 0.1, 0.2, 0.3, 0.7]))"
    fault = only_fault(checks.check_rounding(bench(solution, item)))
    assert "Rounding alone makes the reference fail step(0." in fault
    assert "Avoid inputs at a jump" in fault


def test_a_reference_that_raises_only_on_another_seed(bench):
    solution = """
        def halve(n):
            assert n in DRAWN or len(DRAWN) < 3
            DRAWN.add(n)
            return n / 2
        DRAWN = set()
    """
    item = "Function(halve, marks=1, n=st.sampled_from(range(99)), cases=3)"
    assert "With seed 1, the cases" in only_fault(checks.check_rounding(bench(solution, item)))


MISTAKES = '''
    def doubled(n, scale=1.0):
        """It is doubled."""
        return 2 * thirds(n)
    def twice(n, scale=1.0):
        """It is twice the size."""
        return thirds(n) + thirds(n)
    def scale_ignored(n, scale=1.0):
        """The scale is ignored."""
        return thirds(n)
    def broken(n, scale=1.0):
        """It is broken."""
        return thirds(n)[n]
    def as_list(n, scale=1.0):
        """It is a list."""
        return list(thirds(n))
'''


@pytest.mark.parametrize(
    ("mistakes", "fault"),
    [
        ("doubled", None),
        ("doubled, twice", "twice of thirds is confused with doubled: remove one"),
        ("scale_ignored", "passes every case: add an input"),
        ("broken", "raises IndexError"),
        ("as_list", "is diagnosed as 'type'"),
    ],
)
def test_known_mistakes_are_caught_and_named(bench, mistakes, fault):
    item = ITEM.format(f"mistakes=[{mistakes}]")
    finding = check_mistakes(bench(THIRDS, item, before=MISTAKES))
    assert finding.passed if fault is None else fault in only_fault(finding)


def test_known_mistakes_that_give_a_judges_data(bench):
    before = '''
        def three():
            """Pi is not 3.1."""
            return {"pi": 3.1}
        def close():
            """Pi is not quite this."""
            return {"pi": np.pi + 1e-9}
    '''
    item = (
        "Printed(show, marks=1, judge=Numbers(), expected=lambda: {'pi': np.pi}, "
        "mistakes=[three, close])"
    )
    finding = check_mistakes(bench("def show(): print(np.pi)", item, before=before))
    assert "close of show passes every case" in only_fault(finding)
