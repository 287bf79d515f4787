"""Judge a plot that has one logarithmic axis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from .base import Verdict
from .convergence import USUAL_BASES
from .drawn import Curve, Floats, as_figures, curves_on, drawn_axes, scales_of
from .figures import Curves, Finding, chord_error
from .plot_data import fault_in_curves

_SHIFT = 40


@dataclass(frozen=True)
class Semilog(Curves):
    """Like ``Curves``, on a logarithmic y axis, where each height is judged by its own size.

    ``Semilog(log="x")`` asks for a logarithmic x axis instead. Logarithms plotted on a linear axis
    will do too. The right points on other scales earn half.

    >>> from grader import Semilog
    >>> errors = {"the error": ([1, 2, 3], [1e-2, 1e-4, 1e-8])}
    >>> stalled = {"the error": ([1, 2, 3], [1e-2, 1e-4, 1e-7])}
    >>> judge = Semilog()
    >>> [judge.judge(judge.imitate(plot), errors).share for plot in (errors, stalled)]
    [1, 0.0]
    """

    tolerance: float = 1e-3
    """On each height, as a fraction of itself; with ``log="x"``, of the curve's largest."""
    log: str = "y"
    zero: float | None = None
    """On a logarithmic y axis, the size of differences that are only rounding errors. None means
    1e-13, or a millionth of the curve's largest height if that is less."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.log not in ("x", "y"):
            raise SchemeError(f'Semilog has log={self.log!r}: give "y" or "x", or use Convergence.')
        if self.zero is not None and not self.zero >= 0:
            raise SchemeError(f"Semilog has zero={self.zero!r}: give a number, 0 or more.")

    @property
    def _scales(self) -> tuple[str, str]:
        return ("log", "linear") if self.log == "x" else ("linear", "log")

    def expect(self, reference: Any) -> dict[str, Any]:
        axes = [one for one in drawn_axes(reference) if scales_of(one) == self._scales]
        if not any(any(curves_on(one)) for one in axes):
            raise SchemeError(
                f"Semilog needs a reference that plots with semilog{self.log}, or expected=."
            )
        expected = {}
        for name, (x, y) in super().expect([{"axes": axes}]).items():
            shown = x > 0 if self.log == "x" else y >= 0
            expected[name] = x[shown], y[shown]
        return expected

    def cannot_use(self, expected: Sequence[Any], reference: Callable[[int], Any]) -> str | None:
        def fault(x: Floats, y: Floats) -> str | None:
            is_shown = (x > 0).all() if self.log == "x" else (y >= 0).all() and y.any()
            words = f"has a point whose {self.log} is not positive: leave it out, or use Curves()"
            return None if is_shown else words

        return fault_in_curves(expected, fault)

    def imitate(self, expected: Any) -> Any:
        return as_figures(expected, *self._scales)

    def judge(self, got: Any, expected: Any) -> Verdict:
        # The report would draw the curves on linear axes, which hide the differences.
        verdict = replace(super().judge(got, expected), curves=None)
        scales = {scale for one in drawn_axes(got) for scale in scales_of(one)}
        if verdict.share < 1 and not verdict.doubt and scales - {"linear", "log"}:
            words = "The plot has an axis that is neither linear nor logarithmic."
            return replace(verdict, doubt=Message("other-scale", words))
        return verdict

    def _read(self, axes: list[dict[str, Any]]) -> tuple[list[list[Curve]], list[list[Curve]]]:
        shown: list[list[Curve]] = []
        others: list[list[Curve]] = []
        for one in axes:
            curves, scales = list(curves_on(one)), scales_of(one)
            (shown if scales == self._scales else others).append(curves)
            for base in USUAL_BASES if scales == ("linear", "linear") else ():
                shown.append([_raised(curve, self.log, base) for curve in curves])
        return self._all_placed(shown), self._all_placed(others)

    def _all_placed(self, drawn: list[list[Curve]]) -> list[list[Curve]]:
        def placed(curve: Curve) -> Curve:
            x = self._to_axis(curve.x)
            finite = np.isfinite(x) & np.isfinite(curve.y)
            return Curve(x[finite], curve.y[finite], curve.label)

        return [[curve for curve in map(placed, curves) if curve.x.size] for curves in drawn]

    def _to_axis(self, x: Any) -> Floats:
        # The shift keeps x = 1 away from 0, where no relative difference would be allowed.
        return np.asarray(np.log(x) + _SHIFT if self.log == "x" else x, float)

    def _from_axis(self, x: float) -> float:
        return float(np.exp(x - _SHIFT)) if self.log == "x" else x

    def _zero(self, target: Curve) -> float:
        return min(1e-13, 1e-6 * target.y.max()) if self.zero is None else self.zero

    def _errors(self, curve: Curve, target: Curve) -> tuple[Floats, Floats, Floats, Floats]:
        x, y, right, allowed = super()._errors(curve, target)
        if self.log == "x":
            return x, y, right, allowed
        zero, slack = self._zero(target), np.zeros(x.shape)
        if self.min_points is not None:
            logs = Curve(target.x, np.log(np.maximum(target.y, zero or 1e-300)))
            right, slack = np.exp(np.interp(x, logs.x, logs.y)), chord_error(x, logs)
        return x, y, right, right * (self.tolerance + np.expm1(slack)) + zero

    def _covers(self, x: Floats, target: Curve, points: int | None = None) -> bool:
        # An error at the level of rounding may be exactly 0, which has no logarithm to plot.
        spare = target.x[(target.y <= self._zero(target)) & (self.log == "y")]
        return super()._covers(np.append(x, spare), target, points)

    def _distance(self, curve: Curve, target: Curve) -> float:
        _, y, right, allowed = self._errors(curve, target)
        return float(np.log1p(np.fmin(np.abs(y - right) / allowed, 1e300)).mean())

    def _diagnose(self, spare: list[Curve], target: Curve, others: list[list[Curve]]) -> Finding:
        if pieces := self._match(others, target):
            linear = "x" if self.log == "y" else "y"
            reason = (
                f"The plot of {target.label} has the right points, but it needs a logarithmic "
                f"{self.log} axis and a linear {linear} axis: use semilog{self.log}."
            )
            return Finding(0.5, reason, pieces[0])
        return super()._diagnose(
            [*(c for curves in others for c in curves), *spare], target, others
        )


def _raised(curve: Curve, axis: str, base: float) -> Curve:
    """The points that a curve stands for, if it shows logarithms on that axis."""
    x, y, label = curve
    return Curve(base**x, y, label) if axis == "x" else Curve(x, base**y, label)
