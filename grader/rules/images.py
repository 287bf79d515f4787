"""Judge an image by the values in it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from .base import Judge, Observation, Verdict
from .drawn import Floats, drawn_axes, has_unread
from .fields import Field, drawn_fields, given_field, interpolated, partners
from .figures import NEAR_MISS, Finding
from .plot_data import fault_in_readings

_TURNS = {
    "is transposed: its rows and columns are swapped": [[0, 1], [1, 0]],
    "is upside down: check origin=, and the order of the rows": [[1, 0], [0, -1]],
    "is flipped from left to right": [[-1, 0], [0, 1]],
    "is flipped both ways": [[-1, 0], [0, -1]],
    "is transposed and upside down": [[0, -1], [1, 0]],
    "is transposed and flipped from left to right": [[0, 1], [-1, 0]],
    "is transposed and flipped both ways": [[0, -1], [-1, 0]],
}
MOST_DIAGNOSED = 6
"""Of an animation's frames, only the last few are searched for a wrong image."""


class _Gap(NamedTuple):
    """The worst point of a comparison."""

    excess: float
    """In tolerances."""
    got: float = np.nan
    expected: float = np.nan
    at: Any = None


@dataclass(frozen=True)
class Image(Judge):
    """Each expected field must be drawn, and earns an equal share.

    ``imshow``, ``matshow``, ``pcolormesh``, contours, surfaces and their triangular forms all
    count. The expected data maps each name to a matrix, or to ``(x, y, values)`` as ``contourf``
    or ``tricontourf`` takes them. A transposed or flipped image is named as such, and earns half.

    >>> from grader import Image
    >>> judge = Image()
    >>> drawn = judge.imitate({"A": [[1, 3], [2, 4]]})
    >>> judge.judge(drawn, {"A": [[1, 2], [3, 4]]}).reason
    'The image of A is transposed: its rows and columns are swapped.'
    """

    observes: ClassVar[Observation] = "figures"

    tolerance: float = 1e-6
    """On the values, as a fraction of the largest."""
    min_points: int | None = None
    """None asks for the very points given. A number leaves the grid free: give each field on a
    fine one, and the student's must cover it with at least this many points each way."""
    coordinates: bool = False
    """Whether the axes must show x and y, rather than the numbers of the columns and rows."""

    def __post_init__(self) -> None:
        if not self.tolerance > 0 or (self.min_points is not None and self.min_points < 2):
            raise SchemeError("Image needs a tolerance above 0, and min_points of at least 2.")

    def expect(self, reference: Any) -> dict[str, Any]:
        fields: list[Field] = []
        for field in drawn_fields(reference):
            # Contour lines over a filled image show one field twice.
            if not any(self._is_right(field, earlier) for earlier in fields):
                fields.append(field)
        if not fields:
            raise SchemeError(
                "The reference draws no image of numbers: draw one, give expected=, or use Curves."
            )
        names = [f"field {n + 1}" for n in range(len(fields))] if fields[1:] else ["the field"]
        return {name: field.as_drawn() for name, field in zip(names, fields, strict=True)}

    def cannot_use(self, expected: Sequence[Any], reference: Callable[[int], Any]) -> str | None:
        def fault(data: Any) -> str | None:
            if (field := given_field(data)) is None:
                return (
                    "is not an image: give a real matrix, or a tuple (x, y, values) in which "
                    "values has a row for each y"
                )
            if self.coordinates and field.indexed:
                return "has no coordinates: give (x, y, values), or remove coordinates=True"
            is_grid = field.is_rectangular and min(map(len, field.lines)) > 2
            if self.min_points is not None and not is_grid:
                return "is not on a fine rectangular grid: give it on one, or remove min_points="
            return None

        return fault_in_readings(expected, fault)

    def imitate(self, expected: Any) -> Any:
        reading = expected if isinstance(expected, dict) else expected[0]
        fields = map(given_field, reading.values())
        return [{"axes": [field.as_drawn() for field in fields if field]}]

    def judge(self, got: Any, expected: Any) -> Verdict:
        drawn = list(drawn_fields(got))
        if not drawn:
            words = "No image of numbers could be read: it may be drawn in another way."
            return Verdict(0, "No image was drawn with Matplotlib.", Message("no-image", words))
        unread = any(map(has_unread, drawn_axes(got)))
        readings = [expected] if isinstance(expected, dict) else expected
        with np.errstate(all="ignore"):
            verdicts = [self._verdict(drawn, reading, unread) for reading in readings]
        return max(verdicts, key=lambda verdict: verdict.share)

    def _verdict(self, drawn: list[Field], expected: dict[str, Any], unread: bool) -> Verdict:
        used, missing = [], {}
        for name, data in expected.items():
            target = given_field(data)
            right = (field for field in drawn[::-1] if target and self._is_right(field, target))
            if (found := next(right, None)) is None:
                missing[name] = target
            used.append(found)
        if not missing:
            return Verdict(1, "The figure shows every image asked for.")
        spare = [field for field in drawn if field not in used][-MOST_DIAGNOSED:]
        findings = [self._diagnose(spare, name, target) for name, target in missing.items()]
        doubts = [finding.doubt for finding in findings if finding.doubt]
        if unread:
            words = "An image is missing, and the figure holds things that could not be read."
            doubts.append(Message("not-images", words))
        earned = len(expected) - len(missing) + sum(finding.share for finding in findings)
        reason = " ".join(finding.reason for finding in findings)
        return Verdict(earned / len(expected), reason, doubts[0] if doubts else None)

    def _is_right(self, field: Field, target: Field) -> bool:
        target = _as_shaded(target, field)
        if not self._could_be(field, target):
            return False
        return any(self._gap(field, at, target).excess <= 1 for at in self._views(field, target))

    def _views(self, field: Field, target: Field) -> Iterator[Floats]:
        """Each way in which a right drawing may place its values, in the target's box."""
        free = self.min_points is not None
        # Cells may be centred on the points, or reach from the first to the last.
        reach = np.maximum(target.spacing, field.spacing) * (1.01 if free else 0.6)
        if target.indexed or (np.abs(field.box - target.box) <= reach).all():
            yield field.placed()
        if free and not (target.indexed or field.indexed):
            yield field.placed(target.box)
        if target.facing is None:
            yield field.by_index().placed()
        elif target.indexed or (field.indexed and not self.coordinates):
            # Without coordinates to go by, a picture that looks the same is the same.
            yield field.as_seen() * target.facing

    def _allowed(self, target: Field) -> float:
        return self.tolerance * float(np.abs(target.shown.values).max() or 1)

    def _could_be(self, field: Field, target: Field) -> bool:
        """A quick test, whichever way round the two are."""
        ends = [(one.shown.values.min(), one.shown.values.max()) for one in (field, target)]
        is_alike = np.abs(np.diff(ends, axis=0)).max() <= self._allowed(target)
        return self.min_points is not None or bool(is_alike)

    def _gap(self, field: Field, placed: Floats, target: Field) -> _Gap:
        got, allowed = field.shown.values, np.array(self._allowed(target))
        if not np.isfinite(placed).all():
            return _Gap(np.inf)
        if self.min_points is None:
            ours, theirs = partners(target.placed(), placed)
            got, right, at = got[theirs], target.shown.values[ours], target.shown.points[ours]
        else:
            inside = (np.abs(placed) <= 1 + 1e-9).all(axis=1)
            if not self._covers(placed[inside], target):
                return _Gap(np.inf)
            right, slack = interpolated(target, placed[inside])
            at = target.box.mean(axis=0) + placed[inside] * np.diff(target.box, axis=0) / 2
            got, allowed = got[inside], allowed + slack
        excess = np.nan_to_num(np.abs(got - right) / allowed)
        worst = excess.argmax()
        return _Gap(excess[worst], got[worst], right[worst], at[worst])

    def _covers(self, placed: Floats, target: Field) -> bool:
        assert self.min_points is not None
        shown = len(target.shown.values) / len(target.values)
        if len(placed) < max(1, shown * self.min_points**2 * (1 if shown == 1 else 0.5)):
            return False
        whole = target.placed()
        ours, theirs = partners(whole, placed)
        return bool(np.abs(whole[ours] - placed[theirs]).max() <= 2.5 / (self.min_points - 1))

    def _diagnose(self, spare: list[Field], name: str, target: Field | None) -> Finding:
        if not spare or target is None:
            return Finding(0, f"The image of {name} is missing.")
        for field in spare:
            if finding := self._misplaced(field, name, _as_shaded(target, field)):
                return finding
        gaps = []
        for field in spare:
            shaded = _as_shaded(target, field)
            if self.min_points is not None or _are_as_fine(field, shaded):
                views = [*self._views(field, shaded)] or [field.placed()]
                gaps += [self._gap(field, placed, shaded) for placed in views]
        gap = min(gaps, key=lambda gap: gap.excess, default=_Gap(np.inf))
        if gap.at is None:
            least = f"at least {self.min_points} × {self.min_points} points over all of it"
            due = _size(target) if self.min_points is None else least
            reason = f"The image of {name} needs {due}; one of yours has {_size(spare[-1])}."
            words = "The image has other points than those asked for."
            return Finding(0, reason, doubt=Message("other-points", words))
        x, y = gap.at
        at = f"row {y:.0f}, column {x:.0f}" if target.indexed else f"x = {x:.4g}, y = {y:.4g}"
        reason = (
            f"No image shows {name}: at {at} the nearest has {gap.got:.7g}, "
            f"where {gap.expected:.7g} is expected."
        )
        words = f"The image of {name} is only just outside the tolerance."
        doubt = Message("image-close", words, image=name) if gap.excess <= NEAR_MISS else None
        return Finding(0, reason, doubt=doubt)

    def _misplaced(self, field: Field, name: str, target: Field) -> Finding | None:
        """What is wrong with a drawing that has the right values."""
        if not self._could_be(field, target):
            return None

        def fits(placed: Floats) -> bool:
            return self._gap(field, placed, target).excess <= 1

        looks = field.as_seen() * (target.facing or (1, -1))
        # The brief may not say which way up an image without coordinates is.
        words = f"The image of {name} has the right values, and may be meant this way up."
        doubt = Message("image-way-up", words, image=name)
        if not target.indexed and (fits(looks) if field.indexed else fits(field.placed())):
            reason = (
                f"The image of {name} has the right values, but its axes show {_span(field)}, "
                f"where {_span(target)} are expected."
            )
            return Finding(0.5, reason)
        views = [field.placed(), looks] if field.indexed else [field.placed()]
        for placed in views if target.indexed else views[::-1]:
            for fault, turn in _TURNS.items():
                if fits(placed @ np.array(turn)):
                    is_unsure = fits(looks) if target.facing is None else fits(field.placed())
                    reason = f"The image of {name} {fault}."
                    return Finding(0.5, reason, doubt=doubt if is_unsure else None)
        return None


def _as_shaded(target: Field, field: Field) -> Field:
    """The target, without its last row and column where the student has left these out."""
    if target.indexed or field.indexed or not (target.shape and field.shape):
        return target
    is_trimmed = sorted(target.shape) == [length + 1 for length in sorted(field.shape)]
    trimmed = target.trimmed() if is_trimmed else target
    return trimmed if trimmed.shown.values.size else target


def _are_as_fine(field: Field, target: Field) -> bool:
    return len(field.values) in (len(target.values), len(target.shown.values))


def _size(field: Field) -> str:
    return " × ".join(map(str, field.shape or [len(field.values)])) + " points"


def _span(field: Field) -> str:
    (left, bottom), (right, top) = field.box
    return f"x from {left:.3g} to {right:.3g} and y from {bottom:.3g} to {top:.3g}"
