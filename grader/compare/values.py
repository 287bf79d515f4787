"""Judges one result's type, shape and values, each on its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cases.leaves import Path, as_numbers, difference, is_branch, largest, leaves
from ..cases.plan import Case, PlannedItem
from ..model import wire
from ..model.values import NamedTuple, Opaque, dense, is_sparse
from .precision import SINGLE_PRECISION, is_single, without_zero_imaginary

_FINE = 1e-3
"""Of the tolerance. Sound methods in double precision nearly always land within this."""


@dataclass(frozen=True)
class Leaf:
    """One array or number of a result, beside the expected one."""

    path: Path
    got: Any
    expected: Any
    tolerance: float
    wrong_type: str | None
    """What it is and what it should be, to follow its name in a sentence."""
    wrong_shape: str | None
    right_values: bool
    is_single: bool = False
    """Whether its values are right, and in single precision."""
    is_coarse: bool = False
    """Whether its values are right, but far less accurate than a sound method makes them."""

    @property
    def is_right(self) -> bool:
        return self.right_values and not self.wrong_type and not self.wrong_shape


@dataclass(frozen=True)
class Comparison:
    leaves: list[Leaf]
    rearranged: bool = False
    """Whether a freedom rewrote the result before it was compared."""
    was_complex: bool = False
    """Whether an imaginary part of zero was dropped."""

    @property
    def is_right(self) -> bool:
        return all(leaf.is_right for leaf in self.leaves)

    @property
    def right_type(self) -> bool:
        return not any(leaf.wrong_type for leaf in self.leaves)

    @property
    def right_shape(self) -> bool:
        return not any(leaf.wrong_shape for leaf in self.leaves)

    def right_values(self, part: int | str | None = None) -> bool:
        """In the whole result, or in one element or field of it."""
        within = (leaf for leaf in self.leaves if part is None or leaf.path[:1] in ((), (part,)))
        return all(leaf.right_values for leaf in within)

    @property
    def worst(self) -> Leaf:
        """The leaf to show: the first with wrong values, or else with another fault."""
        return min(self.leaves, key=lambda leaf: (leaf.right_values, leaf.is_right))


def compare(got: Any, case: Case, planned: PlannedItem) -> Comparison:
    with np.errstate(all="ignore"):
        aligned = real = without_zero_imaginary(got, case.expected, planned.rtol)
        for freedom in planned.freedoms:
            aligned = freedom.align(aligned, case.expected, planned.rtol)
        found = _compare(aligned, case.expected, (), iter(case.tolerances), planned)
        return Comparison(list(found), aligned is not real, real is not got)


def kind_of(value: Any) -> str:
    if value is None:
        return "None"
    if isinstance(value, Opaque):
        return f"a {value.type_name}"
    if isinstance(value, np.ndarray):
        kind = "np.matrix" if isinstance(value, np.matrix) else "ndarray"
        return f"a complex {kind}" if value.dtype.kind == "c" else f"an {kind}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "a number"
    if isinstance(value, dict):
        return "a dict or an object with fields"
    if isinstance(value, tuple):
        return "a tuple"
    return "a sparse matrix" if is_sparse(value) else f"a {type(value).__name__}"


def _compare(
    got: Any, expected: Any, path: Path, tolerances: Iterator[float], planned: PlannedItem
) -> Iterator[Leaf]:
    if not is_branch(expected):
        yield _compare_leaf(got, expected, path, next(tolerances, 0.0))
        return
    wrong_type = wrong_shape = None
    if isinstance(expected, dict):
        got = got._asdict() if isinstance(got, NamedTuple) else got
        keys: Sequence[Any] = list(expected)
        if not isinstance(got, dict):
            wrong_type = wrong_shape = f"is {kind_of(got)}, not {kind_of(expected)}"
        elif absent := [name for name in expected if name not in got]:
            noun, has = "key" if planned.keys_are_data else "field", ", ".join(map(repr, got))
            wrong_shape = f"has no {noun} {absent[0]!r} (it has {has[:200] or 'none'})"
        elif len(got) > len(expected) and planned.keys_are_data:
            extra = next(key for key in got if key not in expected)
            wrong_shape = f"has the key {extra!r:.80}, which it should not have"
    else:
        keys = range(len(expected))
        # An array unpacks as a tuple does, and so does a list.
        if not (isinstance(got, list | tuple) or (isinstance(got, np.ndarray) and got.ndim)):
            wrong_type = wrong_shape = f"is {kind_of(got)}, not a tuple of {len(expected)}"
        elif len(got) != len(expected):
            wrong_shape = f"has {len(got)} parts, not {len(expected)}"
            wrong_type = wrong_shape if isinstance(got, np.ndarray) else None
    if wrong_shape:
        for _ in leaves(expected):
            next(tolerances, None)
        yield Leaf(path, got, expected, 0.0, wrong_type, wrong_shape, False)
        return
    for key in keys:
        child = got[key].item() if isinstance(got[key], np.generic) else got[key]
        yield from _compare(child, expected[key], (*path, key), tolerances, planned)


def _compare_leaf(got: Any, expected: Any, path: Path, tolerance: float) -> Leaf:
    have, want = as_numbers(got), as_numbers(expected)
    if type(got) is int and have is None and isinstance(expected, float):
        have = np.array(float(got) if got.bit_length() < 1024 else np.inf)
    got_kind, expected_kind = kind_of(got), kind_of(expected)
    is_scalar = have is not None and want is not None and have.shape == want.shape == ()
    wrong_type = None
    if got_kind != expected_kind and not (is_scalar and have.dtype.kind != "c"):
        is_real_for_complex = got_kind == "an ndarray" and expected_kind == "a complex ndarray"
        wrong_type = None if is_real_for_complex else f"is {got_kind}, not {expected_kind}"
    if want is None:
        equal = have is None and wrong_type is None and got == expected
        return Leaf(path, got, expected, 0.0, wrong_type, wrong_type, equal)
    if have is None:
        wrong = wrong_type or "is not a regular arrangement of numbers"
        return Leaf(path, got, expected, tolerance, wrong, wrong, False)

    wrong_shape = None
    if have.shape != want.shape:
        wrong_shape = f"has shape {have.shape}, not {want.shape}"
        # A column for a flat vector still has its values in the right places.
        if [n for n in have.shape if n != 1] != [n for n in want.shape if n != 1]:
            return Leaf(path, got, expected, tolerance, wrong_type, wrong_shape, False)
        have = dense(have).reshape(want.shape)
    error, single = largest(difference(have, want)), is_single(have, want)
    if single:
        tolerance = max(tolerance, SINGLE_PRECISION * largest(want))
    close = error <= tolerance
    accuracy = (close and single, close and error > _FINE * tolerance)
    return Leaf(path, got, expected, tolerance, wrong_type, wrong_shape, close, *accuracy)


class QuickPass:
    """Passes all of a function's cases in one comparison, straight from the worker's bytes.

    It applies where the reply has the expected types and shapes, and every leaf is an array of
    floats. It never fails anything: whatever it does not pass goes through ``compare``.
    """

    def __init__(self, cases: Sequence[Case]) -> None:
        arrays = [leaf for case in cases for _, leaf in leaves(case.expected)]
        self._head: bytes | None = None
        if all(type(leaf) is np.ndarray and leaf.dtype == np.float64 for leaf in arrays):
            frame = wire.pack([case.expected for case in cases])
            self._head = frame[: wire.end_of_tree(frame)]
            self._expected = np.frombuffer(frame[len(self._head) :])
            tolerances = [tolerance for case in cases for tolerance in case.tolerances]
            self._tolerances = _FINE * np.repeat(tolerances, [leaf.size for leaf in arrays])

    def passes(self, reply: bytes) -> bool:
        if self._head is None or not reply.startswith(self._head):
            return False
        with np.errstate(all="ignore"):
            error = np.frombuffer(reply, offset=len(self._head)) - self._expected
            return bool((np.abs(error, out=error) <= self._tolerances).all())
