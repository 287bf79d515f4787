"""Rules on how a matrix is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from ..model.values import Opaque, is_sparse
from .base import Freedom, Judge, Observation, Verdict
from .parts import in_each

# Wrong entries cost marks elsewhere, so a matrix may have this many times too few nonzeros.
TOO_FEW = 4
# Duplicates from assembling by elements, and the zeros that pad blocks and diagonals, are fine.
TOO_MANY = 50


@dataclass(frozen=True)
class DenseOrSparse(Freedom):
    """A matrix, alone or in a tuple, list or dict, may be a NumPy array or a sparse matrix.

    >>> from grader import DenseOrSparse
    >>> import numpy, scipy.sparse
    >>> DenseOrSparse().align(scipy.sparse.eye(2), numpy.eye(2), rtol=1e-7).tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """

    may_be_spare = True

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        return None if any(map(_holds_matrix, expected)) else "the result has no matrix: remove it"

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        if isinstance(expected, tuple | list | dict):
            if isinstance(got, np.ndarray) or not _holds_matrix(expected):
                return got
            return in_each((), got, expected, partial(self.align, rtol=rtol))
        if is_sparse(expected) and _is_dense_matrix(got):
            from scipy.sparse import coo_matrix

            # SciPy has no sparse half precision.
            return coo_matrix(got.astype(np.promote_types(got.dtype, np.float32)))
        # A sparse matrix can claim any shape, and only one near the expected is safe to fill.
        if _is_dense_matrix(expected) and is_sparse(got):
            sizes = zip(got.shape, expected.shape, strict=False)
            if all(size <= 2 * wanted + 2 for size, wanted in sizes):
                return got.toarray()
        return got


@dataclass(frozen=True)
class SparseStorage(Judge):
    """The matrix, alone or in a tuple, is sparse. Its values are left to another item.

    Give it a size at which a dense array exceeds the memory limit, so that one converted at the
    end is caught too.

    >>> from grader import SparseStorage
    >>> import numpy, scipy.sparse
    >>> judge = SparseStorage()
    >>> judge.judge(numpy.eye(9), judge.expect(scipy.sparse.eye(9))).reason
    'The matrix is a dense array. Use a format from scipy.sparse.'
    """

    observes: ClassVar[Observation] = "value"

    def expect(self, reference: Any) -> Any:
        matrix = next((part for part in _parts(reference) if is_sparse(part)), None)
        if matrix is None:
            raise SchemeError("SparseStorage needs a function that returns a sparse matrix.")
        return {"shape": list(matrix.shape), "nonzeros": _count_nonzeros(matrix)}

    def judge(self, got: Any, expected: Any) -> Verdict:
        shape, nonzeros = tuple(expected["shape"]), expected["nonzeros"]
        matrices = [part for part in _parts(got) if is_sparse(part)]
        if not matrices:
            return _not_sparse(_parts(got))
        matrix = next((part for part in matrices if part.shape == shape), matrices[0])
        if matrix.shape != shape:
            return Verdict(
                0, f"The matrix is sparse, but its shape is {matrix.shape} and should be {shape}."
            )
        filled = _count_nonzeros(matrix)
        if filled * TOO_FEW < nonzeros:
            return Verdict(
                0,
                f"The matrix is sparse but not filled in: it has {filled:,} nonzero entries, "
                f"and about {nonzeros:,} are expected.",
            )
        if matrix.nnz > TOO_MANY * nonzeros:
            return Verdict(
                0,
                f"The matrix has a sparse format but stores {matrix.nnz:,} entries, where "
                f"{nonzeros:,} are enough. Store only the entries that are not zero.",
            )
        return Verdict(1, "The matrix is stored in a sparse format.")

    def explain(self, exception: str) -> str | None:
        if exception == "MemoryError":
            return (
                "A dense array was built on the way, and at this size it does not fit in memory. "
                "Build the matrix in a sparse format from the start: converting at the end is "
                "too late."
            )
        if exception == "timeout":
            return (
                "At this size, a loop over every entry of the matrix is too slow. Loop only over "
                "the entries that are not zero."
            )
        return None


def _parts(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return list(value) if isinstance(value, tuple | list) else [value]


def _is_dense_matrix(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "biufc"


def _holds_matrix(value: Any) -> bool:
    if isinstance(value, tuple | list | dict):
        return any(map(_holds_matrix, _parts(value)))
    return is_sparse(value) or _is_dense_matrix(value)


def _count_nonzeros(matrix: Any) -> int:
    summed = matrix.tocoo(copy=True)
    summed.sum_duplicates()
    return int(np.count_nonzero(np.isfinite(summed.data) & (summed.data != 0)))


def _not_sparse(parts: list[Any]) -> Verdict:
    if any(map(_is_dense_matrix, parts)):
        return Verdict(0, "The matrix is a dense array. Use a format from scipy.sparse.")
    unknown = next((part.type_name for part in parts if isinstance(part, Opaque)), None)
    words = f"The function returns a {unknown}, which may be a sparse format."
    doubt = Message("unknown-storage", words, type=unknown) if unknown else None
    return Verdict(0, "No SciPy sparse matrix was returned.", doubt)
