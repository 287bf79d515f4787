import numpy as np
import pytest
import skfem
from scipy.sparse.linalg import spsolve
from skfem.models import laplace, mass
from support import load_reference

assemble_helmholtz = load_reference("helmholtz", "helmholtz").assemble_helmholtz


def exact(x, y):
    return np.sin(3 * x + 4 * y)


def test_the_published_values():
    A, b = assemble_helmholtz(2)
    assert A.toarray() == pytest.approx(np.array([[-0.11111111]]), abs=1e-8)
    assert b == pytest.approx([0.26999803], abs=1e-8)

    A, b = assemble_helmholtz(3)
    d, s, c = 1.43209877, -0.64197531, -0.41049383
    printed = np.array([[d, s, s, c], [s, d, c, s], [s, c, d, s], [c, s, s, d]])
    assert A.toarray() == pytest.approx(printed, abs=1e-8)
    assert b == pytest.approx([1.72513230, 0.15334285, -0.34843455, -1.05586512], abs=1e-8)


@pytest.mark.parametrize("N", [2, 4, 7, 49])
def test_it_is_the_bilinear_system_of_scikit_fem(N):
    points = np.linspace(0, 1, N + 1)
    mesh = skfem.MeshQuad.init_tensor(points, points)
    basis = skfem.Basis(mesh, skfem.ElementQuad1())
    full = laplace.assemble(basis) - 25 * mass.assemble(basis)
    inside, boundary = mesh.interior_nodes(), mesh.boundary_nodes()
    inside = inside[np.lexsort(mesh.p[:, inside])]

    A, b = assemble_helmholtz(N)
    assert abs(A - full[inside][:, inside]).max() < 1e-12
    assert b == pytest.approx(-full[inside][:, boundary] @ exact(*mesh.p[:, boundary]), abs=1e-12)


def test_second_order_convergence():
    errors = []
    for N in (8, 16, 32, 64):
        x, y = np.meshgrid(np.arange(1, N) / N, np.arange(1, N) / N)
        errors.append(abs(spsolve(*assemble_helmholtz(N)) - exact(x, y).ravel()).max())
    assert errors == pytest.approx([4.0e-2, 1.0e-2, 2.6e-3, 6.4e-4], rel=0.05)
    assert -np.diff(np.log2(errors)) == pytest.approx(2, abs=0.06)


def test_only_the_nonzero_entries_are_stored():
    A, _ = assemble_helmholtz(300)
    assert A.nnz == (3 * 299 - 2) ** 2
