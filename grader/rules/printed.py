"""Judge what a function prints, or returns, by the numbers in it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import SchemeError
from ..model.messages import Message
from .base import Judge, Observation, Verdict

MOST_NUMBERS = 5000
MOST_CHANCE = 0.2
"""Numbers that would hit this share of all values of about the right size are a flood."""
NAMED = 3
"""How many missing numbers the feedback names."""

_COLOURS = re.compile(r"\x1b\[[0-9;]{0,40}m")
_PLAIN = str.maketrans("−–⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "---+0123456789")
# Digits within a name, as in A1 or float64, are no number; nor is the hyphen of 3-4 a sign.
_NUMBER = re.compile(
    r"""(?:(?<![A-Za-z_-])(?P<minus>-)|(?<![A-Za-z_0-9.])|(?<=\.\.)(?=\d))
    (?=\.?\d)(?P<whole>\d*)(?:\.(?P<decimals>\d*))?
    (?:(?:[eEdD]|[ ]?[x×*·][ ]?10(?:\^|\*\*|(?=-))[{(]?)(?P<power>[+-]?\d{1,3})(?!\d))?""",
    re.VERBOSE | re.ASCII,
)


class PrintedNumber(NamedTuple):
    text: str
    value: float
    step: float
    """The worth of its last digit."""
    digits: int
    """Significant ones."""


def printed_numbers(text: Any) -> list[PrintedNumber]:
    """The numbers in a text, up to one more than ``MOST_NUMBERS``."""
    if not isinstance(text, str):
        return []
    numbers = []
    for found in islice(
        _NUMBER.finditer(_COLOURS.sub("", text).translate(_PLAIN)), MOST_NUMBERS + 1
    ):
        whole, decimals, power = found["whole"], found["decimals"] or "", int(found["power"] or 0)
        value = float(f"{found['minus'] or ''}0{whole}.{decimals}e{power}")
        step = float(f"1e{power - len(decimals)}")
        if math.isfinite(value) and math.isfinite(step):
            numbers.append(
                PrintedNumber(found[0][:30], value, step, len((whole + decimals).lstrip("0")))
            )
    return numbers


@dataclass(frozen=True)
class Numbers(Judge):
    """Each expected number must be among those printed, and earns an equal share.

    Any layout will do, and a number may be rounded or cut short. The expected data maps each
    number's name, as feedback should say it, to its value. Where the brief can be read in several
    ways, give a list of such mappings: the best counts.

    >>> grader.Numbers().judge("error = 1.23e-02", {"the error": 0.012345}).share == 1
    True
    """

    observes: ClassVar[Observation] = "printed"

    digits: int = 3
    """The fewest significant digits that count. In a table with a fixed number of decimals, the
    small entries count if the largest has more digits than this."""
    tolerance: float = 1e-6
    """Relative, on top of the rounding in print."""
    zero: float = 0
    """The level of rounding errors: differences up to this size mean nothing."""
    quoted: Sequence[str] = ()
    """Values as the brief prints them. They can be typed in, so only more digits count."""

    def __post_init__(self) -> None:
        if self.digits < 1 or not (self.tolerance >= 0 and self.zero >= 0):
            raise SchemeError("Numbers needs digits >= 1, tolerance >= 0 and zero >= 0.")
        if isinstance(self.quoted, str) or any(len(printed_numbers(q)) != 1 for q in self.quoted):
            raise SchemeError('Write the quoted numbers as texts, such as quoted=["1.50", "2.25"].')

    def expect(self, reference: Any) -> dict[str, float]:
        """Every number printed with decimals or a power of ten: whole numbers are only labels."""
        values = [n.value for n in printed_numbers(reference) if not _is_whole(n)]
        if not values:
            raise SchemeError(
                "The reference prints no decimal number: print one, or give expected=."
            )
        return {f"number {place}": value for place, value in enumerate(values, start=1)}

    def imitate(self, expected: Any) -> str:
        reading = expected if isinstance(expected, dict) else expected[0]
        return "\n".join(f"{value:.15e}" for value in reading.values())

    def judge(self, got: Any, expected: Any) -> Verdict:
        numbers = printed_numbers(got)
        if not numbers:
            words = "No number was printed or returned: the results may be in the report."
            return Verdict(0, "No number was printed or returned.", Message("no-numbers", words))
        if len(numbers) > MOST_NUMBERS:
            return _flood()
        numbers.sort(key=lambda number: number.step)
        readings = [expected] if isinstance(expected, dict) else expected
        verdicts = [self._verdict(numbers, reading) for reading in readings]
        return max(verdicts, key=lambda verdict: (verdict.share, verdict.doubt is not None))

    def _verdict(self, numbers: list[PrintedNumber], expected: dict[str, float]) -> Verdict:
        largest = max(abs(value) for value in expected.values())
        quoted = self._quoted_steps(expected)
        fitting = {
            name: [place for place, number in enumerate(numbers) if self._fits(number, value)]
            for name, value in expected.items()
        }
        counting = {
            name: [
                place
                for place in places
                if self._is_precise(numbers[place], expected[name], largest)
                and numbers[place].step < quoted.get(name, math.inf)
            ]
            for name, places in fitting.items()
        }
        found = _pair(counting, len(numbers))
        spare = [number for place, number in enumerate(numbers) if place not in found.values()]
        if any(_chance(numbers[place], spare) > MOST_CHANCE for place in found.values()):
            return _flood()
        if largest > self.zero and all(self._is_free(numbers[p]) for p in found.values()):
            found = {}
        missing = [name for name in expected if name not in found]
        if not missing:
            return Verdict(1, "Every number asked for is there.")
        faults = [self._fault(name, expected[name], spare, name in quoted) for name in missing]
        reasons = [f"Found {len(found)} of the {len(expected)} expected numbers."] if found else []
        reasons += [reason for reason, _ in faults[:NAMED]]
        if len(missing) > NAMED:
            reasons.append(f"Others wrong or missing: {len(missing) - NAMED}.")
        doubt = next((doubt for _, doubt in faults if doubt), None)
        return Verdict(len(found) / len(expected), " ".join(reasons), doubt=doubt)

    def _fits(self, number: PrintedNumber, value: float) -> bool:
        slack = self.tolerance * abs(value) + self.zero
        if abs(number.value - value) <= slack:
            return True
        if _is_whole(number) and number.digits < self.digits:  # a label or a count
            return False
        short = (value - number.value) * math.copysign(1, value)
        return -number.step / 2 - slack <= short < number.step + slack

    def _is_precise(self, number: PrintedNumber, value: float, largest: float) -> bool:
        return (
            number.digits >= self.digits
            or number.step <= largest * 10**-self.digits
            # Python prints a half as 0.5, however well it is known.
            or abs(number.value - value) <= self.tolerance * abs(value) + self.zero
        )

    def _is_free(self, number: PrintedNumber) -> bool:
        """Zeros and quoted values may be right, but alone they show no work."""
        return abs(number.value) <= self.zero or number.text in self.quoted

    def _quoted_steps(self, expected: dict[str, float]) -> dict[str, float]:
        """The last digit that the brief prints of each value, if this is the reading it quotes."""
        steps = {}
        for quote in (printed_numbers(text.lstrip("-"))[0] for text in self.quoted):
            names = [name for name, value in expected.items() if self._fits(quote, abs(value))]
            if not names:
                return {}
            steps.update(dict.fromkeys(names, quote.step))
        return steps

    def _fault(
        self, name: str, value: float, spare: list[PrintedNumber], quoted: bool
    ) -> tuple[str, Message | None]:
        """Why a number does not count, and any doubt about it."""
        for number in spare:
            if abs(value) > self.zero and self._fits(number, value):
                reason = f"For {name}, {number.text} has too few digits to check. Print more."
                if quoted or number.text in self.quoted:
                    words = f"{number.text} may be computed, or copied from the brief."
                    return reason, Message("maybe-quoted", words, number=number.text)
                words = f"{number.text} fits {name}, but has too few digits to be sure."
                return reason, Message("few-digits", words, number=number.text)
            if (
                number.digits >= self.digits
                and abs(value) > self.zero
                and self._fits(number, -value)
            ):
                return f"For {name}, {number.text} has the wrong sign.", None
        reason = f"For {name}, {value:.6g} is not printed"
        near = [n for n in spare if not _is_whole(n) and abs(n.value - value) < abs(value) / 10]
        if not near:
            return f"{reason}.", None
        nearest = min(near, key=lambda number: abs(number.value - value))
        return f"{reason}; the nearest is {nearest.text}.", None


def _is_whole(number: PrintedNumber) -> bool:
    return number.text.lstrip("-").isdigit()


def _flood() -> Verdict:
    reason = (
        "So many numbers are printed that some could be right by chance. Print only the answers."
    )
    words = "The output is a flood of numbers, in which a person may still find the answers."
    return Verdict(0, reason, Message("too-many-numbers", words))


def _chance(number: PrintedNumber, others: list[PrintedNumber]) -> float:
    """The share of values from half to twice this one that others as precise would have hit."""
    size = abs(number.value)
    near = {
        other.value: other.step
        for other in others
        if other.step <= number.step and size / 2 <= abs(other.value) <= 2 * size
    }
    near.pop(number.value, None)
    return sum(near.values()) / size if size and len(near) > 10 else 0


def _pair(candidates: dict[str, list[int]], count: int) -> dict[str, int]:
    """Give as many names as possible a number of their own. Early names and places go first."""
    firsts = {name: places[0] for name, places in candidates.items() if places}
    if len(set(firsts.values())) == len(firsts):  # As is usual, which saves a slow import.
        return firsts
    from scipy.optimize import linear_sum_assignment

    names = list(candidates)
    worth = np.zeros((len(names), count))
    for row, places in enumerate(candidates.values()):
        worth[row, places] = (len(names) - row) * worth.size - np.array(places)
    pairs = zip(*linear_sum_assignment(worth, maximize=True), strict=True)
    return {names[row]: int(place) for row, place in pairs if worth[row, place]}
