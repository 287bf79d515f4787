"""Comparing one text file with the matrix, or the vector, of a linear system."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.messages import Message
from .base import Verdict
from .matrix_text import MatrixTextError, TooLarge, read_matrix

# An error below this many tolerances may come from a coarser method or from rounding.
NEAR = 20
NOT_REMOVED_SHARE = 0.5

Shape = tuple[int, ...]


def stored(array: NDArray[Any]) -> dict[str, NDArray[Any]]:
    places = np.flatnonzero(array)
    return {"places": places, "values": array.ravel()[places]}


def in_words(shape: Shape) -> str:
    return " x ".join(map(str, shape))


@dataclass
class Part:
    """The expected matrix or vector, held as its nonzero entries. See ``SystemFiles``."""

    ndim: int
    expected: Any
    tolerance: float
    removal_hint: str
    size_advice: str
    close_advice: str

    def __post_init__(self) -> None:
        own = self.expected["matrix" if self.ndim == 2 else "vector"]
        self.places, self.values = np.asarray(own["places"], int), np.asarray(own["values"])
        self.kept = np.asarray(self.expected["kept"], int)
        self.shape: Shape = (len(self.kept),) * self.ndim
        self.full_shape: Shape = (self.expected["size"],) * self.ndim
        self.allowed = self.tolerance * abs(self.values).max(initial=0)
        self.strays: dict[str, Shape] = {}
        """Files that could be meant for it, but have neither its size nor the system's name."""
        # It names no file, so that it is said once however many have the wrong size.
        words = "A file of the wrong size may be in another layout, or computed from other data."
        self.size_doubt = Message("other-size", words, self.size_advice)

    def dense(self) -> NDArray[Any]:
        numbers = np.zeros(self.shape)
        numbers.flat[self.places] = self.values
        return numbers

    def judge(self, files: Mapping[str, bytes], path: str) -> tuple[Shape, Verdict]:
        """The size of what a file holds, empty if it cannot be read, and the verdict on it."""
        try:
            numbers = read_matrix(
                files[path], self.full_shape[0] * 3 // 2 + 100, vector=self.ndim == 1
            )
        except TooLarge as large:
            return self._flat(large.shape), self._other_size(path, self._flat(large.shape))
        except Exception as error:  # The file is unpacked only now, and archives fail in many ways.
            cause = error if isinstance(error, MatrixTextError) else "it is damaged"
            words = f"{path} cannot be read: {cause}."
            return (), Verdict(0, words, Message("unreadable-data", words, file=path))
        # pandas writes the column numbers above the values.
        if len(numbers) == self.shape[0] + 1 and (numbers[0] == np.arange(numbers.shape[1])).all():
            numbers = numbers[1:]
        numbers = numbers.reshape(self._flat(numbers.shape))
        with np.errstate(all="ignore"):
            return numbers.shape, self._compare(path, numbers)

    def _flat(self, shape: Shape) -> Shape:
        """A vector may be a row or a column."""
        return (max(shape),) if self.ndim == 1 and 1 in shape else shape

    def _compare(self, path: str, numbers: NDArray[Any]) -> Verdict:
        if numbers.shape not in (self.shape, self.full_shape):
            return self._other_size(path, numbers.shape)
        if numbers.shape != self.shape:
            return self._not_removed(path, numbers)
        if not np.isfinite(numbers).all():
            return Verdict(0, f"{path} holds NaN or infinity.")
        if self._fits(numbers):
            return Verdict(1, f"{path} is right.")
        return self._wrong_values(path, numbers)

    def _errors(self, numbers: NDArray[Any]) -> NDArray[Any]:
        errors = numbers.flatten()
        errors[self.places] -= self.values
        np.abs(errors, out=errors)
        return errors

    def _fits(self, numbers: NDArray[Any]) -> bool:
        return bool(self._errors(numbers).max() <= self.allowed)

    def _sizes(self, path: str, shape: Shape) -> str:
        return f"{path} has {in_words(shape)} entries, and should have {in_words(self.shape)}."

    def _other_size(self, path: str, shape: Shape) -> Verdict:
        return Verdict(0, self._sizes(path, shape), self.size_doubt)

    def _not_removed(self, path: str, numbers: NDArray[Any]) -> Verdict:
        hint = self.removal_hint or "That is its size before any unknowns are removed."
        reason = f"{self._sizes(path, numbers.shape)} {hint}"
        if self._fits(numbers[np.ix_(*[self.kept] * self.ndim)]):
            return Verdict(NOT_REMOVED_SHARE, f"{reason} The other entries are right.")
        return Verdict(0, f"{reason} Other entries are wrong too.")

    def _wrong_values(self, path: str, numbers: NDArray[Any]) -> Verdict:
        if not numbers.any():
            return Verdict(0, f"{path} holds only zeros.")
        if self._fits(-numbers):
            return Verdict(0, f"{path} has the wrong sign.")
        if self._fits(numbers.T):
            return Verdict(0, f"{path} is transposed.")
        factor = numbers.ravel()[self.places] @ self.values / (self.values @ self.values)
        if self._fits(numbers / factor):
            return Verdict(0, f"Every entry of {path} is {factor:.3g} times the expected one.")
        if self._is_reordered(numbers):
            reason = f"{path} has the right values in another order. Keep the unknowns' numbering."
            words = f"{path} may be right, with the unknowns renumbered."
            return Verdict(0, reason, Message("maybe-renumbered", words, file=path))
        errors = self._errors(numbers)
        worst = int(errors.argmax())
        index = np.unravel_index(worst, self.shape)
        place = ", ".join(
            f"{axis} {i + 1}" for axis, i in zip(("row", "column"), index, strict=False)
        )
        words = f"{path} is close: a coarser method or few digits may explain it."
        close = Message("data-close", words, self.close_advice, file=path)
        return Verdict(
            0,
            f"{path} has {np.count_nonzero(errors > self.allowed):,} wrong entries. The worst is "
            f"in {place} (from 1): {numbers[index]:.6g}, where "
            f"{self.values[self.places == worst].sum():.6g} is expected.",
            close if errors[worst] <= NEAR * self.allowed else None,
        )

    def _is_reordered(self, numbers: NDArray[Any]) -> bool:
        ours = self.dense().ravel()
        ours.sort()
        ours -= np.sort(numbers, axis=None)
        return bool(abs(ours).max() <= self.allowed)
