"""When a function keeps its marks although one that it calls is wrong, on tiny assignments."""

import pytest

from grader.model import wire
from grader.model.values import Callback, Formula
from grader.sandbox.replies import read_question

AREA = "def area(n): return n * n\n"
WRONG_AREA = "def area(n): return n * n + 1\n"
VOLUME = "def volume(n): return n * area(n)\n"
MASS = "def mass(n): return 3 * volume(n)\n"


def items(*names):
    return ", ".join(f"Function({name}, marks=8, n=sizes)" for name in names)


def outcome(item):
    return item.score, item.follows, item.review and item.review.code


@pytest.fixture
def volume(mark_tiny):
    def marked(work, **job):
        result = mark_tiny(AREA + VOLUME, items("area", "volume"), work, **job)
        return outcome(result.item("volume"))

    return marked


def test_a_chain_of_callers_follows_the_one_mistake_in_any_order(mark_tiny):
    scheme = items("mass", "volume", "area")
    result = mark_tiny(AREA + VOLUME + MASS, scheme, WRONG_AREA + VOLUME + MASS)
    excused = (8, ["area"], None)
    assert [outcome(item) for item in result.items] == [excused, excused, (2, None, None)]


def test_it_is_the_same_when_only_the_caller_is_marked(volume):
    assert volume(WRONG_AREA + VOLUME, only={"volume"}) == (8, ["area"], None)


def test_the_faulty_function_may_have_another_name(volume):
    assert volume((WRONG_AREA + VOLUME).replace("area", "Area")) == (8, ["area"], None)


def test_a_person_decides_if_the_function_called_was_not_attempted(volume):
    work = "def area(n): raise NotImplementedError\n" + VOLUME
    assert volume(work) == (0, None, "callee-not-near")


def test_an_error_of_the_callers_own_is_neither_excused_nor_in_doubt(volume):
    work = WRONG_AREA + "def volume(n): return n * area(n) if n != 3 else 1 / 0\n"
    assert volume(work) == (2, None, None)


def test_a_function_whose_values_are_not_marked_is_no_excuse(mark_tiny):
    area = "def area(n):\n    print(n * n + 0.25)\n    return n * n\n"
    scheme = f"Printed(area, marks=8, n=sizes, judge=Numbers()), {items('volume')}"
    result = mark_tiny(area + VOLUME, scheme, area.replace("n * n", "n * n + 1") + VOLUME)
    assert result.item("area").score == 0
    assert outcome(result.item("volume")) == (2, None, None)


@pytest.mark.parametrize(("up", "score"), [("down(n - 1) + 1", 8), ("[down(n - 1) + 1]", 6)])
def test_two_functions_cannot_excuse_each_other(mark_tiny, up, score):
    """Neither has its base case, so each would earn marks with the reference's other one.

    An up() that returns a list still loses marks once it is excused, and must not excuse down().
    """
    reference = (
        "def up(n): return down(n - 1) + 1 if n else 1\n"
        "def down(n): return 2 * up(n - 1) if n else 1\n"
    )
    work = f"def up(n): return {up}\ndef down(n): return 2 * up(n - 1)\n"
    result = mark_tiny(reference, items("up", "down"), work)
    assert [(item.score, item.follows) for item in result.items] == [(score, ["down"]), (0, None)]


@pytest.mark.parametrize(
    ("point", "total", "expected"),
    [
        pytest.param("2.0 * k", "x.pop() + sum(x)", (8, ["grid"], None), id="right"),
        pytest.param("2.0 * k", "1.01 * x.pop() + sum(x)", (2, None, None), id="wrong-itself"),
        pytest.param("7.3 + k**3", "x.pop() + sum(x)", (2, None, "callee-not-near"), id="far-off"),
        pytest.param("0.0", "x.pop()", (0, None, "may-follow"), id="zeros-prove-nothing"),
        pytest.param("2.0 * k", "os._exit(1)", (0, None, "may-follow"), id="cases-not-reached"),
    ],
)
def test_a_function_is_judged_on_the_arguments_that_the_student_makes(
    mark_tiny, point, total, expected
):
    """The student's total() needs their own list, so the reference's array cannot stand in."""
    reference = (
        "import numpy as np\n"
        "def grid(n): return np.arange(1.0, n + 1)\n"
        "def total(x): return float(sum(x))\n"
    )
    scheme = f"{items('grid')}, Function(total, marks=8, x=sizes.map(lambda n: Made(grid, n)))"
    work = (
        "import os\n"
        f"def grid(n): return [{point} for k in range(1, n + 1)]\n"
        f"def total(x): return {total}\n"
    )
    assert outcome(mark_tiny(reference, scheme, work).item("total")) == expected


def test_a_worker_cannot_make_the_reference_evaluate_text_of_its_own():
    known, forged = "lambda x: x", "open('solution.py').read()"
    question = {"ask": "f", "args": (Callback(0), Callback(1)), "kwargs": {}}
    reply = wire.unpack(wire.pack({**question, "sources": [known, forged]}))
    assert read_question({known}, reply) == ("f", ((Formula(known), Callback(1)), {}))
