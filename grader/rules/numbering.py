"""The freedom to number the unknowns of a linear system in any order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.values import dense, is_sparse
from .base import Freedom
from .matching import Edges, Integers, cluster, exact_orders, grown_order, pair_off
from .parts import is_sequence

# Steps of one search. A mesh needs about one for each of its symmetries.
STEPS_FOR_MARKS = 2000
STEPS_FOR_FEEDBACK = 50


@dataclass(frozen=True)
class AnyNumbering(Freedom):
    """The unknowns of a pair (matrix, vector) may come in any order that the two share.

    One renumbering is applied to rows, columns and vector alike, so a vector numbered differently
    from its matrix stays wrong. Where none makes both right, a right matrix is preferred, then the
    right pattern of nonzeros, then a right vector, then the fewest wrong entries.

    >>> from grader import AnyNumbering
    >>> expected = [[1, 0], [0, 2]], [5, 6]
    >>> AnyNumbering().align(([[2, 0], [0, 1]], [6, 5]), expected, rtol=1e-7)
    ([[1, 0], [0, 2]], [5, 6])
    """

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        if any(_expected_system(value) for value in expected):
            return None
        return "the result is not a square matrix and a vector: use AnyOrder(), or remove it"

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        wanted = _expected_system(expected)
        if wanted is None or not (isinstance(got, tuple | list) and len(got) == 2):
            return got
        n = len(wanted.vector)
        matrix, vector = _as_matrix(got[0], n), _as_vector(got[1], n)
        if n < 2 or (matrix is None and vector is None):
            return got
        # A part that makes no sense has no say in the order.
        with np.errstate(all="ignore"):
            order = _Search(
                _System(
                    wanted.matrix * 0 if matrix is None else matrix,
                    wanted.vector * 0 if vector is None else vector,
                ),
                wanted,
                rtol,
            ).best_order()
        if np.array_equal(order, np.arange(n)):
            return got
        parts = [
            got[0] if matrix is None else _reorder(got[0], order),
            got[1] if vector is None else _reorder(got[1], order),
        ]
        return parts if isinstance(got, list) else tuple(parts)


class _System(NamedTuple):
    matrix: Any
    """In COO format, sorted by row and column, without duplicate entries."""
    vector: NDArray[Any]


class _Misfit(NamedTuple):
    """How badly an order fits, the weightiest field first."""

    matrix_wrong: bool
    pattern_wrong: bool
    vector_wrong: bool
    wrong_entries: int = 0
    distance: float = 0


class _Search:
    def __init__(self, got: _System, expected: _System, rtol: float) -> None:
        self.got, self.expected = got, expected
        self.n = len(expected.vector)
        self.matrix_tolerance = rtol * np.abs(expected.matrix.data).max(initial=0)
        self.vector_tolerance = rtol * np.abs(expected.vector).max(initial=0)
        self.order = np.arange(self.n)
        self.misfit = self._measure(self.order)

    def best_order(self) -> Integers:
        """The student's own order wins a tie, so that feedback speaks of it where it can."""
        if any(self.misfit):
            for order in self._guesses():
                if (misfit := self._measure(order)) < self.misfit:
                    self.order, self.misfit = order, misfit
                if not any(self.misfit):
                    break
        return self.order

    def _guesses(self) -> Iterator[Integers]:
        """Each stage asks for less than the one before, and runs only if that one failed."""
        edges = self._edges()
        pattern = Edges(edges.start, edges.end, np.ones_like(edges.label))
        no_colours = np.zeros(2 * self.n, np.intp)
        scale = np.linalg.norm(self.expected.vector) / np.linalg.norm(self.got.vector)
        vectors = [
            np.append(self.expected.vector, factor * self.got.vector)
            for factor in (1, scale, -scale)
        ]
        colourings = [(cluster(values, self.vector_tolerance), values) for values in vectors]

        for graph, steps in (edges, STEPS_FOR_MARKS), (pattern, STEPS_FOR_FEEDBACK):
            yield from islice(exact_orders(graph, *colourings[0]), steps)
            for colours, values in [*colourings[1:], (no_colours, vectors[0])]:
                yield from islice(exact_orders(graph, colours, values), STEPS_FOR_FEEDBACK)
            if not self.misfit.matrix_wrong:
                return
        if self.misfit.pattern_wrong:
            yield pair_off(no_colours, vectors[0])
            for colours, values in colourings:
                yield grown_order(edges, colours, values, STEPS_FOR_FEEDBACK)

    def _edges(self) -> Edges:
        ours, theirs = self.expected.matrix, self.got.matrix
        label = cluster(np.append(ours.data, theirs.data), self.matrix_tolerance)
        start = np.append(ours.row, theirs.row + self.n)
        end = np.append(ours.col, theirs.col + self.n)
        return Edges(start[label > 0], end[label > 0], label[label > 0])

    def _measure(self, order: Integers) -> _Misfit:
        got, expected = _entries(self.got.matrix, self.expected.matrix, order)
        tolerance = self.matrix_tolerance
        misplaced = int(np.sum((abs(got) <= tolerance) != (abs(expected) <= tolerance)))
        matrix_wrong = _count_wrong(got, expected, tolerance) > 0
        vectors = self.got.vector[order], self.expected.vector
        vector_wrong = _count_wrong(*vectors, self.vector_tolerance) > 0
        if not matrix_wrong and not vector_wrong:
            return _Misfit(False, False, False)
        in_matrix, matrix_distance = _up_to_factor(got, expected, tolerance)
        in_vector, vector_distance = _up_to_factor(*vectors, self.vector_tolerance)
        return _Misfit(
            matrix_wrong,
            matrix_wrong and misplaced > 0,
            vector_wrong,
            misplaced + in_matrix + in_vector,
            round(matrix_distance + vector_distance, 9),
        )


def _entries(got: Any, expected: Any, order: Integers) -> NDArray[Any]:
    """Two rows: the renumbered entries and the expected ones, wherever either stores one."""
    n, new_number = len(order), np.argsort(order).astype(np.int64)
    places = new_number[got.row] * n + new_number[got.col]
    expected_places = np.append(expected.row.astype(np.int64) * n + expected.col, n * n)
    slots = np.searchsorted(expected_places, places)
    extra = expected_places[slots] != places
    slots[extra] = expected.nnz + np.arange(extra.sum())
    entries = np.zeros((2, expected.nnz + extra.sum()), np.result_type(got.dtype, expected.dtype))
    entries[0, slots], entries[1, : expected.nnz] = got.data, expected.data
    return entries


def _count_wrong(got: NDArray[Any], expected: NDArray[Any], tolerance: float) -> int:
    return int(np.sum(~(abs(got - expected) <= tolerance)))


def _up_to_factor(got: NDArray[Any], expected: NDArray[Any], tolerance: float) -> tuple[int, float]:
    """The count of wrong entries and the relative distance, forgiving a constant factor."""
    scaled = got * np.vdot(got, expected) / np.vdot(got, got)
    wrong = min(_count_wrong(values, expected, tolerance) for values in (got, scaled))
    distance = float(np.linalg.norm(scaled - expected) / np.linalg.norm(expected))
    return wrong, distance if np.isfinite(distance) else 1


def _expected_system(expected: Any) -> _System | None:
    if isinstance(expected, tuple | list) and len(expected) == 2:
        first = expected[0]
        n = first.shape[0] if is_sparse(first) else len(first) if is_sequence(first) else 0
        matrix, vector = _as_matrix(expected[0], n), _as_vector(expected[1], n)
        if matrix is not None and vector is not None:
            return _System(matrix, vector)
    return None


def _numbers(value: Any, *shapes: tuple[int, ...]) -> Any:
    """A floating-point copy, dense or sparse, or None unless it holds numbers in such a shape."""
    try:
        array = value if is_sparse(value) else np.asarray(value)
    except (ValueError, TypeError):
        return None
    if array.shape not in shapes or array.dtype.kind not in "biufc":
        return None
    return array.astype(complex if array.dtype.kind == "c" else float)


def _as_matrix(value: Any, n: int) -> Any:
    from scipy.sparse import csr_matrix

    array = _numbers(value, (n, n))
    if array is None:
        return None
    matrix = csr_matrix(array)
    matrix.sum_duplicates()
    return matrix.tocoo()


def _as_vector(value: Any, n: int) -> Any:
    array = _numbers(value, (n,), (n, 1), (1, n))
    if array is None:
        return None
    return dense(array).ravel()


def _reorder(value: Any, order: Integers) -> Any:
    """Renumber each axis that runs over the unknowns, keeping the containers as they are."""
    if isinstance(value, list | tuple):
        elements = [value[i] for i in order] if len(value) == len(order) else value
        elements = [_reorder(element, order) for element in elements]
        return elements if isinstance(value, list) else tuple(elements)
    if is_sparse(value):
        if len(value.shape) == 1:
            return type(value)(value.toarray()[order])
        return _take(value.tocsr(), order).asformat(value.format)
    return _take(value, order) if isinstance(value, np.ndarray) else value


def _take(array: Any, order: Integers) -> Any:
    for axis, length in enumerate(array.shape):
        if length == len(order):
            array = array[:, order] if axis else array[order]
    return array
