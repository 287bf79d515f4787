"""Inputs beyond those that a scheme draws, for the search that judges the scheme."""

import inspect
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

import numpy as np

from ..cases.drawing import Inputs
from ..cases.plan import Case
from ..model import wire
from ..model.values import Formula
from ..scheme.items import Function

_NARROW = 3
"""So few values of an array suggest that the scheme lists them."""
_LARGE = 100
"""Beyond this size little that is new happens, and each call is dear."""
_FACTORS = (0.37, 1.7, 3.1, 10)
_BASES = 3
_MOST_VARIABLES = 3


class Stretch:
    """Nothing states the brief's domain, so it is guessed from the cases and kept to."""

    def __init__(self, item: Function, cases: Sequence[Case], words: Sequence[str]) -> None:
        self._words = words
        self._inputs = [_by_name(item, case) for case in cases]
        self._seen = {
            name: list({wire.pack(inputs[name]): inputs[name] for inputs in self._inputs}.values())
            for name in item.signature.parameters
        }
        # Arguments that are drawn together may depend on each other, as an index does on an array.
        self._free = [
            name
            for name, values in self._seen.items()
            if name in item.strategies or item.inputs is None or len(values) == 1
        ]
        self._orders = [
            (low, high)
            for low, high in permutations(self._seen, 2)
            if all(_is_below(inputs[low], inputs[high]) for inputs in self._inputs)
        ]

    def likely(self) -> Iterator[Inputs]:
        """Larger sizes, and other numbers and functions, with every sign and order kept."""
        options = {name: values for name in self._free if (values := _beyond(self._seen[name]))}
        candidates = list(self._one_at_a_time(options))
        # One pinned value, such as c = 0, can hide what another does.
        for turn in range(max(map(len, options.values()), default=0)):
            others = {name: values[turn % len(values)] for name, values in options.items()}
            candidates.append({**self._inputs[turn % len(self._inputs)], **others})
        for inputs in candidates:
            if all(inputs[low] < inputs[high] for low, high in self._orders):
                yield inputs

    def doubtful(self) -> Iterator[Inputs]:
        """Smaller sizes, zeros, other signs and other words, which the brief may well exclude."""
        options = {name: self._outside(name) for name in self._seen}
        return self._one_at_a_time(options, bases=1)

    def _outside(self, name: str) -> list[Any]:
        seen = self._seen[name]
        others = [] if name in self._free else _beyond(seen)
        if all(type(value) is int for value in seen):
            others += [min(seen) - 1, 3, 2, 1, 0, -1]
        elif all(_is_number(value) for value in seen):
            others += [0.0, 0.5, -0.5, 2.5, -2.5, -max(seen), -min(seen)]
        elif any(isinstance(value, str) for value in seen):
            others += self._words
        return others

    def _one_at_a_time(self, options: dict[str, Any], bases: int = _BASES) -> Iterator[Inputs]:
        count = len(self._inputs)
        for name, values in options.items():
            for turn, value in enumerate(values):
                for base in range(bases):
                    yield {**self._inputs[(turn + base * count // bases) % count], name: value}


def _by_name(item: Function, case: Case) -> Inputs:
    bound = item.signature.bind(*case.args, **case.kwargs)
    bound.apply_defaults()
    return dict(bound.arguments)


def _beyond(seen: list[Any]) -> list[Any]:
    kinds = set(map(type, seen))
    if kinds == {bool}:
        return [not seen[0]] if len(seen) == 1 else []
    if kinds == {int} and max(seen) >= 0:
        return _other_sizes(seen)
    if kinds <= {int, float}:
        ends = [end for end in dict.fromkeys((min(seen), max(seen))) if end] or [1.0]
        return [float(f"{end * factor:.3g}") for end in ends for factor in _FACTORS]
    if kinds == {Formula}:
        return _other_formulas(seen[0])
    if kinds == {np.ndarray} and len(seen) <= _NARROW and seen[0].dtype == float:
        # These keep order, signs and symmetry, but not equal spacing.
        return [1.7 * seen[0], np.round(seen[0] * (1 + 0.3 * abs(seen[0])), 6)]
    return []


def _other_sizes(seen: list[int]) -> list[int]:
    low, high = min(seen), max(seen)
    between = [size for size in range(low, min(high, low + _LARGE)) if size not in seen]
    larger = [high + 1, high + 2, high + 3, high + 6, 3 * high // 2, 2 * high + 1]
    if high > _LARGE:
        larger = [high + 1, high + high // 10]
    return [*between[:4], *sorted({size for size in larger if size > high})]


def _other_formulas(formula: Formula) -> list[Formula]:
    """Positive and smooth, so that they can serve as coefficients too."""
    try:
        names = list(inspect.signature(formula.function).parameters)
        with np.errstate(all="ignore"):
            is_plain = np.ndim(formula(*[0.5] * len(names))) == 0
    except Exception:
        return []
    if not is_plain or not 0 < len(names) <= _MOST_VARIABLES:
        return []
    mixed = " + ".join(f"{weight} * {name}" for weight, name in enumerate(names, start=2))
    bodies = (f"2 + np.sin({mixed} + 1)", f"1 + ({mixed} - 0.3) ** 2")
    return [Formula(f"lambda {', '.join(names)}: {body}") for body in bodies]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _is_below(low: Any, high: Any) -> bool:
    return _is_number(low) and type(low) is type(high) and low < high
