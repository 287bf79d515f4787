"""Checks the data that an author gives a judge of plots."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import SchemeError
from .drawn import Floats, drawn_axes, scales_of
from .parts import as_array, is_sequence


def fault_in_readings(expected: Sequence[Any], fault: Callable[[Any], str | None]) -> str | None:
    """For the first case that has one. ``fault`` says what is wrong with one name's data."""
    for value in expected:
        readings = _readings(value)
        if not readings or not all(isinstance(reading, dict) for reading in readings):
            return "it is not a dict: return a dict from each name to its data"
        faults = [
            next((f"{name!r} {why}" for name, data in one.items() if (why := fault(data))), None)
            for one in readings
        ]
        if all(faults):
            return faults[0]
    if not any(any(_readings(value)) for value in expected):
        return "it is empty, so any figure would pass: name what must be drawn"
    return None


def fault_in_curves(
    expected: Sequence[Any], more: Callable[[Floats, Floats], str | None] = lambda x, y: None
) -> str | None:
    def fault(data: Any) -> str | None:
        if (points := _points(data)) is None:
            array = as_array(data[-1] if isinstance(data, tuple) and len(data) == 3 else data)
            if array is not None and array.ndim == 2 and array.size:
                return "is a matrix, not a curve: use Image() for an image, or give a pair (x, y)"
            return "is not a curve: give a pair (x, y) of real vectors that have one length"
        if not np.isfinite(points).all():
            return "holds NaN or infinity: leave those points out"
        return more(*points)

    return fault_in_readings(expected, fault)


def is_semilog(
    expected: Sequence[Any],
    is_suspect: Callable[[Floats, Floats], bool],
    reference: Callable[[int], Any],
) -> bool:
    """Whether the reference plots with semilogy alone. It is run only if a curve suggests so."""
    for number, value in enumerate(expected):
        curves = map(_points, _readings(value)[0].values())
        if any(points is not None and is_suspect(*points) for points in curves):
            try:
                scales = {scales_of(axes) for axes in drawn_axes(reference(number))}
            except SchemeError:  # The audit reports a reference that cannot draw.
                return False
            return scales == {("linear", "log")}
    return False


def _readings(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


def _points(data: Any) -> Floats | None:
    points = as_array(data) if is_sequence(data) else None
    if points is None or points.ndim != 2 or len(points) != 2 or not points.size:
        return None
    return None if points.imag.any() else points.real.astype(float)
