"""Watch what code draws with Matplotlib, and keep it as plain data.

Every mapping below is a ``Record``, and every ``x``, ``y``, ``z`` and ``values`` a flat array of
floats, with NaN for what is masked. Very long arrays are thinned evenly.

figure
    ``title``; ``axes``, those with something drawn on them, colour bars aside; and ``png``, in
    base64, only where a picture was asked for and could be made.
axes
    ``title``, ``xlabel``, ``ylabel``; ``xscale``, ``yscale`` (such as "linear" or "log");
    ``lines``, ``scatters`` and ``fields``; and ``unread``, the number of other things drawn, such
    as bars, arrows and filled regions. Under an image, also ``x_inverted`` and ``y_inverted``.
line
    ``x``, ``y``, ``label`` ("" if none), and whether ``markers`` and a ``line`` are drawn. On 3-D
    axes it also has ``z``. Guides such as ``axhline`` are left out.
scatter
    ``x``, ``y`` and ``label``.
field
    ``x``, ``y`` and ``values`` (write ``field["values"]``: a dict has a method of that name), all
    of one length; ``kind``, the method that drew it, such as "contourf"; and ``shape``, the
    (rows, columns) of a grid, or None for loose points. The value of a cell or triangle stands at
    its centre. Where the code gave no coordinates, they are the indices that Matplotlib shows,
    and ``indexed`` is true. A coloured or 3-D scatter is a field of kind "scatter".
"""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from typing import Any

from ..model.values import Record
from .plots import FLAT_FIELDS, SURFACES, contents, read_axes, read_field

PICTURE_WIDTH = 480
MOST_RECORDS = 200
"""Of a longer animation, the first and the last frames are kept."""


@contextmanager
def watch_figures(pictures: int = 0) -> Iterator[list[Record]]:
    """Yield a list that, on exit, holds a record of each figure drawn meanwhile.

    A figure that was cleared or changed after being shown or saved has a record for each plot
    that it held. Up to ``pictures`` of the records get a ``png``. Nothing else is rendered, shown
    or saved. The backend becomes Agg, and pyplot's figures are closed before and after.
    """
    records: list[Record] = []
    try:
        import matplotlib.pyplot as plt
    except ImportError:  # then the watched code cannot draw, and reports that itself
        yield records
        return
    plt.close("all")
    plt.switch_backend("agg")
    watcher = _Watcher(records, pictures)
    with plt.rc_context(), ExitStack() as patches:
        watcher.install(patches)
        try:
            yield records
        finally:
            watcher.note_all(final=True)
            plt.close("all")


class _Watcher:
    def __init__(self, records: list[Record], pictures: int) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        self.records = records
        self.pictures = pictures
        self.render: Any = FigureCanvasAgg.draw
        # Each figure's axes, with the fields drawn on them. Holding a figure here keeps it
        # readable after the code has closed it.
        self.figures: dict[Any, dict[Any, list[tuple[Any, Record]]]] = {}
        self.latest: dict[Any, Record] = {}

    def install(self, patches: ExitStack) -> None:
        import matplotlib
        import matplotlib.pyplot as plt
        from matplotlib.axes import Axes
        from matplotlib.backend_bases import FigureCanvasBase
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure
        from mpl_toolkits.mplot3d import Axes3D

        def patch(owner: Any, name: str, hook: Callable[..., Any]) -> None:
            """Have ``hook(original, *args, **kwargs)`` answer in place of the original."""
            original = getattr(owner, name)
            if name in vars(owner):
                patches.callback(setattr, owner, name, original)
            else:
                patches.callback(delattr, owner, name)
            setattr(owner, name, wraps(original)(lambda *a, **k: hook(original, *a, **k)))

        def show(_: Any, *args: Any, **kwargs: Any) -> None:
            self.note_all(shown=True)
            # A script goes on once its windows are closed, and a notebook closes them itself.
            if kwargs.get("block") is not False and not plt.isinteractive():
                plt.close("all")

        patch(plt, "show", show)
        patch(plt, "pause", lambda *a, **k: self.note_all(shown=True))
        # These also serve code that imported show, pause or savefig by name before the watch.
        for name in ("savefig", "show"):
            patch(Figure, name, lambda _, figure, *a, **k: self.note(figure))
        patch(FigureCanvasAgg, "draw", lambda _, canvas, *a, **k: self.note(canvas.figure))
        patch(FigureCanvasBase, "start_event_loop", lambda *a, **k: None)
        patch(matplotlib, "use", lambda *a, **k: None)
        if not self.pictures:
            patch(Figure, "tight_layout", lambda *a, **k: None)
        patch(Axes, "clear", self.clear)
        for name in ("add_line", "add_collection", "add_patch"):
            patch(Axes, name, self.add)
        for owner, names in ((Axes, FLAT_FIELDS), (Axes3D, SURFACES)):
            for name in names:
                patch(owner, name, self.field_hook(name))

    def fields_on(self, axes: Any) -> list[tuple[Any, Record]]:
        # An axes may lie in a subfigure, but shares the canvas of the whole figure.
        return self.figures.setdefault(axes.figure.canvas.figure, {}).setdefault(axes, [])

    def add(self, original: Any, axes: Any, *args: Any, **kwargs: Any) -> Any:
        self.fields_on(axes)
        return original(axes, *args, **kwargs)

    def clear(self, original: Any, axes: Any) -> Any:
        for figure, drawn_on in self.figures.items():
            if axes in drawn_on:
                self.note(figure, final=True)
                del drawn_on[axes]
        return original(axes)

    def field_hook(self, kind: str) -> Callable[..., Any]:
        def hook(original: Any, axes: Any, *args: Any, **kwargs: Any) -> Any:
            artist = original(axes, *args, **kwargs)
            fields = self.fields_on(axes)
            # Watching must never break the code: an unreadable field counts as unread.
            with suppress(Exception):
                fields.append((artist, read_field(kind, artist, args, kwargs)))
            return artist

        return hook

    def note_all(self, *, shown: bool = False, final: bool = False) -> None:
        import matplotlib.pyplot as plt

        for figure in list(self.figures):
            if not shown or plt.fignum_exists(getattr(figure.canvas.manager, "num", -1)):
                self.note(figure, final=final)

    def note(self, figure: Any, *, final: bool = False) -> None:
        """Record the figure as it stands. ``final``: this is the last chance of a picture."""
        found = []
        for axes, fields in self.figures.get(figure, {}).items():
            with suppress(Exception):  # data that Matplotlib itself could not draw
                found.append(read_axes(axes, fields))
        record = Record(title=_title(figure), axes=[axes for axes in found if axes is not None])
        if not record.axes:
            return
        latest = self.latest.get(figure)
        now, before = contents(record), contents(latest) if latest else set()
        if now < before:  # a figure is cleared one axes at a time
            return
        if latest is not None and now >= before:
            latest.update(record)
        else:
            self.latest[figure] = latest = record
            self.records.append(record)
            if len(self.records) > MOST_RECORDS:
                del self.records[MOST_RECORDS // 2]
        if final and self.pictures and "png" not in latest:
            self.pictures -= 1
            with suppress(Exception):  # such as a label in LaTeX that does not compile
                latest["png"] = self.picture(figure)

    def picture(self, figure: Any) -> str:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from PIL import Image  # Matplotlib depends on it

        canvas, dpi = figure.canvas, figure.dpi
        width, height = figure.get_size_inches()
        try:
            figure.set_dpi(PICTURE_WIDTH / max(width, height / 2))
            agg: Any = FigureCanvasAgg(figure)
            self.render(agg)
            pixels = Image.frombytes("RGBA", agg.get_width_height(), bytes(agg.buffer_rgba()))
        finally:
            figure.set_canvas(canvas)
            figure.set_dpi(dpi)
        png = io.BytesIO()
        pixels.convert("RGB").quantize(128).save(png, format="png")
        return base64.b64encode(png.getvalue()).decode("ascii")


def _title(figure: Any) -> str:
    title = getattr(figure, "_suptitle", None)  # get_suptitle needs Matplotlib 3.8
    return "" if title is None else str(title.get_text())
