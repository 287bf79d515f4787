"""Reads and replaces the parts of a result. Nothing here changes its input, or raises on junk."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.values import NamedTuple, Record

Path = Sequence[Any]
"""The fields and positions that lead to a part. The whole result has the empty path."""
Misfit = tuple[int, list[bool], float]


def is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def part_at(value: Any, path: Path) -> Any:
    """None where there is no such part."""
    for key in path:
        if isinstance(value, NamedTuple) and isinstance(key, str):
            value = value._asdict()
        if isinstance(value, dict):
            value = value.get(key)
        elif is_sequence(value) and isinstance(key, int) and -len(value) <= key < len(value):
            value = value[key]
        else:
            return None
    return value


def with_part(value: Any, path: Path, part: Any) -> Any:
    """A copy with another part at a path that exists. It is ``value`` itself if nothing changes."""
    if not path:
        return part
    key, old = path[0], part_at(value, path[:1])
    if (new := with_part(old, path[1:], part)) is old:
        return value
    if isinstance(value, dict):
        return (Record if isinstance(value, Record) else dict)({**value, key: new})
    elements = list(value)
    elements[value._fields.index(key) if isinstance(key, str) else key] = new
    return rebuilt(value, elements)


def rebuilt(original: Any, elements: Sequence[Any]) -> Any:
    """The elements in the same kind of sequence, since a result's type is judged afterwards."""
    if isinstance(original, np.ndarray):
        return np.array(elements).reshape(original.shape).view(type(original))
    if isinstance(original, NamedTuple):
        named = NamedTuple(elements)
        named._fields = original._fields
        return named
    return list(elements) if isinstance(original, list) else tuple(elements)


def in_each(within: Path | None, got: Any, expected: Any, align: Callable[[Any, Any], Any]) -> Any:
    """Align each element of the list or dict at ``within``. With None, align the whole result."""
    if within is None:
        return align(got, expected)
    wanted = part_at(expected, within)
    keys = wanted if isinstance(wanted, dict) else range(len(wanted) if is_sequence(wanted) else 0)
    for key in keys:
        if (element := part_at(got, (*within, key))) is not None:
            got = with_part(got, (*within, key), align(element, wanted[key]))
    return got


def as_array(value: Any) -> NDArray[Any] | None:
    """None for what is not a number, or a regular and dense arrangement of numbers."""
    if not isinstance(value, int | float | complex | np.number | list | tuple | np.ndarray):
        return None
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "biufc" else None


def shaped_like(value: Any, wanted: NDArray[Any] | None) -> NDArray[Any] | None:
    """The numbers in the wanted shape, if they have it apart from axes of length 1."""
    array = as_array(value)
    if array is None or wanted is None or array.squeeze().shape != wanted.squeeze().shape:
        return None
    return array.reshape(wanted.shape)


def with_numbers(original: Any, numbers: NDArray[Any]) -> Any:
    """Other numbers in the containers and the shape of ``original``."""
    numbers = numbers.reshape(np.shape(original))
    if isinstance(original, np.ndarray):
        return numbers.view(type(original))
    if isinstance(original, list | tuple):
        return rebuilt(original, [*map(with_numbers, original, numbers)])
    return numbers.item()


def as_rows(array: NDArray[Any], axis: int | None) -> NDArray[Any]:
    """A row for each place along the axis. With None, one row holds everything."""
    if axis is None:
        return array.reshape(1, -1)
    return np.moveaxis(array, axis, 0).reshape(array.shape[axis], -1)


def from_rows(rows: NDArray[Any], axis: int | None, shape: tuple[int, ...]) -> NDArray[Any]:
    if axis is None:
        return rows.reshape(shape)
    return np.moveaxis(rows.reshape(shape[axis], *shape[:axis], *shape[axis + 1 :]), 0, axis)


def scale_of(numbers: NDArray[Any]) -> float:
    return float(np.abs(numbers * 1.0).max(initial=0)) or 1.0


def misfit(errors: Sequence[NDArray[Any]], rtol: float) -> Misfit:
    """Ranks an alignment by each part's relative errors.

    The fewest wrong parts come first, so that a right part keeps its share of the marks. Then the
    earlier parts decide, so that feedback holds the weights against the nodes, and not the reverse.
    """
    sizes = [np.fmin(np.abs(error), 1e6) for error in errors]
    wrong = [bool((size > rtol).any()) for size in sizes]
    return sum(wrong), wrong, sum((size**2).sum() for size in sizes)
