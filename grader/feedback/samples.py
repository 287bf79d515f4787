"""A result beside the expected one as dense arrays, and what can be said of several."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cases.leaves import as_numbers, entries
from ..compare.values import Leaf
from ..model.values import dense

_LARGEST_DENSE = 4_000_000


@dataclass(frozen=True)
class Diagnosis:
    label: str
    sentence: str
    is_near: bool = True
    """Whether it shows that the student has the substance of the answer."""


@dataclass(frozen=True)
class Sample:
    """One case's leaf, as dense arrays."""

    got: NDArray[Any]
    expected: NDArray[Any]
    tolerance: float
    arguments: Mapping[str, Any]
    is_list: bool = False
    """Whether a list is expected, and not an array."""

    @property
    def nouns(self) -> tuple[str, str]:
        """What one of its numbers is called, and several."""
        return ("element", "elements") if self.is_list else ("entry", "entries")

    @property
    def every(self) -> str:
        """The subject of a sentence on all its numbers."""
        return f"Every {self.nouns[0]}" if self.expected.ndim else "The value"

    def matches(self, got: NDArray[Any], scale: float = 1) -> bool:
        same_shape = got.shape == self.got.shape
        return same_shape and bool((abs(got - self.got) <= self.tolerance * scale).all())

    @property
    def wrong(self) -> NDArray[np.bool_]:
        return np.asarray(~(abs(self.got - self.expected) <= self.tolerance))


def sample_of(leaf: Leaf, arguments: Mapping[str, Any]) -> Sample | None:
    arrays = []
    for numbers in (as_numbers(leaf.got), as_numbers(leaf.expected)):
        if numbers is None or math.prod(numbers.shape) > _LARGEST_DENSE:
            return None
        array = dense(numbers)
        arrays.append(array.astype(int) if array.dtype == bool else array)
    got, expected = arrays
    if got.squeeze().shape == expected.squeeze().shape:
        got = got.reshape(expected.shape)
    return Sample(
        got, entries(expected), leaf.tolerance, arguments, isinstance(leaf.expected, list)
    )
