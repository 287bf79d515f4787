"""Chooses the failing input to show."""

import math
from collections.abc import Callable
from contextlib import suppress

from ..cases.leaves import as_numbers, leaves
from ..cases.pasting import as_call
from ..cases.plan import Case, PlannedItem
from ..compare.runner import Runner
from ..compare.runs import Run, Trial
from ..compare.values import Comparison, Leaf
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Session
from ..worker.requests import RUNAWAYS
from .tutor import Tutor

_SECONDS_A_TRY = 2
_SHORT_CALL = 24


class _RanAway(BaseException):
    """Ends the search, which is not worth a second timeout."""


def ran_away(trial: Trial) -> bool:
    outcome = trial.outcome
    is_fatal = isinstance(outcome, Raised) and outcome.type_name in RUNAWAYS
    return is_fatal or isinstance(outcome, Stopped)


def smallest_failure(run: Run) -> Trial:
    """The smallest of the worst failures. A 1 × 1 matrix shows little, so it comes last."""
    return min(
        run.failures,
        key=lambda t: (t.case.degenerate, -_gravity(run.planned, t), *_size(t.case)),
    )


def costliest_leaf(planned: PlannedItem, comparison: Comparison) -> Leaf:
    """The leaf to show: the first of those that cost the most marks."""
    return max(comparison.leaves, key=lambda leaf: (_cost(planned, leaf), not leaf.is_right))


def _cost(planned: PlannedItem, leaf: Leaf) -> float:
    """Up to 1. Wrong values cost something even in a part without weight."""
    if leaf.right_values:
        return 0
    if not planned.returns or not leaf.path:
        return 1
    weights = planned.weights or [1] * len(planned.returns)
    by_part: dict[object, float] = {}
    for place, (name, weight) in enumerate(zip(planned.returns, weights, strict=True)):
        by_part |= {place: weight, name: weight}
    return (1 + by_part.get(leaf.path[0], 0) / sum(weights)) / 2


def shrink(
    shown: Trial, runner: Runner, session: Session, tutor: Tutor, fits: Callable[[Trial], bool]
) -> tuple[Trial, list[Trial]]:
    """A smaller input that fails in the same way and ``fits`` the diagnosis, and all it tried."""
    if (
        ran_away(shown)
        or shown.breach
        or runner.planned.judge
        or runner.planned.is_random
        or len(runner.planned.cases) < 2
    ):
        return shown, []
    planned, failures, tried = runner.planned, [shown], []

    def fails(case: Case) -> bool:
        trial = runner.attempt(session, case, seconds=_SECONDS_A_TRY)[0]
        tried.append(trial)
        if ran_away(trial):
            raise _RanAway
        alike = not trial.passed and _manner(planned, trial) == _manner(planned, shown)
        failures.extend([trial] if alike else [])
        return alike

    with suppress(_RanAway):
        tutor.shrink(runner.planned, fails, degenerate=shown.case.degenerate)
    smallest = min(failures, key=lambda trial: _size(trial.case))
    return smallest if smallest is shown or fits(smallest) else shown, tried


def _manner(planned: PlannedItem, trial: Trial) -> object:
    if trial.breach is None and trial.verdict is not None:
        return trial.verdict.reason.split()[:3]
    if isinstance(trial.outcome, Raised):
        return trial.outcome.type_name, trial.outcome.line
    return _gravity(planned, trial)


def _gravity(planned: PlannedItem, trial: Trial) -> float:
    if trial.breach is not None:
        return 4
    if trial.is_undecided:
        return -1
    if trial.verdict is not None:
        return 1 - trial.verdict.share
    if trial.comparison is not None:
        return max((_cost(planned, leaf) for leaf in trial.comparison.leaves), default=0)
    return 2 + ran_away(trial)


def _size(case: Case) -> tuple[bool, int, int, int, str]:
    arrays = (as_numbers(leaf) for _, leaf in leaves(case.expected))
    call = as_call("", *case.arguments)
    # With [0, 0, 0], nobody can see which element went where.
    is_clear = len(call) <= _SHORT_CALL and not any(map(_has_repeats, case.args))
    is_muddled = not is_clear and any(isinstance(arg, list | str) for arg in case.args)
    entries = sum(math.prod(a.shape) for a in arrays if a is not None)
    return is_muddled, entries, len(call), sum(abs(n) for n in case.args if type(n) is int), call


def _has_repeats(value: object) -> bool:
    return isinstance(value, list | str) and len(set(map(repr, value))) < len(value)
