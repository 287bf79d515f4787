"""A wrong result beside the expected one, short, and never so clipped that they look equal."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cases.leaves import as_numbers, difference, entries
from ..compare.values import Leaf, kind_of
from ..model.values import is_sparse
from .plain import is_plain, printed, side_by_side
from .samples import Sample, sample_of

_WINDOW = 6
_ONE_LINE = 60
_LARGEST_PICTURE = 2500


@dataclass(frozen=True)
class Display:
    got: str
    expected: str
    worst: str | None = None
    """The worst entries, in a sentence."""


def display(leaf: Leaf) -> Display:
    if is_plain(leaf.expected):
        return Display(*side_by_side(leaf.got, leaf.expected))
    with np.errstate(all="ignore"):
        sample = sample_of(leaf, {})
        if sample is None or leaf.right_values or sample.got.shape != sample.expected.shape:
            return Display(whole(leaf.got), whole(leaf.expected), _worst_sparse(leaf))
        error = np.nan_to_num(abs(sample.got - sample.expected), nan=np.inf)
        order = np.argsort(-error, axis=None, kind="stable")[: min(3, sample.wrong.sum())]
        places = [tuple(map(int, np.unravel_index(n, error.shape))) for n in order] or [()]
        digits = _digits(sample.got[places[0]], sample.expected[places[0]])
        return Display(
            _window(sample.got, places[0], digits),
            _window(sample.expected, places[0], digits),
            _worst_entries(sample, places) if error.size > 1 else None,
        )


def _digits(got: Any, expected: Any) -> int:
    """Enough significant digits to tell two numbers apart, and one more."""
    gap = np.max(abs(got - expected) / np.maximum(abs(got), abs(expected)))
    return min(17, max(5, 2 - math.floor(math.log10(gap)))) if 0 < gap < math.inf else 5


def _number(value: Any, digits: int) -> str:
    return f"{value + 0:.{digits}g}"


def _window(array: NDArray[Any], around: tuple[int, ...], digits: int) -> str:
    """The part of an array around one entry, labelled as the slice that it is."""
    index: list[int | slice] = []
    for axis, (length, centre) in enumerate(zip(array.shape, around, strict=True)):
        width = _WINDOW if array.ndim > 1 else _WINDOW + 2
        start = max(0, min(centre - width // 2, length - width))
        is_outer = axis < array.ndim - 2 and array.size > _WINDOW**2
        index.append(centre if is_outer else slice(start, min(length, start + width)))
    part = np.asarray(array[tuple(index)])
    width = max((len(_number(value, digits)) for value in part.flat), default=0)
    formatter: Any = {"all": lambda value: _number(value, digits).rjust(width)}
    text = np.array2string(part, 200, separator=", ", formatter=formatter, threshold=10**4)
    if len(flat := re.sub(r"\n+ *", " ", text)) <= _ONE_LINE:
        text = flat
    if part.shape == array.shape:
        return text
    label = ", ".join(f"{i.start}:{i.stop}" if isinstance(i, slice) else str(i) for i in index)
    return f"[{label}] of shape {array.shape}:\n{text}"


def whole(value: Any, is_part: bool = False) -> str:
    if is_plain(value) or isinstance(value, set | frozenset):
        return printed(value)
    numbers = None if isinstance(value, tuple) else as_numbers(value)
    if numbers is None:
        if isinstance(value, dict):
            return f"keys {', '.join(map(repr, value))}"[:300]
        if isinstance(value, tuple) and len(value) <= _WINDOW and not is_part:
            return "\n".join(f"result[{n}]: {whole(part, True)}" for n, part in enumerate(value))
        if isinstance(value, list | tuple):
            inside = ", ".join(map(_briefly, value[:6])) + ", …" * (len(value) > 6)
            return f"[{inside}]" if isinstance(value, list) else f"({inside})"
        return kind_of(value)
    if is_sparse(numbers) or not numbers.size:
        return f"{kind_of(value)} of shape {numbers.shape}"
    text = _window(entries(numbers), (0,) * numbers.ndim, 5)
    if not numbers.ndim:
        return text
    if text.split("\n")[0].endswith(":"):
        return f"{kind_of(value)}, {text}"
    return f"{kind_of(value)} of shape {numbers.shape}:\n{text}"


def _briefly(value: Any) -> str:
    return text if is_plain(value) and len(text := printed(value)) <= 40 else kind_of(value)


def _entry(place: tuple[int, ...], got: Any, expected: Any) -> str:
    digits = _digits(got, expected)
    return f"{list(place)} is {_number(got, digits)}, not {_number(expected, digits)}"


def _worst_entries(sample: Sample, places: list[tuple[int, ...]]) -> str:
    listed = "; ".join(_entry(at, sample.got[at], sample.expected[at]) for at in places)
    count = int(sample.wrong.sum())
    verb = "is" if count == 1 else "are"
    return f"{count} of {sample.wrong.size} entries {verb} wrong. The worst: {listed}."


def _worst_sparse(leaf: Leaf) -> str | None:
    both_sparse = is_sparse(leaf.got) and is_sparse(leaf.expected)
    if leaf.right_values or leaf.wrong_shape or not both_sparse:
        return None
    error = difference(leaf.got, leaf.expected)
    worst = np.argmax(np.nan_to_num(abs(error.data), nan=np.inf))
    place = int(error.row[worst]), int(error.col[worst])
    return (
        f"The worst entry: {_entry(place, leaf.got.tocsr()[place], leaf.expected.tocsr()[place])}."
    )


def picture(leaf: Leaf) -> dict[str, Any] | None:
    """The numbers from which a report draws wrong values, where a drawing can show them."""
    sample = sample_of(leaf, {})
    if sample is None or leaf.right_values or sample.got.shape != sample.expected.shape:
        return None
    if sample.got.ndim not in (1, 2) or not 1 < sample.got.size <= _LARGEST_PICTURE:
        return None
    if np.iscomplexobj(sample.got) or np.iscomplexobj(sample.expected):
        return None
    got, expected = (np.where(np.isfinite(a), a, None) for a in (sample.got, sample.expected))  # type: ignore[call-overload]
    return {"got": got.tolist(), "expected": expected.tolist(), "tolerance": sample.tolerance}
