"""Judge a plot by the curves in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import SchemeError
from ..model.messages import Message
from .base import Judge, Observation, Verdict
from .drawn import Curve, Floats, as_figures, curves_on, drawn_axes, has_unread, records_in
from .plot_data import fault_in_curves, is_semilog

NEAR_MISS = 10
"""A curve that is out by no more than this many tolerances goes to a person."""
FEWEST_POINTS = 5
"""Fewer points may lie on a curve by chance, or because they are given."""
REPORTED_POINTS = 200

NO_CURVE = Message(
    "no-curve", "No curve could be read: the plot may be made or handed in in another way."
)


class Finding(NamedTuple):
    share: float
    reason: str
    nearest: Curve | None = None
    doubt: Message | None = None


@dataclass(frozen=True)
class Curves(Judge):
    """Each expected curve must be among the student's, and earns an equal share.

    It may be in any figure or axes, drawn as a line, as markers or in pieces, beside any other
    curves. The expected data maps each curve's name, as feedback should say it, to ``(x, y)``.
    Where the brief can be read in several ways, give a list of such mappings: the best counts.

    >>> from grader import Curves
    >>> drawn = Curves().imitate({"u": ([0, 1, 2], [0, -1, -4])})
    >>> Curves().judge(drawn, {"u": ([0, 1, 2], [0, 1, 4])}).reason
    'The plot of u has the wrong sign.'
    """

    observes: ClassVar[Observation] = "figures"

    tolerance: float = 1e-6
    """On the heights, as a fraction of the curve's largest."""
    min_points: int | None = None
    """None asks for the very points given. A number leaves the sampling free: give each curve
    densely, and the student's must lie on it and cover it with at least this many points."""
    ignore: Sequence[float] = ()
    """Values of x at which any height will do, such as jumps."""

    def __post_init__(self) -> None:
        if not self.tolerance > 0 or (self.min_points is not None and self.min_points < 2):
            raise SchemeError("Curves needs a tolerance above 0, and min_points of at least 2.")

    def expect(self, reference: Any) -> dict[str, Any]:
        expected = {}
        drawn = [curve for axes in drawn_axes(reference) for curve in curves_on(axes)]
        for number, (x, y, label) in enumerate(drawn, start=1):
            expected[label if label and label not in expected else f"curve {number}"] = (x, y)
        if not expected:
            raise SchemeError(
                "The reference plots no curve: plot one, give expected=, or use Image for an image."
            )
        return expected

    def cannot_use(self, expected: Sequence[Any], reference: Callable[[int], Any]) -> str | None:
        def is_mostly_hidden(x: Floats, y: Floats) -> bool:
            return bool((y >= 0).all() and 3 * np.sum(y < self.tolerance * y.max()) > y.size)

        if why := fault_in_curves(expected):
            return why
        if is_semilog(expected, is_mostly_hidden, reference):
            return (
                "the reference's y axis is logarithmic, and the small heights are all within the "
                "tolerance of 0: use Semilog()"
            )
        return None

    def imitate(self, expected: Any) -> Any:
        return as_figures(expected, "linear", "linear")

    def judge(self, got: Any, expected: Any) -> Verdict:
        axes = drawn_axes(got)
        readings = [expected] if isinstance(expected, dict) else expected
        unread = any(records_in(one.get("fields")) or has_unread(one) for one in axes)
        with np.errstate(all="ignore"):
            drawn, others = self._read(axes)
            verdicts = [self._verdict(drawn, others, reading, unread) for reading in readings]
        return max(verdicts, key=lambda verdict: verdict.share)

    def _read(self, axes: list[dict[str, Any]]) -> tuple[list[list[Curve]], list[list[Curve]]]:
        """The curves on each axes whose scales will do, and those on each of the others."""
        return [list(curves_on(one)) for one in axes], []

    def _to_axis(self, x: Any) -> Floats:
        """Curves are held with x as it is spaced along the axis."""
        return np.asarray(x, float)

    def _from_axis(self, x: float) -> float:
        return x

    def _span(self, curve: Curve, count: bool = True) -> str:
        points = f"{curve.x.size} points with " if count else ""
        first, last = map(self._from_axis, (curve.x.min(), curve.x.max()))
        return f"{points}x from {first:.4g} to {last:.4g}"

    def _verdict(
        self, drawn: list[list[Curve]], others: list[list[Curve]], expected: Any, unread: bool
    ) -> Verdict:
        targets = [_sorted(self._to_axis(x), y, name) for name, (x, y) in expected.items()]
        matches = [self._match(drawn, target) for target in targets]
        used = {id(piece) for pieces in matches for piece in pieces}
        spare = [curve for curves in drawn for curve in curves if id(curve) not in used]
        missing = [target for target, pieces in zip(targets, matches, strict=True) if not pieces]
        if not missing:
            return Verdict(1, "The plot shows every curve asked for.")
        if not any(drawn) and not any(others):
            reason = "No curve was plotted." if unread else "Nothing was plotted with Matplotlib."
            return Verdict(0, reason, NO_CURVE)
        findings = [self._diagnose(spare, target, others) for target in missing]
        right = len(targets) - len(missing)
        reasons = [f"Found {right} of the {len(targets)} expected curves."] if right else []
        doubts = [finding.doubt for finding in findings if finding.doubt]
        if unread:
            words = "A curve is missing, and the figure holds things that are not curves."
            doubts.append(Message("not-curves", words))
        nearest = {id(f.nearest): f.nearest for f in findings if f.nearest is not None}
        return Verdict(
            (right + sum(finding.share for finding in findings)) / len(targets),
            " ".join([*reasons, *(finding.reason for finding in findings)]),
            doubt=doubts[0] if doubts else None,
            curves={"got": _reported(list(nearest.values())), "expected": _reported(missing)},
        )

    def _match(self, drawn: list[list[Curve]], target: Curve) -> list[Curve]:
        """The pieces, all on one axes, that make up the target. None do if it is not there."""
        for curves in drawn:
            pieces = [curve for curve in curves if self._lies_on(curve, target)]
            if not pieces:
                continue
            x, y = np.hstack([(piece.x, piece.y) for piece in pieces])
            whole = _sorted(x, y, "")
            if self._covers(whole.x, target) and self._has_every_height(whole, target):
                return pieces
        return []

    def _has_every_height(self, whole: Curve, target: Curve) -> bool:
        """In scattered data or on a closed curve, one x may have several points."""
        first, end = _around(target.x, target.x)
        shared = end - first > 1
        if self.min_points is not None or not shared.any():
            return True
        _, y, right, allowed = self._errors(Curve(target.x[shared], target.y[shared]), whole)
        return bool(np.all(np.abs(y - right) <= 2 * allowed))

    def _errors(self, curve: Curve, target: Curve) -> tuple[Floats, Floats, Floats, Floats]:
        """Where the curve can be compared: x, its height, the target's, and the gap allowed."""
        x, y, _ = curve
        width = target.x[-1] - target.x[0]
        keep = (x >= target.x[0] - 1e-6 * width) & (x <= target.x[-1] + 1e-6 * width)
        free = self.min_points is not None
        for jump in self._to_axis(self.ignore):
            # Between the two given points around a jump, the target's height is not known.
            reach = np.diff(target.x).max() if free else 1e-6 * width
            keep &= np.abs(x - jump) > reach
        x, y = x[keep], y[keep]
        allowed = np.full(x.shape, self.tolerance * (np.abs(target.y).max() or 1))
        if not free:
            return x, y, _heights_nearest(x, y, target), allowed
        return x, y, np.interp(x, target.x, target.y), allowed + chord_error(x, target)

    def _lies_on(self, curve: Curve, target: Curve) -> bool:
        if self.min_points is None and not _among(curve.x, target.x):
            return False
        x, y, right, allowed = self._errors(curve, target)
        return bool(x.size and np.all(np.abs(y - right) <= allowed))

    def _covers(self, x: Floats, target: Curve, points: int | None = None) -> bool:
        if self.min_points is None:
            return _among(target.x, np.unique(np.concatenate([x, self._to_axis(self.ignore)])))
        points = points or self.min_points
        start, end = target.x[0], target.x[-1]
        inside = np.unique(np.clip(x, start, end))
        if inside.size < points:
            return False
        gap = np.diff(inside).max()
        # An end may fall one step short, as with np.arange.
        short = max(inside[0] - start, end - inside[-1])
        return bool(gap <= 2 * (end - start) / (points - 1) and short <= 1.01 * gap)

    def _diagnose(self, spare: list[Curve], target: Curve, others: list[list[Curve]]) -> Finding:
        name = target.label
        for curve in spare:
            if self._match([[Curve(curve.y, curve.x)]], target):
                return Finding(0.5, f"The plot of {name} has x and y swapped.", curve)
            even = np.linspace(target.x[0], target.x[-1], curve.x.size)
            moved = Curve(target.x if curve.x.size == target.x.size else even, curve.y)
            if self._match([[moved]], target) and not self._lies_on(curve, target):
                reason = f"The heights of {name} are right, but not x: {self._span(curve)}"
                return Finding(
                    0.5, f"{reason}, where {self._span(target, count=False)} is due.", curve
                )
        comparable = [
            curve
            for curve in spare
            if self._covers(curve.x, target)
            and (self.min_points is not None or _among(curve.x, target.x))
            and self._errors(curve, target)[0].size
        ]
        if comparable:
            return self._wrong_heights(comparable, target)
        due = self._span(target, count=self.min_points is None)
        if self.min_points is not None:
            due = f"at least {self.min_points} points with {due}"
            for curve in spare:
                if self._lies_on(curve, target) and self._covers(curve.x, target, FEWEST_POINTS):
                    reason = (
                        f"The plot of {name} is right but has too few points: "
                        f"{self._span(curve)}. Use {due}."
                    )
                    return Finding(0.5, reason, curve)
        if not spare:
            return Finding(0, f"The plot of {name} is missing.")
        nearest = min(spare, key=lambda curve: abs(curve.x.size - target.x.size))
        reason = (
            f"No curve shows {name}, which needs {due}; one of yours has {self._span(nearest)}."
        )
        return Finding(0, reason, nearest)

    def _distance(self, curve: Curve, target: Curve) -> float:
        _, y, right, _ = self._errors(curve, target)
        return float(np.abs(y - right).mean())

    def _wrong_heights(self, curves: list[Curve], target: Curve) -> Finding:
        for curve in curves:
            if self._lies_on(curve, target):
                return Finding(0, f"The plot of {target.label} lacks some of its points.", curve)
            if self._lies_on(Curve(curve.x, -curve.y), target):
                return Finding(0, f"The plot of {target.label} has the wrong sign.", curve)
        nearest = min(curves, key=lambda curve: self._distance(curve, target))
        x, y, right, allowed = self._errors(nearest, target)
        excess = np.abs(y - right) / allowed
        worst = np.argmax(np.where(excess > 1, np.abs(y - right), 0))
        reason = (
            f"No curve shows {target.label}: the nearest is wrong by "
            f"{abs(y[worst] - right[worst]):.2g} at x = {self._from_axis(x[worst]):.4g}, where it "
            f"has {y[worst]:.7g} for {right[worst]:.7g}."
        )
        words = f"The plot of {target.label} is only just outside the tolerance."
        doubt = Message("curve-close", words, curve=target.label)
        return Finding(0, reason, nearest, doubt if excess.max() <= NEAR_MISS else None)


def _sorted(x: Any, y: Any, name: str) -> Curve:
    order = np.argsort(x, kind="stable")
    return Curve(np.asarray(x, dtype=float)[order], np.asarray(y, dtype=float)[order], name)


def _closest(x: Floats, grid: Floats) -> NDArray[np.intp]:
    return np.searchsorted((grid[1:] + grid[:-1]) / 2, x)


def _around(x: Floats, grid: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each x, the range of the sorted grid's points that equal it, to single precision."""
    allowed = 1e-6 * np.abs(x) + 1e-12 * (grid[-1] - grid[0])
    return np.searchsorted(grid, x - allowed), np.searchsorted(grid, x + allowed, side="right")


def _among(x: Floats, grid: Floats) -> bool:
    first, end = _around(x, grid)
    return bool(np.all(end > first))


def _heights_nearest(x: Floats, y: Floats, target: Curve) -> Floats:
    """The target's height at each x. Where it has several there, the one nearest to y."""
    heights = target.y[_closest(x, target.x)]
    first, end = _around(x, target.x)
    for n in np.flatnonzero(end - first > 1):
        choices = target.y[first[n] : end[n]]
        heights[n] = choices[np.argmin(np.abs(choices - y[n]))]
    return heights


def chord_error(x: Floats, target: Curve) -> Floats:
    """How far the true curve may lie, at x, from the straight lines between the given points."""
    steps = np.diff(target.x)
    # Each chord is out by about step * (change of slope) / 8: allow twice that.
    bends = np.pad(np.abs(np.diff(np.diff(target.y) / steps)), 1)
    errors: Floats = np.nan_to_num(steps * np.maximum(bends[:-1], bends[1:]) / 4, posinf=0)
    return errors[np.clip(np.searchsorted(target.x, x) - 1, 0, steps.size - 1)]


def _reported(curves: list[Curve]) -> list[list[list[float]]]:
    reported = []
    for x, y, _ in curves:
        kept = np.linspace(0, x.size - 1, min(x.size, REPORTED_POINTS)).round().astype(int)
        reported.append([x[kept].tolist(), y[kept].tolist()])
    return reported
