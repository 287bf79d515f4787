"""How far a result is from the expected one, and in which direction."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, leaves
from ..cases.plan import Case
from ..compare.runs import Trial
from ..model.values import is_sparse

RIGHT, WRONG_VALUES, WRONG_FORM, NO_RESULT = range(4)
_MOST_ENTRIES = 100_000
_SINGLE = 1000
"""Times the tolerance: what single precision, which is accepted, may leave."""


@dataclass(frozen=True, eq=False)
class Gap:
    level: int
    wrong: float = 0
    """How many entries or parts are wrong, or the share of the marks that a judge withholds."""
    errors: Any = None
    """One for each number of the result, where all of it has the right form."""

    @property
    def rank(self) -> tuple[int, float]:
        return self.level, self.wrong

    @property
    def size(self) -> float:
        return math.inf if self.errors is None else float(np.abs(self.errors).max(initial=0))

    def is_same(self, other: "Gap") -> bool:
        return self.rank == other.rank and math.isclose(self.size, other.size, rel_tol=1e-6)


def gap_of(trial: Trial) -> Gap:
    if trial.passed:
        return Gap(RIGHT)
    if not trial.returned:
        return Gap(NO_RESULT)
    if trial.comparison is None:
        return Gap(WRONG_VALUES, 1 - (trial.verdict.share if trial.verdict else 0))
    parts = trial.comparison.leaves
    if misshapen := sum(bool(leaf.wrong_shape) for leaf in parts):
        return Gap(WRONG_FORM, misshapen)
    wrong, errors = 0, []
    with np.errstate(all="ignore"):
        for leaf in parts:
            got, expected = _flat(leaf.got), _flat(leaf.expected)
            if got is None or expected is None:
                wrong += not leaf.is_right
                continue
            error = np.abs(got - expected) if "c" in got.dtype.kind else (got - expected).real
            wrong += int(error.size - np.count_nonzero(np.abs(error) <= leaf.tolerance))
            errors.append(error / (leaf.tolerance or 1))
    joined = np.concatenate(errors) if errors else None
    is_finite = joined is not None and bool(np.isfinite(joined).all())
    return Gap(WRONG_VALUES, wrong, joined if is_finite else None)


def gap_in_any_order(outcome: Any, case: Case) -> Gap | None:
    """Between the sorted entries. None unless these show that no order can make it right."""
    got, expected = ([_flat(leaf) for _, leaf in leaves(v)] for v in (outcome, case.expected))
    arrays = list(zip(got, expected, case.tolerances, strict=False))
    if len(got) != len(expected) or any(a is None or b is None for a, b, _ in arrays):
        return None
    if misshapen := sum(a.shape != b.shape for a, b, _ in arrays):
        return Gap(WRONG_FORM, misshapen)
    with np.errstate(all="ignore"):
        errors = np.concatenate(
            [(np.sort(a.real) - np.sort(b.real)) / (t or 1) for a, b, t in arrays]
        )
    wrong = int(errors.size - np.count_nonzero(np.abs(errors) <= _SINGLE))
    return (
        Gap(WRONG_VALUES, wrong, errors if np.isfinite(errors).all() else None) if wrong else None
    )


def promise(before: Gap, after: Gap) -> float:
    """From 0 to 1: how much an edit's effect suggests that the slip is in its statement.

    An edit beside the slip moves the result along the error, towards the answer or away from it.
    """
    if after.level < before.level:
        return 1
    if (
        not before.wrong
        or before.errors is None
        or after.errors is None
        or before.errors.shape != after.errors.shape
    ):
        return 0.9 if after.rank < before.rank else 0.5
    with np.errstate(all="ignore"):
        moved = after.errors - before.errors
        if np.abs(moved).max(initial=0) <= 1e-9 * before.size:
            return 0
        cosine = moved @ before.errors / np.sqrt((moved @ moved) * (before.errors @ before.errors))
    return float(abs(cosine)) if np.isfinite(cosine) else 0


def _flat(value: Any) -> Any:
    numbers = as_numbers(value)
    if numbers is None or math.prod(numbers.shape) > _MOST_ENTRIES:
        return None
    flat = np.asarray(numbers.toarray() if is_sparse(numbers) else numbers).ravel()
    return flat if flat.dtype.kind in "fc" else flat.astype(float)
