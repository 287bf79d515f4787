"""What can be said of an input, in words that follow "only when"."""

import math
import string
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cases.leaves import as_numbers
from ..model.values import Formula

Trait = tuple[int, str]
"""Its rank, lowest for the simplest, and its words."""

SIMPLE, USUAL, INTRICATE = range(3)
_MOST_PARTS = 8
_MOST_OPTIONS = 5
_LONGEST_QUOTED = 40
_CHARACTERS = {
    "lower-case letter": str.islower,
    "capital letter": str.isupper,
    "digit": str.isdigit,
    "space": " ".__eq__,
    "punctuation mark": string.punctuation.__contains__,
}


def parts_of(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments by name, with a record's fields as arguments of their own."""
    parts: dict[str, Any] = {}
    for name, value in arguments.items():
        is_record = isinstance(value, dict) and all(str(key).isidentifier() for key in value)
        fields = dict.items(value) if is_record else ()
        parts |= {name: value} | {f"{name}[{key!r}]": field for key, field in fields}
    return {
        name: value.item() if isinstance(value, np.generic) else value
        for name, value in list(parts.items())[:_MOST_PARTS]
    }


def with_options(inputs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A text that is one of a few options has no traits but which one it is."""
    seen: dict[str, set[str | None]] = defaultdict(set)
    for name, value in (part for parts in inputs for part in parts.items()):
        seen[name].add(value if isinstance(value, str) else None)
    options = {n for n, texts in seen.items() if None not in texts and len(texts) <= _MOST_OPTIONS}
    return [
        {name: Formula(repr(value)) if name in options else value for name, value in parts.items()}
        for parts in inputs
    ]


def traits_of(parts: Mapping[str, Any]) -> set[Trait]:
    """All that hold for one case."""
    found = [trait for name, value in parts.items() for trait in _of(name, value)]
    for (one, a), (other, b) in combinations(parts.items(), 2):
        found += _compared(one, a, other, b)
    for (one, a), (other, b) in permutations(parts.items(), 2):
        found += _within(one, a, other, b)
    return set(found)


def measures_of(parts: Mapping[str, Any]) -> dict[str, float]:
    """The numbers and sizes that a bound can be put on."""
    numbers = {name: value for name, value in parts.items() if _is_number(value)}
    return numbers | {f"len({name})": len(v) for name, v in parts.items() if _has_length(v)}


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def _has_length(value: Any) -> bool:
    is_array = isinstance(value, np.ndarray) and value.ndim > 0
    return is_array or isinstance(value, str | list | tuple | set | dict)


def _either(rank: int, holds: Any, yes: str, no: str) -> Trait:
    # A student looks more easily for what is there than for what is not.
    return (rank, yes) if holds else (min(rank + 1, INTRICATE), no)


def _of(name: str, value: Any) -> Iterator[Trait]:
    if value is None or isinstance(value, bool):
        yield SIMPLE, f"{name} is {value}"
    elif _is_number(value):
        yield from _of_number(name, value)
    elif isinstance(value, str | Formula) and len(repr(value)) <= _LONGEST_QUOTED:
        yield USUAL, f"{name} is {value!r}"
    yield _either(USUAL, isinstance(value, str), f"{name} is a string", f"{name} is not a string")
    if not _has_length(value):
        return
    yield SIMPLE, f"{name} is {'not ' if len(value) else ''}empty"
    yield USUAL, f"len({name}) is {'odd' if len(value) % 2 else 'even'}"
    if len(value) == 1:
        yield USUAL, f"len({name}) is 1"
    if isinstance(value, str):
        for kind, is_one in _CHARACTERS.items():
            has = any(map(is_one, value))
            yield _either(USUAL, has, f"{name} contains a {kind}", f"{name} contains no {kind}")
            if value and is_one(value[0]):
                yield INTRICATE, f"{name} starts with a {kind}"
    if isinstance(numbers := as_numbers(value), np.ndarray) and numbers.size:
        yield from _of_array(name, numbers)
    if (elements := _elements(value)) is not None:
        what = "character" if isinstance(value, str) else "value"
        repeats = len(set(elements)) < len(elements)
        if len(elements) == 2 and not isinstance(value, set | dict):
            yield USUAL, f"{name}[0] {'equals' if repeats else 'differs from'} {name}[1]"
        yield _either(USUAL, repeats, f"{name} repeats a {what}", f"{name} repeats no {what}")


def _of_number(name: str, value: float) -> Iterator[Trait]:
    yield _either(SIMPLE, value == 0, f"{name} is 0", f"{name} is not 0")
    yield _either(SIMPLE, value < 0, f"{name} < 0", f"{name} >= 0")
    yield _either(SIMPLE, value > 0, f"{name} > 0", f"{name} <= 0")
    yield _either(USUAL, value == 1, f"{name} is 1", f"{name} is not 1")
    if isinstance(value, int):
        yield SIMPLE, f"{name} is {'odd' if value % 2 else 'even'}"
    elif not value.is_integer():
        yield INTRICATE, f"{name} is not a whole number"


def _of_array(name: str, array: NDArray[Any]) -> Iterator[Trait]:
    yield _either(SIMPLE, not array.all(), f"{name} contains a zero", f"{name} contains no zero")
    if array.flat[0] == 0:
        yield USUAL, f"{name}{'[0]' * array.ndim} is 0"
    if array.dtype.kind == "c":
        yield SIMPLE, f"{name} is complex"
    else:
        has, lacks = (f"{name} contains {some} negative number" for some in ("a", "no"))
        yield _either(SIMPLE, array.min() < 0, has, lacks)
        if array.max() < 0:
            yield USUAL, f"all the numbers in {name} are negative"
        if array.dtype.kind in "iu":
            yield INTRICATE, f"{name} holds integers"
        if array.ndim == 1:
            is_sorted = (array[:-1] <= array[1:]).all()
            yield USUAL, f"{name} is {'' if is_sorted else 'not '}in increasing order"
    if array.ndim != 2:
        return
    rows, columns = array.shape
    yield SIMPLE, f"{name} is {'' if rows == columns else 'not '}square"
    if rows != columns:
        more, fewer = ("rows", "columns") if rows > columns else ("columns", "rows")
        yield USUAL, f"{name} has more {more} than {fewer}"
    yield USUAL, f"{name} is {'' if np.array_equal(array, array.T) else 'not '}symmetric"
    if not array.diagonal().all():
        yield USUAL, f"{name} has a zero on its diagonal"


def _elements(value: Any) -> list[Any] | None:
    """Those of a text or a flat collection."""
    if not _has_length(value):
        return None
    elements = value.tolist() if isinstance(value, np.ndarray) else list(value)
    return elements if all(isinstance(e, int | float | complex | str) for e in elements) else None


def _compared(one: str, a: Any, other: str, b: Any) -> Iterator[Trait]:
    if isinstance(a, str | list | tuple) and type(a) is type(b):
        these, those = _elements(a), _elements(b)
        if these is not None and these == those:
            yield USUAL, f"{one} equals {other}"
    if _has_length(a) and _has_length(b):
        one, a, other, b = f"len({one})", len(a), f"len({other})", len(b)
    if _is_number(a) and _is_number(b):
        yield USUAL, f"{one} {'equals' if a == b else 'differs from'} {other}"
        yield _either(USUAL, a < b, f"{one} < {other}", f"{one} >= {other}")
        yield _either(USUAL, a > b, f"{one} > {other}", f"{one} <= {other}")


def _within(one: str, a: Any, other: str, b: Any) -> Iterator[Trait]:
    if type(a) is type(b) is int and b:
        yield INTRICATE, f"{one} is {'not ' if a % b else ''}a multiple of {other}"
    if isinstance(a, str) and isinstance(b, str):
        yield _either(USUAL, a in b, f"{one} is in {other}", f"{one} is not in {other}")
    elif (_is_number(a) or isinstance(a, str)) and not isinstance(b, str):
        if (elements := _elements(b)) is None:
            return
        yield SIMPLE, f"{one} is {'' if a in elements else 'not '}in {other}"
        if elements.count(a) > 1:
            yield USUAL, f"{one} is in {other} more than once"
        if elements and not isinstance(b, set | dict):
            ends = (end for end in (0, -1) if a == elements[end])
            yield from ((USUAL, f"{one} equals {other}[{end}]") for end in ends)
