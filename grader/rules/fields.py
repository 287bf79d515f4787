"""Values at points of the plane, and the ways in which two such fields can be laid together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..worker.plots import kept_of_grid
from .drawn import Floats, drawn_axes, records_in


@dataclass(frozen=True, eq=False)
class Field:
    points: Floats
    """A row (x, y) for each value."""
    values: Floats
    """NaN where nothing is shown."""
    shape: tuple[int, ...] | None = None
    """Rows and columns, if it is a grid."""
    indexed: bool = False
    """Whether it was given no coordinates, so that the points are columns and rows."""
    facing: tuple[int, int] | None = (1, 1)
    """Whether x runs to the right and y upwards (1), or the other way (-1). None if unknown."""

    @cached_property
    def shown(self) -> "Field":
        finite = np.isfinite(self.values) & np.isfinite(self.points).all(axis=1)
        return replace(self, points=self.points[finite], values=self.values[finite], shape=None)

    @cached_property
    def box(self) -> Floats:
        """The least x and y, and then the greatest."""
        return np.array([self.shown.points.min(axis=0), self.shown.points.max(axis=0)])

    @cached_property
    def lines(self) -> list[Floats]:
        """Its distinct values of x, and of y."""
        return [np.unique(along) for along in self.points.T]

    @property
    def is_rectangular(self) -> bool:
        return len(self.lines[0]) * len(self.lines[1]) == len(self.values)

    @property
    def spacing(self) -> Floats:
        """The widest step in x, and in y."""
        if self.is_rectangular:
            return np.array([np.diff(line).max() if line[1:].size else 1 for line in self.lines])
        return np.asarray((self.box[1] - self.box[0]) / max(1, len(self.values) ** 0.5 - 1))

    def placed(self, box: Floats | None = None) -> Floats:
        """The points that are shown, with the box (by default its own) running from -1 to 1."""
        low, high = self.box if box is None else box
        return np.asarray(
            (2 * self.shown.points - low - high) / np.where(high > low, high - low, 1)
        )

    def as_seen(self) -> Floats:
        """Placed as on the screen, with the second coordinate upwards."""
        return self.placed() * (self.facing or (1, 1))

    def by_index(self) -> "Field":
        """A grid as the array that it was drawn from."""
        if self.shape is None:
            return self
        points = np.indices(self.shape, float).reshape(2, -1)[::-1].T
        return replace(self, points=points, indexed=True)

    def trimmed(self) -> "Field":
        """A grid without its last row and column, which flat shading cannot show."""
        assert self.shape is not None
        kept = np.arange(len(self.values)).reshape(self.shape)[:-1, :-1]
        points, values = self.points[kept.ravel()], self.values[kept.ravel()]
        return replace(self, points=points, values=values, shape=kept.shape)

    def as_drawn(self) -> dict[str, Any]:
        """The axes that a worker would report, or that a plan stores."""
        x, y = self.points.T
        field = {"x": x, "y": y, "values": self.values, "shape": self.shape}
        facing = self.facing or (1, 1)
        inverted = {"x_inverted": facing[0] < 0, "y_inverted": facing[1] < 0}
        return {"fields": [{**field, "indexed": self.indexed}], **inverted}


def drawn_fields(figures: Any) -> Iterator[Field]:
    for axes in drawn_axes(figures):
        across, up = (-1 if axes.get(f"{name}_inverted") is True else 1 for name in "xy")
        for drawn in records_in(axes.get("fields")):
            try:
                x, y, values = np.array([drawn["x"], drawn["y"], drawn["values"]], dtype=float)
            except (KeyError, TypeError, ValueError, OverflowError):
                continue
            if values.ndim != 1:
                continue
            grid = _grid_shape(drawn.get("shape"), values.size)
            indexed = drawn.get("indexed") is True
            field = Field(np.column_stack([x, y]), values, grid, indexed, (across, up))
            if field.shown.values.size:
                yield field


def given_field(data: Any) -> Field | None:
    """From an author's matrix or ``(x, y, values)``, or from ``as_drawn``. None for other data."""
    if isinstance(data, dict):
        return next(drawn_fields([{"axes": [data]}]), None)
    has_points = isinstance(data, tuple) and len(data) == 3
    try:
        arrays = [np.asarray(part) for part in (data if has_points else [data])]
        if any(array.dtype.kind not in "biuf" for array in arrays):
            return None
        values = arrays[-1].astype(float)
        x, y = arrays[:2] if has_points else map(np.arange, values.shape[::-1])
        if values.ndim == 2 and x.ndim == y.ndim == 1:
            x, y = x[None, :], y[:, None]
        x, y = (np.broadcast_to(along, values.shape) for along in (x, y))
    except (TypeError, ValueError):
        return None
    if values.ndim == 2:
        x, y, values = (array[kept_of_grid(values.shape)] for array in (x, y, values))
    elif values.ndim != 1:
        return None
    points, shape = np.column_stack([x.ravel(), y.ravel()]) * 1.0, values.shape
    field = Field(points, values.ravel(), shape if shape[1:] else None, not has_points)
    field = field if has_points else replace(field, facing=None)
    return field if field.shown.values.size else None


def partners(ours: Floats, theirs: Floats) -> tuple[Any, Any]:
    """Pairs of places: each point of either set, with the nearest point of the other."""
    if len(ours) == len(theirs):
        first, second = (np.lexsort(points.round(6).T) for points in (ours, theirs))
        # As is usual, which is quick. Points that coincide may be paired in any way.
        if np.allclose(ours[first], theirs[second], atol=1e-6):
            return first, second
    from scipy.spatial import KDTree

    return (
        np.append(np.arange(len(ours)), KDTree(ours).query(theirs)[1]),
        np.append(KDTree(theirs).query(ours)[1], np.arange(len(theirs))),
    )


def interpolated(field: Field, placed: Floats) -> tuple[Floats, Floats]:
    """A rectangular field's values at placed points, and how far out these may be."""
    from scipy.interpolate import RegularGridInterpolator

    xs, ys = field.lines
    grid = field.values[np.lexsort(field.points.T[::-1])].reshape(len(xs), len(ys))
    # Each chord is out by about an eighth of the second difference: allow twice that.
    bends = np.zeros(grid.shape)
    for axis, line in enumerate(field.lines):
        steps = np.expand_dims(np.diff(line), 1 - axis)
        turns = np.abs(np.diff(np.diff(grid, axis=axis) / steps, axis=axis)) * steps.max() / 4
        bends += np.pad(turns, [(int(axis == n),) * 2 for n in (0, 1)], mode="edge")
    low, high = field.box
    points = np.clip((placed * (high - low) + low + high) / 2, low, high)
    both = RegularGridInterpolator((xs, ys), np.dstack([grid, np.nan_to_num(bends)]))(points)
    return both[:, 0], both[:, 1]


def _grid_shape(shape: Any, size: int) -> tuple[int, int] | None:
    if not isinstance(shape, tuple | list) or [type(n) for n in shape] != [int, int]:
        return None
    return (shape[0], shape[1]) if shape[0] > 0 and shape[0] * shape[1] == size else None
