"""Finds a function by what it computes, among those that the brief does not name."""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace

from ..compare.runner import Runner
from ..compare.runs import Run
from ..feedback.diagnosing import find_diagnosis, is_near_miss
from ..feedback.smallest import ran_away
from ..model.messages import Message
from ..model.result import plain
from ..sandbox.connection import Stopped
from .names import fits, is_like
from .untouched import is_unattempted, starter_names
from .work import Work

_BRIEFLY = 1
"""Seconds for a function that nothing speaks for yet."""
_MOST_STOPS_EACH, _MOST_STOPS = 2, 6
_TYPE_ALONE, _FORM_ALONE = 1 / 8, 1 / 4
_MOST_LISTED, _MOST_CANDIDATES = 8, 40
_NAME_IT = "To have one marked, put its name under `use` in decisions.csv."


def search(work: Work, functions: Sequence[str]) -> None:
    """For each of these absent or untouched functions, find its answer or else its suspects."""
    names = work.names
    functions = [function for function in functions if function not in names.suspects]
    if not functions or not names.spare:
        return
    tried = len(names.tried)
    try:
        _search(work, functions)
    except Stopped:  # One of them could not even be described.
        names.suspects |= {f: {own: own for own in names.spare} for f in functions}
    if len(names.tried) > tried:
        work.session.close()  # They may have changed what the marked functions use.


def _search(work: Work, functions: Sequence[str]) -> None:
    names, trials = work.names, _Trials(work)
    # What is right comes first, so that no near miss takes the answer to another question.
    for choose in (trials.right, trials.likeliest):
        for function in functions:
            if function not in names.guessed and (own := choose(function)):
                names.found[function] = own
                names.guessed.add(function)
                work.session.rename({function: own})
    for function in functions:
        if function not in names.guessed:
            names.suspects[function] = trials.suspects(function)


def doubt_about_unclaimed(work: Work, absent: Collection[str]) -> tuple[set[str], Message]:
    """The absent functions that have suspects, and one reason for them all."""
    names = work.names
    signatures = {
        own: signature
        for function in absent
        for own, signature in names.suspects.get(function, {}).items()
        if own not in names.found.values()
    }
    runs = [(f, own, run) for (f, own), run in names.tried.items() if run and f in absent]
    runs.sort(key=lambda found: -found[2].share)
    candidates = [
        {"name": own, "score": _score(run), "out_of": plain(run.planned.marks), "brief": function}
        for function, own, run in runs
        if own in signatures and run.planned.marks
    ][:_MOST_CANDIDATES]
    best = {candidate["name"]: candidate for candidate in reversed(candidates)}
    listed = list(signatures)[:_MOST_LISTED]
    more = f" and {len(signatures) - len(listed)} more" if len(signatures) > len(listed) else ""
    words = (
        f"The submission also defines {', '.join(signatures[own] for own in listed)}{more}, "
        "so the answer may be there under another name."
    )
    earnings = [
        "{name} would earn {score} of {out_of} as {brief}.".format(**best[own])
        for own in listed
        if own in best and best[own]["score"] is not None
    ]
    advice = " ".join([*earnings, _NAME_IT])
    facts = {"functions": list(signatures), "candidates": candidates}
    doubted = {f for f in absent if signatures.keys() & names.suspects.get(f, {}).keys()}
    return doubted, Message("unclaimed-functions", words, advice, **facts)


def _score(run: Run) -> float | None:
    """None where it was stopped, perhaps before its time."""
    return None if any(map(ran_away, run.failures)) else plain(run.share * run.planned.marks)


class _Trials:
    def __init__(self, work: Work) -> None:
        self._work, self._names, self._session = work, work.names, work.session
        self._runners = {r.planned.target: r for r in reversed(list(work.runners.values()))}
        submission, starter = work.session.submission, work.plan.starter
        self._spare = [
            own
            for own in self._names.spare
            if not is_unattempted([own], submission, starter, is_done=lambda callee: True)
        ]

    def right(self, function: str) -> str | None:
        for own in sorted(self._fitting(function), key=lambda o: not self._is_like(o, function)):
            if (run := self._run(function, own)) and run.share == 1:
                return own
        return None

    def likeliest(self, function: str) -> str | None:
        """The only near miss with a similar name; or, if the brief names none, the only fit."""
        fitting = [own for own in self._fitting(function) if own not in self._names.found.values()]
        choices = [
            [o for o in fitting if self._is_like(o, function) and self._is_near(function, o)]
        ]
        if fitting and self._runners[function].planned.any_name and function in self._names.missing:
            choices += [fitting, [own for own in fitting if self._has_form(function, own)]]
        return next((choice[0] for choice in choices if len(choice) == 1), None)

    def suspects(self, function: str) -> dict[str, str]:
        """The functions that a person should see, with their signatures."""
        found = self._names.found
        spare = [own for own in self._spare if own not in found.values()]
        # A helper of a marked function is not another function under a strange name.
        used = {name for f in found if spare for name in self._session.describe(f).uses}
        # Nor is one that the starter names, since that has a task of its own.
        used |= starter_names(self._work.plan.starter)
        suspects = [
            own
            for own in spare
            if self._is_like(own, function)
            or self._is_near(function, own)
            or (own not in used and (function not in found or self._has_form(function, own)))
        ]
        for own in self._fitting(function):
            is_due = own in suspects and self._runners[function].planned.marks
            runs = (run for (_, other), run in self._names.tried.items() if other == own)
            has_score = any(run and run.planned.marks for run in runs)
            if is_due and not has_score and self._may_try(own):
                self._names.tried[function, own] = self._call(function, own, _BRIEFLY)
        return {own: self._session.describe(own).signature(own) for own in suspects}

    def _fitting(self, function: str) -> list[str]:
        runner = self._runners.get(function)
        return [own for own in self._spare if runner and fits(self._session, own, runner.planned)]

    def _is_like(self, own: str, function: str) -> bool:
        return is_like(own, function, self._work.plan.functions)

    def _has_form(self, function: str, own: str) -> bool:
        run = self._names.tried.get((function, own))
        return run is not None and run.share > (0 if run.planned.judge else _TYPE_ALONE)

    def _is_near(self, function: str, own: str) -> bool:
        if (run := self._names.tried.get((function, own))) is None:
            return False
        if run.share > _FORM_ALONE or is_near_miss(run):
            return True
        mistakes = self._work.tutor.mistakes(self._runners[function].planned)
        diagnosis = find_diagnosis(run.planned, run.trials, mistakes, self._work.plan.symbols)
        # A size that is off by one also fits a matrix for quite another problem.
        return diagnosis is not None and diagnosis.is_near and self._has_form(function, own)

    def _run(self, function: str, own: str) -> Run | None:
        """On all cases, if its name or its result on one case speaks for it."""
        if (function, own) not in self._names.tried:
            run, limit = None, self._session.sandbox.limits.time
            if self._is_like(own, function):
                run = self._call(function, own, limit)
            elif self._may_try(own):
                probe = self._call(function, own, _BRIEFLY, one_case=True)
                if probe.share > (0 if probe.planned.judge else _TYPE_ALONE):
                    run = self._call(function, own, _BRIEFLY if probe.failures else limit)
            self._names.tried[function, own] = run
        return self._names.tried[function, own]

    def _may_try(self, own: str) -> bool:
        """What is left untried for want of time still goes to a person."""
        stops, spent = self._names.stops, self._names.seconds
        has_time = spent[own] < self._session.sandbox.limits.time
        return has_time and stops[own] < _MOST_STOPS_EACH and stops.total() < _MOST_STOPS

    def _call(self, function: str, own: str, seconds: float, *, one_case: bool = False) -> Run:
        planned = replace(self._runners[function].planned, function=own)
        if one_case:
            planned = replace(planned, cases=(min(planned.cases, key=lambda c: c.degenerate),))
        start = time.monotonic()
        seconds = min(seconds, self._session.sandbox.limits.time)
        run = Runner(planned, seconds, 0).run(self._session)
        self._names.seconds[own] += time.monotonic() - start
        if any(map(ran_away, run.failures)):
            self._names.stops[own] += 1
            self._session.close()
        return run
