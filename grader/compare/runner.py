"""Has a worker run an item's cases, and judges what it sends back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from ..cases.plan import REPEATS, Case, PlannedItem
from ..model.values import Formula, Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Session, call_request
from ..worker.requests import SCRIPT
from .estimates import Estimates, with_shared_bias
from .method import breaches
from .runs import Run, Trial, judge
from .values import QuickPass


class Runner:
    """Runs one item, for any number of students."""

    def __init__(self, planned: PlannedItem, seconds: float, pictures: int) -> None:
        self.planned = planned
        self._repeats = REPEATS if planned.is_random else 1
        # A random item has a third of the usual cases.
        self.seconds = seconds * planned.patience * max(1, self._repeats / 3)
        self._pictures = pictures
        self.request = self._request(planned.target, planned.cases)
        given = (arg for case in planned.cases for arg in case.args)
        self._formulas = {arg.source for arg in given if isinstance(arg, Formula)}
        is_plain = not (planned.checker or planned.is_random or planned.is_watched)
        self._quick = QuickPass(planned.cases) if planned.gives_values and is_plain else None

    def run(self, session: Session, script: str | None = None) -> Run:
        """Call the function on every case, or run a script in place of its plain call."""
        planned, cases, request = self.planned, self.planned.cases, self.request
        if script is None and self in session.passed:
            return cast(Run, session.passed.pop(self))
        if script is not None:
            cases = tuple(case for case in cases if not case.args and not case.kwargs)
            request = self._request(SCRIPT + script, cases)
        session.formulas = self._formulas
        try:
            reply = session.run(request, self.seconds)
            if self._quick is not None and self._quick.passes(reply):
                return Run(planned, cases)
            trials = self._trials(session, reply, cases)
        except Stopped as stop:
            return self._stopped(session, cases, stop)
        if planned.is_random:
            together = with_shared_bias([trial.comparison for trial in trials])
            trials = [replace(t, comparison=c) for t, c in zip(trials, together, strict=True)]
        return Run(planned, cases, trials)

    def passes_ahead(self, session: Session) -> bool:
        """Whether it passes. If so, the next ``run`` gives this one and calls nothing."""
        run = self.run(session)
        if not run.failures:
            session.passed[self] = run
        return not run.failures

    def attempt(self, session: Session, *cases: Case, seconds: float | None = None) -> list[Trial]:
        """Call the function on some cases. A worker that stops fails the first."""
        request = self._request(self.planned.target, cases)
        try:
            return self._trials(session, session.run(request, seconds or self.seconds), cases)
        except Stopped as stop:
            return [Trial(cases[0], stop)]

    def _trials(self, session: Session, reply: bytes, cases: Sequence[Case]) -> list[Trial]:
        repeats = self._repeats
        outcomes = session.outcomes(reply, len(cases) * repeats)
        count = len(outcomes)
        if self.planned.is_random:
            outcomes = [_estimates(outcomes[n : n + repeats]) for n in range(0, count, repeats)]
        trials = [judge(self.planned, *pair) for pair in zip(cases, outcomes, strict=False)]
        if not self.planned.is_watched:
            return trials
        found = breaches(self.planned, cases[: len(trials)], session.watched(count)[::repeats])
        return [replace(trial, breach=breach) for trial, breach in zip(trials, found, strict=True)]

    def _stopped(self, session: Session, cases: tuple[Case, ...], stop: Stopped) -> Run:
        reached = min(max(stop.progress[0] // self._repeats, 0), len(cases) - 1)
        # The results before it were lost with the worker. They matter only if they can earn marks.
        is_worth_repeating = reached and cases[reached].degenerate
        earlier = self.attempt(session, *cases[:reached]) if is_worth_repeating else []
        return Run(self.planned, cases, [*earlier, Trial(cases[reached], stop)])

    def _request(self, target: str, cases: Sequence[Case]) -> bytes:
        planned, watch = self.planned, None
        if planned.is_watched:
            counted = sorted({name for case in cases for name in case.evaluations})
            watch = {"forbid": planned.forbid, "counted": counted, "parameters": planned.parameters}
        arguments = [case.arguments for case in cases for _ in range(self._repeats)]
        return call_request(target, arguments, planned.observes, self._pictures, watch)


def _estimates(outcomes: list[Any]) -> Any:
    return next((o for o in outcomes if isinstance(o, Raised)), None) or Estimates(outcomes)
