"""Which drawings the Image judge accepts, and what it says of the others."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from grader import Image, SchemeError
from grader.model import wire
from grader.model.values import Opaque
from grader.worker.figures import watch_figures


def height(x, y):
    return np.sin(x) + x * y


def sampled(columns, rows):
    x, y = np.linspace(0, 1, columns), np.linspace(2, 4, rows)
    return x, y, height(x, y[:, None])


x, y, Z = FIELD = sampled(5, 4)
X, Y = np.meshgrid(x, y)
BOX = (0, 1, 2, 4)
HOLED = np.where((X > 0.6) & (Y > 3), np.nan, Z)
# The drawing, and what is said of it beside (x, y, Z) and beside Z alone. None: it is right.
WAYS = {
    "pcolormesh": (lambda ax: ax.pcolormesh(X, Y, Z), None, None),
    "ij indexing": (lambda ax: ax.pcolormesh(X.T, Y.T, Z.T), None, None),
    "flat shading": (lambda ax: ax.pcolormesh(x, y, Z[:-1, :-1]), None, "needs 4 × 5 points"),
    "no coordinates": (lambda ax: ax.pcolormesh(Z), None, None),
    "contourf": (lambda ax: ax.contourf(x, y, Z), None, None),
    "tripcolor": (lambda ax: ax.tripcolor(X.ravel(), Y.ravel(), Z.ravel()), None, None),
    "imshow": (lambda ax: ax.imshow(np.float32(Z), origin="lower", extent=BOX), None, None),
    "flipud": (lambda ax: ax.imshow(Z[::-1], extent=BOX), None, None),
    "updated": (lambda ax: ax.imshow(0 * Z, origin="lower").set_data(Z), None, None),
    "origin forgotten": (lambda ax: ax.imshow(Z, extent=BOX), "upside down", None),
    "as a matrix": (lambda ax: ax.matshow(Z), "upside down", None),
    "rows reversed": (lambda ax: ax.imshow(Z[::-1]), None, "upside down"),
    "transposed": (lambda ax: ax.pcolormesh(Z.T), "is transposed:", "is transposed:"),
    "mirrored": (lambda ax: ax.contour(x, y, Z[:, ::-1]), "left to right", "left to right"),
    "other axes": (lambda ax: ax.pcolormesh(2 * x, y, Z), "x from 0 to 2", None),
    "slip": (lambda ax: ax.pcolormesh(x, y, Z + 1e-4 * (Z[1, 2] == Z)), "x = 0.5,", "row 1, col"),
    "hole": (lambda ax: ax.pcolormesh(x, y, HOLED), "No image shows u", "No image shows u"),
    "finer": (lambda ax: ax.pcolormesh(*sampled(30, 25)), "needs 4 × 5", "needs 4 × 5"),
    "colours": (lambda ax: ax.imshow(np.zeros((4, 5, 3))), "No image was", "No image was"),
}


@pytest.fixture(scope="module")
def seen():
    found = {}
    for name, (draw, _, _) in WAYS.items():
        with watch_figures() as figures:
            draw(Figure().add_subplot())
        found[name] = wire.unpack(wire.pack(figures))
    return found


def drawn(*field):
    return Image().imitate({"u": field})


@pytest.mark.parametrize("way", WAYS)
def test_the_usual_ways_pass_and_the_others_are_explained(seen, way):
    for data, words in zip((FIELD, Z), WAYS[way][1:], strict=True):
        verdict = Image().judge(seen[way], {"u": data})
        assert (verdict.share == 1) == (words is None), verdict.reason
        assert (words or "every image") in verdict.reason


@pytest.mark.parametrize(
    ("way", "share", "doubted"),
    [
        ("origin forgotten", 0.5, False),
        ("as a matrix", 0.5, True),
        ("slip", 0, False),
        ("finer", 0, True),
        ("colours", 0, True),
    ],
)
def test_a_person_is_asked_where_the_brief_may_allow_it(seen, way, share, doubted):
    verdict = Image().judge(seen[way], {"u": FIELD})
    assert (verdict.share, verdict.doubt is not None) == (share, doubted)


def test_by_default_the_image_of_the_reference_is_expected(seen):
    judge = Image()
    expected = wire.unpack(wire.pack(judge.expect(seen["as a matrix"] * 2)))
    assert list(expected) == ["the field"]
    ways = ("as a matrix", "no coordinates", "origin forgotten", "rows reversed", "transposed")
    assert [judge.judge(seen[way], expected).share for way in ways] == [1, 1, 1, 0.5, 0.5]
    assert judge.judge(judge.imitate(expected), expected).share == 1
    with pytest.raises(SchemeError, match="draws no image"):
        judge.expect([])


def test_coordinates_can_be_required(seen):
    ways = ("imshow", "no coordinates")
    assert [Image(coordinates=True).judge(seen[w], {"u": FIELD}).share for w in ways] == [1, 0.5]


def test_each_image_earns_its_share_in_the_best_reading(seen):
    readings = [{"u": -Z, "v": 2 * Z}, {"u": Z, "v": 2 * Z}]
    verdict = Image().judge(seen["pcolormesh"], readings)
    assert (verdict.share, verdict.reason) == (0.5, "The image of v is missing.")


def test_a_domain_with_a_hole_may_be_masked_or_triangulated(seen):
    inside = np.isfinite(HOLED)
    for got in (seen["hole"], drawn(X[inside], Y[inside], Z[inside])):
        assert Image().judge(got, {"u": (x, y, HOLED)}).share == 1
    assert Image().judge(seen["pcolormesh"], {"u": (x, y, HOLED)}).share == 0


def test_a_free_grid_must_lie_on_the_field_and_cover_it():
    def share(*field):
        return Image(min_points=10).judge(drawn(*field), {"u": sampled(41, 41)}).share

    x, y, Z = sampled(13, 17)
    assert share(x, y, Z) == share(*sampled(60, 50)) == 1
    assert share(x, y, Z[::-1]) == 0.5
    assert share(x, y, 1.001 * Z) == share(*FIELD) == share(x[:8], y, Z[:, :8]) == 0


def test_a_large_image_is_thinned_alike_whichever_way_it_is_drawn():
    x, y, Z = sampled(401, 330)
    assert Image().judge(drawn(x, y[::-1], Z[::-1]), {"u": (x, y, Z)}).share == 1


@pytest.mark.parametrize("judge", [Image(), Image(min_points=2)])
@pytest.mark.parametrize(
    "junk",
    [None, "x", Opaque("T"), [[1], [1, 2]], np.eye(2), [], [1.0], [1e308, -1e308], [10**400]],
)
def test_junk_earns_nothing_and_raises_nothing(judge, junk):
    field = dict.fromkeys(("x", "y", "values", "shape", "indexed"), junk)
    for got in (junk, [{"axes": [{"fields": junk}]}], [{"axes": [{"fields": [field]}]}]):
        assert judge.judge(got, {"u": FIELD}).share == 0
