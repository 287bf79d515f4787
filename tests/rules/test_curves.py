"""Which plots the Curves judge accepts, and what it says of the others."""

import json

import numpy as np
import pytest

from grader.errors import SchemeError
from grader.model.values import Opaque
from grader.rules.base import rule_from_json
from grader.rules.figures import Curves

x = np.linspace(0, 3, 7)
dense = np.linspace(0, 3, 601)
SINE = {"the sine": (x, np.sin(x))}
BOTH = {**SINE, "the cosine": (x, np.cos(x))}
DENSE = {"the sine": (dense, np.sin(dense))}
FREE = Curves(min_points=20)


def figure(*curves, kind="lines", **more):
    return {"axes": [{kind: [{"x": x, "y": y} for x, y in curves], **more}]}


def sine(x):
    return x, np.sin(x)


@pytest.mark.parametrize(
    "figures",
    [
        [figure((x, np.cos(x)), (x, x), sine(x))],
        [figure(sine(x[::-1])), figure((x, np.cos(x)), kind="scatters")],
        [figure(*(sine(x[[k]]) for k in range(7)), (x, np.cos(x)))],
        [figure(sine(x.astype(np.float32)), (x, np.cos(x)))],
        [figure(sine(np.insert(x, 3, np.nan)), (x, np.cos(x)))],
    ],
)
def test_any_order_place_or_style_will_do(figures):
    verdict = Curves().judge(figures, BOTH)
    assert (verdict.share, verdict.doubt) == (1, None)


def test_each_curve_earns_its_share_and_the_missing_one_is_named():
    verdict = Curves().judge([figure(sine(x))], BOTH)
    assert (verdict.share, verdict.doubt) == (0.5, None)
    assert "the cosine is missing" in verdict.reason
    assert verdict.curves == {"got": [], "expected": [[x.tolist(), np.cos(x).tolist()]]}


@pytest.mark.parametrize(
    ("curve", "share", "words"),
    [
        ((x, np.sin(x) + 0.01 * (x == 2)), 0, "wrong by 0.01 at x = 2"),
        ((x, -np.sin(x)), 0, "wrong sign"),
        (sine(x[:-1]), 0, "one of yours has 6 points with x from 0 to 2.5"),
        (sine(dense), 0, "needs 7 points"),
        ((np.sin(x), x), 0.5, "swapped"),
        ((np.arange(7), np.sin(x)), 0.5, "right, but not x"),
    ],
)
def test_a_wrong_curve_is_explained(curve, share, words):
    verdict = Curves().judge([figure(curve)], SINE)
    assert (verdict.share, verdict.doubt) == (share, None)
    assert words in verdict.reason
    json.dumps(verdict.curves, allow_nan=False)


@pytest.mark.parametrize(
    "curves",
    [
        [sine(np.linspace(0, 3, 20))],
        [sine(np.linspace(-1, 4, 1234))],
        [sine(np.arange(0, 3, 0.07))],
        [sine(np.linspace(k, k + 1, 9)) for k in range(3)],
    ],
)
def test_free_sampling_accepts_any_points_that_cover_the_curve(curves):
    assert FREE.judge([figure(*curves)], DENSE).share == 1


@pytest.mark.parametrize(
    ("curve", "share"),
    [
        (sine(x), 0.5),
        (sine(np.array([0.0, 3.0])), 0),
        (sine(np.linspace(0, 2.7, 100)), 0),
        (sine(np.r_[np.linspace(0, 0.1, 100), 3]), 0),
        ((dense, np.interp(dense, *sine(x))), 0),
        ((dense, 1.0001 * np.sin(dense)), 0),
    ],
)
def test_free_sampling_refuses_coarse_partial_and_wrong_curves(curve, share):
    assert FREE.judge([figure(curve)], DENSE).share == share


def test_markers_at_given_nodes_do_not_excuse_a_wrong_curve():
    assert FREE.judge([figure(sine(x), (dense, dense))], DENSE).share == 0


@pytest.mark.parametrize(("min_points", "given"), [(None, x), (5, dense)])
def test_any_height_will_do_at_a_jump_and_only_there(min_points, given):
    expected = {"the step": (given, np.where(given < 1, 0.0, 1.0))}
    plot = [figure((x, np.where(x == 1, 99, x > 1)))]
    assert Curves(min_points=min_points, ignore=[1]).judge(plot, expected).share == 1
    assert Curves(min_points=min_points, ignore=[2]).judge(plot, expected).share == 0


def test_the_best_reading_of_the_brief_counts():
    readings = [SINE, {"the cosine": (x, np.cos(x))}]
    assert Curves().judge([figure((x, np.cos(x)))], readings).share == 1


@pytest.mark.parametrize(
    "figures", [[], [figure((x, x), unread=7)], [figure((x, np.sin(x) + 3e-6))]]
)
def test_no_figure_bars_and_near_misses_go_to_a_person(figures):
    verdict = Curves().judge(figures, SINE)
    assert verdict.share == 0
    assert verdict.doubt


@pytest.mark.parametrize("judge", [Curves(), Curves(min_points=2, ignore=[1])])
@pytest.mark.parametrize(
    "junk",
    [None, 3, "x", Opaque("T"), [[1], [1, 2]], np.eye(2), [], [1.0], [1e308, -1e308], [10**400]],
)
def test_junk_earns_nothing_and_raises_nothing(judge, junk):
    for got in (junk, [junk], [{"axes": junk}], [figure((junk, junk), unread=junk, fields=junk)]):
        assert judge.judge(got, SINE).share == 0


def test_by_default_the_curves_of_the_reference_are_expected():
    judge = rule_from_json(json.loads(json.dumps(Curves(ignore=(1,)).to_json())))
    reference = [figure(sine(x), (x, x))]
    reference[0]["axes"][0]["lines"][0]["label"] = "sine"
    assert list(judge.expect(reference)) == ["sine", "curve 2"]
    assert judge.judge(reference, judge.expect(reference)).share == 1
    with pytest.raises(SchemeError, match="plots no curve"):
        judge.expect([])
