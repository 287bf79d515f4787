"""Finds what the failing inputs share and the passing ones lack."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ..compare.runs import Run, Trial
from .traits import INTRICATE, USUAL, Trait, measures_of, parts_of, traits_of, with_options

_CHANCE = 0.01
_FAILING_SHARE = 2 / 3
"""Of the inputs that meet a condition. With fewer, it says too little about the fault."""
_WIDEST = 3 / 4
"""A condition that more of the inputs meet is worth saying only if it fits exactly."""


def condition_of_failure(run: Run, further: Sequence[Trial] = ()) -> str | None:
    """Words that follow "It fails only when", and that hold for every failing input.

    ``further`` trials can refute a condition. They are no evidence for one, because the search
    for a small input chose them to be alike.
    """
    planned, trials = run.planned, [*run.trials, *further]
    if planned.is_random or not 0 < len(run.failures) < len(run.trials) == len(run.cases):
        return None
    if any(trial.is_undecided for trial in trials):
        return None
    inputs = with_options([parts_of(t.case.by_name(planned.parameters)) for t in trials])
    # A set of trials is an int, with one bit for each.
    failing = sum(1 << n for n, trial in enumerate(trials) if not trial.passed)
    drawn = (1 << len(run.trials)) - 1
    traits: dict[Trait, int] = defaultdict(int)
    for n, (parts, trial) in enumerate(zip(inputs, trials, strict=True)):
        for trait in traits_of(parts):
            traits[trait] |= 1 << n
        if isinstance(trial.outcome, bool) and isinstance(trial.case.expected, bool):
            traits[INTRICATE, f"the right answer is {trial.case.expected}"] |= 1 << n
    bounds = dict(_bounds([measures_of(parts) for parts in inputs]))

    # Some bound always fits the failures loosely, so one counts only where it fits exactly.
    fitting = {trait: met for trait, met in traits.items() if not failing & ~met}
    fitting |= {trait: met for trait, met in bounds.items() if met == failing}
    if not fitting:
        return None

    def merit(trait: Trait) -> tuple[bool, float, int, int, str]:
        """An exact fit comes first. Otherwise a less simple trait must fit clearly better."""
        (rank, words), size = trait, fitting[trait].bit_count()
        return fitting[trait] != failing, size * 1.2**rank, trait in bounds, len(words), words

    best = min(fitting, key=merit)
    failures, size = len(run.failures), (fitting[best] & drawn).bit_count()
    if failures < size and (failures < _FAILING_SHARE * size or size > _WIDEST * len(run.trials)):
        return None
    # To name the one input that fails is no guess about others.
    if size == 1 == len(inputs[0]) and best[1].endswith(("is empty", "is 0")):
        return best[1]
    # How likely failures at random are to fit any of the conditions this well, at most.
    sizes = (met.bit_count() for met in {m & drawn for m in (*traits.values(), *bounds.values())})
    ways = sum(math.comb(other, failures) for other in sizes if other <= size)
    return best[1] if ways / math.comb(len(run.trials), failures) <= _CHANCE else None


def _bounds(measures: Sequence[Mapping[str, float]]) -> Iterator[tuple[Trait, int]]:
    """Each way to cut the trials in two by one number, such as ``n > 5``."""
    everything = (1 << len(measures)) - 1
    for name in measures[0]:
        if not all(name in measured for measured in measures):
            continue
        ordered = sorted((measured[name], n) for n, measured in enumerate(measures))
        below = 0
        for (low, n), (high, _) in pairwise(ordered):
            below |= 1 << n
            if low == high:
                continue
            if isinstance(low, int) and isinstance(high, int):
                over, under = f"> {low}", f"< {high}"
            elif (cut := _roundest(low, high)) is not None:
                over = f"{'>=' if cut == high else '>'} {cut:.15g}"
                under = f"{'<=' if cut == low else '<'} {cut:.15g}"
            else:
                continue
            yield (USUAL, f"{name} {over}"), everything & ~below
            yield (USUAL, f"{name} {under}"), below


def _roundest(low: float, high: float) -> float | None:
    """The number with the fewest digits from ``low`` to ``high``."""
    if max(abs(low), abs(high)) > 1e15:
        return None
    cuts = (round((low + high) / 2, digits) + 0.0 for digits in range(-15, 15))
    return next((cut for cut in cuts if low <= cut <= high), None)
