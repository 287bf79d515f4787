"""Looks into a run that failed: does it fail on its own, on what smallest input, and why?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..cases.plan import Case
from ..compare.runner import Runner
from ..compare.runs import Run, Trial
from ..model.messages import Message
from ..sandbox.session import Session
from .conditions import condition_of_failure
from .diagnosing import find_diagnosis, is_placeholder
from .explaining import explain
from .smallest import ran_away, shrink, smallest_failure
from .tries import try_fields
from .tutor import Tutor


@dataclass(frozen=True)
class Failure:
    run: Run
    """The run that counts. It has no failures if another function was to blame."""
    fields: dict[str, Any]
    is_near: bool = False


def examine(
    run: Run,
    runner: Runner,
    session: Session | None,
    tutor: Tutor,
    symbols: Mapping[str, str],
    paste: Callable[[Case], str],
) -> Failure:
    """Without a session, nothing is run again. ``paste`` writes a case as Python."""
    planned, shown = run.planned, smallest_failure(run)
    keeps_state = False
    # A second try would give chance a second chance, and one case cannot show a loop over the data.
    is_settled = ran_away(shown) or planned.is_random or shown.breach or shown.is_undecided
    if session is not None and not is_settled and _alone(runner, session, shown).passed:
        # Another function may have spoilt the process, which is no fault of this one's.
        session.close()
        run = runner.run(session)
        if not run.failures:
            return Failure(run, {})
        shown = smallest_failure(run)
        keeps_state = not ran_away(shown) and _alone(runner, session, shown).passed

    # The marks are settled. The rest only chooses what to say.
    mistakes = tutor.mistakes(planned)
    diagnosis = find_diagnosis(planned, run.trials, mistakes, symbols)
    tried: list[Trial] = []
    if session is not None and not keeps_state:

        def fits(trial: Trial) -> bool:
            if diagnosis is None:
                return True
            return find_diagnosis(planned, [*run.trials, trial], mistakes, symbols) == diagnosis

        shown, tried = shrink(shown, runner, session, tutor, fits)

    # In these cases a condition on the inputs would point away from the cause.
    is_default = diagnosis is not None and diagnosis.label == "default"
    is_elsewhere = (
        not run.cases_passed or keeps_state or is_default or shown.breach or is_placeholder(run)
    )
    condition = None if is_elsewhere else condition_of_failure(run, tried)
    fields = explain(run, shown, diagnosis, paste, condition)
    if session is not None and keeps_state:
        fields |= _after_other_calls(run, shown, runner, session, paste)
    return Failure(run, fields, diagnosis is not None and diagnosis.is_near)


def _alone(runner: Runner, session: Session, trial: Trial) -> Trial:
    """The same call as the first in a fresh process, which is how the student will try it."""
    session.close()
    return runner.attempt(session, trial.case)[0]


def _after_other_calls(
    run: Run, shown: Trial, runner: Runner, session: Session, paste: Callable[[Case], str]
) -> dict[str, Any]:
    calls = [trial.case for trial in run.trials]
    calls = calls[: next(n for n, trial in enumerate(run.trials) if trial is shown) + 1]
    session.close()
    # Each request starts the generators afresh, and keeps whatever else the earlier calls left.
    earlier = runner.attempt(session, *calls[:-1]) if calls[:-1] else []
    if not any(map(ran_away, earlier)) and runner.attempt(session, shown.case)[0].passed:
        words = "It is right on this input in some calls, and wrong in others."
        return {
            "hint": f"{words} Its result seems to depend on chance, so try it several times. "
            "If it uses random numbers, it must be right whichever ones it draws.",
            "mistake": "chance",
            "review": Message("chance", words),
        }
    session.close()
    if not runner.attempt(session, calls[0], shown.case)[-1].passed:
        calls = [calls[0], shown.case]
    return {
        **try_fields(run.planned, [paste(case) for case in calls]),
        "hint": "It is right when called first, and wrong after other calls. It may keep something "
        "between calls, such as a global array or a default argument. If it uses random "
        "numbers, it may instead go wrong only by chance.",
        "mistake": "state",
        "review": Message("state", "It is right when called first, and wrong after other calls."),
    }
