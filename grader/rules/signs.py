"""Gives each vector of a result the sign, or the complex phase, of the expected one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .base import Freedom
from .matching import cluster
from .parts import (
    Misfit,
    Path,
    as_array,
    as_rows,
    from_rows,
    in_each,
    misfit,
    part_at,
    scale_of,
    shaped_like,
    with_numbers,
    with_part,
)

REPEATED = 1e-10
"""Eigenvalues that differ by less than this share of the largest count as one."""
MOST_SIGNS_TO_TRY = 5


class _Vectors(NamedTuple):
    """One part, with a row for each sign."""

    path: Path
    axis: int | None
    shape: tuple[int, ...]
    got: NDArray[Any]
    expected: NDArray[Any]

    def overlaps(self) -> NDArray[Any]:
        scale = scale_of(self.expected)
        products = self.expected / scale * (self.got.conj() / scale)
        return np.asarray(np.nan_to_num(products.sum(axis=1)))


@dataclass(frozen=True)
class Signs(Freedom):
    """What ``UpToSign`` becomes in a plan, once its parts and axes are known."""

    parts: Sequence[tuple[Path, int | None]]
    """Those that share the signs, each with the axis that runs over them, or None for one sign."""
    each: Path | None = None
    """A list or dict, each of whose elements has such parts and signs of its own."""
    phase: bool = True
    eigenvalues: Path | None = None

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        with np.errstate(all="ignore"):
            return in_each(self.each, got, expected, partial(self._align, rtol=rtol))

    def flips(self, got: Any, expected: Any) -> Iterator[Any]:
        """The result with every other choice of signs, where there are only a few."""
        parts = list(self._vectors(got, expected))
        count = max((len(part.got) for part in parts), default=0)
        if count <= MOST_SIGNS_TO_TRY:
            for signs in list(product((1, -1), repeat=count))[1:]:
                yield _written(got, parts, _times(np.array(signs), parts), 0)

    def _align(self, got: Any, expected: Any, rtol: float) -> Any:
        if not (parts := list(self._vectors(got, expected))):
            return got
        # All parts decide together. Failing that, each has a turn to lead.
        weightings = [np.ones(len(parts)), *(np.eye(len(parts)) + 1e-12 if parts[1:] else ())]
        repeats = self._repeats(expected, min(len(part.got) for part in parts))

        def rank(rows: list[NDArray[Any]]) -> Misfit:
            pairs = zip(rows, (part.expected for part in parts), strict=True)
            return misfit([(ours - right) / scale_of(right) for ours, right in pairs], rtol)

        best = min((self._turned(parts, weights, repeats) for weights in weightings), key=rank)
        return _written(got, parts, best, rtol)

    def _vectors(self, got: Any, expected: Any) -> Iterator[_Vectors]:
        for path, axis in self.parts:
            wanted = as_array(part_at(expected, path))
            given = shaped_like(part_at(got, path), wanted)
            if given is None or wanted is None or not wanted.size or given.dtype == bool:
                continue
            if axis is None or axis < wanted.ndim:
                rows = (_conjugated(as_rows(array, axis), axis) for array in (given, wanted))
                yield _Vectors(path, axis, wanted.shape, *rows)

    def _repeats(self, expected: Any, count: int) -> list[NDArray[np.intp]]:
        """The places of each eigenvalue that the reference has more than once."""
        values = None if self.eigenvalues is None else as_array(part_at(expected, self.eigenvalues))
        if values is None or values.ndim != 1:
            return []
        labels = cluster(values[:count], REPEATED * scale_of(values))
        return [np.flatnonzero(labels == k) for k in np.flatnonzero(np.bincount(labels) > 1)]

    def _turned(
        self, parts: list[_Vectors], weights: NDArray[Any], repeats: list[NDArray[np.intp]]
    ) -> list[NDArray[Any]]:
        overlap = np.zeros(max(len(part.got) for part in parts), complex)
        for part, weight in zip(parts, weights, strict=True):
            overlap[: len(part.got)] += weight * part.overlaps()
        factors: NDArray[Any] = np.where(overlap.real < 0, -1, 1).astype(np.int8)
        if self.phase and overlap.imag.any():
            factors = np.exp(1j * np.angle(overlap))
        rows = _times(factors, parts)
        for places in repeats:
            # Any orthonormal basis of an eigenspace is right, so turn it as near as it will go.
            cross = sum(
                weight * part.expected[places] @ ours[places].conj().T
                for part, ours, weight in zip(parts, rows, weights, strict=True)
            )
            if np.isfinite(cross).all():
                left, _, right = np.linalg.svd(cross)
                rows = [ours.astype(np.result_type(ours, left)) for ours in rows]
                for ours in rows:
                    ours[places] = left @ right @ ours[places]
        return rows


def _conjugated(rows: NDArray[Any], axis: int | None) -> NDArray[Any]:
    """In a product such as Q R, a row takes the conjugate of its column's phase."""
    return rows.conj() if axis == 0 and rows.dtype.kind == "c" else rows


def _times(factors: NDArray[Any], parts: list[_Vectors]) -> list[NDArray[Any]]:
    # Adding 0 keeps -0.0 out of the feedback.
    return [factors[: len(part.got), None] * part.got + 0 for part in parts]


def _written(got: Any, parts: list[_Vectors], turned: list[NDArray[Any]], rtol: float) -> Any:
    for part, rows in zip(parts, turned, strict=True):
        if part.expected.dtype.kind != "c" and np.abs(rows.imag).max() <= rtol * scale_of(rows):
            rows = rows.real
        if not np.array_equal(rows, part.got):
            numbers = from_rows(_conjugated(rows, part.axis), part.axis, part.shape)
            got = with_part(got, part.path, with_numbers(part_at(got, part.path), numbers))
    return got
