"""Chooses the failing input to show."""

import math
from collections.abc import Callable
from contextlib import suppress

from ..cases.leaves import as_numbers, leaves
from ..cases.pasting import as_call
from ..cases.plan import Case
from ..compare.runner import Runner
from ..compare.runs import Run, Trial
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Session
from ..worker.requests import RUNAWAYS
from .tutor import Tutor

_SECONDS_A_TRY = 2


class _RanAway(BaseException):
    """Ends the search, which is not worth a second timeout."""


def ran_away(trial: Trial) -> bool:
    outcome = trial.outcome
    is_fatal = isinstance(outcome, Raised) and outcome.type_name in RUNAWAYS
    return is_fatal or isinstance(outcome, Stopped)


def smallest_failure(run: Run) -> Trial:
    """The smallest of the worst failures. A 1 × 1 matrix shows little, so it comes last."""
    return min(run.failures, key=lambda t: (t.case.degenerate, -_gravity(t), *_size(t.case)))


def shrink(
    shown: Trial, runner: Runner, session: Session, tutor: Tutor, fits: Callable[[Trial], bool]
) -> Trial:
    """A smaller input that fails in the same way, and that ``fits`` the diagnosis."""
    if (
        ran_away(shown)
        or shown.breach
        or runner.planned.judge
        or runner.planned.is_random
        or len(runner.planned.cases) < 2
    ):
        return shown
    failures = [shown]

    def fails(case: Case) -> bool:
        trial = runner.attempt(session, case, seconds=_SECONDS_A_TRY)[0]
        if ran_away(trial):
            raise _RanAway
        alike = not trial.passed and _manner(trial) == _manner(shown)
        failures.extend([trial] if alike else [])
        return alike

    with suppress(_RanAway):
        tutor.shrink(runner.planned, fails, degenerate=shown.case.degenerate)
    smallest = min(failures, key=lambda trial: _size(trial.case))
    return smallest if smallest is shown or fits(smallest) else shown


def _manner(trial: Trial) -> object:
    if trial.breach is None and trial.verdict is not None:
        return trial.verdict.reason.split()[:3]
    if isinstance(trial.outcome, Raised):
        return trial.outcome.type_name, trial.outcome.line
    return _gravity(trial)


def _gravity(trial: Trial) -> float:
    if trial.breach is not None:
        return 4
    if trial.is_undecided:
        return -1
    if trial.verdict is not None:
        return 1 - trial.verdict.share
    if trial.comparison is not None:
        return int(not trial.comparison.right_values())
    return 2 + ran_away(trial)


def _size(case: Case) -> tuple[int, int, str]:
    arrays = (as_numbers(leaf) for _, leaf in leaves(case.expected))
    call = as_call("", *case.arguments)
    return sum(math.prod(a.shape) for a in arrays if a is not None), len(call), call
