"""How far a right result may lie from the reference's: by rounding, or by chance."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import SchemeError
from ..model.values import Opaque, Raised
from ..scheme.items import Function
from .leaves import (
    ROUNDING_NEAR_ONE,
    Path,
    as_numbers,
    difference,
    entries,
    largest,
    leaves,
    with_leaves,
)
from .pasting import as_call
from .plan import Case

_MARGIN = 200
"""How much further from the reference a sound method may land than rounding the inputs moves it."""
_NEGLIGIBLE = 1e-4
"""A result this much smaller than its function's usual ones has cancelled to nothing."""
_WHOLE = 1e-3
"""However large a whole number is, the next one is wrong."""
_BLUNTEST = 3e-6
"""A case that needs a wider tolerance could not catch a slip of 1e-5."""
_FEWEST_VALUES = 8
_MOST_SKEW = 2
"""An estimate with fewer different values, or more skewness, has tails that cannot be foreseen."""


def tolerances_of(
    item: Function, case: Case, moved: Any, usual: Mapping[Path, float]
) -> tuple[float, ...] | None:
    """``moved`` is the result on inputs that rounding has moved. None if that is too far off."""
    others, tolerances = dict(leaves(moved)), []
    if isinstance(moved, Raised) != isinstance(case.expected, Raised):
        return None
    for path, leaf in leaves(case.expected):
        numbers, other = _comparable(item, case, path, leaf), as_numbers(others.get(path))
        if numbers is None:
            tolerances.append(0.0)
            continue
        if other is None or other.shape != numbers.shape:
            return None
        rtol, atol = _of_part(item, item.rtols, path) or item.rtol, _of_part(item, item.atols, path)
        size = largest(numbers)
        scale = max(size, _NEGLIGIBLE * (usual.get(path) or 1.0))
        change = largest(difference(other, numbers))
        spread = _MARGIN * change if change > atol else 0
        if not spread <= max(rtol, _BLUNTEST) * scale:
            return None
        tolerance = max(rtol * scale, spread)
        if numbers.dtype.kind in "fc":
            tolerance = max(tolerance, min(ROUNDING_NEAR_ONE, _BLUNTEST * size))
        elif not _of_part(item, item.rtols, path):
            tolerance = min(tolerance, _WHOLE)
        tolerances.append(max(tolerance, atol, item.atol))
    return tuple(tolerances)


def _of_part(item: Function, tolerances: Mapping[Any, float], path: Path) -> float:
    part = path[0] if path else None
    name = item.returns[part] if isinstance(part, int) and part < len(item.returns) else part
    return tolerances.get(name, tolerances.get(part, 0))


def _comparable(item: Function, case: Case, path: Path, leaf: Any) -> Any:
    """A leaf's numbers, or None for text and the like."""
    numbers = as_numbers(leaf)
    if isinstance(leaf, Opaque) or (leaf is None and not path and item.observes == "value"):
        what = f"a {leaf.type_name}" if leaf else "None"
        raise SchemeError(
            f"The reference's {item.name} returns {what}, which cannot be compared: mark it with "
            "a Scenario that uses it and returns numbers, arrays, tuples or dicts, or with "
            "Figure or Printed."
        )
    if numbers is not None and item.observes == "value" and not np.isfinite(entries(numbers)).all():
        raise SchemeError(
            f"The reference's {as_call(item.name, *case.arguments)[:200]} gives NaN or "
            "infinity: fix it, or narrow the strategies."
        )
    return numbers


def mean_and_spreads(results: Sequence[Any]) -> tuple[Any, tuple[tuple[Any, float], ...]] | None:
    """Of many calls of a random function. None where their spread cannot be relied on."""
    parts, means = [dict(leaves(result)) for result in results], {}
    spreads: list[tuple[Any, float]] = []
    for path, first in parts[0].items():
        arrays = [as_numbers(part.get(path)) for part in parts]
        if arrays[0] is None or all(np.array_equal(array, arrays[0]) for array in arrays):
            means[path] = first
            spreads.append((0.0, 0.0))
            continue
        if any(array is None or array.shape != arrays[0].shape for array in arrays):
            return None
        samples = np.array(arrays) + 0.0
        mean, varies = samples.mean(axis=0), (samples != samples[0]).any(axis=0)
        spread = np.where(varies, samples.std(axis=0, ddof=1), 0)
        values = 1 + (np.diff(np.sort(samples, axis=0), axis=0) != 0).sum(axis=0)
        with np.errstate(all="ignore"):
            skew = abs((np.real((samples - mean) / spread) ** 3).mean(axis=0))[varies].max()
        if not (skew <= _MOST_SKEW and values[varies].min() >= _FEWEST_VALUES):
            return None
        means[path] = mean if isinstance(first, np.ndarray) else mean.tolist()
        spreads.append((spread, float(skew)))
    return with_leaves(results[0], means), tuple(spreads)
