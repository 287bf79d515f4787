"""Describes a case by what often breaks programs, so that cases can be chosen to differ."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from .drawing import Inputs

Trait = tuple[int, str]
"""Its rank, and words that say what it is. Where there is room for few, the lowest come first."""

PIVOT, BRANCH, COINCIDENCE, SHAPE, DETAIL = range(5)
_MOST_PARTS = 8
_LONGEST = 200
_NUMBERS = (int, float)


def traits_of(inputs: Inputs) -> set[Trait]:
    """Those of each argument, and of each pair of them."""
    parts = parts_of(inputs)
    traits = {(rank, f"{name} {what}") for name, value in parts for rank, what in _of(value)}
    for (one, a), (other, b) in combinations(parts, 2):
        traits.update((rank, f"{one} {other} {what}") for rank, what in _between(a, b))
    traits.add((DETAIL, " ".join(_kind(value) for _, value in parts)))
    return traits


def traits_of_result(result: Any, inputs: Inputs) -> set[Trait]:
    traits = {(SHAPE, f"result {what}") for _, what in _of(result)}
    for name, value in parts_of(inputs):
        traits.update((DETAIL, f"result {name} {what}") for _, what in _between(result, value))
        traits.add((DETAIL, f"result {_kind(result)} {name} {_kind(value)}"))
    return traits


def parts_of(inputs: Inputs) -> list[tuple[str, Any]]:
    """The arguments by name, with a record's fields as arguments of their own."""
    parts: list[tuple[str, Any]] = []
    for name, value in sorted(inputs.items()):
        if isinstance(value, dict) and all(isinstance(key, str) for key in value):
            parts += [(f"{name}.{key}", field) for key, field in dict.items(value)]
        else:
            parts.append((name, value.item() if isinstance(value, np.generic) else value))
    return parts[:_MOST_PARTS]


def _kind(value: Any) -> str:
    if isinstance(value, bool):
        return repr(value)
    if isinstance(value, _NUMBERS):
        sign = "zero" if value == 0 else "negative" if value < 0 else "positive"
        return f"{type(value).__name__} {'one' if value == 1 else sign}"
    elements = _elements(value)
    return f"{type(value).__name__} {'' if elements is None else min(len(elements), 2)}"


def _of(value: Any) -> Iterator[Trait]:
    yield COINCIDENCE, _kind(value)
    if type(value) is int:
        yield DETAIL, f"{_kind(value)} remainder {value % 2}"
        if abs(value) < 10**18:
            digits = str(abs(value))
            yield DETAIL, f"{_kind(value)} digits {len(digits)} ends in 0 {digits[-1] == '0'}"
    elif type(value) is float:
        yield DETAIL, f"{_kind(value)} whole {value.is_integer()} below 1 {abs(value) < 1}"
    elif isinstance(value, str):
        kinds = [_character(c) for c in value[:_LONGEST]]
        yield SHAPE, f"has {sorted(set(kinds))}"
        yield from ((DETAIL, f"starts {kinds[:1]}"), (DETAIL, f"ends {kinds[-1:]}"))
    if elements := _elements(value):
        yield from _of_sequence(elements)
        if isinstance(value, np.ndarray) and value.ndim == 2:
            yield SHAPE, f"rows against columns {_order(*value.shape)}"
            yield SHAPE, f"zero on the diagonal {not value.diagonal().all()}"


def _of_sequence(elements: Sequence[Any]) -> Iterator[Trait]:
    count, tally = len(elements), Counter(elements)
    yield SHAPE, f"length {count if count < 4 else f'long {count % 2}'}"
    yield COINCIDENCE, f"repeats {min(max(tally.values()), 5)} all {len(tally) == 1}"
    yield DETAIL, f"neighbours equal {min(sum(a == b for a, b in pairwise(elements)), 3)}"
    yield DETAIL, f"ends equal {elements[0] == elements[-1]} mirror {elements == elements[::-1]}"
    if count < 2 or not all(isinstance(element, _NUMBERS) for element in elements):
        return
    zeros = f"zeros {min(tally[0], 2)} all {tally[0] == count}"
    is_pivot = elements[0] == 0 and 2 * tally[0] <= count
    yield PIVOT if is_pivot else COINCIDENCE, f"{zeros} first {elements[0] == 0}"
    yield SHAPE, f"{zeros} last {elements[-1] == 0}"
    low, high = min(elements), max(elements)
    yield SHAPE, f"signs {_order(low, 0)} {_order(high, 0)}"
    yield SHAPE, f"first {_order(elements[0], 0)}"
    yield DETAIL, f"steps {sorted({_order(a, b) for a, b in pairwise(elements)})}"
    for name, extreme in (("least", low), ("greatest", high)):
        places = (elements[0] == extreme, elements[-1] == extreme, tally[extreme] > 1)
        yield DETAIL, f"{name} first, last, tied {places}"


def _between(a: Any, b: Any) -> Iterator[Trait]:
    if isinstance(a, _NUMBERS) and isinstance(b, _NUMBERS):
        yield COINCIDENCE, f"{_order(a, b)} zero {a == b == 0}"
        if type(a) is type(b) is int and a and b:
            yield DETAIL, f"{_order(a, b)} divides {a % b == 0} {b % a == 0} by 1 {abs(a - b) == 1}"
        return
    these, those = _elements(a), _elements(b)
    if these and those:
        yield COINCIDENCE, f"equal {these == those}"
        yield SHAPE, f"lengths {_order(len(these), len(those))} share {bool({*these} & {*those})}"
        short, long = sorted((these, those), key=len)
        starts = [n for n in range(len(long)) if long[n : n + len(short)] == short]
        if starts and these != those:
            where = (starts[0] == 0, starts[-1] + len(short) == len(long), len(starts) > 1)
            yield SHAPE, f"within {short is these} first, last, twice {where}"
    value, elements = (b, these) if these and isinstance(b, _NUMBERS) else (a, those)
    if elements and isinstance(value, _NUMBERS):
        places = (value == elements[0], value == elements[-1], min(elements.count(value), 2))
        yield COINCIDENCE, f"first, last, count {places}"
        if type(value) is int:
            yield SHAPE, f"beside the length {min(max(value - len(elements), -2), 1)}"
        if all(isinstance(element, _NUMBERS) for element in elements):
            yield SHAPE, f"among {_order(value, min(elements))} {_order(value, max(elements))}"


def _elements(value: Any) -> list[Any] | None:
    """Those of a text, an array, or a list that may hold lists. None for anything else."""
    if isinstance(value, np.ndarray):
        return list(np.asarray(value).ravel()[:_LONGEST].tolist())
    if isinstance(value, str):
        return list(value[:_LONGEST])
    if isinstance(value, set | frozenset):
        value = sorted(value, key=repr)
    if not isinstance(value, list | tuple):
        return None
    elements: list[Any] = []
    for element in value[:_LONGEST]:
        if isinstance(element, list | tuple | np.ndarray):
            elements += _elements(element) or []
        elif isinstance(element, int | float | complex | str):
            elements.append(element)
    return elements[:_LONGEST]


def _order(a: float, b: float) -> str:
    return "<" if a < b else "=" if a == b else ">"


def _character(c: str) -> str:
    return "a" if c.islower() else "A" if c.isupper() else "0" if c.isdigit() else " ."[c != " "]
