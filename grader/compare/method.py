"""Judges how a result was reached, by counts and never by the clock."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, leaves
from ..cases.plan import Case, PlannedItem
from ..sandbox.replies import Breach, Watched

_SLACK = 3
"""A line may run this many times as often as the reference's busiest one."""
_FOLLOWS = 0.8
"""The correlation from which a count is taken to follow a size."""
_LONG = 8


def breaches(
    planned: PlannedItem, cases: Sequence[Case], seen: Sequence[Watched]
) -> list[Breach | None]:
    """For each case, what its call did that the brief does not allow."""
    loops = planned.vectorised and _loops_over_data(cases, [watched.steps for watched in seen])

    def breach(case: Case, watched: Watched) -> Breach | None:
        if watched.forbidden is not None:
            name, place, code = watched.forbidden
            return Breach("forbidden", f"It uses {name}, which is not allowed here.", place, code)
        for name, most in case.evaluations.items():
            if (count := watched.evaluations.get(name, 0)) > most:
                reason = f"It evaluates {name} {count:,} times, but at most {most:,} are allowed."
                return Breach("evaluations", reason)
        if loops and watched.loop is not None and watched.steps > _SLACK * case.steps:
            reason = (
                f"It loops over the data in Python: one line runs {watched.steps:,} times for "
                "this input. Use operations on whole arrays."
            )
            return Breach("loop", reason, *watched.loop)
        return None

    return [breach(case, watched) for case, watched in zip(cases, seen, strict=True)]


def _loops_over_data(cases: Sequence[Case], steps: list[int]) -> bool:
    """Whether the busiest line's count follows a size of the input."""
    sizes = [_sizes(case) for case in cases]
    shared = set(sizes[0]).intersection(*sizes)
    columns = [np.array([own[key] for own in sizes], float) for key in shared]
    if not any(np.ptp(column) for column in columns):
        lengths = [int(column[0]) for column in columns if column[0] >= _LONG]
        return any(
            min(steps) >= length - 2 and min(steps) % length in (0, length - 1, length - 2)
            for length in lengths
        )
    varying = [column for column in columns if np.ptp(column)]
    return np.ptp(steps) >= _SLACK and any(
        np.corrcoef(column, steps)[0, 1] > _FOLLOWS for column in varying
    )


def _sizes(case: Case) -> dict[Any, int]:
    sizes: dict[Any, int] = {}
    for path, leaf in leaves((case.arguments, case.expected)):
        if type(leaf) is int and path[0] == 0:
            sizes[path] = leaf
        elif (numbers := as_numbers(leaf)) is not None and numbers.shape:
            sizes |= {(path, axis): length for axis, length in enumerate(numbers.shape)}
            sizes[path] = int(np.prod(numbers.shape))
    return sizes
