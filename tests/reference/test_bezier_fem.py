"""The bezier_fem reference, its geometries and its starter, against independent things."""

import contextlib
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.interpolate import BPoly
from scipy.io import loadmat, savemat
from support import ROOT, load_reference

fem = load_reference("bezier_fem", "fem2d")
geometries = load_reference("bezier_fem", "geometries")
STARTER = ROOT / "student_template" / "bezier_fem"
files = SimpleNamespace(**runpy.run_path(str(STARTER / "course_files.py")))
SHIPPED = geometries.shipped()
SQUARE = [0, 1, 1 + 1j, 1j]
COURSE = Path(os.environ.get("BEZIER_COURSE_FILES", "absent"))
needs_course = pytest.mark.skipif(not COURSE.is_dir(), reason="BEZIER_COURSE_FILES names no folder")


def poisson(x, u, u_x, u_y, w, w_x, w_y):
    return u_x * w_x + u_y * w_y


def prepared(geometry, nq1, kind="integrate"):
    p, fe_geometry, fe_space = geometry
    ref_data = fem.create_ref_data(nq1, p, kind)
    return fe_space, ref_data, fem.create_geometric_map(fe_geometry, ref_data)


def measure(ref_data, geom_map):
    jacobians = np.moveaxis(geom_map["map_derivatives"], 1, 2).reshape(-1, 2, 2)
    dets = np.linalg.det(jacobians).reshape(len(geom_map["map"]), -1)
    return ref_data["quadrature_weights"][:, None] * dets


def assert_same(first, second):
    np.testing.assert_array_equal(first[0], second[0])
    assert (first[1]["m"], first[2]["n"]) == (second[1]["m"], second[2]["n"])
    np.testing.assert_allclose(*(g[1]["map_coefficients"] for g in (first, second)), atol=1e-8)
    np.testing.assert_array_equal(first[2]["boundary_bases"], second[2]["boundary_bases"])
    for a, b in zip(*(g[2]["support_and_extraction"] for g in (first, second)), strict=True):
        assert np.array_equal(a["supported_bases"], b["supported_bases"])
        assert np.allclose(a["extraction_coefficients"], b["extraction_coefficients"])


@pytest.mark.parametrize("p", [(1, 1), (2, 2), (1, 3), (4, 2)])
@pytest.mark.parametrize("kind", ["plot", "integrate"])
def test_the_reference_basis_is_scipys_bernstein_basis(p, kind):
    ref_data = fem.create_ref_data(3, p, kind)
    s, t = ref_data["evaluation_points"].T
    for i in range((p[0] + 1) * (p[1] + 1)):
        j2, j1 = divmod(i, p[0] + 1)
        f, g = (BPoly(np.eye(q + 1)[:, [j]], [0, 1]) for q, j in zip(p, (j1, j2), strict=True))
        assert ref_data["reference_basis"][i] == pytest.approx(f(s) * g(t))
        gradient = np.column_stack([f(s, 1) * g(t), f(s) * g(t, 1)])
        assert ref_data["reference_basis_derivatives"][i] == pytest.approx(gradient)


def test_points_and_weights():
    gauss, plot = (fem.create_ref_data(3, (2, 2), kind) for kind in ("integrate", "plot"))
    s, t = gauss["evaluation_points"].T
    assert gauss["quadrature_weights"] @ (s**5 * t**4) == pytest.approx(1 / 30)
    assert set(plot["evaluation_points"].flat) == {0, 0.5, 1}
    assert plot["quadrature_weights"].size == 0


def test_a_bilinear_map_by_hand():
    corners = np.array([[0, 0], [2, 0], [0, 1], [3, 2]])[:, :, None]
    geom_map = fem.create_geometric_map(
        {"map_coefficients": corners}, fem.create_ref_data(1, (1, 1), "integrate")
    )
    assert geom_map["map"].ravel() == pytest.approx([1.25, 0.75])
    assert geom_map["map_derivatives"].ravel() == pytest.approx([2.5, 0.5, 0.5, 1.5])
    assert geom_map["imap_derivatives"].ravel() * 3.5 == pytest.approx([1.5, -0.5, -0.5, 2.5])


def test_the_row_is_the_first_argument_of_an_unsymmetric_form():
    square = geometries.spline_geometry([SQUARE], (1, 1), lambda z: z, lambda z: False)
    A, _ = fem.assemble_fe_problem(
        *prepared(square, 2), lambda x, u, u_x, u_y, w, w_x, w_y: u_x * w, lambda x, w: w
    )
    assert A.sum(axis=1) == pytest.approx([-0.5, 0.5, -0.5, 0.5])


@pytest.mark.parametrize("name", SHIPPED)
def test_partition_of_unity_on_maps_that_never_fold(name):
    space, ref_data, geom_map = prepared(SHIPPED[name], 6)
    field = fem.evaluate_fe_function(space, ref_data, geom_map, np.ones(space["n"]))
    assert np.allclose([field["u"] - 1, field["u_x"], field["u_y"]], 0)
    assert measure(ref_data, geom_map).min() > 0
    M, b = fem.assemble_fe_problem(
        space, ref_data, geom_map, lambda *a: a[1] * a[4], lambda x, w: w
    )
    assert M.sum() == pytest.approx(b.sum()) == pytest.approx(measure(ref_data, geom_map).sum())
    assert np.linalg.cond(M) < 1e5


@pytest.mark.parametrize("name", ["distressed_robotD", "distressed_robotDN"])
def test_the_divergence_theorem_shows_the_right_dirichlet_boundary(name):
    """The integral of grad N is zero if N is continuous and vanishes on the whole boundary."""
    space, *rest = prepared(SHIPPED[name], 4)
    A, _ = fem.assemble_fe_problem(
        space, *rest, lambda *a: (a[2] + np.pi * a[3]) * a[4], lambda x, w: w
    )
    on_boundary = set(np.flatnonzero(abs(A.sum(axis=1)) > 1e-9))
    fixed = set(space["boundary_bases"])
    assert fixed == on_boundary if name.endswith("D") else set() < fixed < on_boundary
    assert {len(e["supported_bases"]) for e in space["support_and_extraction"]} == {8, 9, 10, 11}


@pytest.mark.parametrize(
    ("polygons", "p", "order"),
    [
        ([SQUARE], (1, 1), 2),
        ([SQUARE], (2, 2), 3),
        ([SQUARE], (2, 3), 3),
        ([[0, 1, 1 + 1j], [0, 1 + 1j, 1j]], (2, 2), 2),
    ],
)
def test_a_manufactured_solution_converges(polygons, p, order):
    def bend(z):
        return z + (0.06 + 0.04j) * np.sin(np.pi * z.real) * np.sin(2 * np.pi * z.imag)

    def exact(x, y):
        return np.sin(np.pi * x) * np.sin(2 * np.pi * y)

    errors = []
    for level in (3, 4):
        quadrilaterals = geometries.split(polygons, level)
        if p[0] != p[1]:  # Neighbours must agree on the degree of their side.
            h = 0.5**level
            corners = [i + 1j * j for i in range(2**level) for j in range(2**level)]
            quadrilaterals = [[h * (corner + z) for z in SQUARE] for corner in corners]
        geometry = geometries.spline_geometry(quadrilaterals, p, bend, lambda z: True)
        space, ref_data, geom_map = prepared(geometry, 4)
        A, b = fem.assemble_fe_problem(
            space, ref_data, geom_map, poisson, lambda x, w: 5 * np.pi**2 * exact(*x.T) * w
        )
        field = fem.evaluate_fe_function(
            space, ref_data, geom_map, fem.solve_fe_problem(A, b, space)
        )
        error = field["u"] - exact(field["x"], field["y"])
        errors.append(np.sqrt(np.sum(error**2 * measure(ref_data, geom_map))))
    assert np.log2(errors[0] / errors[1]) > order - 0.15


@pytest.mark.parametrize("name", SHIPPED)
def test_the_starter_ships_what_the_generator_makes(name):
    assert_same(files.load_geometry(STARTER / "data" / f"{name}.mat"), SHIPPED[name])


@pytest.mark.parametrize("name", ["star3", "distressed_robotDN"])
def test_files_that_count_from_one(name, tmp_path):
    (tmp_path / "old.mat").write_bytes(geometries.mat_file(SHIPPED[name], first=1))
    assert loadmat(tmp_path / "old.mat")["p"].size == 1
    assert_same(files.load_geometry(tmp_path / "old.mat"), SHIPPED[name])


def test_a_file_with_one_element_and_two_degrees(tmp_path):
    geometry = geometries.spline_geometry([SQUARE], (1, 3), lambda z: z, lambda z: z.real == 0)
    (tmp_path / "one.mat").write_bytes(geometries.mat_file(geometry))
    assert_same(files.load_geometry(tmp_path / "one.mat"), geometry)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "empty"),
        (lambda data: data[:300], "cut short or damaged"),
        (lambda data: data[:250] + bytes(40) + data[290:], "cut short or damaged"),
        (lambda data: b"<html>Please log in</html>", "not a MAT-file"),
        (lambda data: b"MATLAB 7.3" + data[10:], "-v7"),
    ],
)
def test_a_damaged_file_is_named(damage, cause, tmp_path):
    (tmp_path / "bad.mat").write_bytes(damage((STARTER / "data" / "star3.mat").read_bytes()))
    with pytest.raises(files.GeometryFileError, match=rf"bad\.mat: .*{cause}"):
        files.load_geometry(tmp_path / "bad.mat")


def test_no_flipped_bit_is_misread(tmp_path):
    data = (STARTER / "data" / "star3.mat").read_bytes()
    for place in range(116, len(data)):
        damaged = bytearray(data)
        damaged[place] ^= 1 << place % 8
        (tmp_path / "bad.mat").write_bytes(damaged)
        with contextlib.suppress(files.GeometryFileError):
            assert_same(files.load_geometry(tmp_path / "bad.mat"), SHIPPED["star3"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c: c.pop("fe_space"), "fe_space is missing"),
        (lambda c: c.update(p="two"), "p holds something other than finite numbers"),
        (lambda c: c.update(p=[2, 3]), r"map_coefficients has the shape \(9, 2, 3\)"),
        (lambda c: c["fe_space"].update(n=13), "does not number the 13 basis functions"),
        (lambda c: c["fe_space"].update(boundary_bases=[12]), "does not exist"),
        (lambda c: c["fe_space"]["support_and_extraction"].pop(), "2 entries for 3 elements"),
    ],
)
def test_an_inconsistent_file_is_named(change, cause, tmp_path):
    content = geometries.star(3)._asdict()
    change(content)
    savemat(tmp_path / "bad.mat", content)
    with pytest.raises(files.GeometryFileError, match=rf"bad\.mat: .*{cause}"):
        files.load_geometry(tmp_path / "bad.mat")


def test_the_plot_of_a_basis_function_shows_its_values():
    plt = pytest.importorskip("matplotlib.pyplot")
    plt.switch_backend("agg")
    square = geometries.spline_geometry([SQUARE], (1, 1), lambda z: 2 * z, lambda z: False)
    figure = fem.plot_basis_function(*square, 1)
    plt.close(figure)
    x, y = np.reshape(np.meshgrid(*[np.linspace(0, 2, 20)] * 2), (2, -1))
    for axes, values in zip(figure.axes, (x * (2 - y), 2 - y, -x), strict=False):
        assert np.allclose(axes.collections[0].get_array(), values / 4)


@pytest.mark.parametrize("finished", [False, True])
def test_the_starters_script(finished, tmp_path, monkeypatch):
    folder = shutil.copytree(STARTER, tmp_path / "work")
    if finished:
        shutil.copy(fem.__file__, folder)
    monkeypatch.setenv("MPLBACKEND", "agg")
    run = subprocess.run([sys.executable, folder / "main.py"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.count("not written yet") == (0 if finished else 5)
    if finished:
        with zipfile.ZipFile(folder / "distressed_robotD.zip") as archive:
            assert np.loadtxt(archive.open("A.txt"), delimiter=",").shape == (216, 216)


@needs_course
def test_the_courses_robot():
    space, *rest = prepared(files.load_geometry(COURSE / "distressed_robotD.mat"), 8)
    A, b = fem.assemble_fe_problem(space, *rest, poisson, lambda x, w: w)
    A_tilde, b_tilde = fem.reduce_system(A, b, space)
    assert A_tilde.shape == (1816, 1816)
    figures = np.trace(A_tilde), b_tilde.sum(), fem.solve_fe_problem(A, b, space).max()
    assert figures == pytest.approx((2043.886624, 509.622749, 11.843044), abs=1e-6)


@needs_course
@pytest.mark.parametrize("name", ["star3.mat", "distressed_robotDN.mat"])
def test_both_generations_of_the_courses_files_agree(name):
    assert_same(*(files.load_geometry(folder / name) for folder in (COURSE, COURSE / "one_based")))
