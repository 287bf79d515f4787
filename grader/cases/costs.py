"""How many cases an item can afford, by counting and never by the clock."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.values import Formula, Made, is_sparse
from ..scheme.items import Function
from .drawing import Inputs

# Each budget is divided by the cost of the item's usual case, to give a number of cases.
# Where there are two values, the greater is for an item whose inputs or code have structure.
_FOR_CASES = 8000
_MOST_CASES = {True: 100, False: 50}
_FOR_TELLING = {True: 3500, False: 1600}
"""For cases with a trait that no other has."""
_SEARCH = 2
"""Looking for those costs about as much as so many cases."""
_FOR_RUNS, _TOO_FEW_RUNS = 12_000, 16
_POOL_PER_CASE = 5
_LARGEST_POOL = {True: 300, False: 60}
_CALL = 40
_OBJECT = 50
"""An array or a function among the data means calls to NumPy, which each cost many lines."""
_FREE = 1e6
"""So many operations take even slow code well under a second."""
_MORE = 0.5
"""Beyond that, the share by which the added cases may lengthen a slow program's run."""
_HUGE = 10**300

Measures = tuple[Inputs, Any, int]
"""A case's inputs, its expected value, and the lines that the reference ran."""


@dataclass(frozen=True)
class Counts:
    firm: int
    """The plain cases that stay, whatever the pool holds."""
    least: int
    """The cases that there must be, if the strategies have so many."""
    enough: int
    most: int
    """Beyond ``enough``, a case must show a coincidence or a branch that no other does."""
    pool: int
    runs: int
    """How many of the pool the reference may run on, just to see which ways it goes."""


def counts_for(
    item: Function, plain: Sequence[Measures], sound: int, pinned: int, *, has_structure: bool
) -> Counts:
    """Of the ``plain`` cases, ``sound`` were not dropped, and the first ``pinned`` must stay."""
    usual = statistics.mean(_cost(*case) for case in plain)
    least, limit = max(item.cases, len(plain)), _MOST_CASES[has_structure]
    telling = max(0, int(_FOR_TELLING[has_structure] / usual) - _SEARCH)
    # What a figure costs a student cannot be counted, nor what expected= stands in for.
    if item.has_own_count or item.observes == "figures" or item.expected is not None:
        firm, enough, most = min(sound, max(pinned, sound // 2, sound - telling)), least, least
    else:
        affordable = int(_FOR_CASES / usual) if item.patience <= 1 else 0
        firm, enough = sound, max(least, min(affordable, limit))
        most = max(enough, min(least + telling, limit))
    owed = least - sound
    pool = min(_POOL_PER_CASE * (most - firm - owed), _LARGEST_POOL[has_structure]) + 2 * owed
    return Counts(firm, least, enough, most, pool, max(0, int(_FOR_RUNS / usual) - _TOO_FEW_RUNS))


def _cost(inputs: Inputs, expected: Any, steps: int) -> int:
    """Of planning and marking one case with ordinary code, very roughly in microseconds."""
    return _CALL + steps // 2 + sum(_weights((inputs, expected)))


class Allowance:
    """Keeps the added cases from taking right but slow code past the time limit.

    Nothing says how slow such code is, so each of several guesses has its own allowance.
    """

    def __init__(self, cases: Sequence[Measures]) -> None:
        totals = np.sum([_slow_work(*case) for case in cases], axis=0)
        self._left = np.maximum(_FREE, _MORE * totals)

    def covers(self, inputs: Inputs, expected: Any = None, steps: int = 0) -> bool:
        # No one case may use up what many smaller ones could share.
        return bool((2 * _slow_work(inputs, expected, steps) <= self._left).all())

    def spend(self, inputs: Inputs, expected: Any, steps: int) -> None:
        self._left -= _slow_work(inputs, expected, steps)


def _slow_work(inputs: Inputs, expected: Any, steps: int) -> Any:
    values = inputs.values()
    length = sum(len(value) for value in values if isinstance(value, str | list | tuple))
    guesses = (
        steps**2,  # A loop within each of the reference's.
        sum(_weights((inputs, expected), each=0)) ** 1.5,  # Loops where it multiplies matrices.
        max(map(_whole, values), default=0),  # Counting up to an argument, where it has a formula.
        _whole(expected),  # Recursion that adds up its result one by one, as for Fibonacci numbers.
        2 ** min(length, 900),  # Recursion that tries every subset.
    )
    return np.array([float(guess) for guess in guesses])


def _whole(value: Any) -> int:
    return min(abs(value), _HUGE) if isinstance(value, int) else 0


def _weights(value: Any, each: int = _OBJECT) -> Iterator[int]:
    if isinstance(value, dict | list | tuple | set | frozenset):
        for child in dict.values(value) if isinstance(value, dict) else value:
            yield from _weights(child, each)
    elif isinstance(value, np.ndarray) or is_sparse(value):
        yield each + int(value.size)
    elif isinstance(value, Made):
        yield 4 * each
        yield from _weights(value.args, each)
    else:
        yield each if isinstance(value, Formula) else len(value) if isinstance(value, str) else 1
