"""Has a worker run variants of one item's code, judges their results, and keeps the budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from ..cases.plan import Case, PlannedItem
from ..compare.runs import judge
from ..edits.units import Unit
from ..model import wire
from ..rules.numbering import AnyNumbering
from ..sandbox.connection import Stopped
from ..sandbox.session import Session, call_request
from ..worker.variables import VARIABLE
from ..worker.variants import NOT_COMPILED
from .gaps import NO_RESULT, RIGHT, Gap, gap_in_any_order, gap_of
from .switches import Patch, Variant, key_of, patches_apart, patches_with_switches

Line = tuple[str, int | None, int]

# The budget counts steps: the lines that run. Other work is charged as the steps that it is worth.
_BUDGET = 4_000_000
_LARGEST_BUDGET = 8_000_000
_LEAST_VARIANTS = 150
"""Slow code gets the steps for this many variants, within the largest budget."""
_VARIANT, _FIGURE, _NEW_WORKER = 400, 30_000, 100_000

_MOST_KEPT = 500
_SURVEYED_STEPS = 3_000
_CASES_OF_ARRAYS, _CASES_OF_SCALARS = 7, 39
"""A wrong variant is often right by chance on a single number or truth value."""
_MOST_STEPS, _ENDLESS_STEPS = 1_000_000, 20_000
_SLACK, _SPARE_STEPS = 10, 2_000
"""A variant may take this many times the steps of the student's code, and these besides."""
_TRUSTED = 5
"""One that has passed a case gets this many times more: the slip may have skipped a loop."""


@dataclass(frozen=True)
class Surveyed:
    """A case, as the student's own code runs it."""

    case: Case
    gap: Gap
    steps: int
    seconds: float = 0
    lines: frozenset[Line] = frozenset()
    is_endless: bool = False
    gaps: dict[bytes, Gap] = field(default_factory=dict)
    """By reply, since many variants give the same one."""
    tried: dict[object, Gap] = field(default_factory=dict)
    """By variant, since a shared helper is searched first alone and then with its caller."""

    @property
    def allowed_steps(self) -> int:
        if self.is_endless:
            return 2 * _SPARE_STEPS
        # An exception may have come long before the end.
        return _SLACK * self.steps + (
            _ENDLESS_STEPS if self.gap.level == NO_RESULT else _SPARE_STEPS
        )


class Bench:
    def __init__(self, planned: PlannedItem, session: Session, seconds: float) -> None:
        self._planned, self._session, self._seconds = planned, session, seconds
        self.surveyed: list[Surveyed] = []
        self.kinds: dict[str, frozenset[str]] = {}
        self.budget, self.spent = _BUDGET, 0
        texts = (cell.text for source in session.submission.sources for cell in source.cells)
        draws = planned.observes != "value" and any("matplotlib" in text for text in texts)
        self._overhead = _VARIANT + _FIGURE * draws
        self._is_together = True
        self._is_renumbered = AnyNumbering() in planned.freedoms

    @property
    def failing(self) -> list[Surveyed]:
        return [surveyed for surveyed in self.surveyed if surveyed.gap.level != RIGHT]

    def survey(self, cases: Sequence[Case], *, is_endless: bool) -> None:
        """Run the smallest ``cases``, and further ones until one fails."""
        limit, size = _ENDLESS_STEPS if is_endless else _MOST_STEPS, 1
        most = (
            _CASES_OF_ARRAYS
            if isinstance(cases[0].expected, np.ndarray | tuple | dict)
            else _CASES_OF_SCALARS
        )
        while (done := len(self.surveyed)) < len(cases) and self.spent < self.budget:
            is_enough = done >= most or self.spent > _SURVEYED_STEPS + done * _VARIANT
            if is_enough and self.failing:
                break
            self._survey(cases[done : done + size], limit)
            size = min(2 * size, 8)
        if self.failing:
            each = self.failing[0].steps + self._overhead
            self.budget = min(max(_BUDGET, _LEAST_VARIANTS * each), _LARGEST_BUDGET)
            self.spent = 0

    def add(self, case: Case) -> None:
        """Try variants on this case too."""
        if all(surveyed.case is not case for surveyed in self.surveyed):
            self._survey([case], _ENDLESS_STEPS * _SLACK)

    def gaps(self, variants: Sequence[Variant], on: Surveyed) -> list[Gap]:
        """What each variant makes of one case. Those past the budget give no result."""
        keys = [key_of(variant) for variant in variants]
        new = {k: v for k, v in zip(keys, variants, strict=True) if k not in on.tried}
        found = dict(zip(new, self._gaps([*new.values()], on), strict=True))
        gaps = [found.get(key) or on.tried[key] for key in keys]
        if self.spent < self.budget:
            on.tried.update(
                {k: gap for k, gap in found.items() if np.size(gap.errors) < _MOST_KEPT}
            )
        return gaps

    def _gaps(self, variants: Sequence[Variant], on: Surveyed) -> list[Gap]:
        if not variants or self.spent >= self.budget:
            return [Gap(NO_RESULT)] * len(variants)
        # The student's own code comes last. If its result has changed, the process is spoilt.
        batch, spent = [*variants, ()], self.spent
        replies = self._replies(batch, [on])
        if self._is_together and len(replies) < len(batch):
            # Only replies that come one at a time show which variant ended the worker.
            self._session.close()
            self._is_together, self.spent = False, spent
            replies = self._replies(batch, [on])
        gaps = [self._gap(reply, on) for reply in replies]
        if len(gaps) > len(variants):
            if on.is_endless or gaps[-1].is_same(on.gap):
                return gaps[:-1]
            self._replace_worker()
            if (half := len(variants) // 2) == 0:
                return gaps[:1]
            return self._gaps(variants[:half], on) + self._gaps(variants[half:], on)
        self._replace_worker()
        return [*gaps, Gap(NO_RESULT), *self._gaps(variants[len(gaps) + 1 :], on)][: len(variants)]

    def first_failure(self, variant: Variant, cases: Sequence[Surveyed]) -> Surveyed | None:
        for some in filter(None, (cases[:2], cases[2:8], cases[8:])):
            if not (replies := self._replies([variant], some, _TRUSTED)):
                self._replace_worker()
                return some[0]
            outcomes = self._outcomes(replies[0], len(some))
            for place, on in enumerate(some):
                if (
                    place >= len(outcomes)
                    or not judge(self._planned, on.case, outcomes[place]).passed
                ):
                    return on
        return None

    def charge_for_worker(self) -> None:
        self.spent += _NEW_WORKER

    def _replace_worker(self) -> None:
        self._session.close()
        self.charge_for_worker()

    def _survey(self, cases: Sequence[Case], limit: int) -> None:
        calls = [self._call([case]) for case in cases]
        request = {"do": "survey", "calls": calls, "steps": limit, "seconds": self._seconds / 10}
        frames = [wire.pack(request), *[b""] * len(cases)]
        *replies, last = [self._session.run(frame, self._seconds) for frame in frames]
        seen, kinds = self._session.read(last, _read_survey)
        self.kinds = kinds
        for case, reply, (steps, seconds, lines) in zip(cases, replies, seen, strict=False):
            surveyed = Surveyed(case, Gap(NO_RESULT), steps, seconds, lines, steps >= limit)
            self.surveyed.append(replace(surveyed, gap=self._gap(reply, surveyed)))
            self.spent += steps + self._overhead
        if len(seen) != len(cases):
            self.spent = self.budget

    def _replies(
        self, variants: Sequence[Variant], cases: Sequence[Surveyed], times: int = 1
    ) -> list[bytes]:
        """Fewer than the variants, if one of them ends the worker."""
        replies = self._run(patches_with_switches(variants), cases, times)
        # One change that is not Python spoils all those that were compiled with it.
        if places := [place for place, reply in enumerate(replies) if reply == NOT_COMPILED]:
            again = self._run([patches_apart(variants[place]) for place in places], cases, times)
            for place, reply in zip(places, again, strict=False):
                replies[place] = reply
            if len(again) < len(places):
                del replies[places[len(again)] :]
        return replies

    def _run(
        self, variants: list[list[Patch]], cases: Sequence[Surveyed], times: int
    ) -> list[bytes]:
        numbers = {patch: n for n, patch in enumerate(dict.fromkeys(chain(*variants)))}
        steps = times * sum(surveyed.allowed_steps for surveyed in cases)
        seconds = 0.02 + 5e-6 * steps + _SLACK * sum(s.seconds for s in cases if not s.is_endless)
        request = {
            "do": "vary",
            "call": self._call([surveyed.case for surveyed in cases]),
            "patches": [{**self._described(unit), "text": text} for unit, text in numbers],
            "variants": [[numbers[patch] for patch in patches] for patches in variants],
            "together": self._is_together,
            "steps": steps,
            "seconds": min(seconds, self._seconds),
        }
        self.spent += len(variants) * len(cases) * self._overhead
        self.spent += sum(len(text) for _, text in numbers) // 3
        replies: list[bytes] = []
        held = len(variants) if self._is_together else 1
        frame, allowed = wire.pack(request), min(1 + 2 * held * seconds, self._seconds)
        try:
            for _ in variants:
                replies.append(self._session.run(frame, allowed))
                frame = b""
            self.spent += self._session.read(self._session.run(b"", allowed), _count)
        except Stopped:
            return replies[: len(variants) - 1]
        return replies

    def _described(self, unit: Unit) -> dict[str, Any]:
        file, cell = unit.text.key
        place = {"file": file, "cell": cell, "first": unit.first_line}
        is_script = self._planned.target.startswith(VARIABLE)
        return {
            **place,
            "last": unit.body[-1].end_lineno,
            "name": unit.name,
            "is_script": is_script,
        }

    def _call(self, cases: Sequence[Case]) -> Any:
        planned, arguments = self._planned, [case.arguments for case in cases]
        return np.frombuffer(call_request(planned.target, arguments, planned.observes), bool)

    def _gap(self, reply: bytes, on: Surveyed) -> Gap:
        if reply in on.gaps:
            return on.gaps[reply]
        gap = Gap(NO_RESULT)
        for outcome in self._outcomes(reply, 1):
            # The search for a numbering that fits a wrong result takes long.
            quick = gap_in_any_order(outcome, on.case) if self._is_renumbered else None
            gap = quick or gap_of(judge(self._planned, on.case, outcome))
        if len(reply) < 10_000:
            on.gaps[reply] = gap
        return gap

    def _outcomes(self, reply: bytes, count: int) -> list[Any]:
        try:
            return self._session.outcomes(reply, count)
        except Stopped:
            return []


def _read_survey(reply: Any) -> tuple[list[Any], dict[str, frozenset[str]]]:
    seen, kinds = reply
    cases = [
        (_count(steps), seconds if 0 <= seconds < math.inf else 0, frozenset(map(tuple, lines)))
        for steps, seconds, lines in seen
    ]
    return cases, {name: frozenset(own) for name, own in kinds}


def _count(steps: Any) -> int:
    if type(steps) is not int or steps < 0:
        raise ValueError("not a count")
    return steps
