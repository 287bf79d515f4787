"""Judge a plot of errors on logarithmic scales."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from .base import Judge, Observation, Verdict
from .drawn import Curve, Floats, as_figures, curves_on, drawn_axes, scales_of
from .figures import NEAR_MISS, NO_CURVE, Curves
from .plot_data import fault_in_curves, is_semilog

USUAL_BASES = (np.e, 10, 2)
MOST_AT_ONE_X = 8
"""In a thicker cloud of points, some would be right by chance."""


class _Plotted(NamedTuple):
    curve: Curve
    x_is_log: bool
    y_is_log: bool


class _Finding(NamedTuple):
    share: float
    distance: float
    reason: str
    source: _Plotted | None = None
    doubt: Message | None = None


@dataclass(frozen=True)
class Convergence(Judge):
    """Each expected curve must be plotted on logarithmic scales, and earns an equal share.

    The student may use logarithmic axes or plot logarithms, and add other points and curves. The
    expected data maps each curve's name to its positive ``(x, y)``, before any logarithm. Where
    the brief can be read in several ways, give a list of such mappings: each curve may follow any.

    >>> from grader import Convergence
    >>> errors = {"the error": ([2, 4, 8], [0.16, 0.04, 0.01])}
    >>> Convergence().judge(Convergence().imitate(errors), errors).share
    1.0
    """

    observes: ClassVar[Observation] = "figures"

    against: str = "1/h"
    """What feedback calls x."""
    tolerance: float = 1e-3
    """On each x and y, as a fraction of itself."""

    def __post_init__(self) -> None:
        if not self.tolerance > 0:
            raise SchemeError("Convergence needs a tolerance above 0.")

    def expect(self, reference: Any) -> dict[str, Any]:
        expected = Curves().expect(reference)
        if any(np.min(points) <= 0 for points in expected.values()):
            raise SchemeError("Convergence needs a reference that plots with loglog, or expected=.")
        return expected

    def cannot_use(self, expected: Sequence[Any], reference: Callable[[int], Any]) -> str | None:
        def fault(x: Floats, y: Floats) -> str | None:
            words = "has a point that is not positive: give the values before any logarithm"
            return None if min(x.min(), y.min()) > 0 else words

        if why := fault_in_curves(expected, fault):
            return why
        if is_semilog(expected, lambda x, y: x.size > 2 and not np.diff(x, 2).any(), reference):
            return "the reference plots with semilogy, which it would not accept: use Semilog()"
        return None

    def imitate(self, expected: Any) -> Any:
        return as_figures(expected, "log", "log")

    def judge(self, got: Any, expected: Any) -> Verdict:
        readings = [expected] if isinstance(expected, dict) else expected
        targets = {name: [np.log(reading[name]) for reading in readings] for name in readings[0]}
        plotted = list(_plotted(got))
        if not plotted:
            return Verdict(0, "No curve was plotted with Matplotlib.", NO_CURVE)
        with np.errstate(all="ignore"):
            best = {name: self._find(plotted, name, targets[name]) for name in targets}
            # A curve that is clearly one quantity is no attempt at another.
            used = [finding.source for finding in best.values() if finding.share]
            spare = [one for one in plotted if not any(one is source for source in used)]
            findings = [
                finding if finding.share else self._find(spare, name, targets[name])
                for name, finding in best.items()
            ]
        faults = [finding for finding in findings if finding.share < 1]
        return Verdict(
            sum(finding.share for finding in findings) / len(findings),
            " ".join(fault.reason for fault in faults) or "The plot shows every curve asked for.",
            doubt=next((fault.doubt for fault in faults if fault.doubt), None),
        )

    def _find(self, plotted: list[_Plotted], name: str, targets: list[Floats]) -> _Finding:
        findings = [
            finding._replace(source=one)
            for one, target in product(plotted, targets)
            for x, y, logarithmic in _logarithms(one, target[0])
            for inverted in (False, True)
            if (gaps := self._gaps(-x if inverted else x, y, target)) is not None
            and (finding := self._assess(name, target, gaps, logarithmic, inverted))
        ]
        if findings:
            return min(findings, key=lambda finding: (-finding.share, finding.distance))
        if not plotted:
            return _Finding(0, np.inf, f"The plot of {name} is missing.")
        due = ", ".join(f"{x:.4g}" for x in np.exp(targets[0][0]))
        reason = f"No curve shows {name} with a point at each of {self.against} = {due}."
        doubt = Message("other-points", "The plot has other points than those asked for.")
        return _Finding(0, np.inf, reason, doubt=doubt)

    def _gaps(self, x: Floats, y: Floats, target: Floats) -> Floats | None:
        """How far above each of the target's points the nearest lies; None if one has none."""
        gaps = []
        for wanted_x, wanted_y in target.T:
            heights = y[(abs(x - wanted_x) <= self.tolerance) & np.isfinite(y)] - wanted_y
            if not 0 < heights.size <= MOST_AT_ONE_X:
                return None
            gaps.append(heights[np.argmin(abs(heights))])
        return np.array(gaps)

    def _assess(
        self, name: str, target: Floats, gaps: Floats, logarithmic: bool, inverted: bool
    ) -> _Finding | None:
        distance = float(abs(gaps).max())
        faults = []
        if not logarithmic:
            faults.append("needs logarithmic axes, or logarithms plotted on linear axes")
        if inverted:
            faults.append(f"should be against {self.against}, not its reciprocal")
        if distance > self.tolerance and np.ptp(gaps) <= self.tolerance:
            faults.append(
                f"has every value {np.exp(gaps.mean()):.4g} times the expected one: "
                "check what you divide by"
            )
        elif np.ptp(gaps - target[1]) <= 2 * self.tolerance < distance:
            reason = f"The plot of {name} shows the squares of the values: take the square root."
            return _Finding(0, 0, reason)
        elif distance > self.tolerance:
            worst = np.argmax(abs(gaps))
            x, y = np.exp(target[:, worst])
            reason = (
                f"No curve shows {name}: at {self.against} = {x:.4g} the nearest curve has the "
                f"value {y * np.exp(gaps[worst]):.5g}, where {y:.5g} is expected."
            )
            near = abs(gaps[np.argmin(target[1])]) <= NEAR_MISS * self.tolerance
            words = f"The plot of {name} is nearly right at its smallest value."
            doubt = Message("curve-close", words, curve=name) if near else None
            return _Finding(0, distance, reason, doubt=doubt) if logarithmic else None
        share = 0.5 ** len(faults)
        return _Finding(share, distance, f"The plot of {name} {', and '.join(faults)}.")


def _plotted(figures: Any) -> Iterator[_Plotted]:
    for axes in drawn_axes(figures):
        is_log = [scale == "log" for scale in scales_of(axes)]
        curves = list(curves_on(axes))
        yield from (_Plotted(curve, *is_log) for curve in curves if curve.x.size > 1)
        # A loop over the meshes may plot one point at a time.
        if points := [(x[0], y[0]) for x, y, _ in curves if x.size == 1]:
            x, y = np.transpose(points)
            yield _Plotted(Curve(x, y), *is_log)


def _logarithms(plotted: _Plotted, wanted_x: Floats) -> Iterator[tuple[Floats, Floats, bool]]:
    """The natural logarithms that the points may stand for, and whether the plot shows them so."""
    (x, y, _), x_is_log, y_is_log = plotted

    def readings(values: Floats, is_log: bool) -> list[tuple[Floats, bool]]:
        plain = np.log(values), is_log
        return [plain, *((values * np.log(base), not is_log) for base in USUAL_BASES)]

    for (log_x, x_shown), (log_y, y_shown) in product(readings(x, x_is_log), readings(y, y_is_log)):
        yield log_x, log_y, x_shown and y_shown
    # Any other base must serve both axes: else a squared error would pass for a change of base.
    if not x_is_log and not y_is_log and (factor := wanted_x.max() / x.max()) > 0:
        yield factor * x, factor * y, True
