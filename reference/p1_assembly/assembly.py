"""P1 finite elements for -Laplace(u) + u = f, with a zero normal derivative on the boundary."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]
Indices = NDArray[np.int_]


def square_mesh(n: int) -> tuple[Array, Indices]:
    """Cut the unit square into n by n squares, and each square into two triangles.

    Parameters
    ----------
    n : int
        The number of squares along a side.

    Returns
    -------
    nodes : ndarray of shape ((n + 1)^2, 2)
        The coordinates of the nodes, with x running fastest.
    triangles : ndarray of shape (2 n^2, 3)
        The numbers of each triangle's nodes.
    """
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def area(vertices: Array) -> Array:
    """The area of triangles of either orientation, shaped to multiply their local matrices."""
    determinant: Array = np.linalg.det(np.diff(vertices, axis=-2))
    return np.abs(determinant)[..., None, None] / 2


def local_mass(vertices: Array) -> Array:
    """Integrate the products of the three basis functions of a triangle.

    Parameters
    ----------
    vertices : ndarray of shape (..., 3, 2)
        The coordinates of the vertices of one triangle, or of each in a stack.

    Returns
    -------
    ndarray of shape (..., 3, 3)
        Entry (i, j) is the integral of phi_i phi_j.
    """
    return area(vertices) / 12 * (1 + np.eye(3))


def local_stiffness(vertices: Array) -> Array:
    """Integrate the products of the gradients of the three basis functions of a triangle.

    Parameters
    ----------
    vertices : ndarray of shape (..., 3, 2)
        The coordinates of the vertices of one triangle, or of each in a stack.

    Returns
    -------
    ndarray of shape (..., 3, 3)
        Entry (i, j) is the integral of grad(phi_i) . grad(phi_j).
    """
    # grad(phi_i) is the edge opposite vertex i, turned a quarter and divided by twice the area.
    edges = np.roll(vertices, 1, axis=-2) - np.roll(vertices, -1, axis=-2)
    products: Array = np.einsum("...id,...jd->...ij", edges, edges)
    return products / (4 * area(vertices))


def assemble(nodes: Array, triangles: Indices) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Add up the local matrices of a mesh.

    Parameters
    ----------
    nodes : ndarray of shape (N, 2)
        The coordinates of the nodes.
    triangles : ndarray of shape (NT, 3)
        The numbers of each triangle's nodes, counted from 0.

    Returns
    -------
    M, A : sparse matrices of shape (N, N)
        The mass matrix and the stiffness matrix.
    """
    rows = np.repeat(triangles, 3, axis=1).ravel()
    columns = np.tile(triangles, 3).ravel()
    # Entries with the same row and column are summed.
    M = sparse.csr_matrix((local_mass(nodes[triangles]).ravel(), (rows, columns)))
    A = sparse.csr_matrix((local_stiffness(nodes[triangles]).ravel(), (rows, columns)))
    return M, A


def solve(nodes: Array, triangles: Indices, f: Callable[[Array, Array], Array]) -> Array:
    """Solve (A + M) U = M f, where f is taken at the nodes.

    Parameters
    ----------
    nodes, triangles : ndarray
        The mesh, as for `assemble`.
    f : callable
        The right-hand side f(x, y), for arrays of points.

    Returns
    -------
    ndarray of shape (N,)
        The discrete solution at the nodes.
    """
    from scipy.sparse.linalg import spsolve

    M, A = assemble(nodes, triangles)
    x, y = nodes.T
    U: Array = spsolve(A + M, M @ f(x, y))
    return U


def exact(x: Array, y: Array) -> Array:
    """The solution u that the code is validated against."""
    return np.cos(np.pi * x) * np.cos(np.pi * y)


def source(x: Array, y: Array) -> Array:
    """Evaluate f = -Laplace(u) + u for u = cos(pi x) cos(pi y).

    Parameters
    ----------
    x, y : float or ndarray
        The coordinates of the points.

    Returns
    -------
    float or ndarray
        The values of f.
    """
    return (1 + 2 * np.pi**2) * exact(x, y)


def errors(nodes: Array, triangles: Indices) -> tuple[float, float]:
    """Measure e, the interpolant of u minus the discrete solution.

    Parameters
    ----------
    nodes, triangles : ndarray
        A mesh of the unit square, as for `assemble`.

    Returns
    -------
    l2, h1 : float
        The L2 norms of e and of grad(e).
    """
    M, A = assemble(nodes, triangles)
    x, y = nodes.T
    e = exact(x, y) - solve(nodes, triangles, source)
    return np.sqrt(e @ M @ e), np.sqrt(e @ A @ e)


def plot_convergence() -> None:
    """Plot both relative errors against 1/h = n, for square_mesh(n) with n = 4, 8, 16, 32."""
    import matplotlib.pyplot as plt

    sizes = [4, 8, 16, 32]
    l2, h1 = np.transpose([errors(*square_mesh(n)) for n in sizes])
    norm_u, norm_grad_u = 1 / 2, np.pi / np.sqrt(2)

    plt.figure()
    plt.loglog(sizes, l2 / norm_u, "o-", label="L2 error")
    plt.loglog(sizes, h1 / norm_grad_u, "s--", label="L2 error of the gradient")
    plt.xlabel("1/h")
    plt.ylabel("relative error")
    plt.legend()
