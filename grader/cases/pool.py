"""Draws many inputs quickly, and makes the coincidences at which programs break common.

Nothing here edits an input. It only answers the questions that the author's strategies ask ("an
integer from 0 to 9?"), so their maps, filters and dependent draws all hold.
"""

import math
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random
from typing import Any

from hypothesis.control import BuildContext
from hypothesis.errors import StopTest
from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.internal.entropy import deterministic_PRNG

from ..model import wire
from ..scheme.items import Function
from . import drawing
from .drawing import Inputs

_MOST_REPEATS = 30
"""So many repeats or refusals in a row show that the strategies have little more to give."""
_MOST_CHOICES = 5000
_DEEPEST = 80
_DECK = 256
"""A range up to this long is dealt like cards, so that every value comes before any repeats."""
_FAR = 10**6
"""Where a range with no end is cut off."""
_CLASSES = (string.ascii_lowercase, string.ascii_uppercase, string.digits, string.punctuation, " ")
_END_CHARACTERS = "azAZ09 "


@dataclass(frozen=True)
class _Style:
    """How one input is drawn. The first two are the chances for each of its numbers."""

    special: float = 0
    again: float = 0
    zeros: int = 0
    """How many of the first numbers are 0, as a pivot and perhaps its index are."""
    constants: bool = False
    """Whether to go through the reference's constants and their neighbours, while any are left."""
    small: bool = False
    long: bool = False
    echo: bool = False
    """Whether an argument copies the choices of the one before it."""


_STYLES = (
    _Style(constants=True),
    _Style(special=0.2, again=0.2),
    _Style(again=0.7, long=True),
    _Style(special=0.15, long=True),
    _Style(zeros=1),
    _Style(special=0.8),
    _Style(small=True),
    _Style(again=0.4),
    _Style(constants=True),
    _Style(special=0.4),
    _Style(zeros=2, long=True),
    _Style(constants=True),
    _Style(special=0.1, echo=True),
    _Style(),
)


@dataclass
class _Source:
    """What the draws of one pool share."""

    random: Random
    constants: Sequence[float | str]
    decks: dict[tuple[int, ...], list[int]] = field(default_factory=dict)
    untried: dict[tuple[float, ...], list[float]] = field(default_factory=dict)
    rescalings: set[Any] = field(default_factory=set)
    """The code of each ``map`` that has turned an integer into a number, as ``numbers`` does."""

    def __post_init__(self) -> None:
        self.words = [value for value in self.constants if isinstance(value, str)]
        self.numbers = [value for value in self.constants if not isinstance(value, str)]


def draw_pool(
    item: Function,
    seed: int,
    count: int,
    constants: Sequence[float | str] = (),
    known: Sequence[Inputs] = (),
) -> list[Inputs]:
    """Up to ``count`` inputs that are not ``known``. Some hold ``constants``, or neighbours."""
    if not count:
        return []
    source = _Source(Random(f"pool/{seed}/{item.name}"), constants)
    parts = drawing.parts(item)
    pool: list[Inputs] = []
    seen = set(map(_key, known))
    repeats = 0
    with drawing.reproducibly(), deterministic_PRNG():
        for turn in range(3 * count + _MOST_REPEATS):
            if len(pool) == count or repeats == _MOST_REPEATS:
                break
            repeats += 1
            data = _Choices(source, _STYLES[turn % len(_STYLES)])
            try:
                with BuildContext(data, wrapped_test=draw_pool):
                    inputs = drawing.merged(item, list(data.draw_each(parts)))
                if (key := _key(inputs)) not in seen and drawing.is_sensible(inputs):
                    pool.append(inputs)
                    seen.add(key)
                    repeats = 0
            except (Exception, StopTest):
                continue  # A filter refused it, or the strategy fails on so rare a choice.
    return pool


def _key(inputs: Inputs) -> bytes:
    return wire.pack(sorted(inputs.items()))


class _Choices(ConjectureData):
    """Stands in for Hypothesis's record of one draw, and keeps nothing that shrinking needs."""

    def __init__(self, source: _Source, style: _Style) -> None:
        super().__init__(random=source.random)
        self._source, self._style, self._dice = source, style, source.random
        self._numbers: list[float] = []
        self._zeros = style.zeros
        self._texts: list[str] = []
        self._by_range: dict[tuple[int, int], list[int]] = {}
        self._made: list[Any] = []
        self._echo: Iterator[Any] = iter(())

    def draw_each(self, strategies: Sequence[Any]) -> Iterator[Any]:
        for strategy in strategies:
            start = len(self._made)
            yield self.draw(strategy)
            if self._style.echo and len(self._made) > start:
                self._echo = iter(self._made[start:])

    def draw(self, strategy: Any, observe_as: str | None = None) -> Any:
        strategy.validate()
        if strategy.is_empty or self.depth > _DEEPEST or len(self._made) > _MOST_CHOICES:
            self.mark_invalid()
        while hasattr(strategy, "wrapped_strategy"):
            strategy = strategy.wrapped_strategy
        mapping = getattr(getattr(strategy, "pack", None), "__code__", None)
        bounds = mapping and drawing.bounds(strategy.mapped_strategy)
        if bounds and mapping in self._source.rescalings:
            value = self._rescaled(strategy.pack, *bounds)
        else:
            self.depth += 1
            try:
                value = strategy.do_draw(self)
            finally:
                self.depth -= 1
        if type(value) in (int, float) and abs(value) < 1e300:
            self._numbers.append(value)
            if bounds:
                self._source.rescalings.add(mapping)
        return value

    def start_span(self, label: int) -> None:
        self.depth += 1

    def stop_span(self, *, discard: bool = False) -> None:
        self.depth -= 1

    def draw_boolean(self, p: float = 0.5, *, forced: bool | None = None, **_: Any) -> bool:
        if forced is not None or not 0 < p < 1:
            return p >= 1 if forced is None else forced
        if type(value := next(self._echo, None)) is not bool:
            # Any chance but a half is a collection's chance of one more element.
            value = self._dice.random() < ((1 + p) / 2 if self._style.long and p != 0.5 else p)
        self._made.append(value)
        return value

    def draw_integer(
        self,
        min_value: int | None = None,
        max_value: int | None = None,
        *,
        forced: int | None = None,
        **_: Any,
    ) -> int:
        if forced is not None:
            return forced
        low = min(max_value or 0, 0) - _FAR if min_value is None else min_value
        return self._integer(low, max(low, 0) + _FAR if max_value is None else max_value)

    def draw_float(
        self,
        min_value: float = -math.inf,
        max_value: float = math.inf,
        *,
        smallest_nonzero_magnitude: float = 0,
        **_: Any,
    ) -> float:
        low = max(min_value, min(max_value, 0) - _FAR)
        high = min(max_value, max(low, 0) + _FAR)
        value = self._wish(low, high, (), 1)
        if value is None or not low <= value <= high:
            reach = 3 if self._style.small else self._dice.choice((10, 1000, math.inf))
            origin = min(max(0, low), high)
            value = self._dice.uniform(max(low, origin - reach), min(high, origin + reach))
            short = round(value, self._dice.randrange(4))
            value = short if low <= short <= high else min(max(value, low), high)
        value = float(value) + 0.0  # Never -0.0, unless the range ends there.
        if 0 < abs(value) < smallest_nonzero_magnitude or not math.isfinite(value):
            self.mark_invalid()
        self._made.append(value)
        return max_value if value == max_value else value

    def draw_string(
        self, intervals: Any, *, min_size: int = 0, max_size: int = _FAR, **_: Any
    ) -> str:
        alphabet, dice = _alphabet(intervals.intervals), self._dice
        text = self._wished_text()
        if text is None or not min_size <= len(text) <= max_size or set(text) - set(alphabet):
            extra = dice.randint(0, 3 if self._style.small else 12 if self._style.long else 8)
            size = min_size + extra % (max_size - min_size + 1) if alphabet else 0
            kinds = "".join(dice.sample(_CLASSES, dice.randint(1, 3)))
            narrow = [c for c in kinds if c in alphabet] if size > 1 and dice.random() < 0.5 else []
            text = ""
            for _place in range(size):
                text += self._character(alphabet, narrow or alphabet, text)
        self._texts.append(text)
        self._made.append(text)
        return text

    def _rescaled(self, pack: Any, low: int, high: int) -> Any:
        """Aim as if the map were a straight line. If it is not, the draw is merely ordinary."""
        try:
            step = (pack(high) - pack(low)) / (high - low)
            offset = pack(low) - step * low
            is_line = 0 < abs(step) < math.inf
        except Exception:
            is_line = False
        return pack(self._integer(low, high, offset, step) if is_line else self._integer(low, high))

    def _integer(self, low: int, high: int, offset: float = 0, step: float = 1) -> int:
        """One that stands for the number ``offset + step * integer``."""
        earlier = self._by_range.setdefault((low, high), [])
        echo = next(self._echo, None)
        ends = offset + step * low, offset + step * high
        wish = self._wish(*ends, [offset + step * n for n in earlier[-8:]], step)
        if wish is not None:
            value = round(wish if (offset, step) == (0, 1) else (wish - offset) / step)
        else:
            value = echo if type(echo) is int else low - 1
        if not low <= value <= high:
            value = self._ordinary(low, high, min(max(round(-offset / step), low), high))
        earlier.append(value)
        self._made.append(value)
        return value

    def _ordinary(self, low: int, high: int, origin: int) -> int:
        dice = self._dice
        if self._style.small:
            return dice.randint(max(low, origin - 3), min(high, origin + 3))
        if high - low < _DECK:
            deck = self._source.decks.setdefault((len(self._made), low, high), [])
            if not deck:
                deck += dice.sample(range(low, high + 1), high - low + 1)
            return deck.pop()
        # Short numbers are as likely as long ones.
        reach = 2 ** dice.randint(3, (high - low).bit_length() + 1)
        return dice.randint(max(low, origin - reach), min(high, origin + reach))

    def _wish(self, low: float, high: float, alike: Sequence[float], step: float) -> float | None:
        """A number worth trying, which may lie outside the range. None leaves it to chance."""
        dice, style, seen = self._dice, self._style, self._numbers
        if self._zeros and min(low, high) <= 0 <= max(low, high):
            self._zeros -= 1
            return 0
        roll = dice.random()
        if style.constants and roll < 0.7:
            return self._next_constant(min(low, high), max(low, high), step)
        if roll < style.again and (earlier := dice.choice((alike, seen)) or alike or seen):
            return dice.choice((min(earlier), max(earlier), earlier[-1], dice.choice(earlier)))
        if roll < 1 - style.special:
            return None
        beside = dice.choice((-step, 0, 0, step))
        wishes = [0, 0, 0, dice.choice((1, -1, 2)), low, high, dice.choice((low, high)) + beside]
        if high > 20:
            wishes.append(10 ** dice.randint(1, len(str(int(high))) - 1) + beside)
        if self._source.numbers:
            constant = dice.choice(self._source.numbers)
            wishes += [constant + beside] * 3 + [constant * dice.choice((-1, 2, 3, 5)) + beside]
        if seen:
            other = dice.choice(seen)
            wishes += [other + beside, other * dice.choice((-1, 2, 3))]
        return dice.choice([w for w in wishes if min(low, high) <= w <= max(low, high)] or [low])

    def _next_constant(self, low: float, high: float, step: float) -> float | None:
        """The largest first, since chance finds the small ones anyway."""
        place, untried = (len(self._made), low, high), self._source.untried
        if place not in untried:
            constants = sorted(self._source.numbers, key=abs)
            near = (constant + beside for constant in constants for beside in (-step, step, 0))
            untried[place] = [value for value in near if low <= value <= high]
        return untried[place].pop() if untried[place] else None

    def _wished_text(self) -> str | None:
        dice, style = self._dice, self._style
        if type(echo := next(self._echo, None)) is str:
            return echo
        roll = dice.random()
        if roll < style.again and self._texts:
            text = dice.choice(self._texts)
            cut, other = dice.randint(0, len(text)), dice.choice(self._texts)
            likes = (text[:cut], text[cut:], text[1:-1], text[::-1], text.swapcase())
            return dice.choice((text, text, text + other[:1], other[-1:] + text, *likes))
        if roll > 1 - style.special / 2 and self._source.words:
            return dice.choice(self._source.words)
        return None

    def _character(self, alphabet: str, usual: Sequence[str], before: str) -> str:
        dice, roll = self._dice, self._dice.random()
        if roll < self._style.again and before:
            return dice.choice(before)
        if roll > 1 - self._style.special:
            wish = dice.choice(dice.choice([_END_CHARACTERS, *filter(None, self._source.words)]))
            if wish in alphabet:
                return wish
        return usual[self._ordinary(0, len(usual) - 1, 0)]


@lru_cache(64)
def _alphabet(intervals: Sequence[tuple[int, int]]) -> str:
    """Of a large alphabet, only what is easy to read in feedback."""
    codes = [code for low, high in intervals for code in range(low, min(high, low + _DECK) + 1)]
    readable = [code for code in codes if 32 <= code < 127]
    return "".join(map(chr, codes if len(codes) <= _DECK else readable or codes[:_DECK]))
