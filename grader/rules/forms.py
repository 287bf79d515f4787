"""What the expected values of all an item's cases show about the form of its result.

One case cannot tell: two points in the plane look like a 2 × 2 matrix of eigenvectors.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import SchemeError
from ..model.values import NamedTuple, is_sparse
from .parts import as_array, as_rows, is_sequence, part_at

ROWS, COLUMNS = 0, 1


@dataclass(frozen=True)
class Form:
    """A result or a part of it, as it is in each case."""

    by_case: Mapping[int, Any]
    path: tuple[Any, ...] = ()
    names: Sequence[str] = ()
    """What ``returns=`` calls the positions of a tuple."""
    name: str | int | None = None
    """What an author would call this part."""

    @classmethod
    def of(cls, expected: Sequence[Any], names: Sequence[str] = ()) -> "Form":
        return cls(dict(enumerate(expected)), (), names)

    @cached_property
    def values(self) -> list[Any]:
        """Without the cases that give something else, such as None where there is no root."""
        values = list(self.by_case.values())
        containers = [value for value in values if isinstance(value, dict) or is_sequence(value)]
        dicts = [value for value in containers if isinstance(value, dict)]
        others = [value for value in containers if not isinstance(value, dict)]
        return max(dicts, others, key=len) or [value for value in values if value is not None]

    @property
    def is_dict(self) -> bool:
        return self._all(dict)

    @property
    def is_tuple(self) -> bool:
        return self._all(tuple)

    @property
    def is_sparse(self) -> bool:
        return any(map(is_sparse, self.values))

    @property
    def is_mapping(self) -> bool:
        """Whether it is a dict whose keys are data, rather than the names of fields."""
        keys = {frozenset(value) for value in self.values} if self.is_dict else set()
        return len(keys) > 1 or any(not isinstance(key, str) for some in keys for key in some)

    @cached_property
    def arrays(self) -> list[NDArray[Any]]:
        """Its values that are not empty, if they are all arrays of one dimension, or numbers."""
        values = [value for value in self.values if not is_sequence(value) or len(value)]
        arrays = [array for value in values if (array := as_array(value)) is not None]
        if not self._all(list | tuple | np.ndarray):
            return arrays  # Numbers, beside cases that raise an exception.
        is_regular = len(arrays) == len(values) and len({array.ndim for array in arrays}) == 1
        return [array for array in arrays if array.size] if is_regular else []

    @property
    def ndim(self) -> int:
        """A list of anything but numbers has one dimension."""
        return self.arrays[0].ndim if self.arrays else int(any(map(is_sequence, self.values)))

    @property
    def is_list_of_vectors(self) -> bool:
        return self._all(list | tuple) and self.elements()._all(tuple | np.ndarray)

    @property
    def is_list(self) -> bool:
        return self._all(list | tuple)

    def lengths(self, axis: int) -> dict[int, int]:
        """In each case that has this axis."""
        shapes = {
            case: np.shape(value) if axis else (len(value),)
            for case, value in self.by_case.items()
            if is_sequence(value) and (not axis or as_array(value) is not None)
        }
        return {case: shape[axis] for case, shape in shapes.items() if axis < len(shape)}

    def varies(self, axis: int) -> bool:
        return len(set(self.lengths(axis).values())) > 1

    def axes_as_long_as(self, lengths: Mapping[int, int]) -> list[int]:
        return [
            axis
            for axis in range(self.ndim)
            if all(lengths.get(case, n) == n for case, n in self.lengths(axis).items())
        ]

    def has_unit(self, axis: int | None) -> bool:
        """Whether every row, every column or the whole has length 1, as eigenvectors do."""
        norms = [np.linalg.norm(as_rows(array * 1.0, axis), axis=1) for array in self.arrays]
        return bool(norms) and all(np.allclose(norm, 1) for norm in norms)

    def elements(self) -> "Form":
        """The elements of a list or the values of a dict, as if each were a case."""
        lists = [value.values() if isinstance(value, dict) else value for value in self.values]
        return Form.of([element for elements in lists for element in elements])

    @cached_property
    def keys(self) -> dict[Any, Any]:
        """The field or position of each part, by every name that it has."""
        if self.is_dict:
            return {key: key for value in self.values for key in value}
        if not self.is_list or self.varies(0):
            return {}
        first = self.values[0]
        names = self.names or (first._fields if isinstance(first, NamedTuple) else ())
        return {**{n: n for n in range(len(first))}, **{name: n for n, name in enumerate(names)}}

    def part(self, name: Any) -> "Form":
        if name not in self.keys:
            raise SchemeError(self.lacks(name))
        key = self.keys[name]
        name = [known for known, same in self.keys.items() if same == key][-1]
        by_case = {case: part_at(value, [key]) for case, value in self.by_case.items()}
        return Form(by_case, (*self.path, key), (), self.name if self.path else name)

    def lacks(self, name: Any) -> str | None:
        """Why this is not the name of a part, with the fix."""
        if name in self.keys:
            return None
        if not self.keys:
            return f"the result has no parts, so it has no {name!r}: name none, or remove it"
        advice = f"name one of {', '.join(map(repr, list(self.keys)[:12]))}"
        if not self.is_dict and isinstance(name, str):
            advice += ", or name the tuple's parts with returns="
        return f"the result has no part {name!r}: {advice}"

    def leaves(self) -> Iterator["Form"]:
        """Its arrays, lists and single values. A tuple of like things counts as a list."""
        if not self._has_parts():
            yield self
            return
        for key in dict.fromkeys(self.keys.values()):
            yield from self.part(key).leaves()

    def _has_parts(self) -> bool:
        if self.is_dict or not self.keys:
            return self.is_dict and not self.is_mapping
        parts = [self.part(key) for key in dict.fromkeys(self.keys.values())]
        kinds = {(part.ndim, part.is_dict, bool(part.arrays)) for part in parts}
        if not self.is_tuple:  # Such as [eigenvalues, eigenvectors].
            return len(kinds) > 1 and any(part._all(np.ndarray) for part in parts)
        is_named = len(self.keys) > len(parts)
        are_points = not is_named and all(p.is_tuple and not p.varies(0) for p in parts)
        return len(kinds) > 1 or not (are_points or all(p.ndim == p.is_dict == 0 for p in parts))

    def _all(self, kind: Any) -> bool:
        return bool(self.values) and all(isinstance(value, kind) for value in self.values)


def axis_of_entries(form: Form) -> int | None:
    """Along which a list, a table or a matrix of vectors may be reordered. None if it is unsure."""
    if form.ndim != 2:
        return ROWS
    if all(len(array) == 1 for array in form.arrays) and not form.is_list:
        return COLUMNS
    if form.has_unit(ROWS) or form.has_unit(COLUMNS):
        return _axis_of_unit_vectors(form)
    if form.varies(COLUMNS) and not form.varies(ROWS):
        return None  # Two points of any dimension, or any number of points as columns.
    if form.is_list:
        return ROWS
    if all(rows == columns for rows, columns in map(np.shape, form.arrays)):
        return COLUMNS if form.varies(ROWS) else None
    rows, columns = form.arrays[0].shape
    return ROWS if form.varies(ROWS) or rows > columns else None


def axis_of_vectors(form: Form) -> int | None:
    """Along which the vectors of a matrix have signs of their own. None if it is unsure."""
    if form.ndim != 2:
        return None
    if form.is_list_of_vectors or all(len(array) == 1 for array in form.arrays):
        return ROWS
    if form.has_unit(ROWS) or form.has_unit(COLUMNS):
        return _axis_of_unit_vectors(form)
    # The R of a QR factorisation.
    is_upper = all(np.allclose(np.tril(array, -1), 0) for array in form.arrays)
    return ROWS if is_upper else COLUMNS


def _axis_of_unit_vectors(form: Form) -> int | None:
    if form.is_list_of_vectors or not form.has_unit(COLUMNS):
        return ROWS
    # NumPy's eigenvectors are columns, but lists of lists are written both ways.
    return None if form.is_list and form.has_unit(ROWS) else COLUMNS
