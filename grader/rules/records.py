"""Freedoms for outputs with named fields, be they dicts or objects with attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.values import Record
from .base import Freedom


@dataclass(frozen=True)
class FieldAlias(Freedom):
    """A field may go by another name: ``FieldAlias("p", "deg")``."""

    field: str
    alias: str

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        record = _record(got)
        if record is None or self.field in record or self.alias not in record:
            return got
        record[self.field] = record.pop(self.alias)
        return record


@dataclass(frozen=True)
class AnyVector(Freedom):
    """A vector may be flat, a column, a row, a list or a tuple, and None if it is empty.

    ``part`` is the vector's field in a record or its position in a tuple. Without it, the vector
    is the whole output.
    """

    part: str | int | None = None

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        if self.part is None:
            return _vector(got, expected)
        if isinstance(self.part, int):
            if not (isinstance(got, tuple | list) and len(got) == len(expected)):
                return got
            parts = list(got)
            parts[self.part] = _vector(got[self.part], expected[self.part])
            return parts if isinstance(got, list) else tuple(parts)
        record = _record(got)
        if record is None or self.part not in record:
            return got
        record[self.part] = _vector(record[self.part], _fields(expected)[self.part])
        return record


@dataclass(frozen=True)
class AnyPointOrder(Freedom):
    """Points may come in any order, provided that the fields share it.

    ``axes`` gives the axis of each field that runs over the points. The order is read from the
    field or fields ``key``, which must be among them and must tell all the points apart.
    """

    key: str | Sequence[str]
    axes: Mapping[str, int]

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        record = _record(got)
        if record is None:
            return got
        theirs, ours = [], []
        for name in [self.key] if isinstance(self.key, str) else self.key:
            given, wanted = _numbers(record.get(name)), np.asarray(_fields(expected)[name])
            if given is None or given.shape != wanted.shape or not given.size:
                return got
            theirs.append(_row_for_each_point(given, self.axes[name]))
            ours.append(_row_for_each_point(wanted, self.axes[name]))
        order = _order(np.hstack(theirs), np.hstack(ours))
        if order is None:
            return got
        for name, axis in self.axes.items():
            field = record.get(name)
            values = _numbers(field)
            if values is not None and values.ndim > axis and values.shape[axis] == len(order):
                # A field keeps its type, which is judged afterwards.
                if isinstance(field, np.ndarray):
                    record[name] = field.take(order, axis)
                else:
                    record[name] = values.take(order, axis).tolist()
        return record


def _fields(value: Any) -> Any:
    return value._asdict() if isinstance(value, tuple) and hasattr(value, "_asdict") else value


def _record(value: Any) -> Record | None:
    """A copy that may be changed, or None where the value has no fields."""
    fields = _fields(value)
    return Record(fields) if isinstance(fields, dict) else None


def _numbers(value: Any) -> NDArray[Any] | None:
    if not isinstance(value, np.ndarray | list | tuple):
        return None
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    return array if array.dtype.kind in "iufc" else None


def _vector(got: Any, expected: Any) -> Any:
    shape = np.shape(expected)
    if got is None:
        return np.empty(shape) if 0 in shape else got
    values = _numbers(got)
    if values is None or (values.size and sum(size > 1 for size in values.shape) > 1):
        return got
    # A vector of the wrong length is flattened too, so that its length is the only complaint.
    values = values.reshape(shape if values.size == np.size(expected) else -1)
    return type(expected)(values.tolist()) if type(expected) in (list, tuple) else values


def _row_for_each_point(field: NDArray[Any], axis: int) -> NDArray[Any]:
    return np.moveaxis(field, axis, 0).reshape(field.shape[axis], -1)


def _order(theirs: NDArray[Any], ours: NDArray[Any]) -> list[int] | None:
    """For each of our points the nearest of theirs, unless that uses one of them twice.

    A cheapest assignment would always exist, and so would shuffle right fields by a wrong key.
    """
    theirs, ours = (np.hstack([points.real, points.imag]) for points in (theirs, ours))
    if not (np.isfinite(theirs).all() and np.isfinite(ours).all()):
        return None
    if np.allclose(theirs, ours, rtol=0, atol=1e-12 * abs(ours).max()):
        return list(range(len(ours)))  # As is usual, which saves a slow import.
    from scipy.spatial import KDTree

    order: list[int] = KDTree(theirs).query(ours, p=1)[1].tolist()
    return order if set(order) == set(range(len(order))) else None
