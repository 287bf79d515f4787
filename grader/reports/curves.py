"""A student's curves drawn over the expected ones, as inline SVG."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import TypeGuard

from markupsafe import Markup

Values = Sequence[float | None]
Curve = Sequence[Values]
"""The xs, then the ys."""

_WIDTH, _HEIGHT = 340, 160
_LARGEST = 1e300
_MOST_CURVES = 12
_MOST_POINTS = 400
_MOST_CROSSES = 40


class _Axis:
    """Turns values into pixels."""

    def __init__(self, values: Iterable[float], pixels: int, *, log: bool) -> None:
        scaled = [math.log10(value) for value in values] if log else list(values)
        low, high = min(scaled), max(scaled)
        size = max(abs(low), abs(high))
        flat = high - low <= max(1e-12 * size, 1 / _LARGEST)
        margin = (size / 10 if size > 1 / _LARGEST else 1) if flat else (high - low) / 20
        self.low, self.high, self.pixels, self.log = low - margin, high + margin, pixels, log

    def __call__(self, value: float) -> int:
        scaled = math.log10(value) if self.log else value
        return round((scaled - self.low) / (self.high - self.low) * self.pixels)

    def ticks(self, *, whole: bool = False) -> list[tuple[int, str]]:
        """The place and label of a few round values."""
        rough = (self.high - self.low) / 5
        if self.log:
            decades = range(math.floor(self.low), math.ceil(self.high) + 1, math.ceil(rough))
            leads = (1, 2, 5) if rough < 0.35 else (1,)
            values = [lead * 10.0**decade for decade in decades for lead in leads]
        else:
            power = 10.0 ** math.floor(math.log10(rough))
            step = next(lead * power for lead in (1, 2, 5, 10) if lead * power >= rough)
            step = max(step, 1) if whole else step
            first, last = math.ceil(self.low / step), math.floor(self.high / step)
            values = [count * step for count in range(first, last + 1)]
        places = [(self(value), f"{value:.12g}") for value in values]
        return [(place, label) for place, label in places if 0 <= place <= self.pixels]


def plot(
    got: Sequence[Curve],
    expected: Sequence[Curve],
    crosses: Sequence[tuple[float, float | None]] = (),
    *,
    by_index: bool = False,
) -> Markup | None:
    """The picture, or None where there is nothing finite to draw."""
    got, expected = got[:_MOST_CURVES], expected[:_MOST_CURVES]
    points = [point for curve in (*got, *expected) for run in _runs(curve) for point in run]
    if not points:
        return None
    log = _is_convergence_plot(expected) and all(min(point) > 1 / _LARGEST for point in points)
    across = _Axis((x for x, _ in points), _WIDTH, log=log)
    up = _Axis((y for _, y in points), _HEIGHT, log=log)

    def path(curves: Sequence[Curve]) -> str:
        parts = []
        for run in (run for curve in curves for run in _runs(curve)):
            pixels = _thinned([(across(x), _HEIGHT - up(y)) for x, y in run])
            # "h0" gives a lone point a length, without which it is not drawn.
            parts.append("M" + " ".join(f"{x},{y}" for x, y in pixels) + "h0")
        return "".join(parts)

    shown = crosses[:: math.ceil(len(crosses) / _MOST_CROSSES) or 1]
    marks = "".join(
        f"M{across(x) - 3} {_HEIGHT - up(y) - 3}l6 6m0-6l-6 6" for x, y in shown if _drawable(y)
    )
    x_ticks, y_ticks = across.ticks(whole=by_index), up.ticks()
    left = 8 + 7 * max((len(label) for _, label in y_ticks), default=0)
    width, height = left + _WIDTH + 14, _HEIGHT + 26
    grid = "".join(f"M{x} 0v{_HEIGHT}" for x, _ in x_ticks)
    grid += "".join(f"M0 {_HEIGHT - y}h{_WIDTH}" for y, _ in y_ticks)
    below = "".join(f'<text x="{x}" y="{_HEIGHT + 15}">{label}</text>' for x, label in x_ticks)
    beside = "".join(f'<text x="-5" y="{_HEIGHT - y + 4}">{label}</text>' for y, label in y_ticks)
    return Markup(
        f'<svg role="img" aria-label="Your values over the expected ones" width="{width}" '
        f'height="{height}" viewBox="-{left} -6 {width} {height}">'
        f'<path class="grid" d="{grid}"/><path class="frame" d="M0 0h{_WIDTH}v{_HEIGHT}H0z"/>'
        f'<path class="expected" d="{path(expected)}"/><path class="got" d="{path(got)}"/>'
        f'<path class="cross" d="{marks}"/>'
        f'<g text-anchor="middle">{below}</g><g text-anchor="end">{beside}</g></svg>'
    )


def _drawable(value: float | None) -> TypeGuard[float]:
    return value is not None and abs(value) < _LARGEST


def _runs(curve: Curve) -> list[list[tuple[float, float]]]:
    """The stretches of a curve between its gaps."""
    runs: list[list[tuple[float, float]]] = [[]]
    for x, y in zip(*curve, strict=False):
        if _drawable(x) and _drawable(y):
            runs[-1].append((x, y))
        elif runs[-1]:
            runs.append([])
    return [run for run in runs if run]


def _thinned(pixels: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Keep the highest and lowest of each few points, so that a spike survives."""
    if (step := math.ceil(2 * len(pixels) / _MOST_POINTS)) > 2:
        kept = {0, len(pixels) - 1}
        for start in range(0, len(pixels), step):
            few = sorted(range(start, min(start + step, len(pixels))), key=lambda i: pixels[i][1])
            kept |= {few[0], few[-1]}
        pixels = [pixels[i] for i in sorted(kept)]
    return [pixel for pixel, _ in groupby(pixels)]


def _is_convergence_plot(curves: Sequence[Curve]) -> bool:
    """Whether x grows or shrinks by a steady factor, which calls for logarithmic axes."""
    xs = sorted({x for curve in curves for x in curve[0] if _drawable(x)})
    if len(xs) < 3 or xs[0] <= 0:
        return False
    factors = [b / a for a, b in pairwise(xs)]
    return min(factors) > 1.3 and max(factors) < 1.3 * min(factors)
