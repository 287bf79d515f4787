"""Freedoms for outputs with named fields, be they dicts or objects with attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import SchemeError
from ..model.values import Record
from .base import Freedom
from .forms import Form
from .order_and_sign import AnyOrder
from .parts import as_array, as_rows, part_at


@dataclass(frozen=True)
class FieldAlias(Freedom):
    """A field may go by another name: ``FieldAlias("p", "deg")``.

    >>> from grader import FieldAlias
    >>> FieldAlias("p", "deg").align({"deg": 2}, {"p": 2}, rtol=1e-7)
    {'p': 2}
    """

    may_be_spare = True

    field: str
    alias: str

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        result = Form.of(expected)
        if not result.is_dict:
            return "the result is not a dict or an object with fields: remove it"
        if self.field not in result.keys and self.alias in result.keys:
            return f"the reference's field is {self.alias!r}: put that name first"
        return result.lacks(self.field)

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

    >>> from grader import AnyVector
    >>> AnyVector().align([[1], [2]], [1, 2], rtol=1e-7)
    [1, 2]
    """

    may_be_spare = True

    part: str | int | None = None

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        form = Form.of(expected, names)
        if self.part is not None:
            # A position may count from the end, or be that of an array's row.
            if isinstance(self.part, int) and not form.is_dict:
                form = Form.of([part_at(value, [self.part]) for value in expected])
            elif why := form.lacks(self.part):
                return why
            else:
                form = form.part(self.part)
        arrays = [as_array(value) for value in form.values]
        is_vector = any(array is not None and array.squeeze().ndim <= 1 for array in arrays)
        if is_vector and len(list(form.leaves())) == 1:
            return None
        where = "the result" if self.part is None else f"part {self.part!r} of the result"
        return f"{where} is not a vector: name the part that is one, or remove it"

    def fitted(self, expected: Sequence[Any], names: Sequence[str] = ()) -> Freedom:
        if not isinstance(self.part, str):
            return self
        return replace(self, part=Form.of(expected, names).keys[self.part])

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

    >>> from grader import AnyPointOrder
    >>> rule = AnyPointOrder("x", {"x": 0, "w": 0})
    >>> rule.align({"x": [1, 0], "w": [6, 5]}, {"x": [0, 1], "w": [5, 6]}, rtol=1e-7)
    {'x': [0, 1], 'w': [5, 6]}
    """

    may_be_spare = True

    key: str | Sequence[str]
    axes: Mapping[str, int]

    @property
    def _keys(self) -> Sequence[str]:
        return self.key if isinstance(self.key, list | tuple) else [str(self.key)]

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        result = Form.of(expected, names)
        if not result.is_dict and not result.is_tuple:
            return "the result has no fields: use AnyOrder()"
        return result.lacks(self._keys[0]) if result.is_dict and self._keys else None

    def fitted(self, expected: Sequence[Any], names: Sequence[str] = ()) -> Freedom:
        result = Form.of(expected, names)
        if result.is_tuple:
            if any(map(result.lacks, self.axes)):
                raise SchemeError(
                    "the result is a tuple, whose parts do not have these names: use AnyOrder(), "
                    "or name them with returns="
                )
            return AnyOrder(self.axes).fitted(expected, names)
        if not self._keys or not set(self._keys) <= set(self.axes):
            raise SchemeError("its key must be among its axes: give the axis of each field")
        for name in self._keys:
            if result.part(name).ndim <= self.axes[name] or not result.part(name).arrays:
                raise SchemeError(
                    f"the field {name!r} is not an array with an axis {self.axes[name]}: give "
                    "another"
                )
        # An axis may be given for a field that only other functions have, but not for a typo.
        counts = result.part(self._keys[0]).lengths(max(self.axes[self._keys[0]], 0))
        for name in (name for name in self.axes if name not in result.keys):
            for field in get_close_matches(name, [k for k in result.keys if isinstance(k, str)]):
                if field not in self.axes and result.part(field).axes_as_long_as(counts):
                    raise SchemeError(f"the result has no field {name!r}: write {field!r}")
        return self

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        record = _record(got)
        if record is None:
            return got
        theirs, ours = [], []
        for name in self._keys:
            given, wanted = _numbers(record.get(name)), np.asarray(_fields(expected)[name])
            if given is None or given.shape != wanted.shape or not given.size:
                return got
            theirs.append(as_rows(given, self.axes[name]))
            ours.append(as_rows(wanted, self.axes[name]))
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
    array = as_array(value) if isinstance(value, np.ndarray | list | tuple) else None
    return None if array is None or array.dtype == bool else array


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
