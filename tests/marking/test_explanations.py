"""What is said where no mistake is named: conditions, the costliest part, and plain results."""

import random
from dataclasses import replace

import numpy as np
import pytest
import tiny

from grader.cases.plan import Case, PlannedItem
from grader.compare.runs import Run, judge
from grader.feedback.conditions import condition_of_failure
from grader.feedback.display import whole

REFERENCE = """
def find(xs, x): return sum(xs) + 3 * x
def norm(A): return float((A**2).sum())
def run(x, n): return x / 2**n, n
def pair(n): return [n + 1, n]
def is_even(n): return n % 2 == 0
def shout(n): return "Ab " * n + "c"
def count(n): return {"low": n, "high": n + 1}
def words(n): return ["a", "b" * n]
"""
SMALL = "marks=8, n=st.integers(1, 9)"
ITEMS = f"""
Function(find, marks=8, xs=st.lists(st.integers(-5, 5), max_size=6), x=st.integers(-5, 5)),
Function(norm, marks=8, A=matrices(st.integers(2, 4), st.integers(2, 4))),
Function(run, x=numbers(1, 2), {SMALL}, returns={{"x": 3, "count": 1}}),
Function(pair, {SMALL}), Function(is_even, {SMALL}), Function(count, {SMALL}),
Function(words, {SMALL}), Function(shout, marks=8, n=st.integers(90, 95))
"""


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    mark = tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS)

    def item(head, expression):
        name = head.partition("(")[0]
        return mark(f"{REFERENCE}\ndef {head}: return {expression}\n").item(name)

    return item


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("x in xs", "x is in xs"),
        ("not xs", "xs is empty"),
        ("len(xs) % 2", "len(xs) is odd"),
        ("x > 2", "x > 2"),
        ("len(set(xs)) < len(xs)", "xs repeats a value"),
        ("0 in xs", "xs contains a zero"),
    ],
)
def test_the_condition_is_named_and_the_input_shown_meets_it(marked, fault, words):
    item = marked("find(xs, x)", f"sum(xs) + 3 * x + ({fault})")
    assert item.reason.endswith(f"inputs tried, and fails only when {words}.")
    assert eval(item.call, {"find": eval(f"lambda xs, x: {fault}")})


def test_an_exception_has_its_condition_too(marked):
    assert marked("norm(A)", "float(np.trace(A @ A) * 0 + (A**2).sum())").reason.endswith(
        "fails only when A is not square."
    )


def run_failing(inputs, fails):
    cases = tuple(Case((n,), {}, 0) for n in inputs)
    planned = PlannedItem(question="Q1", name="f", kind="function", marks=1, parameters=("n",))
    return Run(planned, cases, [judge(planned, c, int(fails(*c.args))) for c in cases])


def test_failures_at_random_seldom_get_a_condition():
    rng, stated = random.Random(0), 0
    for _ in range(400):
        inputs = rng.sample(range(2, 40), rng.randint(4, 16))
        failing = rng.sample(inputs, rng.randint(1, len(inputs) - 1))
        stated += condition_of_failure(run_failing(inputs, failing.__contains__)) is not None
    assert stated <= 4


def test_a_later_trial_or_an_untried_case_withdraws_a_condition():
    run = run_failing(range(-12, 12), lambda n: n < 0)
    assert condition_of_failure(run) == "n < 0"
    assert condition_of_failure(run, run_failing([50], bool).trials) is None
    assert condition_of_failure(replace(run, trials=run.trials[:-1])) is None


def test_an_option_is_named_and_not_described():
    run = run_failing(["odd", "even"] * 10, lambda kind: kind == "odd")
    assert condition_of_failure(run) == "n is 'odd'"


def test_the_part_that_cost_most_is_shown(marked):
    item = marked("run(x, n)", "x / 2 ** (n + (n > 5)), n - 1")
    assert item.reason == "Wrong values in x (shown), and in count."
    assert item.call.endswith(", 6)")
    assert 2 * float(item.got) == float(item.expected)


@pytest.mark.parametrize(
    ("name", "expression", "got", "words"),
    [
        ("pair", "[n, n + 1]", "[1, 2]", "The elements are right, but in reverse order."),
        ("pair", "(n + 1, n)", "(2, 1)", "Right values, but the result is a tuple, not a list."),
        ("pair", "[n]", "[1]", "The result has 1 element, not 2."),
        ("pair", "n", "1", "The result is a number, not a list."),
        ("pair", "[]", "[]", "The result has 0 elements, not 2."),
        ("pair", "[n + 1, 'n']", "[2, 'n']", "The result holds a string at [1], not a number."),
        ("pair", "None if n > 4 else [n + 1, n]", "None", "Is a return statement missing?"),
        ("is_even", "n % 2 == 1", "True", "always the opposite"),
        ("is_even", "True", "True", "The result is True for every input."),
        ("is_even", "'False'", "'False'", "The result is a string, not True or False."),
        ("count", "dict(low=n, high=n)", "{'low': 1, 'high': 1}", "In result['high']: The value"),
        ("words", "['a', 'b']", "['a', 'b']", "result[1] is 'b', not 'bb'."),
        ("words", "'ab'", "'ab'", "The result is a string, not a list."),
    ],
)
def test_plain_results_read_as_python_prints_them(marked, name, expression, got, words):
    item = marked(f"{name}(n)", expression)
    assert (item.got, words in item.feedback) == (got, True), item.feedback
    assert not any(word in item.feedback for word in ("shape", "entr"))


def test_long_texts_are_shown_where_they_differ(marked):
    item = marked("shout(n)", "'Ab ' * n + 'C'")
    assert (item.got[-3:], item.expected[-3:], item.mistake) == (" C'", " c'", "capitals")


def test_a_tuple_of_arrays_shows_their_numbers():
    assert whole((np.array([1.5, 2]), 3)).splitlines() == [
        "result[0]: an ndarray of shape (2,):",
        "[1.5,   2]",
        "result[1]: 3",
    ]
