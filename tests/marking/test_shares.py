"""The share of an item's marks that given outcomes earn. No student code runs here."""

import numpy as np
import pytest

from grader import Numbers
from grader.cases.leaves import leaves
from grader.cases.plan import Case, PlannedItem
from grader.compare.runs import Run, Trial, judge
from grader.compare.values import QuickPass
from grader.kinds import KINDS
from grader.model import wire
from grader.model.messages import Message
from grader.model.values import Raised
from grader.rules.base import Verdict

V = np.array([1.0, 2.0, 3.0])
ERROR = Raised("ValueError", "no")
TYPE, SHAPE, VALUES = 1 / 8, 1 / 8, 3 / 4


def run(expected, *outcomes, tolerances=None, **options):
    """One case for each outcome, all with the same expected value."""
    case = Case((), {}, expected, tolerances or tuple(1e-7 for _ in leaves(expected)))
    cases = (case,) * len(outcomes)
    planned = PlannedItem(question="Q1", name="f", kind="function", marks=8, cases=cases, **options)
    return Run(planned, cases, [judge(planned, case, outcome) for outcome in outcomes])


@pytest.mark.parametrize(
    ("outcomes", "share"),
    [
        pytest.param([V, V, V, V.tolist()], SHAPE + VALUES, id="one-list"),
        pytest.param([V, V, V, V[:, None]], TYPE + VALUES, id="one-column"),
        pytest.param([V, V, V, V + 1], TYPE + SHAPE, id="one-wrong"),
        pytest.param([V, V, ERROR, ERROR], TYPE + SHAPE, id="half-raise"),
        pytest.param([V, ERROR, ERROR, ERROR], 0, id="most-raise"),
    ],
)
def test_a_judgement_must_hold_in_every_case(outcomes, share):
    assert run(V, *outcomes).share == share


@pytest.mark.parametrize(
    ("expected", "got", "share"),
    [
        pytest.param(V, V + 0.9e-7, 1, id="within-tolerance"),
        pytest.param(V, V + 1.1e-7, TYPE + SHAPE, id="beyond-tolerance"),
        pytest.param(V, np.float32(V * (1 + 1e-6)), 1, id="single-precision"),
        pytest.param(V, np.float32(V * (1 + 1e-5)), TYPE + SHAPE, id="slip-in-single-precision"),
        pytest.param(np.outer(V, V[:2]), np.outer(V, V[:2]).reshape(2, 3), TYPE, id="reshaped"),
        pytest.param(2.0, 2 + 1j, SHAPE, id="complex-for-real"),
        pytest.param(V + 0j, V, 1, id="real-for-complex"),
        pytest.param((V, V), (V, V, V), TYPE, id="a-part-too-many"),
    ],
)
def test_type_shape_and_values_are_judged_apart(expected, got, share):
    assert run(expected, got).share == share


@pytest.mark.parametrize(
    ("got", "weights", "share"),
    [
        pytest.param((V, -V), (), TYPE + SHAPE + VALUES / 2, id="equal"),
        pytest.param((V, -V), (3, 1), TYPE + SHAPE + VALUES * 3 / 4, id="weighted"),
        pytest.param((V, -V), (1, 0), TYPE + SHAPE + VALUES / 2, id="no-weight-is-not-free"),
        pytest.param((V,), (), TYPE, id="parts-cannot-be-told-apart"),
    ],
)
def test_each_named_part_earns_its_own_share(got, weights, share):
    assert run((V, V), got, returns=("A", "b"), weights=weights).share == share


@pytest.mark.parametrize(("b", "share"), [(V, VALUES / 2), (V + 0.5, 0)])
def test_a_part_keeps_its_own_tolerance_after_a_malformed_one(b, share):
    found = run(((V, V), V), (None, b), tolerances=(1, 1, 1e-7), returns=("A", "b"))
    assert found.share == share


@pytest.mark.parametrize(
    ("got", "passes"),
    [(V, True), (V - 1e-6, False), (V * np.nan, False), (V.view(np.int64), False)],
    ids=["right", "too-small", "nan", "same-bytes"],
)
def test_the_quick_comparison_passes_only_what_is_right(got, passes):
    assert QuickPass(run(V, V).cases).passes(wire.pack([got])) == passes


@pytest.mark.parametrize(
    ("outcomes", "share"),
    [(["1.25 2.75", "1.25"], 0.5), (["1.25", "9.99"], 0), (["1.25 2.75", ERROR], 0)],
)
def test_with_a_judge_the_worst_case_counts(outcomes, share):
    assert run({"a": 1.25, "b": 2.75}, *outcomes, judge=Numbers()).share == share


def test_a_judges_doubt_goes_to_a_person_even_with_full_marks():
    plain = run({"a": 1.25}, "1.25", judge=Numbers())
    doubt = Message("luck", "It may be luck.")
    trial = Trial(plain.cases[0], "1.25", verdict=Verdict(1, "Right.", doubt=doubt))
    item = KINDS["printed"].passed(Run(plain.planned, plain.cases, [trial]))
    assert (item.score, item.review) == (8, doubt)
