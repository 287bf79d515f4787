"""Adds to an item's plain draws the cases of a large pool that best tell programs apart."""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..errors import SchemeError
from ..model import wire
from ..model.values import Formula
from ..scheme.items import Function
from .costs import Allowance, Counts, counts_for
from .drawing import Inputs
from .leaves import Path, as_numbers, largest, leaves
from .plan import Case
from .reference import Arguments, Reference
from .steadiness import is_inexact, is_steady
from .tracing import TooLong, Trace, Tracer
from .traits import BRANCH, COINCIDENCE, DETAIL, Trait, parts_of, traits_of, traits_of_result

_TIMES = 3
"""How many cases should have each trait, where there is room."""
_RIVALS = 8
_WATCHED = 6
_LONGEST_RUN, _LONGEST_OWED = 10_000, 300_000
"""In lines. A rare input may keep the reference in a loop for ever."""
_RUNS_PER_CHECK = 20
_WILD = 1e9
"""A float so many times the usual size is what rounding has left of a division by zero."""


@dataclass(eq=False)
class _Candidate:
    inputs: Inputs
    traits: set[Trait] = field(default_factory=set)
    case: Case | None = None
    """Without tolerances. None until the reference has run."""
    trace: Trace = field(default_factory=Trace)
    is_open: bool = True
    """Whether it has been neither taken nor refused."""

    @property
    def measured(self) -> tuple[Inputs, Any, int]:
        return self.inputs, self.case and self.case.expected, self.trace.steps


class Chooser:
    """``observe`` each plain case, and then ask what they are ``completed`` to."""

    def __init__(self, item: Function, reference: Reference, seed: int) -> None:
        self._item, self._reference, self._seed = item, reference, seed
        self._tracer = Tracer(reference.folder.path)
        self._plain: dict[bytes, _Candidate] = {}
        self._tried: set[bytes] = set()

    def observe(self, arguments: Arguments) -> Any:
        earlier = [candidate.trace for candidate in self._plain.values()]
        # Watching slows a library down, and shows nothing new in code that always goes one way.
        is_dull = len(earlier) >= _WATCHED and all(
            trace.uses_library and trace.ways == earlier[0].ways for trace in earlier
        )
        with nullcontext(earlier[-1]) if is_dull else self._tracer.watching() as trace:
            case = Case(*arguments, self._reference.observe(self._item, arguments))
        inputs = case.by_name(self._item.signature.parameters)
        self._plain[wire.pack(arguments)] = _Candidate(inputs, case=case, trace=trace)
        return case.expected

    def completed(self, cases: list[Case], pinned: int, usual: Mapping[Path, float]) -> list[Case]:
        """From the plain cases that were not dropped, of which the first ``pinned`` must stay."""
        # It needs Hypothesis's internals, which stored cases must be able to do without.
        from .pool import draw_pool

        item, plain = self._item, self._plain.values()
        if self._is_unrepeatable():
            for candidate in plain:
                candidate.trace.forget_lines()
        measures = [candidate.measured for candidate in plain]
        counts = counts_for(item, measures, len(cases), pinned, has_structure=self._has_structure())
        known = [candidate.inputs for candidate in plain]
        drawn = draw_pool(item, self._seed, counts.pool, self._tracer.constants, known)
        if not (pool := [_Candidate(inputs) for inputs in drawn]):
            return cases
        with warnings.catch_warnings(action="ignore"):
            for candidate in (*plain, *pool):
                self._describe(candidate)
            for candidate in pool[: counts.runs] if self._has_decisions() else ():
                self._run(candidate, _LONGEST_RUN)
            return self._choose(cases, pool, counts, usual)

    def _choose(
        self, plain: list[Case], pool: list[_Candidate], counts: Counts, usual: Mapping[Path, float]
    ) -> list[Case]:
        cases = plain[: counts.firm]
        allowance = Allowance([candidate.measured for candidate in self._plain.values()])
        _mark_ends([*self._plain.values(), *pool], self._tracer.constants)
        seen = Counter(t for case in cases for t in self._plain[wire.pack(case.arguments)].traits)

        def take(candidate: _Candidate, *, is_owed: bool = False) -> None:
            """One that is owed replaces a plain draw, which could have been as slow."""
            limit = _LONGEST_OWED if is_owed else _LONGEST_RUN
            if candidate.case is None and (is_owed or allowance.covers(candidate.inputs)):
                self._run(candidate, limit)
            if candidate.is_open and (is_owed or allowance.covers(*candidate.measured)):
                candidate.is_open = False
                if candidate.case and (case := self._checked(candidate.case, usual, limit)):
                    allowance.spend(*candidate.measured)
                    seen.update(candidate.traits)
                    cases.append(case)

        rounds = [(1, COINCIDENCE, counts.most)]
        rounds += [(times, DETAIL, counts.enough) for times in range(1, _TIMES + 1)]
        for times, rank, count in rounds:
            for candidate in _telling(pool, seen, times, rank) if len(cases) < count else ():
                take(candidate)
                if len(cases) >= count:
                    break
        cases += plain[counts.firm :][: max(0, counts.enough - len(cases))]
        for count, is_owed in ((counts.enough, False), (counts.least, True)):
            for candidate in pool:
                if len(cases) < count and candidate.is_open:
                    take(candidate, is_owed=is_owed)
        return cases

    def _run(self, candidate: _Candidate, limit: int) -> None:
        """A failure here only leaves the input out. The plain draws say if a scheme is broken."""
        candidate.is_open = False
        with suppress(SchemeError, TooLong):
            arguments = self._reference.arguments(self._item, candidate.inputs)
            if (call := wire.pack(arguments)) not in self._plain and call not in self._tried:
                self._tried.add(call)
                with self._tracer.watching(limit) as candidate.trace:
                    expected = self._reference.observe(self._item, arguments)
                if self._is_unrepeatable():
                    candidate.trace.forget_lines()
                candidate.case, candidate.is_open = Case(*arguments, expected), True
                self._describe(candidate)

    def _describe(self, candidate: _Candidate) -> None:
        candidate.traits = candidate.traits or traits_of(candidate.inputs)
        candidate.traits.update((BRANCH, repr(way)) for way in candidate.trace.ways)
        if candidate.case and _is_exact(candidate.case.expected):
            candidate.traits |= traits_of_result(candidate.case.expected, candidate.inputs)

    def _checked(self, rough: Case, usual: Mapping[Path, float], limit: int) -> Case | None:
        """With its tolerances, if every sound method must meet them."""
        item, reference = self._item, self._reference
        for path, leaf in leaves(rough.expected):
            if is_inexact(leaf) and largest(as_numbers(leaf)) > _WILD * usual.get(path, math.inf):
                return None
        watching = self._tracer.watching(_RUNS_PER_CHECK * limit, ways=False)
        with suppress(SchemeError, TooLong), watching:
            case = reference.with_tolerances(item, rough, usual)
            if case is not None and is_steady(case, partial(reference.observe, item)):
                return case
        return None

    def _is_unrepeatable(self) -> bool:
        """A set of texts has another order in each process, and so may the lines that run."""
        return self._tracer.uses_sets and any(
            _holds_text(c.inputs.values()) for c in self._plain.values()
        )

    def _has_decisions(self) -> bool:
        """A smooth formula that is wrong is wrong nearly everywhere. Other code need not be."""
        plain = self._plain.values()
        is_mutated = any(len(way) > 3 for c in plain for way in c.trace.ways)
        return is_mutated or any(c.case and _is_exact(c.case.expected) for c in plain)

    def _has_structure(self) -> bool:
        """Whether it decides something, or most of its inputs hold a list, an array or a text."""
        flat = sum(
            all(isinstance(value, int | float | Formula) for value in candidate.inputs.values())
            for candidate in self._plain.values()
        )
        return 2 * flat < len(self._plain) or self._has_decisions()


def _telling(
    pool: list[_Candidate], seen: Counter[Trait], times: int, rank: int
) -> Iterator[_Candidate]:
    """For each trait up to a rank that was seen fewer times, the best candidates that have it."""
    holders = defaultdict(list)
    for candidate in pool:
        for trait in candidate.traits if candidate.is_open else ():
            if trait[0] <= rank and seen[trait] < times:
                holders[trait].append(candidate)

    def worth(candidate: _Candidate) -> int:
        return sum(seen[trait] < times for trait in candidate.traits)

    for trait in sorted(holders):
        if seen[trait] < times:
            rivals = [candidate for candidate in holders[trait] if candidate.is_open][:_RIVALS]
            for candidate in sorted(rivals, key=worth, reverse=True):
                if seen[trait] < times:
                    yield candidate


def _mark_ends(candidates: list[_Candidate], constants: Sequence[float | str]) -> None:
    """An argument's least and greatest values are traits too, as are the reference's constants."""
    values = defaultdict(list)
    near = {c + step for c in constants if not isinstance(c, str) for step in (-1, 0, 1)}
    for candidate in candidates:
        for name, value in parts_of(candidate.inputs):
            if isinstance(value, int | float):
                values[name].append((value, candidate))
                if value in near:
                    candidate.traits.add((COINCIDENCE, f"{name} value {value}"))
    for name, pairs in values.items():
        for end in (min, max):
            extreme = end(value for value, _ in pairs)
            for candidate in (candidate for value, candidate in pairs if value == extreme):
                candidate.traits.add((COINCIDENCE, f"{name} {end.__name__}"))


def _is_exact(value: Any) -> bool:
    return not any(is_inexact(leaf) for _, leaf in leaves(value))


def _holds_text(values: Iterable[Any]) -> bool:
    return any(
        _holds_text((*value, *dict.values(value)) if isinstance(value, dict) else value)
        if isinstance(value, dict | list | tuple | set | frozenset)
        else isinstance(value, str)
        for value in values
    )
