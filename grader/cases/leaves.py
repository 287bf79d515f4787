"""An expected value as its leaves: the arrays and numbers within its tuples and records."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.values import Record, is_sparse

Path = tuple[Any, ...]
ROUNDING_NEAR_ONE = 1e-13
"""What rounding leaves in a small difference of numbers near 1, such as a method's error."""


def is_branch(value: Any) -> bool:
    """A list of numbers counts as one array, and any other list as a tuple."""
    if isinstance(value, list):
        return as_numbers(value) is None
    return isinstance(value, tuple | dict)


def leaves(value: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if not is_branch(value):
        yield path, value
        return
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(child, (*path, key))


def with_leaves(value: Any, parts: Mapping[Path, Any], path: Path = ()) -> Any:
    """A value of the same form, with these leaves."""
    if not is_branch(value):
        return parts[path]
    if isinstance(value, dict):
        return Record({key: with_leaves(part, parts, (*path, key)) for key, part in value.items()})
    elements = [with_leaves(part, parts, (*path, n)) for n, part in enumerate(value)]
    return elements if isinstance(value, list) else tuple(elements)


def keys_in(value: Any) -> Iterator[Any]:
    """Those of every dict within a value."""
    if isinstance(value, dict):
        yield from value
    if isinstance(value, dict | list | tuple):
        for child in value.values() if isinstance(value, dict) else value:
            yield from keys_in(child)


def as_numbers(value: Any) -> Any:
    """An ndarray or a sparse matrix; None for what is not a regular arrangement of numbers."""
    if type(value) is np.ndarray or is_sparse(value):
        return value
    if isinstance(value, int | float | complex | list | tuple | np.ndarray):
        try:
            array = np.asarray(value)
        except (ValueError, TypeError):
            return None
        return array if array.dtype.kind in "biufc" else None
    return None


def entries(numbers: Any) -> NDArray[Any]:
    """The entries that are stored, as floats or complex numbers."""
    stored: NDArray[Any] = numbers.data if is_sparse(numbers) else np.asarray(numbers)
    return stored if stored.dtype.kind in "fc" else stored.astype(float)


def difference(got: Any, expected: Any) -> Any:
    """``got - expected`` for equal shapes, and sparse only if both are."""
    if isinstance(got, np.ndarray) and isinstance(expected, np.ndarray):
        rough = entries(got) - entries(expected)
        if got.dtype.kind in "iu" and expected.dtype.kind in "iu":
            # Floats cannot tell large neighbours apart.
            return np.where((rough == 0) & (got != expected), 1.0, rough)
        return rough
    wide = complex if "c" in (got.dtype.kind, expected.dtype.kind) else float
    result = got.astype(wide) - expected.astype(wide)
    return result.tocoo() if is_sparse(result) else np.asarray(result)


def largest(numbers: Any) -> float:
    """The largest magnitude, or NaN if there is one."""
    return float(np.abs(entries(numbers)).max(initial=0))
