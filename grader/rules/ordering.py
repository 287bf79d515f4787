"""Puts the entries of a result in the order of the expected ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .base import Freedom, rule_from_json
from .matching import Integers, cluster
from .parts import (
    Misfit,
    Path,
    as_array,
    as_rows,
    in_each,
    is_sequence,
    misfit,
    part_at,
    rebuilt,
    scale_of,
    shaped_like,
    with_numbers,
    with_part,
)
from .signs import Signs

MOST_PAIRED = 1500
"""Comparing every two of more entries than this takes too long, so they are sorted."""
_FAR = 1e12
_Gaps = Callable[[NDArray[Any], NDArray[Any]], NDArray[Any]]


class _Feature(NamedTuple):
    """Something that tells entries apart, with a row for each, scaled to about 1."""

    path: Path
    got: NDArray[Any]
    expected: NDArray[Any]
    is_whole: bool


@dataclass(frozen=True)
class Order(Freedom):
    """What ``AnyOrder`` becomes in a plan, once its parts and axes are known.

    All the parts get one permutation, so a weight that did not move with its node stays wrong.
    """

    parts: Sequence[tuple[Path, int]]
    """Those that share the order, each with the axis that runs over the entries."""
    each: Path | None = None
    """A dict, each of whose values has such parts and an order of its own."""
    signs: Sequence[dict[str, Any]] = ()
    """The item's ``Signs``, as JSON. They are applied next, so the order must allow for them."""

    def before(self, signs: Sequence[Signs]) -> "Order":
        if self.each is not None:
            signs = [replace(rule, each=None) for rule in signs if rule.each == self.each]
        return replace(self, signs=[rule.to_json() for rule in signs])

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        with np.errstate(all="ignore"):
            return in_each(self.each, got, expected, partial(self._align, rtol=rtol))

    def _align(self, got: Any, expected: Any, rtol: float) -> Any:
        features = list(self._features(got, expected))
        if len({len(feature.got) for feature in features}) != 1:
            return got
        signs: list[Signs] = list(map(rule_from_json, self.signs))

        def rank(result: Any) -> Misfit:
            for rule in signs:
                result = rule.align(result, expected, rtol)
            counts_last = sorted(self._features(result, expected), key=lambda f: f.is_whole)
            return misfit([f.got - f.expected for f in counts_last], rtol)

        # The student's own order wins a tie, so that feedback speaks of it where it can.
        best, least = got, rank(got)
        tried = {np.arange(len(features[0].got)).tobytes()}
        for order in self._guesses(got, expected, signs, rtol):
            if order.tobytes() not in tried:
                tried.add(order.tobytes())
                if (now := rank(result := self._reordered(got, expected, order))) < least:
                    best, least = result, now
            if not least[0]:
                break
        return best

    def _guesses(
        self, got: Any, expected: Any, signs: list[Signs], rtol: float
    ) -> Iterator[Integers]:
        features = list(self._features(got, expected))
        signed = [[*path] for rule in signs for path, _ in rule.parts]
        signed += [[*rule.each] for rule in signs if rule.each is not None]
        for gaps in (_up_to_phase, _in_magnitude) if signs else ():
            measures = [gaps if [*feature.path] in signed else _plain for feature in features]
            yield from _orders(features, measures, rtol)
        yield from _orders(features, [_plain] * len(features), rtol)
        # A sign that runs across the entries, as a whole vector's does, has to be guessed first.
        axes = {tuple(path): axis for path, axis in self.parts}
        for rule in signs:
            if rule.each is None and any(axes.get(tuple(p), a) != a for p, a in rule.parts):
                for flipped in rule.flips(got, expected):
                    features = list(self._features(flipped, expected))
                    yield from _orders(features, [_plain] * len(features), rtol)

    def _features(self, got: Any, expected: Any) -> Iterator[_Feature]:
        """A part that makes no sense has no say in the order."""
        for path, axis in self.parts:
            ours, theirs = part_at(expected, path), part_at(got, path)
            wanted = _exact_array(ours)
            if (given := shaped_like(theirs, wanted)) is not None and wanted is not None:
                if wanted.size and axis < wanted.ndim:
                    yield _feature(path, as_rows(given, axis), as_rows(wanted, axis))
            elif axis == 0 and _are_as_long(theirs, ours):
                yield from _mixed_features(path, theirs, ours)

    def _reordered(self, got: Any, expected: Any, order: Integers) -> Any:
        for path, axis in self.parts:
            ours, theirs = part_at(expected, path), part_at(got, path)
            given = shaped_like(theirs, as_array(ours))
            if axis == 0 and _are_as_long(theirs, ours):
                got = with_part(got, path, rebuilt(theirs, [theirs[place] for place in order]))
            elif given is not None and given.size and axis < given.ndim:
                got = with_part(got, path, with_numbers(theirs, given.take(order, axis)))
        return got


def _are_as_long(got: Any, expected: Any) -> bool:
    return is_sequence(got) and is_sequence(expected) and len(got) == len(expected) > 0


def _exact_array(value: Any) -> NDArray[Any] | None:
    """None too for whole numbers that floats could not tell from their neighbours."""
    array = as_array(value)
    is_huge = array is not None and array.dtype.kind in "iu" and scale_of(array) >= 2**53
    return None if is_huge else array


def _feature(path: Path, got: NDArray[Any], expected: NDArray[Any]) -> _Feature:
    scale = scale_of(expected)
    return _Feature(path, got / scale, expected / scale, expected.dtype.kind in "biu")


def _mixed_features(path: Path, got: Any, expected: Any) -> Iterator[_Feature]:
    """Of entries such as texts, or pairs of a number and a vector: each piece, and its form."""
    count, labels = len(expected), dict[Any, int]()
    entries = [dict(_pieces(entry)) for entry in (*got, *expected)]
    for place in dict.fromkeys(place for entry in entries[count:] for place in entry):
        pieces = [entry.get(place) for entry in entries]
        forms = [piece.size if isinstance(piece, np.ndarray) else piece for piece in pieces]
        codes = np.array([[labels.setdefault(form, len(labels))] for form in forms], float)
        yield _Feature((*path, None), 10 * codes[:count], 10 * codes[count:], True)
        if arrays := [piece for piece in pieces[count:] if isinstance(piece, np.ndarray)]:
            rows = np.zeros((2 * count, max(1, *map(len, arrays))), complex)
            for row, piece in zip(rows, pieces, strict=True):
                if isinstance(piece, np.ndarray):
                    row[: piece.size] = piece[: row.size]
            is_whole = all(array.dtype.kind in "biu" for array in arrays)
            yield _feature(path, rows[:count], rows[count:])._replace(is_whole=is_whole)


def _pieces(entry: Any, place: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Flat arrays for the numbers in an entry, and a text for anything else."""
    if (array := _exact_array(entry)) is not None:
        yield place, array.ravel()
    elif isinstance(entry, dict) or is_sequence(entry):
        for key, piece in entry.items() if isinstance(entry, dict) else enumerate(entry):
            yield from _pieces(piece, (*place, key))
    elif isinstance(entry, set | frozenset):
        yield place, frozenset(entry)
    else:
        yield place, repr(entry.item() if isinstance(entry, np.generic) else entry)


def _plain(rows: NDArray[Any], wanted: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(rows - wanted)


def _in_magnitude(rows: NDArray[Any], wanted: NDArray[Any]) -> NDArray[Any]:
    return _plain(np.abs(rows), np.abs(wanted))


def _up_to_phase(rows: NDArray[Any], wanted: NDArray[Any]) -> NDArray[Any]:
    overlaps = rows.conj() @ wanted
    return _plain(rows * np.where(overlaps == 0, 1, overlaps / np.abs(overlaps))[:, None], wanted)


def _orders(features: list[_Feature], measures: Sequence[_Gaps], rtol: float) -> Iterator[Integers]:
    """The nearest order for all features together, and then one that suits each alone."""
    if len(features[0].got) > MOST_PAIRED:
        for tolerance in (rtol, 0, 1e-5, 1e-3):
            yield _by_sorting(features, measures, tolerance)
        return
    costs = [
        np.fmin([(np.abs(gaps(f.got, row)) ** 2).sum(axis=1) for row in f.expected], _FAR)
        for f, gaps in zip(features, measures, strict=True)
    ]
    total = np.sum(costs, axis=0)
    yield _cheapest(total)
    # Counts may be allowed to be a little out, and could then agree in a wrong order by chance.
    only_counts = all(feature.is_whole for feature in features)
    for feature, cost in zip(features, costs, strict=True) if features[1:] else ():
        if only_counts or not feature.is_whole:
            is_wrong = cost > rtol**2 * feature.got.shape[1]
            yield _cheapest(is_wrong * (1 + len(total) * total.max()) + total)


def _cheapest(cost: NDArray[Any]) -> Integers:
    """For each row a column of its own, with the least cost in all."""
    nearest: Integers = cost.argmin(axis=1)
    if len(set(nearest.tolist())) == len(cost):
        return nearest  # As is usual, which saves a slow import.
    from scipy.optimize import linear_sum_assignment

    return np.asarray(linear_sum_assignment(cost)[1], np.intp)


def _by_sorting(features: list[_Feature], measures: Sequence[_Gaps], tolerance: float) -> Integers:
    count = len(features[0].got)
    keys = []
    for feature, gaps in zip(features, measures, strict=True):
        both = np.vstack([feature.got, feature.expected])
        keys += [cluster(column, tolerance) for column in (both if gaps is _plain else abs(both)).T]
    labels = np.array(keys[::-1])
    order = np.empty(count, np.intp)
    order[np.lexsort(labels[:, count:])] = np.lexsort(labels[:, :count])
    return order
