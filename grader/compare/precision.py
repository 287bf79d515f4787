"""Right values that are held in another way: rounded, in single precision, or as complex."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries, is_branch, largest, leaves
from ..model.values import NamedTuple, is_sparse

SINGLE_PRECISION = 2e-6
_MOST_DECIMALS = 12
_TELLING = 0.01
"""A result that rounding has moved by more than this share of its size could be anything."""


def is_single(have: Any, want: Any) -> bool:
    """Whether numbers were computed in single precision, even if they were widened afterwards."""
    if have.dtype == np.float32:
        return True
    if have.dtype.kind != "f" or want.dtype.kind != "f":
        return False
    values = entries(have)
    # Whole numbers, halves and quarters fit in any precision, and so prove nothing.
    return bool(
        (values.astype(np.float32) == values).all() and (np.frexp(values)[0] * 2**16 % 1).any()
    )


def without_zero_imaginary(got: Any, expected: Any, rtol: float) -> Any:
    """``got`` with real numbers where real ones are expected; itself if nothing changes."""
    if isinstance(expected, dict) and isinstance(got, dict):
        pairs = {key: (part, expected.get(key)) for key, part in got.items()}
    elif is_branch(expected) and isinstance(got, list | tuple) and len(got) == len(expected):
        pairs = dict(enumerate(zip(got, expected, strict=True)))
    elif isinstance(got, complex | list | np.ndarray) and np.iscomplexobj(have := as_numbers(got)):
        wanted = [as_numbers(leaf) for _, leaf in leaves(expected)]
        if any(map(np.iscomplexobj, wanted)) or not largest(have.imag) <= rtol * largest(have.real):
            return got
        return got.real if isinstance(got, complex | np.ndarray) else have.real.tolist()
    else:
        return got
    parts = {key: without_zero_imaginary(*pair, rtol) for key, pair in pairs.items()}
    if all(parts[key] is pair[0] for key, pair in pairs.items()):
        return got
    if isinstance(got, dict):
        return parts
    rebuilt = type(got)(parts.values())
    if isinstance(got, NamedTuple):
        rebuilt._fields = got._fields
    return rebuilt


def rounded_to(wrong: Sequence[tuple[Any, Any, float]]) -> int | None:
    """The decimals to which every result is its expected one, rounded.

    ``wrong`` has what was got, what was expected and the tolerance, for each wrong array.
    """
    arrays = []
    for got, expected, tolerance in wrong:
        have, want = as_numbers(got), as_numbers(expected)
        if (
            have is None
            or want is None
            or have.shape != want.shape
            or is_sparse(have)
            or is_sparse(want)
        ):
            return None
        if have.dtype.kind not in "fc" or want.dtype.kind not in "fc":
            return None
        arrays.append((have, want, tolerance))
    with np.errstate(all="ignore"):
        telling = [largest(have - want) <= _TELLING * largest(want) for have, want, _ in arrays]
        if 2 * sum(telling) <= len(arrays):
            return None
        for decimals in range(1, _MOST_DECIMALS + 1):
            if all((np.round(have, decimals) == have).all() for have, _, _ in arrays):
                # A value halfway between two others may go either way.
                half = 0.5 * 10.0**-decimals
                near = (largest(have - want) <= half + slack for have, want, slack in arrays)
                return decimals if all(near) else None
    return None
