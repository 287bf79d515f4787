"""Reads what a worker reports of figures, which may be any plain data."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Curve(NamedTuple):
    x: Floats
    y: Floats
    label: str = ""


def drawn_axes(figures: Any) -> list[dict[str, Any]]:
    """The axes of all the figures. Whatever is not laid out as ``worker.figures`` says is left."""
    return [axes for figure in records_in(figures) for axes in records_in(figure.get("axes"))]


def curves_on(axes: dict[str, Any]) -> Iterator[Curve]:
    """The finite points of each line and scatter, in the order drawn."""
    for drawn in [*records_in(axes.get("lines")), *records_in(axes.get("scatters"))]:
        try:
            points = np.array([drawn["x"], drawn["y"]], dtype=float)
        except (KeyError, TypeError, ValueError, OverflowError):
            continue
        if points.ndim == 2 and (finite := np.isfinite(points).all(axis=0)).any():
            label = drawn.get("label")
            yield Curve(points[0, finite], points[1, finite], label if type(label) is str else "")


def records_in(value: Any) -> list[dict[str, Any]]:
    return [part for part in value if isinstance(part, dict)] if isinstance(value, list) else []


def has_unread(axes: dict[str, Any]) -> bool:
    return isinstance(count := axes.get("unread"), int) and count != 0


def scales_of(axes: dict[str, Any]) -> tuple[str, str]:
    x, y = (axes.get(name) for name in ("xscale", "yscale"))
    return x if isinstance(x, str) else "linear", y if isinstance(y, str) else "linear"


def as_figures(expected: Any, xscale: str, yscale: str) -> list[dict[str, Any]]:
    """The first reading's curves, as a worker would report them."""
    reading = expected if isinstance(expected, dict) else expected[0]
    lines = [{"x": x, "y": y} for x, y in reading.values()]
    return [{"axes": [{"xscale": xscale, "yscale": yscale, "lines": lines}]}]
