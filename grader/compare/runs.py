"""Runs one item's cases, and works out the share of its marks that they earn."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries
from ..cases.plan import Case, PlannedItem
from ..model.messages import Message
from ..model.values import Raised
from ..rules.base import Verdict
from ..sandbox.connection import Stopped
from ..sandbox.session import Session, call_request
from ..worker.requests import SCRIPT
from .precision import rounded_to
from .values import Comparison, Leaf, QuickPass, compare

_TYPE_SHARE = _SHAPE_SHARE = 1 / 8
_VALUES_SHARE = 3 / 4
_KEPT_IF_DEGENERATE = 0.8


@dataclass(frozen=True)
class Trial:
    """One case, and what came of it. It has a comparison or a verdict if the call returned."""

    case: Case
    outcome: Any
    """A value, ``Raised`` or ``Stopped``."""
    comparison: Comparison | None = None
    verdict: Verdict | None = None

    @property
    def returned(self) -> bool:
        return not isinstance(self.outcome, Raised | Stopped)

    @property
    def passed(self) -> bool:
        if self.comparison is not None:
            return self.comparison.is_right
        return self.verdict is not None and self.verdict.share == 1


def judge(planned: PlannedItem, case: Case, outcome: Any) -> Trial:
    if isinstance(outcome, Raised | Stopped):
        return Trial(case, outcome)
    if planned.judge is not None:
        with np.errstate(all="ignore"):
            return Trial(case, outcome, verdict=planned.judge.judge(outcome, case.expected))
    return Trial(case, outcome, compare(outcome, case, planned))


@dataclass(frozen=True)
class Run:
    planned: PlannedItem
    cases: tuple[Case, ...]
    trials: list[Trial] = field(default_factory=list)
    """For the cases that were reached; none where all passed at a glance."""

    @cached_property
    def failures(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.passed]

    @property
    def doubt(self) -> Message | None:
        """The first that a judge had."""
        verdicts = (trial.verdict for trial in self.failures or self.trials if trial.verdict)
        return next((verdict.doubt for verdict in verdicts if verdict.doubt), None)

    @property
    def cases_passed(self) -> int:
        return len(self.trials) - len(self.failures) if self.trials else len(self.cases)

    @cached_property
    def share(self) -> float:
        if not self.failures:
            return 1
        if self.planned.judge is not None:
            return min(trial.verdict.share if trial.verdict else 0 for trial in self.failures)
        if self.returns_only_zeros:
            return 0
        ordinary = [trial for trial in self.trials if not trial.case.degenerate]
        count = sum(not case.degenerate for case in self.cases)
        return max(
            self._share(self.trials, len(self.cases)),
            _KEPT_IF_DEGENERATE * self._share(ordinary, count),
        )

    @cached_property
    def judgements(self) -> dict[str, bool]:
        if not self.failures:
            return {"type": True, "shape": True, "values": True}
        right_type, right_shape, values = self._judge(self.trials, len(self.cases))
        return {"type": right_type, "shape": right_shape, "values": values == 1}

    @cached_property
    def leaves(self) -> list[Leaf]:
        return [leaf for t in self.trials if t.comparison for leaf in t.comparison.leaves]

    @cached_property
    def decimals(self) -> int | None:
        """Where its one fault is that it rounds its results, the decimals that it keeps."""
        wrong = [leaf for leaf in self.leaves if not leaf.is_right]
        if not wrong or not all(trial.comparison for trial in self.trials):
            return None
        if any(leaf.wrong_type for leaf in wrong):
            return None
        return rounded_to([(leaf.got, leaf.expected, leaf.tolerance) for leaf in wrong])

    @property
    def is_single(self) -> bool:
        """Whether most of its results are right in single precision."""
        single = (
            t
            for t in self.trials
            if t.comparison and any(leaf.is_single for leaf in t.comparison.leaves)
        )
        return 2 * len(list(single)) > len(self.cases)

    @property
    def is_coarse(self) -> bool:
        """Whether it passes with so few digits that its callers may fail for want of more."""
        coarse = [
            (leaf.got, leaf.expected, 1e-3 * leaf.tolerance)
            for leaf in self.leaves
            if leaf.is_coarse
        ]
        return bool(coarse) and (self.is_single or rounded_to(coarse) is not None)

    @cached_property
    def returns_only_zeros(self) -> bool:
        """As a starter does, which earns nothing for its type and shape."""
        arrays = [as_numbers(leaf.got) for leaf in self.leaves]
        is_blank = all(array is not None and not entries(array).any() for array in arrays)
        return is_blank and not all(leaf.right_values for leaf in self.leaves)

    def _share(self, trials: list[Trial], count: int) -> float:
        right_type, right_shape, values = self._judge(trials, count)
        return right_type * _TYPE_SHARE + right_shape * _SHAPE_SHARE + values * _VALUES_SHARE

    def _judge(self, trials: list[Trial], count: int) -> tuple[bool, bool, float]:
        """Values must be right in every case, so that luck and pasted examples earn nothing."""
        results = [trial.comparison for trial in trials if trial.comparison]
        if 2 * len(results) < count or not results:
            return False, False, 0
        parts: list[Any] = [None]
        if self.planned.returns:
            is_record = isinstance(self.cases[0].expected, dict)
            parts = list(self.planned.returns if is_record else range(len(self.planned.returns)))
        right = [all(result.right_values(part) for result in results) for part in parts]
        weights = self.planned.weights or [1] * len(parts)
        values = sum(w for w, is_right in zip(weights, right, strict=True) if is_right) / sum(
            weights
        )
        if not all(result.right_values() for result in results):
            # A part without weight earns nothing by itself, but it cannot be wrong for free.
            values = 0.5 if values == 1 else values
        return (
            all(result.right_type for result in results),
            all(result.right_shape for result in results),
            values if len(results) == count else 0,
        )


class Runner:
    """Runs one check, for any number of students."""

    def __init__(self, planned: PlannedItem, seconds: float, pictures: int) -> None:
        self.planned = planned
        self.seconds = seconds * planned.patience
        self._pictures = pictures
        self.request = self._request(planned.function or "", planned.cases)
        self._quick = None if planned.judge else QuickPass(planned.cases)

    def run(self, session: Session, script: str | None = None) -> Run:
        """Call the function on every case, or run a script in place of its plain call."""
        planned, cases, request = self.planned, self.planned.cases, self.request
        if script is not None:
            cases = tuple(case for case in cases if not case.args and not case.kwargs)
            request = self._request(SCRIPT + script, cases)
        try:
            reply = session.run(request, self.seconds)
            if self._quick is not None and self._quick.passes(reply):
                return Run(planned, cases)
            outcomes = session.outcomes(reply, len(cases))
        except Stopped as stop:
            return self._stopped(session, cases, stop)
        return Run(
            planned, cases, [judge(planned, *pair) for pair in zip(cases, outcomes, strict=False)]
        )

    def attempt(self, session: Session, *cases: Case, seconds: float | None = None) -> list[Trial]:
        """Call the function on some cases. A worker that stops fails the first."""
        request = self._request(self.planned.function or "", cases)
        try:
            outcomes = session.outcomes(session.run(request, seconds or self.seconds), len(cases))
        except Stopped as stop:
            outcomes = [stop]
        return [judge(self.planned, *pair) for pair in zip(cases, outcomes, strict=False)]

    def _stopped(self, session: Session, cases: tuple[Case, ...], stop: Stopped) -> Run:
        reached = min(max(stop.progress[0], 0), len(cases) - 1)
        # The results before it were lost with the worker. They matter only if they can earn marks.
        is_worth_repeating = reached and cases[reached].degenerate
        earlier = self.attempt(session, *cases[:reached]) if is_worth_repeating else []
        return Run(self.planned, cases, [*earlier, Trial(cases[reached], stop)])

    def _request(self, function: str, cases: tuple[Case, ...]) -> bytes:
        arguments = [case.arguments for case in cases]
        return call_request(function, arguments, self.planned.observes, self._pictures)
