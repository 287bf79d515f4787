"""Marks each mutant of the reference, and searches further where one keeps its marks."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..cases.pasting import as_call
from ..cases.plan import PlannedItem
from ..compare.runner import Runner
from ..compare.runs import Run, Trial
from ..edits.mutation import Edit, edits_of
from ..edits.reach import Definition, definitions_in, reached_from
from ..kinds import KINDS
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.sandbox import Sandbox
from ..sandbox.session import Session, Unloadable
from .bench import Bench
from .extra_cases import extra_cases
from .report import Fate, Mutant

Progress = Callable[[int, int], None]

_FIRST_CASES = 2
_LEAST_SECONDS = 0.5
_SLOWER = 10
"""At first, a mutant gets this many times what the reference takes."""


class Hunt:
    """``modest`` is a sandbox with little memory, so that many mutants can run at once."""

    def __init__(self, bench: Bench, modest: Sandbox) -> None:
        self._bench, self._modest = bench, modest
        passed = {item.name for item in bench.reference_result.items if item.status == "passed"}
        chosen = [bench.plan.item(name) for name in bench.functions if name in passed]
        self._runners = {planned.name: self._runners_for(planned) for planned in chosen}
        self._wider: dict[str, list[Runner]] = {}
        modest.learn(runner.request for runners in self._runners.values() for runner in runners)

        definitions = definitions_in(bench.solution)
        reach = {p: reached_from([*KINDS[p.kind].names(p), *p.makers], definitions) for p in chosen}
        # The item with the least beneath it is the likeliest to catch a mutant, and the quickest.
        chosen.sort(key=lambda planned: (planned.observes != "value", len(reach[planned])))
        self._reaching: dict[Definition, list[PlannedItem]] = {
            definition: reaching
            for definition in definitions
            # Students do not write what the starter gives them.
            if bench.folder.is_reference(definition.source.path)
            and (reaching := [planned for planned in chosen if definition in reach[planned]])
        }

    def untested(self, mutants: Sequence[Mutant]) -> list[str]:
        """The items beneath which no mutant could be told from the reference."""
        told = {(m.file, m.cell, m.line) for m in mutants if m.fate != "indistinguishable"}
        tested = {mutant.item for mutant in mutants}
        for definition, reaching in self._reaching.items():
            lines = range(definition.node.lineno, (definition.node.end_lineno or 0) + 1)
            if any((definition.source.path, definition.cell.number, n) in told for n in lines):
                tested |= {planned.name for planned in reaching}
        items = self._bench.functions
        return [
            name
            for name in self._runners
            if name not in tested and items[name].marks and not items[name].mistakes
        ]

    def mutants(self, jobs: int, progress: Progress | None) -> list[Mutant]:
        edits = [edit for definition in self._reaching for edit in edits_of(definition)]
        settled: dict[Edit, Mutant] = {}
        pool = ThreadPoolExecutor(jobs)

        def settle(decide: Callable[[Edit], Mutant | None], waiting: list[Edit]) -> None:
            for edit, mutant in zip(waiting, pool.map(decide, waiting), strict=True):
                if mutant is not None:
                    settled[edit] = mutant
                if progress is not None:
                    progress(len(settled), len(edits))

        try:
            settle(self._mark, edits)
            survivors = [edit for edit in edits if edit not in settled]
            for planned in dict.fromkeys(
                c for e in survivors for c in self._reaching[e.definition]
            ):
                seconds = self._bench.sandbox.limits.time
                batches = extra_cases(self._bench, planned)
                self._wider[planned.name] = [Runner(batch, seconds, 0) for batch in batches]
            settle(self._search, survivors)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return [settled[edit] for edit in edits]

    def _runners_for(self, planned: PlannedItem) -> list[Runner]:
        """A few of its cases, which catch most mutants at a fraction of the cost, and then all."""
        runner = Runner(planned, self._bench.sandbox.limits.time, 0)
        with self._bench.session(self._bench.solution) as session:
            session.load()
            started = time.monotonic()
            runner.run(session)
        enough = _LEAST_SECONDS + _SLOWER * (time.monotonic() - started)
        runner.seconds = min(runner.seconds, enough)
        # A few cases would not show a loop over the data, or keep a random item's risk.
        if len(planned.cases) <= 2 * _FIRST_CASES or planned.vectorised or planned.is_random:
            return [runner]
        first = replace(planned, cases=planned.cases[:_FIRST_CASES], patience=1)
        return [Runner(first, runner.seconds, 0), runner]

    def _mark(self, edit: Edit) -> Mutant | None:
        """Follow-through cannot undo a loss: it only moves it to a faulty item worth marks."""
        chosen = self._reaching[edit.definition]
        return self._caught(edit, [planned for planned in chosen if planned.marks] or chosen)

    def _search(self, edit: Edit) -> Mutant:
        """A warm-up's failure counts only where no item worth marks could have seen the slip."""
        chosen = self._reaching[edit.definition]
        marked, warm_ups = (
            [p for p in chosen if p.marks],
            [p for p in chosen if not p.marks],
        )
        return (
            self._hole(edit, marked)
            or self._caught(edit, warm_ups if marked else [])
            or self._hole(edit, warm_ups)
            or _mutant(edit, "indistinguishable")
        )

    def _caught(self, edit: Edit, chosen: Sequence[PlannedItem]) -> Mutant | None:
        run = self._first_loss(edit, [r for planned in chosen for r in self._runners[planned.name]])
        if run is None:
            return None
        fate: Fate = "timeout" if _is_late(run.failures[-1]) else "caught"
        return _mutant(edit, fate if run.planned.marks else "warm-up", run.planned.name)

    def _hole(self, edit: Edit, chosen: Sequence[PlannedItem]) -> Mutant | None:
        run = self._first_loss(edit, [r for planned in chosen for r in self._wider[planned.name]])
        if run is None:
            return None
        calls = (as_call(run.planned.function or "", *t.case.arguments) for t in run.failures)
        return replace(_mutant(edit, "hole", run.planned.name), call=min(calls, key=len))

    def _first_loss(self, edit: Edit, runners: Sequence[Runner]) -> Run | None:
        mutant = edit.applied_to(self._bench.solution)
        with self._bench.session(mutant, self._modest) as session:
            for runner in runners:
                run = _run(runner, session)
                if run.share < 1 and runner.planned.name != runners[0].planned.name:
                    # As in marking, what another item left in the process is not held against it.
                    session.close()
                    run = _run(runner, session)
                if run.share < 1 and any(map(_is_cramped, run.failures)):
                    session.close()
                    run = self._with_room(run, runner, session)
                if run.share < 1:
                    return run
        return None

    def _with_room(self, run: Run, runner: Runner, cramped: Session) -> Run:
        """Under the limits of real marking, unless one case alone takes it far too long again."""
        last = run.failures[-1]
        seconds = self._bench.engine.runners[run.planned.name].seconds
        planned = replace(run.planned, patience=1)
        with self._bench.session(cramped.submission) as session:
            if _is_late(last):
                longer = min(3 * runner.seconds, seconds)
                alone = Runner(replace(planned, cases=(last.case,)), longer, 0)
                if any(map(_is_late, _run(alone, session).failures)):
                    return run
                session.close()
            return _run(Runner(planned, seconds, 0), session)


def _run(runner: Runner, session: Session) -> Run:
    try:
        return runner.run(session)
    except Unloadable as error:
        cases = runner.planned.cases
        return Run(runner.planned, cases, [Trial(cases[0], Raised("ImportError", str(error)))])


def _is_late(trial: Trial) -> bool:
    return isinstance(trial.outcome, Stopped) and trial.outcome.cause == "time"


def _is_cramped(trial: Trial) -> bool:
    """Whether it may have failed only for the audit's tighter limits."""
    outcome = trial.outcome
    return isinstance(outcome, Stopped) or getattr(outcome, "type_name", "") == "MemoryError"


def _mutant(edit: Edit, fate: Fate, item: str | None = None) -> Mutant:
    source, cell = edit.definition.source, edit.definition.cell
    return Mutant(source.path, edit.line, edit.diff, fate, item, cell=cell.number)
