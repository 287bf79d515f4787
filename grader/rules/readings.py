"""Judge a number that the brief lets students compute in several ways."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from .base import Judge, Observation, Verdict

NEAR = 1e-3
"""A number that is this close to a right one goes to a person."""
# As for any function, type and shape each earn an eighth.
_WRONG_VALUE, _IN_A_CONTAINER = 1 / 4, 7 / 8


@dataclass(frozen=True)
class OneOf(Judge):
    """The function returns one number, which must be among the expected ones.

    The expected data is a list of numbers. Feedback shows the first.

    >>> from grader import OneOf
    >>> OneOf().judge(0.25, [0.5, 0.25]).reason
    'Right.'
    """

    observes: ClassVar[Observation] = "value"

    tolerance: float = 1e-6
    """Relative."""

    def __post_init__(self) -> None:
        if not self.tolerance > 0:
            raise SchemeError("OneOf needs a tolerance above 0.")

    def imitate(self, expected: Any) -> float:
        return _readings(expected)[0]

    def judge(self, got: Any, expected: Any) -> Verdict:
        readings = _readings(expected)
        shown = f"{readings[0]:.9g}"
        if (number := _one_number(got)) is None:
            reason = "It returns nothing." if got is None else "It does not return one real number."
            return Verdict(0, reason, expected=shown)

        def is_within(tolerance: float) -> bool:
            return any(abs(number - right) <= tolerance * abs(right) for right in readings)

        if not is_within(self.tolerance):
            words = "The number is close: rounding, or another sound method, may explain it."
            doubt = Message("number-close", words) if is_within(NEAR) else None
            return Verdict(
                _WRONG_VALUE * bool(number), "Wrong value.", doubt, f"{number:.9g}", shown
            )
        if np.ndim(got):
            return Verdict(_IN_A_CONTAINER, "The value is right, but return it as a plain number.")
        return Verdict(1, "Right.")


def _readings(expected: Any) -> list[float]:
    try:
        readings = np.array(expected, dtype=float).ravel()
    except (TypeError, ValueError):
        readings = np.array([])
    if not readings.size or not np.isfinite(readings).all():
        raise SchemeError("OneOf needs an expected= that returns a list of finite numbers.")
    return [float(reading) for reading in readings]


def _one_number(value: Any) -> float | None:
    if isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if not isinstance(value, int | float | complex | np.number | np.ndarray):
        return None
    array = np.asarray(value)  # A huge integer becomes an object.
    if array.size != 1 or array.dtype.kind not in "iufc" or array.imag.any():
        return None
    return float(array.real.item())
