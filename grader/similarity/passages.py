"""Turns the fingerprints that two students share into line ranges on both sides."""

from collections.abc import Iterator

import numpy as np

from .fingerprints import RUN, Fingerprints
from .pairs import Lines, Match
from .tokens import Integers, Tokens

_MOST_REPEATS = 4
"""A run that one student repeats is tried in only so many places."""


class Passages:
    def __init__(self, tokens: Tokens, prints: Fingerprints) -> None:
        self._tokens, self._prints = tokens, prints
        owners = np.arange(prints.held.shape[0] + 1)
        self._bounds = np.searchsorted(tokens.owner[prints.start], owners)

    def between(self, first: int, second: int) -> tuple[Match, ...]:
        part, place = self._tokens.part, self._tokens.place
        passages: list[list[int]] = []
        for a, b, a_end, b_end in sorted(self._stretches(first, second)):
            if passages:
                last, other_last = passages[-1][2:]
                # A small edit does not end a passage.
                if (
                    max(abs(a - last), abs(b - other_last)) <= RUN
                    and b_end > other_last
                    and (part[a], part[b]) == (part[last], part[other_last])
                    and (place[a], place[b]) == (place[last], place[other_last])
                ):
                    passages[-1][2:] = a_end, b_end
                    continue
            passages.append([a, b, a_end, b_end])
        return tuple(Match(self._lines(a, x), self._lines(b, y)) for a, b, x, y in passages)

    def _stretches(self, first: int, second: int) -> Iterator[tuple[int, int, int, int]]:
        """The first and last tokens of equal code on both sides. The longest has first choice."""
        is_given, place = self._prints.is_given, self._tokens.place
        starts, shifts = self._equal_runs(first, second)
        is_new = (np.diff(starts, prepend=-RUN) >= RUN) | (np.diff(shifts, prepend=0) != 0)
        begins, ends = starts[is_new], starts[np.roll(is_new, -1)] + RUN
        taken: set[int] = set()
        for begin, end, shift in sorted(
            zip(begins.tolist(), ends.tolist(), shifts[is_new].tolist(), strict=True),
            key=lambda stretch: stretch[0] - stretch[1],
        ):
            own = begin + np.flatnonzero(~is_given[begin:end])
            free = [at for at in own.tolist() if at not in taken and at + shift not in taken]
            if 2 * len(free) <= len(own):
                continue
            taken.update(free, [at + shift for at in free])
            cells = place[free] + place[np.add(free, shift)]
            cuts = (np.flatnonzero(cells[1:] != cells[:-1]) + 1).tolist()
            for start, stop in zip([0, *cuts], [*cuts, len(free)], strict=True):
                yield free[start], free[start] + shift, free[stop - 1], free[stop - 1] + shift

    def _equal_runs(self, first: int, second: int) -> tuple[Integers, Integers]:
        """Where each starts in the first's code, and how much later in the second's."""
        start, number = self._prints.start, self._prints.number
        ours, theirs = (np.arange(*self._bounds[owner : owner + 2]) for owner in (first, second))
        theirs = theirs[np.argsort(number[theirs], kind="stable")]
        low = np.searchsorted(number[theirs], number[ours], "left")
        high = np.searchsorted(number[theirs], number[ours], "right")
        run, repeat = np.nonzero(np.arange(_MOST_REPEATS) < (high - low)[:, None])
        starts = start[ours[run]]
        shifts = start[theirs[low[run] + repeat]] - starts
        order = np.lexsort((starts, shifts))
        return starts[order], shifts[order]

    def _lines(self, first: int, last: int) -> Lines:
        place, line = self._tokens.places[self._tokens.place[first]], self._tokens.line
        return Lines(place.file, place.cell, int(line[first]), int(line[last]))
