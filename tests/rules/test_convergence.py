import numpy as np
import pytest
from matplotlib import pyplot as plt

from grader.errors import SchemeError
from grader.rules.base import rule_from_json
from grader.rules.convergence import Convergence
from grader.worker.figures import watch_figures

n = np.array([4, 8, 16, 32])
first = np.array([0.13, 0.036, 0.0094, 0.0024])
second = np.array([0.2, 0.061, 0.017, 0.0047])
EXPECTED = [
    {"the first": (n, first), "the second": (n, second)},
    {"the first": (n / 2**0.5, first), "the second": (n / 2**0.5, second)},
]


def drawn(draw, curves=(first, second)):
    with watch_figures() as figures:
        for errors in curves:
            draw(errors)
    return figures


def judge(draw, curves=(first, second)):
    return Convergence().judge(drawn(draw, curves), EXPECTED)


RIGHT = {
    "loglog": lambda e: plt.loglog(n, e),
    "natural logarithms": lambda e: plt.plot(np.log(n), np.log(e)),
    "mixed bases": lambda e: plt.plot(np.log2(n), np.log10(e)),
    "an odd base": lambda e: plt.plot(np.log(n) / np.log(3), np.log(e) / np.log(3)),
    "one logarithmic axis": lambda e: plt.semilogy(np.log(n), e),
    "the other reading": lambda e: plt.scatter(np.log(n / 2**0.5), np.log(e)),
    "a figure each": lambda e: (plt.figure(), plt.loglog(n[::-1], e[::-1]), plt.show()),
    "point by point": lambda e: [plt.loglog(x, y, "o") for x, y in zip(n, e, strict=True)],
    "more points and a guide": lambda e: plt.loglog([*n, 64], [*e, 1e-3], n, 1 / n**2),
}


@pytest.mark.parametrize("style", RIGHT)
def test_every_way_to_show_logarithms_is_right(style):
    verdict = judge(RIGHT[style])
    assert (verdict.share, verdict.doubt) == (1, None)


@pytest.mark.parametrize(
    ("draw", "share", "words"),
    [
        (lambda e: plt.plot(n, e), 0.5, "needs logarithmic axes"),
        (lambda e: plt.semilogy(n, e), 0.5, "needs logarithmic axes"),
        (lambda e: plt.loglog(np.log(n), np.log(e)), 0.5, "needs logarithmic axes"),
        (lambda e: plt.loglog(1 / n, e), 0.5, "against 1/h, not its reciprocal"),
        (lambda e: plt.plot(1 / n, e), 0.25, ", and should be against 1/h"),
        (lambda e: plt.plot(np.log(n), np.log(e / 2)), 0.5, "0.5 times the expected"),
        (lambda e: plt.plot(np.log(n), np.log(e**2)), 0, "square root"),
        (lambda e: plt.loglog(n, 1 / n), 0, "0.03125, where 0.0024 is expected"),
    ],
)
def test_faults_are_named(draw, share, words):
    verdict = judge(draw)
    assert (verdict.share, verdict.doubt) == (share, None)
    assert words in verdict.reason


def test_each_curve_earns_its_share():
    verdict = judge(RIGHT["loglog"], [first])
    assert (verdict.share, verdict.reason) == (0.5, "The plot of the second is missing.")


@pytest.mark.parametrize(
    "draw",
    [
        lambda e: plt.loglog([5, 10, 20, 40], e),
        lambda e: plt.loglog(n, e * [1.2, 1.05, 1.01, 1.003]),
        lambda e: plt.bar(n, e),
        lambda e: plt.loglog(np.repeat(n, 9), np.outer(e, np.arange(1, 10)).ravel()),
    ],
    ids=["other meshes", "nearly right", "bars", "a cloud"],
)
def test_what_cannot_be_checked_goes_to_a_person(draw):
    verdict = judge(draw)
    assert verdict.share == 0
    assert verdict.doubt


@pytest.mark.parametrize(
    "got",
    [None, [3], [{"axes": [{"xscale": n, "lines": [{"x": [0, 0], "y": [0, -1]}, {"x": "a"}]}]}]],
)
def test_nonsense_earns_nothing(got):
    assert Convergence().judge(got, EXPECTED).share == 0


def test_the_expected_curves_can_come_from_the_reference():
    rule = rule_from_json(Convergence().to_json())
    expected = rule.expect(drawn(RIGHT["loglog"]))
    assert rule.judge(drawn(RIGHT["natural logarithms"]), expected).share == 1
    with pytest.raises(SchemeError, match="loglog"):
        rule.expect(drawn(RIGHT["natural logarithms"]))
