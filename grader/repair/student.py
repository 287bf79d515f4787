"""Searches the wrong items of one submission in turn, and confirms each repair."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any

from ..cases.leaves import leaves
from ..cases.plan import Case, PlannedItem
from ..edits.reach import Definition, definitions_in, reached_from
from ..edits.scope import Scope
from ..edits.sites import Site, sites_in
from ..edits.units import Text, spliced, units_in, vocabulary_of
from ..engine.marking import Engine
from ..engine.supplied import with_supplied
from ..intake.submission import Source, Submission
from ..kinds import KINDS
from ..model import wire
from ..model.result import Item, Result
from ..sandbox.connection import Stopped
from ..sandbox.session import Session, Unloadable
from ..worker.variables import VARIABLE
from .bench import Bench
from .search import Search
from .showing import with_repairs
from .switches import Variant

_LONGEST_UNIT = 30_000


class Student:
    """One submission, which keeps each repair for the search of the items that build on it."""

    def __init__(self, result: Result, submission: Submission, engine: Engine) -> None:
        self._engine, self._items = engine, {item.name: item for item in result.items}
        self._own = {source.path for source in submission.sources}
        self._code = with_supplied(submission, engine.plan)
        renamed = (note.facts for note in result.notes if note.code == "renamed")
        self._names = {facts["brief"]: facts["own"] for facts in renamed}
        self._tried_in_vain: set[tuple[str, int | None, int]] = set()
        self._right = [name for name in engine.runners if self._is_right(name)]
        self._repairs: list[tuple[Submission, Sequence[Variant]]] = []
        self._edited: set[tuple[object, int]] = set()

    @cached_property
    def _definitions(self) -> list[Definition]:
        return definitions_in(self._code)

    def search(self, searched: dict[str, Item]) -> None:
        plan = self._engine.plan
        beyond_repair: set[str] = set()
        wrong = [plan.item(name) for name in searched if not plan.item(name).is_random]
        # What a function calls comes before it, and a figure is slow to draw.
        wrong.sort(key=lambda p: (len(self._reach(p)), p.observes == "figures"))
        for place, planned in enumerate(wrong):
            names = {name for definition in self._reach(planned) for name in definition.binds}
            if not names & beyond_repair and (
                repairs := self._repairs_of(planned, wrong[place + 1 :])
            ):
                searched[planned.name] = with_repairs(searched[planned.name], repairs)
                self._right.append(planned.name)
            elif planned.gives_values and not planned.entry:
                beyond_repair.update(self._roots(planned))

    def _is_right(self, name: str) -> bool:
        item = self._items.get(name)
        return item is not None and item.status == "passed" and not item.follows

    def _roots(self, planned: PlannedItem) -> list[str]:
        return [self._names.get(name, name) for name in KINDS[planned.kind].names(planned)]

    def _reach(self, planned: PlannedItem) -> list[Definition]:
        makers = (self._names.get(name, name) for name in planned.makers)
        return reached_from([*self._roots(planned), *makers], self._definitions)

    def _repairs_of(
        self, planned: PlannedItem, waiting: Sequence[PlannedItem]
    ) -> Sequence[Variant]:
        keys = set(map(_key, self._reach(planned)))
        earlier = [
            (code, found)
            for code, found in self._repairs
            if keys & {*map(_key, _definitions_of(found[0]))}
        ]
        try:
            if earlier and self._failure(self._code, [planned]) is None:
                # It shares a slip that has been found. With two, neither alone would fix it.
                code, (best, *rivals) = earlier[0]
                rivals = [v for v in rivals if not self._failure(_applied(v, code), [planned])]
                return [best, *rivals] if len(earlier) == 1 else ()
            with self._session(self._code) as session:
                bench = Bench(planned, session, self._engine.runners[planned.name].seconds)
                is_endless = self._items[planned.name].status == "timeout"
                bench.survey(_smallest_first(planned), is_endless=is_endless)
                repairs = self._search(bench, planned, waiting) if bench.failing else ()
        except (Stopped, Unloadable):
            return ()
        if repairs:
            self._keep(repairs)
        return repairs

    def _search(
        self, bench: Bench, planned: PlannedItem, waiting: Sequence[PlannedItem]
    ) -> Sequence[Variant]:
        units = [sites for sites in self._sites(planned, bench.kinds) if sites]
        keys = {_key(d) for sites in units for d in sites[0].unit.definitions}
        # Where it shares code with an item that has no repair, that is probably the cause.
        is_thorough = keys.isdisjoint(self._tried_in_vain)
        # One slip in a shared helper is likelier than one in each of its callers.
        for other in waiting if is_thorough else ():
            theirs = {*self._reach(other)}
            shared = [sites for sites in units if theirs & {*sites[0].unit.definitions}]
            if shared and len(shared) < len(units) and other.gives_values:
                search = Search(bench, shared, partial(self._confirm, [planned, other]))
                if repairs := search.repairs(is_thorough=True):
                    return repairs
                bench.spent = 0
                break
        search = Search(bench, units, partial(self._confirm, [planned]))
        if not (repairs := search.repairs(is_thorough=is_thorough)):
            self._tried_in_vain |= keys
        return repairs

    def _sites(
        self, planned: PlannedItem, kinds: Mapping[str, frozenset[str]]
    ) -> Iterator[list[Site]]:
        """A function that has passed its own item is left alone."""
        plan, is_script = self._engine.plan, planned.target.startswith(VARIABLE)
        tested = (p for p in map(plan.item, self._right) if p.gives_values and not p.entry)
        sound = {name for p in tested for name in self._roots(p)} - {*self._roots(planned)}
        own = [
            d for d in self._reach(planned) if d.source.path in self._own and not d.binds & sound
        ]
        cells = {id(d.cell) for d in own}
        around = [d for d in self._definitions if id(d.cell) in cells] if is_script else own
        vocabularies: dict[str, Any] = {}
        for unit in units_in(around, is_script=is_script):
            text = unit.text
            if text.key[0] not in vocabularies:
                vocabularies[text.key[0]] = vocabulary_of(text, self._definitions, kinds)
            if unit.span[1] - unit.span[0] < _LONGEST_UNIT and {*unit.definitions} & {*own}:
                sites = sites_in(unit, Scope(unit.body, vocabularies[text.key[0]]))
                # An earlier repair must not show in a line that the student is shown.
                yield [s for s in sites if all((text.key, n) not in self._edited for n in s.lines)]

    def _confirm(self, wrong: Sequence[PlannedItem], variant: Variant) -> Case | bool:
        """The edited files are marked in a new worker, which has learnt nothing from the search.

        The functions that were right, and that reach the edit, must stay right.
        """
        code, edited = _applied(variant, self._code), {*_definitions_of(variant)}
        others = (self._engine.plan.item(name) for name in self._right)
        exact = (p for p in others if p.gives_values and not p.is_random)
        failure = self._failure(code, [*wrong, *(p for p in exact if edited & {*self._reach(p)})])
        return failure is None or (failure[0] is wrong[0] and failure[1])

    def _failure(
        self, code: Submission, items: Sequence[PlannedItem]
    ) -> tuple[PlannedItem, Case] | None:
        with self._session(code, self._engine.plan.watch) as session:
            for planned in items:
                try:
                    failures = self._engine.runners[planned.name].run(session).failures
                except Unloadable:
                    return planned, planned.cases[0]
                if failures:
                    return planned, failures[0].case
        return None

    def _session(self, code: Submission, watch: Mapping[str, bool] | None = None) -> Session:
        session = Session(self._engine.sandbox, code, self._engine.plan.functions, watch)
        session.names = dict(self._names)
        return session

    def _keep(self, repairs: Sequence[Variant]) -> None:
        splices = [(change.site.unit.text, *change.splice) for change in repairs[0]]
        if any(t.data.count(b"\n", a, b) != new.count(b"\n") for t, a, b, new in splices):
            return  # The lines below it would be shown with other numbers.
        for text, start, end, _ in splices:
            lines = range(text.line_at(start), text.line_at(end) + 1)
            self._edited.update((text.key, line) for line in lines)
        self._repairs.append((self._code, repairs))
        self._code = _applied(repairs[0], self._code)
        del self._definitions


def _definitions_of(variant: Variant) -> Iterator[Definition]:
    for change in variant:
        for definition in change.site.unit.definitions:
            node = definition.node
            if node.lineno <= change.site.node.lineno <= (node.end_lineno or 0):
                yield definition


def _key(definition: Definition) -> tuple[str, int | None, int]:
    """The same before and after a repair."""
    return definition.source.path, definition.cell.number, definition.node.lineno


def _applied(variant: Variant, code: Submission) -> Submission:
    texts: dict[Text, list[tuple[int, int, bytes]]] = {}
    for change in variant:
        texts.setdefault(change.site.unit.text, []).append(change.splice)
    new = {t.key: spliced(t.data, splices, 0, len(t.data)) for t, splices in texts.items()}

    def edited(source: Source) -> Source:
        cells = (replace(c, text=new.get((source.path, c.number), c.text)) for c in source.cells)
        return replace(source, cells=tuple(cells))

    return replace(
        code, main=tuple(map(edited, code.main)), helpers=tuple(map(edited, code.helpers))
    )


@lru_cache(maxsize=256)
def _smallest_first(planned: PlannedItem) -> list[Case]:
    """At a degenerate size, too many wrong variants are right."""

    def size(case: Case) -> tuple[bool, int, int]:
        integers = (abs(leaf) for _, leaf in leaves(case.arguments) if type(leaf) is int)
        data = (len(wire.pack(part)) for part in (case.arguments, case.expected))
        return case.degenerate, sum(data) // 64, sum(integers)

    return sorted(planned.cases, key=size)
