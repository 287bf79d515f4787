"""Chooses which changes to try on one item, and in which order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from ..cases.plan import Case
from ..edits.changes import common_changes, moves_of, rare_changes
from ..edits.sites import Change, Site
from .bench import Bench, Surveyed
from .gaps import NO_RESULT, RIGHT, WRONG_VALUES, Gap, promise
from .switches import Variant, key_of

MOST_LINES = 3
"""With repairs on more lines than this, the student is told of none."""
_MARGIN = 0.5
"""A repair on another line competes if it costs at most this much more than the best."""
_BATCH = 40
_FOR_SINGLES = 0.8
"""The share of the budget after which pairs get their turn."""
_MOST_FIRST_HALVES = 4
_DEAREST_SECOND_HALF = 3
_MOST_RIVALS = 600
_DELAYS = ((0.9999, 0.0), (0.99, 0.7), (0.9, 1.2), (0.45, 1.8), (1e-6, 2.5), (0, 4.0))
"""By a statement's promise: how much later its rare changes are tried."""
_LATEST = 7.0

Confirm = Callable[[Variant], Case | bool]
"""Marks a variant in earnest. It gives True, or else a case that fails if there is one."""


def cost_of(variant: Variant) -> float:
    return sum(change.cost for change in variant)


def lines_of(variant: Variant) -> frozenset[tuple[object, int]]:
    return frozenset((change.site.unit.text.key, change.mark[0]) for change in variant)


class Search:
    """``sites`` holds the statements of each unit that may change."""

    def __init__(self, bench: Bench, sites: Sequence[list[Site]], confirm: Confirm) -> None:
        self._bench, self._units, self._confirm = bench, sites, confirm
        self._first = bench.failing[0]
        self._found: list[Variant] = []
        self._tried: set[object] = set()
        self._promise: dict[Site, float] = {}
        self._closer: list[tuple[tuple[float, ...], Change, Surveyed]] = []
        self._breaking: set[Change] = set()
        self._rivals_left = _MOST_RIVALS
        self._last_failure: Surveyed | None = None

    def repairs(self, *, is_thorough: bool) -> list[Variant]:
        """The likeliest repair, and then those on other lines that compete with it.

        Unless it is thorough, it tries only the common changes, one at a time.
        """
        bench = self._bench
        ran = [s for unit in self._units for s in unit if any(_ran(s, c) for c in bench.failing)]
        # One change cannot fix a case that never runs its statement.
        delays = {s: self._delay(s) for s in ran if all(_ran(s, c) for c in bench.failing)}
        common = [change for site in ran for change in common_changes(site)]
        common += [
            c for unit in self._units if not set(unit).isdisjoint(ran) for c in moves_of(unit)
        ]
        common.sort(key=lambda change: change.cost + delays.get(change.site, 1))
        self._try(((change,) for change in common), self._first, bench.budget)
        if is_thorough or self._found:
            self._try(self._rare(delays), self._first, _FOR_SINGLES * bench.budget)
        if is_thorough and not self._found:
            for first, on in self._first_halves():
                # A slip is often made twice in one statement.
                near = (c for c in rare_changes(first.site) if c.cost <= _DEAREST_SECOND_HALF)
                seconds = chain((c for c in common if c not in self._breaking), near)
                pairs = ((first, second) for second in seconds if not second.overlaps(first))
                self._try(pairs, on, bench.budget)
                if self._found:
                    break
        best = min(map(cost_of, self._found), default=0)
        return sorted((v for v in self._found if cost_of(v) <= best + _MARGIN), key=cost_of)

    def _delay(self, site: Site) -> float:
        """A statement is the less suspect, the more of the passing cases run it."""
        passing = [case for case in self._bench.surveyed if case.gap.level == RIGHT]
        return sum(_ran(site, case) for case in passing) / len(passing) if passing else 0

    def _rare(self, delays: dict[Site, float]) -> Iterator[Variant]:
        if self._found and min(map(cost_of, self._found)) + _MARGIN < 2.5:
            return
        ranked = []
        for site, delay in delays.items():
            own = self._promise.get(site, 0.5)
            later = next(later for least, later in _DELAYS if own >= least)
            for change in rare_changes(site):
                if change.cost + later <= _LATEST:
                    start, end = site.unit.text.span(change.old)
                    # Of two repairs on one line, the one with the smaller mark is kept.
                    ranked.append(((change.cost + later + delay / 2, end - start), change))
        ranked.sort(key=lambda pair: pair[0])
        yield from ((change,) for _, change in ranked)

    def _first_halves(self) -> Iterator[tuple[Change, Surveyed]]:
        """Changes that bring the result closer, each with a case that still fails."""
        sites: set[Site] = set()
        for _, change, on in sorted(self._closer, key=lambda closer: closer[0]):
            if change.site not in sites and len(sites) < _MOST_FIRST_HALVES:
                sites.add(change.site)
                yield change, on

    def _try(self, variants: Iterable[Variant], on: Surveyed, budget: float) -> None:
        bench, waiting = self._bench, filter(self._is_worth_trying, variants)
        size = max(1, min(_BATCH, bench.budget // (20 * on.steps + 1)))
        while bench.spent < budget and (batch := list(islice(waiting, size))):
            for variant, gap in zip(batch, bench.gaps(batch, on), strict=True):
                if len(variant) == 1:
                    self._learn(variant[0], gap)
                if gap.level == RIGHT and self._competes(variant) and bench.spent < bench.budget:
                    self._examine(variant, on)

    def _is_worth_trying(self, variant: Variant) -> bool:
        if not self._competes(variant):
            return False
        key = key_of(variant)
        if key in self._tried:
            return False
        self._tried.add(key)
        self._rivals_left -= bool(self._found)
        return self._rivals_left >= 0

    def _competes(self, variant: Variant) -> bool:
        if not self._found:
            return True
        cost = cost_of(variant)
        if cost > min(map(cost_of, self._found)) + _MARGIN:
            return False
        same = (found for found in self._found if lines_of(found) == lines_of(variant))
        is_full = sum(cost_of(found) <= cost for found in self._found) > MOST_LINES
        return not is_full and all(cost < cost_of(found) for found in same)

    def _learn(self, change: Change, gap: Gap) -> None:
        before = self._first.gap
        if gap.level != NO_RESULT or before.level == NO_RESULT:
            so_far = self._promise.get(change.site, 0)
            self._promise[change.site] = max(so_far, promise(before, gap))
        if gap.level > max(before.level, WRONG_VALUES):
            self._breaking.add(change)
        is_halved = gap.rank == before.rank and gap.size < before.size / 2
        if gap.level != RIGHT and (gap.rank < before.rank or is_halved):
            self._closer.append(((*gap.rank, change.cost, gap.size), change, self._first))

    def _examine(self, variant: Variant, passed: Surveyed) -> None:
        """The other small cases come first, since marking in earnest takes a worker of its own."""
        bench = self._bench
        others = [case for case in bench.surveyed if case is not passed]
        failure = bench.first_failure(variant, self._sharpest_first(others))
        if failure is not None:
            self._last_failure = failure
            if len(variant) == 1 and failure.gap.level != RIGHT:
                self._closer.append(((RIGHT, 0, variant[0].cost, 0), variant[0], failure))
            return
        bench.charge_for_worker()
        verdict = self._confirm(variant)
        if verdict is True:
            self._found = [v for v in self._found if lines_of(v) != lines_of(variant)] + [variant]
        elif isinstance(verdict, Case):
            bench.add(verdict)

    def _sharpest_first(self, cases: list[Surveyed]) -> list[Surveyed]:
        """The case that refuted the last variant, and then the largest."""
        return sorted(cases, key=lambda case: case is self._last_failure)[::-1]


def _ran(site: Site, case: Surveyed) -> bool:
    """Top-level statements that a function needs have run before it."""
    unit = site.unit
    if unit.name is None and unit.after:
        return True
    return any((*unit.text.key, line) in case.lines for line in site.lines)
