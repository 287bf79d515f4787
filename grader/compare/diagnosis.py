"""Names the pattern in a function's wrong results, when one pattern explains them all."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cases.leaves import as_numbers, entries
from ..worker.values import is_sparse
from .values import Leaf

_LARGEST_DENSE = 4_000_000
_POWERS = (1, -1, 2, -2, 3, -3, 4, -4)


@dataclass(frozen=True)
class Diagnosis:
    label: str
    sentence: str
    is_near: bool = True
    """Whether it shows that the student has the substance of the answer."""


@dataclass(frozen=True)
class Sample:
    """One case's leaf, as dense arrays."""

    got: NDArray[Any]
    expected: NDArray[Any]
    tolerance: float
    arguments: Mapping[str, Any]

    def matches(self, got: NDArray[Any], scale: float = 1) -> bool:
        same_shape = got.shape == self.got.shape
        return same_shape and bool((abs(got - self.got) <= self.tolerance * scale).all())

    @property
    def wrong(self) -> NDArray[np.bool_]:
        return np.asarray(~(abs(self.got - self.expected) <= self.tolerance))


def sample_of(leaf: Leaf, arguments: Mapping[str, Any]) -> Sample | None:
    arrays = []
    for numbers in (as_numbers(leaf.got), as_numbers(leaf.expected)):
        if numbers is None or math.prod(numbers.shape) > _LARGEST_DENSE:
            return None
        array = numbers.toarray() if is_sparse(numbers) else numbers
        arrays.append(array.astype(int) if array.dtype == bool else array)
    got, expected = arrays
    if got.squeeze().shape == expected.squeeze().shape:
        got = got.reshape(expected.shape)
    return Sample(got, entries(expected), leaf.tolerance, arguments)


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
            or _factor([*failing, *passing], symbols)
            or _confined(failing)
        )


def _not_finite(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(np.isfinite(sample.got).all() for sample in samples):
        return None
    sentence = "The result holds NaN or infinity. Look for a division by zero or an overflow."
    return Diagnosis("nan", sentence, is_near=False)


def _rearranged(samples: Sequence[Sample]) -> Diagnosis | None:
    if all(sample.matches(sample.expected.T) for sample in samples):
        return Diagnosis(
            "transposed",
            "The result is the transpose of the expected one. Check which index is the row.",
        )
    axes = min(sample.expected.ndim for sample in samples)
    ways = {None: "entries", 0: "rows", 1: "columns"} if axes > 1 else {None: "entries"}
    for axis, what in ways.items():
        if all(sample.matches(np.flip(sample.expected, axis)) for sample in samples):
            return Diagnosis("reversed", f"The {what} are right, but in reverse order.")
    return None


def _size(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(sample.got.ndim != sample.expected.ndim for sample in samples):
        return None
    excesses = {tuple(np.subtract(s.got.shape, s.expected.shape).tolist()) for s in samples}
    excess = excesses.pop()
    if excesses or max(map(abs, excess), default=3) > 2:
        return None
    nouns = {1: [("entry", "entries")], 2: [("row", "rows"), ("column", "columns")]}.get(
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
    return Diagnosis(
        "integers",
        "The entries are cut down to whole numbers. An array of integers drops the fractions "
        "stored in it, and so does //.",
        is_near=any(sample.got.any() for sample in samples),
    )


def _ratio(sample: Sample) -> float | None:
    """The number that the expected array is multiplied by, if there is one."""
    index = np.argmax(abs(sample.expected))
    ratio = float(np.real(sample.got.flat[index] / sample.expected.flat[index]))
    return ratio if ratio and sample.matches(ratio * sample.expected, abs(ratio)) else None


def _factor(samples: Sequence[Sample], symbols: Mapping[str, str]) -> Diagnosis | None:
    def is_zero(array: NDArray[Any], sample: Sample) -> bool:
        return bool((abs(array) <= 1e3 * sample.tolerance).all())

    telling = [sample for sample in samples if not is_zero(sample.expected, sample)]
    if any(is_zero(s.expected, s) and not is_zero(s.got, s) for s in samples):
        return None
    # One wrong number is always some multiple of the right one.
    if sum(np.count_nonzero(sample.expected) for sample in telling) < 2:
        return None
    ratios = [_ratio(sample) if sample.got.any() else 0.0 for sample in telling]
    if None in ratios or not any(ratios):
        return None

    def constant(scales: Sequence[float]) -> float | None:
        first = next((r / s for r, s in zip(ratios, scales, strict=True) if r and s), 0.0)
        fits = all(
            sample.matches(first * scale * sample.expected, max(abs(first * scale), 1e-9) * 2)
            for sample, scale in zip(telling, scales, strict=True)
        )
        return first if first and math.isfinite(first) and fits else None

    if (factor := constant([1.0] * len(telling))) is not None:
        if _written(factor) == "-1":
            return Diagnosis("sign", "Every entry has the wrong sign.")
        sentence = f"Every entry is {_written(factor)} times the expected one."
        return Diagnosis("factor", f"{sentence} Check the constant in front.")
    for name in telling[0].arguments:
        values = [sample.arguments.get(name) for sample in telling]
        if not all(type(value) in (int, float) for value in values) or len(set(values)) < 3:
            continue
        for power in _POWERS:
            scales = (np.array(values, float) ** power).tolist()
            if np.isfinite(scales).all() and (factor := constant(scales)) is not None:
                return _power(factor, name, power, symbols)
    return None


def _power(factor: float, name: str, power: int, symbols: Mapping[str, str]) -> Diagnosis:
    note = ""
    for symbol, meaning in symbols.items():
        if meaning.replace(" ", "") == f"1/{name}":
            name, power, note = symbol, -power, f" ({symbol} = {meaning})"
    term = name if abs(power) == 1 else f"{name}^{abs(power)}"
    number = _written(factor)
    if power < 0:
        product = f"({number})/{term}" if "/" in number else f"{number}/{term}"
    else:
        product = {"1": term, "-1": f"-{term}"}.get(number, f"{number} × {term}")
    sentence = f"Every entry is {product} times the expected one{note}."
    return Diagnosis("power", f"{sentence} Check the factor in front.")


def _written(number: float) -> str:
    fraction = Fraction(number).limit_denominator(36)
    return str(fraction) if math.isclose(fraction, number, rel_tol=1e-7) else f"{number:.8g}"


def _confined(samples: Sequence[Sample]) -> Diagnosis | None:
    if any(not sample.expected.ndim for sample in samples):
        return None
    if max(len(sample.expected) for sample in samples) < 3:
        return None
    row, rows = ("entry", "entries") if samples[0].expected.ndim == 1 else ("row", "rows")
    ends = "Check where the loop starts and ends, and the boundary."
    outside: dict[tuple[str, str], Callable[[Any], Any]] = {
        ("first-row", f"Only the first {row} is wrong. {ends}"): lambda wrong: wrong[1:],
        ("last-row", f"Only the last {row} is wrong. {ends}"): lambda wrong: wrong[:-1],
        ("end-rows", f"Only the first and last {rows} are wrong. {ends}"): lambda wrong: wrong[
            1:-1
        ],
    }
    if all(s.expected.ndim == 2 and len(set(s.expected.shape)) == 1 for s in samples):
        on = ("diagonal", "Only entries on the diagonal are wrong.")
        off = ("off-diagonal", "The diagonal is right: only entries off it are wrong.")
        outside[on] = lambda wrong: wrong & ~np.eye(len(wrong), dtype=bool)
        outside[off] = np.diagonal
    masks = [sample.wrong for sample in samples]
    for (label, sentence), rest in outside.items():
        if not any(rest(mask).any() for mask in masks):
            return Diagnosis(label, sentence, is_near=label != "off-diagonal")
    return None
