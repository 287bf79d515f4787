"""What the watch keeps of the figures that code draws."""

import base64
import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.pyplot import pause, savefig
from matplotlib.tri import Triangulation
from PIL import Image

from grader.worker import figures as watching
from grader.worker.figures import watch_figures

x, y = np.linspace(0, 1, 5), np.linspace(2, 4, 4)
X, Y = np.meshgrid(x, y)
mesh = Triangulation(X.ravel(), Y.ravel())


def height(x, y):
    return x + 10 * y


def middles(edges):
    return (edges[1:] + edges[:-1]) / 2


Z = height(X, Y)
cells = height(*np.meshgrid(middles(x), middles(y)))
faces = Z.ravel()[mesh.triangles].mean(axis=1)


def heights(figures):
    return [[line.y.tolist() for axes in f.axes for line in axes.lines] for f in figures]


def space():
    return plt.figure().add_subplot(projection="3d")


def test_lines_keep_their_data_style_and_axes():
    with watch_figures() as figures:
        plt.loglog([1, 2], np.ma.array([3, 4], mask=[0, 1]), "ro", label="error")
        plt.axhline(1)
        plt.scatter([5], [6])
        plt.bar([1], [1])
        plt.gca().set(title="T", xlabel="h", ylabel="e")
        plt.suptitle("Whole")
    ((axes,),) = [figure.axes for figure in figures]
    (line,) = axes.lines
    np.testing.assert_array_equal([line.x, line.y], [[1, 2], [3, np.nan]])
    assert (line.label, line.markers, line.line) == ("error", True, False)
    assert (axes.xscale, axes.yscale, axes.xlabel, axes.ylabel) == ("log", "log", "h", "e")
    assert (figures[0].title, axes.title, axes.unread) == ("Whole", "T", 1)
    assert [(dots.x[0], dots.y[0]) for dots in axes.scatters] == [(5, 6)]


@pytest.mark.parametrize("between", [plt.clf, plt.cla, plt.close, plt.figure, lambda: plt.show()])
def test_plots_drawn_one_after_another_are_all_kept(between):
    with watch_figures() as figures:
        for level in (1, 2):
            plt.plot([level, level])
            between()
    assert heights(figures) == [[[1, 1]], [[2, 2]]]


def test_a_figure_that_grows_or_is_cleared_axes_by_axes_has_one_record():
    with watch_figures() as figures:
        figure, (left, right) = plt.subplots(1, 2)
        left.plot([1])
        figure.savefig("first.png")
        right.plot([2])
        figure.clear()
    assert heights(figures) == [[[1], [2]]]


def test_an_animation_keeps_its_first_and_last_frames(monkeypatch):
    monkeypatch.setattr(watching, "MOST_RECORDS", 4)
    with watch_figures() as figures:
        (line,) = plt.plot([0])
        for frame in range(9):
            line.set_ydata([frame])
            plt.pause(3600)
    assert heights(figures) == [[[0]], [[1]], [[7]], [[8]]]


def test_figures_without_pyplot_or_made_earlier_count_but_stale_ones_do_not():
    earlier = Figure().subplots()
    plt.switch_backend("agg")
    plt.plot([0])
    with watch_figures() as figures:
        earlier.plot([1])
        Figure().subfigures(1, 2)[0].subplots().plot([2])
        plt.plot([3])
        plt.figure()
    assert heights(figures) == [[[1]], [[2]], [[3]]]


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_nothing_is_rendered_saved_or_awaited_even_by_names_imported_earlier(tmp_path, monkeypatch):
    monkeypatch.setattr(Figure, "draw", lambda *_: pytest.fail("rendered"))
    with watch_figures() as figures:
        plt.plot([1])
        savefig(tmp_path / "plot.png")
        pause(3600)
    assert heights(figures) == [[[1]]]
    assert not list(tmp_path.iterdir())


def test_an_exception_leaves_the_records_and_restores_matplotlib():
    def state():
        return [dict(vars(owner)) for owner in (Axes, Figure, FigureCanvasAgg)], plt.show

    before = state()
    with pytest.raises(ZeroDivisionError), watch_figures() as figures:
        plt.rcParams["lines.linewidth"] = 17
        plt.plot([1])
        plt.plot([1 / 0])
    assert heights(figures) == [[[1]]]
    assert state() == before
    assert plt.rcParams["lines.linewidth"] != 17
    assert not plt.get_fignums()


FIELDS = {
    "pcolormesh": lambda: plt.colorbar(plt.pcolormesh(X, Y, Z)),
    "pcolormesh of cells": lambda: plt.pcolormesh(x, y, cells),
    "pcolor": lambda: plt.pcolor(x, y, Z),
    "contourf": lambda: plt.contourf(x, y, Z, 20),
    "contour with an extent": lambda: plt.contour(Z, extent=(0, 1, 2, 4)),
    "imshow": lambda: plt.imshow(cells, extent=(0, 1, 2, 4), origin="lower"),
    "imshow from the top": lambda: plt.imshow(cells[::-1], extent=(0, 1, 2, 4)),
    "tripcolor": lambda: plt.tripcolor(mesh.x, mesh.y, mesh.triangles, Z.ravel()),
    "tripcolor of faces": lambda: plt.tripcolor(mesh, facecolors=faces),
    "tricontourf": lambda: plt.tricontourf(mesh.x, mesh.y, Z.ravel(), 10),
    "scatter": lambda: plt.scatter(X, Y, c=Z),
    "scatter in space": lambda: space().scatter(X, Y, Z),
    "contourf in space": lambda: space().contourf(X, Y, Z),
    "plot_surface": lambda: space().plot_surface(X, Y, Z=Z),
    "plot_trisurf": lambda: space().plot_trisurf(mesh.x, mesh.y, Z.ravel()),
}


@pytest.mark.parametrize("name", FIELDS)
def test_fields_have_each_value_at_its_point(name):
    with watch_figures() as figures:
        FIELDS[name]()
    ((axes,),) = [figure.axes for figure in figures]
    (field,) = axes.fields
    assert (field.kind, axes.unread) == (name.split()[0], 0)
    assert field["values"].size >= cells.size
    np.testing.assert_allclose(field["values"], height(field.x, field.y))


def test_huge_plots_are_thinned():
    with watch_figures() as figures:
        plt.plot(np.arange(300_000))
        plt.imshow(np.ones((700, 700)))
    (axes,) = figures[0].axes
    assert (axes.lines[0].y.size, axes.lines[0].y[-1]) == (100_000, 299_999)
    assert axes.fields[0].shape == (316, 316)


def test_only_the_pictures_asked_for_are_made_and_show_the_plot():
    with watch_figures(pictures=2) as figures:
        for level in (1, 2, 3):
            plt.plot([0, level], color="red", linewidth=9)
            plt.clf()
    assert ["png" in figure for figure in figures] == [True, True, False]
    picture = Image.open(io.BytesIO(base64.b64decode(figures[0].png))).convert("RGB")
    assert picture.size == (480, 360)
    assert picture.getpixel((246, 182)) == (255, 0, 0)


def test_a_figure_that_cannot_be_rendered_keeps_its_data():
    with watch_figures(pictures=1) as figures:
        plt.plot([1])
        plt.title(r"$\nosuchcommand$")
    assert heights(figures) == [[[1]]]
    assert "png" not in figures[0]
