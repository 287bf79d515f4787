"""Read the data out of Matplotlib's axes, in the layout that ``figures`` describes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..model.values import Record

GRIDS = ("pcolormesh", "pcolor", "contour", "contourf")
TRIANGLES = ("tripcolor", "tricontour", "tricontourf")
FLAT_FIELDS = (*GRIDS, *TRIANGLES, "imshow")
SURFACES = ("plot_surface", "plot_wireframe", "plot_trisurf")
MOST_POINTS = 100_000

_NOTHING = ("None", "none", "", " ", None)


def read_axes(axes: Any, fields: list[tuple[Any, Record]]) -> Record | None:
    """What the axes show, given the artists of their fields. None if nothing, or a colour bar."""
    from matplotlib.collections import PathCollection

    if hasattr(axes, "_colorbar") or axes.get_label() == "<colorbar>":
        return None
    record = Record(
        title=axes.get_title(),
        xlabel=axes.get_xlabel(),
        ylabel=axes.get_ylabel(),
        xscale=axes.get_xscale(),
        yscale=axes.get_yscale(),
        lines=[_line(line) for line in axes.lines if _is_drawn(line, axes)],
        scatters=[],
        fields=[_as_it_stands(*pair) for pair in fields],
        unread=len(axes.patches),
    )
    if fields:  # Asking makes Matplotlib work out the limits, which curves can do without.
        record.x_inverted, record.y_inverted = map(
            bool, (axes.xaxis_inverted(), axes.yaxis_inverted())
        )
    # Before Matplotlib 3.8 a contour plot was a collection for each level.
    read = {id(part) for artist, _ in fields for part in vars(artist).get("collections", [artist])}
    for artist in [*axes.collections, *axes.images]:
        if id(artist) in read:
            continue
        if not isinstance(artist, PathCollection):
            record.unread += 1
        elif hasattr(artist, "_offsets3d"):
            record.fields.append(_field("scatter", *artist._offsets3d))
        else:
            x, y = _floats(artist.get_offsets()).T
            record.scatters.append(Record(x=_thinned(x), y=_thinned(y), label=_label(artist)))
            if artist.get_array() is not None:
                record.fields.append(_field("scatter", x, y, artist.get_array()))
    return record if record.lines or record.scatters or record.fields or record.unread else None


def contents(figure: Record) -> set[int]:
    """A fingerprint of each thing drawn, to tell a figure that grew from one that changed."""
    return {
        hash(tuple(part.tobytes() for part in drawn.values() if isinstance(part, np.ndarray)))
        for axes in figure.axes
        for drawn in (*axes.lines, *axes.scatters, *axes.fields)
    }


def read_field(kind: str, artist: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Record:
    """The field that a call of the method ``kind`` has just drawn."""
    kwargs = {name: value for name, value in kwargs.items() if value is not None}
    if kind == "imshow":
        values = _floats(artist.get_array())
        rows, columns = values.shape
        left, right, bottom, top = artist.get_extent()
        first, last = (top, bottom) if artist.origin == "upper" else (bottom, top)
        x, y = np.linspace(left, right, columns + 1), np.linspace(first, last, rows + 1)
        indexed = (left, right, first, last) == (-0.5, columns - 0.5, -0.5, rows - 0.5)
        return _grid(kind, x, y, values, indexed)
    if kind in TRIANGLES or kind == "plot_trisurf":
        return _triangles(kind, args, kwargs)
    args = (*args, *(kwargs[name] for name in "XYZ" if name in kwargs))
    if len(args) >= 3:
        return _grid(kind, _floats(args[0]), _floats(args[1]), _floats(args[2]))
    values = _floats(args[0])
    rows, columns = values.shape
    if kind.startswith("pcolor"):
        return _grid(kind, np.arange(columns + 1.0), np.arange(rows + 1.0), values, True)
    left, right, bottom, top = kwargs.get("extent", (0, columns - 1, 0, rows - 1))
    edges = int("origin" in kwargs)  # with an origin, it is laid out as an image
    x, y = np.linspace(left, right, columns + edges), np.linspace(bottom, top, rows + edges)
    y = y[::-1] if kwargs.get("origin") == "upper" else y
    return _grid(kind, x, y, values, "extent" not in kwargs)


def kept_of_grid(shape: tuple[int, ...]) -> Any:
    """The index that thins a large grid. It keeps the same points of a flipped one."""
    step = math.sqrt(math.prod(shape) / MOST_POINTS)
    kept = [np.arange(length) for length in shape]
    for axis, length in enumerate(shape):
        if step > 1 and (half := int(length / step / 2)):
            first = np.linspace(0, length - 1, 2 * half)[:half].astype(int)
            kept[axis] = np.append(first, length - 1 - first[::-1])
    return np.ix_(*kept)


def _as_it_stands(artist: Any, field: Record) -> Record:
    """An animation gives its image new values, rather than drawing another."""
    values: Any = artist.get_array() if field.kind in ("imshow", "pcolormesh") else None
    if field.kind == "imshow" and np.ndim(values) == 2:
        return read_field("imshow", artist, (), {})
    if values is not None and values.size == field["values"].size:
        return Record(field, values=_floats(values).flatten())
    return field


def _grid(kind: str, x: Any, y: Any, values: Any, indexed: bool = False) -> Record:
    if x.ndim == y.ndim == 1:
        x, y = x[None, :], y[:, None]
    x, y = np.broadcast_arrays(x, y)
    rows, columns = values.shape
    if x.shape[0] == rows + 1:
        x, y = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
    if x.shape[1] == columns + 1:
        x, y = (x[:, 1:] + x[:, :-1]) / 2, (y[:, 1:] + y[:, :-1]) / 2
    kept = kept_of_grid(values.shape)
    x, y, values = (part[kept] for part in np.broadcast_arrays(x, y, values))
    flat = {"x": x.flatten(), "y": y.flatten(), "values": values.flatten()}
    return Record(kind=kind, shape=x.shape, indexed=indexed, **flat)


def _triangles(kind: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Record:
    from matplotlib.tri import Triangulation

    mesh, args, kwargs = Triangulation.get_from_args_and_kwargs(*args, **kwargs)
    values = _floats(args[0] if args else kwargs.get("facecolors", kwargs.get("Z")))
    if "facecolors" not in kwargs and len(values) == len(mesh.x):
        return _field(kind, mesh.x, mesh.y, values)
    corners = mesh.triangles
    return _field(kind, mesh.x[corners].mean(axis=1), mesh.y[corners].mean(axis=1), values)


def _field(kind: str, x: Any, y: Any, values: Any) -> Record:
    return Record(kind=kind, x=_thinned(x), y=_thinned(y), values=_thinned(values), shape=None)


def _is_drawn(line: Any, axes: Any) -> bool:
    styled = line.get_marker() not in _NOTHING or line.get_linestyle() not in _NOTHING
    return bool(styled and line.get_visible() and line.get_transform() is axes.transData)


def _line(line: Any) -> Record:
    record = Record(
        label=_label(line),
        markers=line.get_marker() not in _NOTHING,
        line=line.get_linestyle() not in _NOTHING,
    )
    data = line.get_data_3d() if hasattr(line, "get_data_3d") else line.get_xydata().T
    record.update({"xyz"[axis]: _thinned(values) for axis, values in enumerate(data)})
    return record


def _label(artist: Any) -> str:
    label = str(artist.get_label())
    return "" if label.startswith("_") else label


def _floats(values: Any) -> Any:
    return np.asarray(np.ma.filled(np.ma.array(np.real(values), dtype=float), np.nan))


def _thinned(values: Any) -> Any:
    flat = _floats(values).flatten()
    if flat.size <= MOST_POINTS:
        return flat
    return flat[np.linspace(0, flat.size - 1, MOST_POINTS).astype(int)]
