"""Judges a random estimate by the reference's own spread.

The student's function is called several times on each case. Its mean must lie as near to the
reference's as chance allows, on each case and over all of them together.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from ..cases.leaves import Path, as_numbers
from ..cases.plan import REFERENCE_REPEATS, Case, PlannedItem
from ..model.messages import Message
from .values import Comparison, Leaf, compare

_RISK = 5e-6
"""Of failing a right method, in each of the two tests. It is tiny since tails are estimated."""
_UNSEEN_SKEW = 0.5
"""Two standard errors of the skewness that the reference's calls show."""
_NOISIEST = 5
"""A right method may vary this many times as much as the reference."""


@dataclass(frozen=True)
class Estimates:
    """What several calls on one case returned."""

    values: Sequence[Any]


@dataclass(frozen=True)
class Estimated(Comparison):
    """Its leaves hold the means of the calls."""

    drifts: tuple[float | None, ...] = ()
    """Each leaf's error in standard errors, where the calls were independent."""
    varies: bool = True
    is_noisy: bool = False
    """Whether it fails, but might not with more samples."""


def compare_estimates(outcome: Any, case: Case, planned: PlannedItem) -> Comparison:
    values = outcome.values if isinstance(outcome, Estimates) else [outcome]
    calls = [compare(value, case, planned) for value in values]
    for call in calls:
        if not call.right_shape or len(call.leaves) != len(case.spreads):
            return call
    tests = len(planned.cases) * sum(np.size(spread) for spread, _ in case.spreads)
    with np.errstate(all="ignore"):
        judged = [
            _judge([call.leaves[n] for call in calls], spread, skew, _RISK / tests)
            for n, (spread, skew) in enumerate(case.spreads)
        ]
    leaves, drifts, varies, noisy = zip(*judged, strict=True)
    return Estimated(list(leaves), drifts=drifts, varies=any(varies), is_noisy=any(noisy))


def _judge(
    calls: list[Leaf], spread: Any, skew: float, risk: float
) -> tuple[Leaf, float | None, bool, bool]:
    first = min(calls, key=lambda leaf: (not leaf.wrong_type, leaf.right_values))
    if not np.any(spread):
        return first, None, False, False
    samples = np.array([as_numbers(leaf.got) for leaf in calls]) + 0.0
    # A function that seeds its own generator gives one sample, however often it is called.
    count = len({sample.tobytes() for sample in samples})
    own = samples.std(axis=0, ddof=1) if count > 1 else 0 * spread
    error = samples.mean(axis=0) - first.expected

    def standard_error(noise: Any) -> Any:
        return np.sqrt(noise**2 / count + spread**2 / REFERENCE_REPEATS)

    usual = standard_error(np.clip(own, spread, _NOISIEST * spread))
    limit = _limit(risk, (skew + _UNSEEN_SKEW) / math.sqrt(count))
    allowed = limit * usual + first.tolerance
    is_steady = (own <= _NOISIEST * (1 + skew) * spread + first.tolerance).all()
    is_right = bool((abs(error) <= allowed).all() and is_steady)
    might_be = (abs(error) <= 2 * limit * standard_error(own) + first.tolerance).all()
    is_noisy = bool(not is_right and might_be and (own > 1.5 * spread).any())
    drift = (
        float(np.mean(np.real(error / usual), where=spread > 0))
        if 2 * count > len(calls) > 1
        else None
    )
    mean = samples.mean(axis=0)
    leaf = replace(
        first,
        got=mean if mean.ndim else mean.item(),
        tolerance=float(np.max(allowed)),
        right_values=is_right,
        is_single=False,
        is_coarse=False,
    )
    return leaf, drift, count > 1, is_noisy


def _limit(risk: float, skew: float) -> float:
    """In standard errors: the normal quantile, widened as Student's t is, and for skewness."""
    z = -NormalDist().inv_cdf(risk / 2)
    return z + (z**3 + z) / (4 * (REFERENCE_REPEATS - 1)) + skew * (z**2 - 1) / 6


def with_shared_bias(comparisons: Sequence[Comparison | None]) -> list[Comparison | None]:
    """A bias that is too small to show on one case fails all those that lean its way."""
    drifts: dict[Path, list[float]] = {}
    for comparison in comparisons:
        for leaf, drift in _drifts(comparison):
            drifts.setdefault(leaf.path, []).extend([] if drift is None else [drift])
    leaning = {
        path: math.copysign(1, sum(own))
        for path, own in drifts.items()
        if abs(sum(own)) > _limit(_RISK / len(drifts), 0.1) * math.sqrt(len(own))
    }

    def judged(comparison: Comparison | None) -> Comparison | None:
        leaves = [
            replace(leaf, right_values=False)
            if (drift or 0) * leaning.get(leaf.path, 0) > 0
            else leaf
            for leaf, drift in _drifts(comparison)
        ]
        return replace(comparison, leaves=leaves) if comparison and leaves else comparison

    return [judged(comparison) for comparison in comparisons]


def _drifts(comparison: Comparison | None) -> list[tuple[Leaf, float | None]]:
    if not isinstance(comparison, Estimated):
        return []
    return list(zip(comparison.leaves, comparison.drifts, strict=True))


def doubt_about_noise(comparisons: Sequence[Comparison | None]) -> Message | None:
    """``comparisons`` are those that failed."""
    if not comparisons or not all(isinstance(c, Estimated) and c.is_noisy for c in comparisons):
        return None
    words = "It varies far more from call to call than expected. It may use too few samples."
    return Message("noisy", words, "Another unbiased method may vary more, and still be right.")
