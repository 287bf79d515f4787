"""Which pictures an item gets, and the map of a matrix's wrong entries.

They are small inline SVG, and tell things apart by shape and darkness, never by colour alone.
"""

import base64
import math
import struct
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from markupsafe import Markup

from ..model.result import Item
from .curves import plot

_PNG_START = b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"
_LARGEST_PNG_SIDE = 8192
# Fewer entries than this are read faster as numbers.
_FEWEST_IN_CURVE = 3
_MAP_SIDE = 180
_MOST_SQUARES = 60
_ZERO, _RIGHT, _WRONG = range(3)


class Picture(NamedTuple):
    image: Markup
    caption: str


def pictures(item: Item) -> Iterator[Picture]:
    """Every picture that says more about an item than its numbers do."""
    if item.arrays:
        # The arrays may be those of a larger input than the smallest one that fails.
        source = f" For {call}." if (call := item.arrays.get("call")) else ""
        for drawn in _of_arrays(item.arrays):
            yield Picture(drawn.image, drawn.caption + source)
    if item.curves and (image := plot(item.curves["got"], item.curves["expected"])):
        yield Picture(image, "Your curves (thin, dark) over the expected ones (broad, pale).")
    for number, figure in enumerate(item.figures or (), 1):
        if image := _png(figure, f"Your figure {number}"):
            yield Picture(image, f"Your figure {number}.")


def _of_arrays(arrays: dict[str, Any]) -> Iterator[Picture]:
    got, expected, tolerance = arrays["got"], arrays["expected"], arrays["tolerance"]
    if expected and isinstance(expected[0], list):
        if min(len(expected), len(expected[0])) > 1:
            yield from _map(got, expected, tolerance)
            return
        got, expected = ([entry for row in rows for entry in row] for rows in (got, expected))
    if len(expected) < _FEWEST_IN_CURVE:
        return
    index = range(len(expected))
    wrong = [i for i in index if _state(got[i], expected[i], tolerance) == _WRONG]
    # A cross stands on the expected curve where the student has no number to draw.
    crosses = [(i, expected[i] if got[i] is None else got[i]) for i in wrong]
    if wrong and (image := plot([(index, got)], [(index, expected)], crosses, by_index=True)):
        yield Picture(
            image,
            "Your entries (thin, dark) over the expected ones (broad, pale), by index. "
            f"Wrong (×): {len(wrong)} of {len(expected)}.",
        )


def _state(got: float | None, expected: float | None, tolerance: float) -> int:
    if got is None or expected is None:
        return _RIGHT if got is expected else _WRONG
    if abs(got - expected) > tolerance:
        return _WRONG
    return _RIGHT if abs(expected) > tolerance else _ZERO


def _map(got: Sequence[Any], expected: Sequence[Any], tolerance: float) -> Iterator[Picture]:
    states = [
        [_state(a, b, tolerance) for a, b in zip(yours, right, strict=True)]
        for yours, right in zip(got, expected, strict=True)
    ]
    wrong = sum(row.count(_WRONG) for row in states)
    rows, columns = len(states), len(states[0])
    if wrong in (0, rows * columns):
        return  # there is no pattern to see
    # In a large matrix a square stands for a block, and shows the worst entry in it.
    down, across = math.ceil(rows / _MOST_SQUARES), math.ceil(columns / _MOST_SQUARES)
    if down * across > 1:
        states = [
            [
                max(max(row[j : j + across]) for row in states[i : i + down])
                for j in range(0, columns, across)
            ]
            for i in range(0, rows, down)
        ]
    side = min(30, _MAP_SIDE // max(len(states), len(states[0])))
    width, height = side * len(states[0]), side * len(states)

    paths = {_ZERO: "", _RIGHT: "", _WRONG: ""}
    for i, row in enumerate(states):
        x = 0
        for state, run in groupby(row):
            length = side * len(list(run))
            paths[state] += f"M{x} {i * side}h{length}v{side}h-{length}z"
            x += length
    grid = ""
    if side >= 8:
        grid += "".join(f"M{x} 0v{height}" for x in range(side, width, side))
        grid += "".join(f"M0 {y}h{width}" for y in range(side, height, side))

    caption = f"Wrong entries (dark): {wrong} of {rows * columns}. Right ones are pale"
    caption += ", or white where zero." if paths[_ZERO] else "."
    if down * across > 1:
        caption += f" Each square is a block of {down} × {across}."
    svg = (
        f'<svg role="img" aria-label="Map of the wrong entries" width="{width + 42}" '
        f'height="{height + 20}" viewBox="-30 -18 {width + 42} {height + 20}">'
        f'<path class="right" d="{paths[_RIGHT]}"/><path class="wrong" d="{paths[_WRONG]}"/>'
        f'<path class="grid" d="{grid}"/><path class="frame" d="M0 0h{width}v{height}H0z"/>'
        f'<g text-anchor="middle"><text x="{side // 2}" y="-5">0</text>'
        f'<text x="{max(width - side // 2, 20)}" y="-5">{columns - 1}</text></g>'
        f'<g text-anchor="end"><text x="-5" y="{side // 2 + 4}">0</text>'
        f'<text x="-5" y="{height - side // 2 + 3}">{rows - 1}</text></g></svg>'
    )
    yield Picture(Markup(svg), caption)


def _png(encoded: str, description: str) -> Markup | None:
    """The figure as an image, if it is a PNG of a sane size: it comes from the student's code."""
    try:
        data = base64.b64decode(encoded, validate=True)
        width, height = struct.unpack_from(">II", data, len(_PNG_START))
    except (ValueError, TypeError, struct.error):
        return None
    if not data.startswith(_PNG_START) or max(width, height) > _LARGEST_PNG_SIDE:
        return None
    return Markup('<img alt="{}" src="data:image/png;base64,{}">').format(description, encoded)
