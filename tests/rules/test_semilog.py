"""Which plots the Semilog judge accepts, and what it says of the others."""

import numpy as np
import pytest

from grader import SchemeError, Semilog
from grader.model.values import Opaque

n = np.arange(1, 13)
errors = 10.0**-n
ERRORS = {"the errors": (n, errors)}


def plot(x, y, xscale="linear", yscale="log"):
    return [{"axes": [{"xscale": xscale, "yscale": yscale, "lines": [{"x": x, "y": y}]}]}]


@pytest.mark.parametrize(
    ("figures", "share", "words"),
    [
        (plot(n, 1.0005 * errors), 1, "every curve"),
        (plot(n, np.log10(errors), yscale="linear"), 1, "every curve"),
        (plot(n, np.log(errors), yscale="linear"), 1, "every curve"),
        (plot(n, errors, yscale="linear"), 0.5, "use semilogy"),
        (plot(n, errors, xscale="log"), 0.5, "a linear x axis"),
        (plot(n - 1, errors), 0.5, "right, but not x"),
        (plot(n, np.maximum(errors, 5e-5)), 0, "it has 5e-05 for 1e-12"),
        (plot(n, errors * np.where(n == 9, 1.1, 1)), 0, "at x = 9"),
        (plot(n, np.log10(2 * errors), yscale="linear"), 0, "it has 0.2 for 0.1"),
        (plot(n[:-1], errors[:-1]), 0, "needs 12 points"),
    ],
)
def test_each_height_and_the_axes_are_judged(figures, share, words):
    verdict = Semilog().judge(figures, ERRORS)
    assert (verdict.share, verdict.doubt) == (share, None)
    assert words in verdict.reason


def test_an_axis_of_another_kind_goes_to_a_person():
    assert Semilog().judge(plot(n, errors, yscale="symlog"), ERRORS).doubt.code == "other-scale"


def test_rounding_errors_may_differ_or_be_missing():
    expected = {"e": (n[:4], [1e-2, 1e-8, 2e-16, 0])}
    for tail in ([0, 4e-16], [np.nan, np.nan]):
        assert Semilog().judge(plot(n[:4], [1e-2, 1e-8, *tail]), expected).share == 1
        assert Semilog(zero=0).judge(plot(n[:4], [1e-2, 1e-8, *tail]), expected).share == 0


def test_free_sampling_follows_the_curve_through_all_its_decades():
    dense, own = np.linspace(0, 5, 201), np.linspace(0, 5, 23)
    judge, expected = Semilog(min_points=20), {"f": (dense, np.exp(-(dense**2)))}
    assert judge.judge(plot(own, np.exp(-(own**2))), expected).share == 1
    assert judge.judge(plot(own, np.exp(-(own**2)) + 1e-9), expected).share == 0


def test_a_logarithmic_x_axis():
    judge, dense, own = Semilog(log="x", min_points=20), np.logspace(-9, 3, 601), np.logspace(-9, 3)
    expected = {"the gain": (dense, np.sin(np.log(dense)))}
    assert judge.judge(judge.imitate(expected), expected).share == 1
    assert judge.judge(plot(own, np.sin(np.log(own)), "log", "linear"), expected).share == 1
    assert judge.judge(plot(own, np.sin(np.log(own)), "linear", "linear"), expected).share == 0.5
    short = judge.judge(plot(own[25:], np.sin(np.log(own[25:])), "log", "linear"), expected)
    assert short.share == 0
    assert "x from 1e-09 to 1000" in short.reason


def test_by_default_the_logarithmic_curves_of_the_reference_are_expected():
    reference = plot(n, n, yscale="linear") + plot(n, errors)
    np.testing.assert_equal(Semilog().expect(reference), {"curve 1": (n, errors)})
    with pytest.raises(SchemeError, match="semilogx"):
        Semilog(log="x").expect(reference)


@pytest.mark.parametrize("judge", [Semilog(), Semilog(log="x", min_points=2, ignore=[1])])
@pytest.mark.parametrize("junk", [None, Opaque("T"), np.eye(2), [], [-1.0], [1e308, -1e308], 0 * n])
def test_junk_earns_nothing_and_raises_nothing(judge, junk):
    for got in (junk, plot(junk, junk), plot(n, junk, junk, junk), plot(junk, junk, junk, junk)):
        assert judge.judge(got, {"e": (n, n + 5.0)}).share == 0
