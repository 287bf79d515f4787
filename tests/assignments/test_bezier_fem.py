"""What only bezier_fem has: systems handed in as text, and an instructor's own geometries."""

import io
import shutil
from functools import cache

import numpy as np
import pytest
import samples
from support import ROOT, load_reference

from grader import GraderError, Limits
from grader.intake.files import read_files
from grader.scheme.folder import AssignmentFolder

fem = load_reference("bezier_fem", "fem2d")
geometries = load_reference("bezier_fem", "geometries")
DATA = ROOT / "student_template" / "bezier_fem" / "data"
MIXED = "distressed_robotDN.zip"
shipped = cache(geometries.shipped)


def laplacian(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def sines(x, w):
    return np.sin(x[..., 0]) * np.sin(x[..., 1]) * w


def item_of(folder, name):
    return next(item for item in folder.scheme.items if item.name == name)


def verdict(nq1=4, fmt="%.6g", B=laplacian, L=sines, shift=0, name="distressed_robotDN"):
    p, fe_geometry, fe_space = shipped()[name]
    ref_data = fem.create_ref_data(nq1, p, "integrate")
    geom_map = fem.create_geometric_map(fe_geometry, ref_data)
    A, b = fem.assemble_fe_problem(fe_space, ref_data, geom_map, B, L)
    fe_space = {**fe_space, "boundary_bases": fe_space["boundary_bases"] + shift}
    files = {}
    for stem, numbers in zip("Ab", fem.reduce_system(A, b, fe_space), strict=True):
        np.savetxt(text := io.BytesIO(), numbers, fmt=fmt)
        files[f"{MIXED}/{stem}.txt"] = text.getvalue()
    item = item_of(samples.folder("bezier_fem"), MIXED)
    return item.judge.judge(files, item.expected())


@pytest.mark.parametrize("choice", [{"nq1": 3, "fmt": "%.4f"}, {"fmt": "%.4g"}, {"nq1": 12}])
def test_any_sound_quadrature_and_few_digits_are_right(choice):
    found = verdict(**choice)
    assert (found.share, found.doubt) == (1, None)


@pytest.mark.parametrize(
    ("slip", "share"),
    [
        ({"B": lambda *a: laplacian(*a) + a[1] * a[4]}, 0.5),
        ({"B": lambda *a: a[2] * a[5]}, 0.5),
        ({"L": lambda x, w: np.sin(x[..., 0]) ** 2 * w}, 0.5),
        ({"L": lambda x, w: sines(np.pi * x, w)}, 0.5),
        ({"shift": -1}, 0),
        ({"name": "distressed_robotD"}, 0),
    ],
)
def test_a_wrong_form_load_or_boundary_loses_marks(slip, share):
    assert verdict(**slip).share == share


def test_two_gauss_points_go_to_a_person():
    found = verdict(nq1=2)
    assert found.share < 1
    assert "coarse quadrature" in found.doubt


@pytest.mark.parametrize(
    ("student", "score", "review"),
    [
        ("s001", 11, False),
        ("s002.zip", 11, False),
        ("s003", 7.25, False),
        ("s004", 6.75, False),
        ("s005", 3.25, True),
    ],
)
def test_the_example_cohort(student, score, review):
    path = ROOT / "examples" / "bezier_fem" / "cohort" / student
    result = samples.mark("bezier_fem", read_files(path, Limits()))
    assert (result.score, result.max_score, result.needs_review) == (score, 20, review)


def test_an_instructors_own_geometries(tmp_path, monkeypatch):
    shutil.copy(DATA / "star5.mat", tmp_path / "distressed_robotDN.mat")
    monkeypatch.setenv("FEMGRADE_BEZIER_DATA", str(tmp_path))
    folder = AssignmentFolder("bezier_fem")
    assert item_of(folder, MIXED).expected()["size"] == 20

    before = folder.digest(folder.scheme.depends_on)
    (tmp_path / "distressed_robotDN.mat").write_bytes(b"")
    assert folder.digest(folder.scheme.depends_on) != before
    with pytest.raises(GraderError, match=r"distressed_robotDN\.mat: the file is empty"):
        item_of(folder, MIXED).expected()
