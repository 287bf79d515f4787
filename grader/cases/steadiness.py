"""Keeps out coincidences at which rounding, and not the method, decides the answer."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import SchemeError
from ..model.values import Formula, Made, Raised
from .leaves import as_numbers, difference, entries, largest, leaves
from .plan import Case
from .reference import Arguments, on_scaled_arguments, scrambled

_NUDGE = 2.0**-44
"""Several roundings' worth, and less than a tolerance allows for."""
_FOR_A_JUDGE = 1e-6


def is_steady(case: Case, observe: Callable[[Arguments], Any]) -> bool:
    """Moves the inputs both ways, so that one of the two crosses any jump on which they lie."""
    has_floats = any(is_inexact(leaf) for _, leaf in leaves(case.expected))
    for move in (_nudged, _loosened) if has_floats else (_nudged,):
        for by in (_NUDGE, -_NUDGE):
            arguments = _moved(case.arguments, move, by)
            if arguments is case.arguments:
                break
            try:
                if not _agrees(observe(arguments), case):
                    return False
            except SchemeError:
                # Where it needs a matrix's exact structure or integers, it refuses the loose one.
                if move is _nudged:
                    return False
    return True


def _nudged(numbers: Any, by: float) -> Any:
    """Equal numbers stay equal and zeros stay zero, since any program can tell those exactly."""
    if numbers.dtype.kind == "c":
        return _nudged(numbers.real.copy(), by) + 1j * _nudged(numbers.imag.copy(), by)
    if numbers.dtype != np.float64:
        return numbers
    return numbers * (1 + by * _scattered(numbers.reshape(-1).view(np.uint64), numbers.shape))


def _loosened(numbers: Any, by: float) -> Any:
    """In a matrix, only the first entry is sure to be used before elimination has changed it."""
    if numbers.ndim != 2 or min(numbers.shape) < 2 or numbers.dtype.kind == "b":
        return numbers
    shifts = _scattered(np.arange(1, numbers.size + 1, dtype=np.uint64), numbers.shape)
    shifts[0, 0] = 0
    return numbers + by * largest(numbers) * shifts


def _scattered(keys: Any, shape: tuple[int, ...]) -> Any:
    """For each key, a number whose size is from 1/2 to 1, of either sign."""
    spread = (scrambled(keys) / 2.0**64 - 0.5).reshape(shape)
    return spread + np.copysign(0.5, spread)


def _moved(value: Any, move: Callable[[Any, float], Any], by: float) -> Any:
    """The very same object if nothing in it moves."""
    if isinstance(value, np.ndarray):
        return move(value, by)
    if isinstance(value, float | complex):
        return move(np.array(value), by).item() if move is _nudged else value
    if isinstance(value, Formula) and move is _nudged:
        return on_scaled_arguments(value, 1 + by)
    if isinstance(value, Made):
        args = _moved(value.args, move, by)
        return value if args is value.args else Made(value.function, *args)
    if isinstance(value, dict):
        fields = tuple(dict.values(value))
        moved = _moved(fields, move, by)
        return value if moved is fields else dict(zip(value, moved, strict=True))
    if move is _loosened and isinstance(value, list) and (rows := as_numbers(value)) is not None:
        return value if (moved := move(rows, by)) is rows else moved.tolist()
    if type(value) in (list, tuple):
        moved = type(value)(_moved(element, move, by) for element in value)
        return value if all(map(operator.is_, moved, value)) else moved
    return value


def _agrees(result: Any, case: Case) -> bool:
    got, expected = dict(leaves(result)), dict(leaves(case.expected))
    if len(got) != len(expected):
        return False
    tolerances = iter(case.tolerances)
    for other, leaf in zip(got.values(), expected.values(), strict=True):
        have, want, tolerance = as_numbers(other), as_numbers(leaf), next(tolerances, None)
        if have is None or want is None:
            is_close = have is want and (other == leaf or type(other) is type(leaf) is Raised)
        elif is_close := have.shape == want.shape and np.isfinite(entries(want)).all():
            allowed = _FOR_A_JUDGE * largest(want) if tolerance is None else tolerance
            is_close = largest(difference(have, want)) <= allowed
        if not is_close:
            return False
    return True


def is_inexact(leaf: Any) -> bool:
    numbers = None if isinstance(leaf, int | str) else as_numbers(leaf)
    return numbers is not None and numbers.dtype.kind in "fc" and 0 not in numbers.shape
