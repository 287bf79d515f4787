"""Names the pattern in a function's wrong results, when one pattern explains them all."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .factors import wrong_factor
from .samples import Diagnosis, Sample

_AXES = {0: "a single number", 1: "a vector", 2: "a matrix"}


def diagnose(
    failing: Sequence[Sample], passing: Sequence[Sample], symbols: Mapping[str, str]
) -> Diagnosis | None:
    """The first pattern that holds in every failing case, and that no passing case refutes."""
    with np.errstate(all="ignore"):
        if any(sample.got.shape != sample.expected.shape for sample in failing):
            return _rearranged(failing) or _size(failing)
        return (
            _not_finite(failing)
            or _rearranged([*failing, *passing])
            or _integers(failing)
            or wrong_factor([*failing, *passing], symbols)
            or _offset([*failing, *passing])
            or _confined(failing)
            or _entrywise(failing)
            or _after_first_row(failing)
        )


def diagnose_plain(pairs: Sequence[tuple[Any, Any]]) -> Diagnosis | None:
    """The same for text, and for True and False. ``pairs`` are every result and expected one."""
    if len(pairs) > 2 and all(isinstance(got, bool) and got is (not e) for got, e in pairs):
        return Diagnosis("opposite", "It is always the opposite of the right answer.", False)
    if not all(isinstance(text, str) for pair in pairs for text in pair):
        return None
    if all(got.lower() == expected.lower() for got, expected in pairs):
        return Diagnosis("capitals", "Only the choice of capital and small letters differs.", False)
    if all("".join(got.split()) == "".join(expected.split()) for got, expected in pairs):
        return Diagnosis("spaces", "Only the spaces or line breaks differ.", False)
    if all(got == expected[::-1] for got, expected in pairs):
        return Diagnosis("reversed", "The characters are right, but in reverse order.", False)
    return None


def _not_finite(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(np.isfinite(sample.got).all() for sample in samples):
        return None
    verb = "holds" if samples[0].expected.ndim else "is"
    sentence = f"The result {verb} NaN or infinity. Look for a division by zero or an overflow."
    return Diagnosis("nan", sentence, is_near=False)


def _rearranged(samples: Sequence[Sample]) -> Diagnosis | None:
    if all(sample.matches(sample.expected.T) for sample in samples):
        return Diagnosis(
            "transposed",
            "The result is the transpose of the expected one. Check which index is the row.",
        )
    axes = min(sample.expected.ndim for sample in samples)
    entries = samples[0].nouns[1]
    ways = {None: entries, 0: "rows", 1: "columns"} if axes > 1 else {None: entries}
    for axis, what in ways.items():
        if all(sample.matches(np.flip(sample.expected, axis)) for sample in samples):
            return Diagnosis("reversed", f"The {what} are right, but in reverse order.")
    return None


def _size(samples: Sequence[Sample]) -> Diagnosis | None:
    axes = {
        (sample.got.ndim, sample.expected.ndim) for sample in samples if sample.expected.size > 1
    }
    if any(sample.got.ndim != sample.expected.ndim for sample in samples):
        if samples[0].is_list or len(axes) != 1 or len(set(kinds := axes.pop())) == 1:
            return None
        got, expected = (_AXES.get(count, f"an array with {count} axes") for count in kinds)
        return Diagnosis("axes", f"The result is {got}, where {expected} is expected.", False)
    excesses = {tuple(np.subtract(s.got.shape, s.expected.shape).tolist()) for s in samples}
    excess = excesses.pop()
    if excesses or max(map(abs, excess), default=3) > 2:
        return None
    nouns = {1: [samples[0].nouns], 2: [("row", "rows"), ("column", "columns")]}.get(
        len(excess), [(f"entry along axis {n}", f"entries along axis {n}") for n in range(32)]
    )
    faults = [
        f"{abs(count)} {noun[abs(count) > 1]} too {'many' if count > 0 else 'few'}"
        for count, noun in zip(excess, nouns, strict=False)
        if count
    ]
    sentence = f"The result has {' and '.join(faults)}. Check where each range starts and ends."
    return Diagnosis("size", sentence, is_near=False)


def _integers(samples: Sequence[Sample]) -> Diagnosis | None:
    def truncated(sample: Sample) -> bool:
        if np.iscomplexobj(sample.expected):
            return False
        # An entry that should be whole may have been a hair below, and lost a whole one.
        whole = sample.got == np.trunc(sample.got)
        near = abs(sample.got - sample.expected) <= 1 + sample.tolerance
        smaller = abs(sample.got) <= abs(sample.expected) + sample.tolerance
        is_evident = sample.got.dtype.kind == "i" or sample.got.any()
        has_fractions = (abs(sample.expected - np.round(sample.expected)) > sample.tolerance).any()
        return bool(is_evident and has_fractions and (whole & near & smaller).all())

    if any(np.iscomplexobj(sample.got) for sample in samples) or not all(map(truncated, samples)):
        return None
    sentence = (
        "The entries are cut down to whole numbers. This happens when you store them in an array "
        "of integers, or divide with //."
    )
    if samples[0].is_list or not samples[0].expected.ndim:
        sentence = f"{samples[0].every} is cut down to a whole number, as by // or int()."
    return Diagnosis("integers", sentence, is_near=any(sample.got.any() for sample in samples))


def _offset(samples: Sequence[Sample]) -> Diagnosis | None:
    filled = [sample for sample in samples if sample.got.size]
    if sum(sample.got.size for sample in filled) < 3:
        return None
    offset = filled[0].got.flat[0] - filled[0].expected.flat[0]
    if offset and all(sample.matches(sample.expected + offset, 2) for sample in filled):
        sentence = f"{filled[0].every} is off by {offset:+.6g}. Check what is added."
        return Diagnosis("offset", sentence)
    return None


def _entrywise(samples: Sequence[Sample]) -> Diagnosis | None:
    """What all the wrong entries have in common. A few would have it by chance."""
    if sum(sample.got.size for sample in samples) < 9 or not all(s.got.any() for s in samples):
        return None
    is_real = not any(np.iscomplexobj(sample.got) for sample in samples)
    if is_real and all((abs(abs(s.got) - abs(s.expected)) <= s.tolerance).all() for s in samples):
        if not samples[0].expected.ndim:
            return Diagnosis("signs", "Where the value is wrong, only its sign is wrong.")
        sentence = f"{samples[0].every} has the right size, but some have the wrong sign."
        return Diagnosis("signs", sentence)
    if all(not sample.got[sample.wrong].any() for sample in samples):
        sentence = f"The wrong {samples[0].nouns[1]} are all zero, as if never filled in."
        return Diagnosis("unfilled", f"{sentence} Check your loops' ranges.", is_near=False)
    pairs = ((np.sort(s.got, None), np.sort(s.expected, None), s.tolerance) for s in samples)
    if all((abs(got - expected) <= tolerance).all() for got, expected, tolerance in pairs):
        return Diagnosis(
            "order", "The right numbers are all there, but they are in the wrong places."
        )
    return None


def _confined(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(not sample.expected.ndim for sample in samples):
        return None
    if max(len(sample.expected) for sample in samples) < 3:
        return None
    row, rows = samples[0].nouns if samples[0].expected.ndim == 1 else ("row", "rows")
    ends = "Check where the loop starts and ends."
    outside: dict[tuple[str, str], Callable[[Any], Any]] = {
        ("first-row", f"Only the first {row} is wrong. {ends}"): lambda wrong: wrong[1:],
        ("last-row", f"Only the last {row} is wrong. {ends}"): lambda wrong: wrong[:-1],
        ("end-rows", f"Only the first and last {rows} are wrong. {ends}"): lambda wrong: wrong[
            1:-1
        ],
    }
    if all(s.expected.ndim == 2 and len(set(s.expected.shape)) == 1 for s in samples):
        on = ("diagonal", "Only entries on the diagonal are wrong.")
        off = ("off-diagonal", "The diagonal is right: only the other entries are wrong.")
        outside[on] = lambda wrong: wrong & ~np.eye(len(wrong), dtype=bool)
        outside[off] = np.diagonal
    masks = [sample.wrong for sample in samples]
    for (label, sentence), rest in outside.items():
        if not any(rest(mask).any() for mask in masks):
            return Diagnosis(label, sentence, is_near=label != "off-diagonal")
    return None


def _after_first_row(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(sample.expected.ndim != 2 or sample.wrong[:1].any() for sample in samples):
        return None
    if sum(sample.expected[:1].any() and len(sample.expected) > 2 for sample in samples) < 3:
        return None
    sentence = "The first row is right and later ones go wrong. Check how each row is made."
    return Diagnosis("later-rows", sentence, is_near=False)
