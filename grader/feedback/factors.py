"""Results that are a multiple of the expected ones."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .samples import Diagnosis, Sample

_POWERS = (1, -1, 2, -2, 3, -3, 4, -4)


def _ratio(sample: Sample) -> float | None:
    """The number that the expected array is multiplied by, if there is one."""
    index = np.argmax(abs(sample.expected))
    ratio = float(np.real(sample.got.flat[index] / sample.expected.flat[index]))
    return ratio if ratio and sample.matches(ratio * sample.expected, abs(ratio)) else None


def wrong_factor(samples: Sequence[Sample], symbols: Mapping[str, str]) -> Diagnosis | None:
    def is_zero(array: NDArray[Any], sample: Sample) -> bool:
        return bool((abs(array) <= 1e3 * sample.tolerance).all())

    telling = [sample for sample in samples if not is_zero(sample.expected, sample)]
    if any(is_zero(s.expected, s) and not is_zero(s.got, s) for s in samples):
        return None
    # One wrong number is always some multiple of the right one.
    if sum(np.count_nonzero(sample.expected) for sample in telling) < 2:
        return None
    every = telling[0].every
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
            return Diagnosis("sign", f"{every} has the wrong sign.")
        sentence = f"{every} is {_written(factor)} times the expected one."
        return Diagnosis("factor", f"{sentence} Check the constant in front.")
    for name in telling[0].arguments:
        values = [sample.arguments.get(name) for sample in telling]
        if not all(type(value) in (int, float) for value in values) or len(set(values)) < 3:
            continue
        for power in _POWERS:
            scales = (np.array(values, float) ** power).tolist()
            if np.isfinite(scales).all() and (factor := constant(scales)) is not None:
                return _power(every, factor, name, power, symbols)
    scaled = [s for s in telling if np.ptp(abs(s.expected)) > s.tolerance and s.wrong.any()]
    scaled = [sample for sample in scaled if np.count_nonzero(sample.expected) > 2]
    if all(ratios) and len(scaled) > max(2, len(telling) / 2):
        sentence = (
            f"All the {telling[0].nouns[1]} are wrong by the same factor, which changes with the "
            "input."
        )
        return Diagnosis("scale", f"{sentence} Check the factor in front.")
    return None


def _power(
    every: str, factor: float, name: str, power: int, symbols: Mapping[str, str]
) -> Diagnosis:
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
    sentence = f"{every} is {product} times the expected one{note}."
    return Diagnosis("power", f"{sentence} Check the factor in front.")


def _written(number: float) -> str:
    fraction = Fraction(number).limit_denominator(36)
    return str(fraction) if math.isclose(fraction, number, rel_tol=1e-7) else f"{number:.8g}"
