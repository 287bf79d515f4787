"""The cases of the wider search, on which a surviving mutant is compared with the reference."""

import ast
import copy
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..cases.drawing import Inputs
from ..cases.plan import Case, PlannedItem
from ..cases.planning import usual_sizes
from ..cases.reference import Arguments
from ..compare.runs import judge
from ..errors import SchemeError
from ..intake.syntax import tree_of
from ..model import wire
from ..model.values import Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Session
from .bench import Bench
from .extra_inputs import Stretch

_LOOSEST = 1e-3
"""A greater difference tells a mutant apart, whatever the scheme tolerates."""
_SECONDS = 2
"""For the reference, on an input that the scheme's author never meant it to get."""


def extra_cases(bench: Bench, planned: PlannedItem) -> list[PlannedItem]:
    """The item with other cases, in batches no larger than its own. The reference passes all."""
    search = _Search(bench, planned)
    with bench.session(bench.solution) as session, bench.folder.importable():
        drawn = list(search.drawn(session))
        stretched = list(search.stretched(session))
    size = len(planned.cases)
    batches = [drawn[start : start + size] for start in range(0, len(drawn), size)]
    batches += [[case] for case in stretched]
    return [replace(search.planned, cases=tuple(batch)) for batch in batches]


class _Search:
    def __init__(self, bench: Bench, planned: PlannedItem) -> None:
        self._bench = bench
        self._cases = [*planned.cases, *bench.other_cases(planned)]
        self._own = len(planned.cases)
        self._seen = {wire.pack(case.arguments) for case in self._cases}
        self._usual = {} if planned.judge else usual_sizes(planned.cases)
        self._item = copy.copy(bench.functions[planned.name])
        self._item.rtol = min(planned.rtol, _LOOSEST)
        judge: Any = planned.judge
        if getattr(judge, "tolerance", 0) > _LOOSEST:
            judge = replace(judge, tolerance=_LOOSEST)
        self.planned = replace(planned, rtol=self._item.rtol, judge=judge)
        self._is_stricter = (self.planned.rtol, judge) != (planned.rtol, planned.judge)

    def drawn(self, session: Session) -> Iterator[Case]:
        if not self._is_stricter and self.planned.judge is None:
            yield from self._cases[self._own :]
            return
        for case in self._cases[0 if self._is_stricter else self._own :]:
            if stricter := self._case(session, case.arguments):
                yield stricter

    def stretched(self, session: Session) -> Iterator[Case]:
        stretch = Stretch(self._item, self._cases, self._words())
        for arguments in self._fresh(stretch.likely()):
            if case := self._case(session, arguments):
                yield case
        if self.planned.observes != "value":
            return
        # Where the reference has code of its own for a doubtful input, the brief must allow it.
        usual: set[tuple[str, int]] | None = None
        for arguments in self._fresh(stretch.doubtful()):
            if case := self._case(session, arguments):
                if usual is None:
                    usual = self._lines_run(own.arguments for own in self._cases[: self._own])
                if not self._lines_run([arguments]) <= usual:
                    yield case

    def _fresh(self, candidates: Iterable[Inputs]) -> Iterator[Arguments]:
        for inputs in candidates:
            with suppress(SchemeError):
                arguments = self._bench.reference.arguments(self._item, inputs)
                if (call := wire.pack(arguments)) not in self._seen:
                    self._seen.add(call)
                    yield arguments

    def _case(self, session: Session, arguments: Arguments) -> Case | None:
        """None where the reference has no clear answer. A worker tries first: it may never end."""
        planned = self.planned
        with suppress(Stopped, SchemeError):
            outcome = session.call(planned.target, arguments, _SECONDS, planned.observes)
            if not isinstance(outcome, Raised):
                case = self._bench.reference.case(self._item, arguments, self._usual)
                if case is not None and judge(planned, case, outcome).passed:
                    return case
        return None

    def _words(self) -> list[str]:
        """The texts with which the reference compares anything."""
        solution = self._bench.solution
        trees = (tree_of(cell.text) for source in solution.sources for cell in source.cells)
        tests = (
            n for t in trees for n in ast.walk(t) if isinstance(n, ast.Compare | ast.MatchValue)
        )
        constants = (
            n.value for test in tests for n in ast.walk(test) if isinstance(n, ast.Constant)
        )
        return sorted({value for value in constants if isinstance(value, str)})

    def _lines_run(self, calls: Iterable[Arguments]) -> set[tuple[str, int]]:
        return {
            line for call in calls for line in self._bench.reference.lines_run(self._item, call)
        }
