import numpy as np
import pytest
import skfem
from matplotlib import pyplot as plt
from skfem.helpers import dot
from skfem.models import laplace, mass
from support import load_reference

assembly = load_reference("p1_assembly", "assembly")
irregular_mesh = load_reference("p1_assembly", "meshes").irregular_mesh

MESHES = [assembly.square_mesh(3), *(irregular_mesh(n, seed=n) for n in (1, 2, 5))]


def basis_on(nodes, triangles):
    return skfem.Basis(skfem.MeshTri(nodes.T.copy(), triangles.T.copy()), skfem.ElementTriP1())


def exact(x, y):
    return np.cos(np.pi * x) * np.cos(np.pi * y)


def solution_by_scikit_fem(basis, f):
    load = skfem.LinearForm(lambda v, w: w.f * v).assemble(basis, f=f(*basis.mesh.p))
    return skfem.solve(laplace.assemble(basis) + mass.assemble(basis), load)


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_local_matrices_against_scikit_fem(order):
    vertices = np.array([[0.3, -1.0], [2.0, 0.4], [-0.5, 0.1]])[order]
    basis = basis_on(vertices, np.array([[0, 1, 2]]))
    assert assembly.local_mass(vertices) == pytest.approx(mass.assemble(basis).toarray())
    assert assembly.local_stiffness(vertices) == pytest.approx(laplace.assemble(basis).toarray())


@pytest.mark.parametrize("mesh", MESHES)
def test_matrices_and_solution_against_scikit_fem(mesh):
    def f(x, y):
        return np.exp(x) - 3 * x * y**2

    basis = basis_on(*mesh)
    M, A = assembly.assemble(*mesh)
    assert abs(M - mass.assemble(basis)).max() < 1e-13
    assert abs(A - laplace.assemble(basis)).max() < 1e-13
    assert assembly.solve(*mesh, f) == pytest.approx(solution_by_scikit_fem(basis, f))


@pytest.mark.parametrize("mesh", MESHES)
def test_errors_against_the_quadrature_of_scikit_fem(mesh):
    basis = basis_on(*mesh)
    e = exact(*basis.mesh.p) - solution_by_scikit_fem(basis, assembly.source)
    l2 = skfem.Functional(lambda w: w.e**2).assemble(basis, e=e)
    h1 = skfem.Functional(lambda w: dot(w.e.grad, w.e.grad)).assemble(basis, e=e)
    assert assembly.errors(*mesh) == pytest.approx(np.sqrt([l2, h1]))


def test_the_source_against_finite_differences():
    x, y = np.random.default_rng(0).random((2, 20))
    h = 1e-4
    around = exact(x + h, y) + exact(x - h, y) + exact(x, y + h) + exact(x, y - h)
    f = (4 * exact(x, y) - around) / h**2 + exact(x, y)
    assert assembly.source(x, y) == pytest.approx(f, abs=1e-5)


def test_the_plot_shows_both_relative_errors_falling_at_nearly_second_order():
    plt.switch_backend("Agg")
    assembly.plot_convergence()
    axes = plt.gca()
    plt.close()
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")

    x, y = np.meshgrid(*2 * [(np.arange(50) + 0.5) / 50])
    u_x = np.pi * np.sin(np.pi * x) * np.cos(np.pi * y)
    norms = np.sqrt([np.mean(exact(x, y) ** 2), 2 * np.mean(u_x**2)])
    coarsest = assembly.errors(*assembly.square_mesh(4)) / norms
    for line, first in zip(axes.lines, coarsest, strict=True):
        sizes, errors = line.get_data()
        assert list(sizes) == [4, 8, 16, 32]
        assert errors[0] == pytest.approx(first)
        assert 1.85 < np.log2(errors[-2] / errors[-1]) < 2.05


@pytest.mark.parametrize("n", range(1, 7))
def test_drawn_meshes_tile_the_square_with_both_orientations(n):
    for seed in range(30):
        nodes, triangles = irregular_mesh(n, seed)
        corners = nodes[triangles]
        areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
        assert areas.min() < 0 < areas.max()
        assert abs(areas).sum() == pytest.approx(1)
        assert abs(areas).min() > 0.1 / n**2
        assert (nodes.min(), nodes.max()) == (0, 1)
