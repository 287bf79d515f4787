"""Finite elements in two dimensions, on curved quadrilaterals with Bernstein polynomials.

There are m elements, n basis functions, nq evaluation points and nb = (p1 + 1)(p2 + 1) reference
functions. Every index counts from 0.
"""

from collections.abc import Callable, Mapping
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = NDArray[Any]
Structure = Mapping[str, Any]
Integrand = Callable[..., Array]


def bernstein(p: int, xi: Array) -> Array:
    """The Bernstein polynomials of degree p at the points xi, one polynomial a row."""
    return np.array([comb(p, j) * xi**j * (1 - xi) ** (p - j) for j in range(p + 1)])


def bernstein_derivatives(p: int, xi: Array) -> Array:
    """Their derivatives: p (B[j - 1] - B[j]), in the polynomials B of degree p - 1."""
    return -p * np.diff(bernstein(p - 1, xi), axis=0, prepend=0, append=0)


def create_ref_data(nq1: int, p: Array, data_kind: str) -> Structure:
    """Evaluate the reference functions on a grid of points of the unit square.

    Parameters
    ----------
    nq1 : int
        The number of points in each direction.
    p : ndarray, shape (2,)
        The degrees p1 and p2.
    data_kind : {"integrate", "plot"}
        Gauss-Legendre points, or equally spaced points from 0 to 1.

    Returns
    -------
    dict
        ``p``, ``evaluation_points`` (nq, 2), ``quadrature_weights`` (nq,; empty for "plot"),
        ``reference_basis`` (nb, nq) and ``reference_basis_derivatives`` (nb, nq, 2).
    """
    if data_kind == "integrate":
        xi, weights = np.polynomial.legendre.leggauss(nq1)
        xi, weights = (xi + 1) / 2, weights / 2
    else:
        xi, weights = np.linspace(0, 1, nq1), np.array([])
    p1, p2 = p
    N1, dN1 = bernstein(p1, xi), bernstein_derivatives(p1, xi)
    N2, dN2 = bernstein(p2, xi), bernstein_derivatives(p2, xi)
    # The second factor of a Kronecker product runs fastest, for functions and points alike.
    return {
        "p": np.array(p),
        "evaluation_points": np.column_stack([np.tile(xi, nq1), np.repeat(xi, nq1)]),
        "quadrature_weights": np.kron(weights, weights),
        "reference_basis": np.kron(N2, N1),
        "reference_basis_derivatives": np.dstack([np.kron(N2, dN1), np.kron(dN2, N1)]),
    }


def create_geometric_map(fe_geometry: Structure, ref_data: Structure) -> Structure:
    """Evaluate each element's map, its derivatives and those of its inverse.

    Parameters
    ----------
    fe_geometry : dict
        With ``map_coefficients`` (nb, 2, m).
    ref_data : dict
        From `create_ref_data`.

    Returns
    -------
    dict
        ``map`` (nq, 2, m); ``map_derivatives`` (nq, 4, m), as x_xi1, y_xi1, x_xi2, y_xi2; and
        ``imap_derivatives`` (nq, 4, m), as xi1_x, xi2_x, xi1_y, xi2_y.
    """
    X = fe_geometry["map_coefficients"]
    dN = ref_data["reference_basis_derivatives"]
    (x_1, y_1), (x_2, y_2) = np.einsum("jce,jqd->dcqe", X, dN)
    det = x_1 * y_2 - x_2 * y_1
    return {
        "map": np.einsum("jce,jq->qce", X, ref_data["reference_basis"]),
        "map_derivatives": np.stack([x_1, y_1, x_2, y_2], axis=1),
        "imap_derivatives": np.stack([y_2 / det, -y_1 / det, -x_2 / det, x_1 / det], axis=1),
    }


def element_basis(element: Structure, ref_data: Structure, imap_derivatives: Array) -> Array:
    """N, N_x and N_y of the k basis functions that live on one element: shape (3, k, nq)."""
    E = element["extraction_coefficients"]
    N_1, N_2 = E @ np.transpose(ref_data["reference_basis_derivatives"], (2, 0, 1))
    xi1_x, xi2_x, xi1_y, xi2_y = np.transpose(imap_derivatives)
    return np.array(
        [E @ ref_data["reference_basis"], N_1 * xi1_x + N_2 * xi2_x, N_1 * xi1_y + N_2 * xi2_y]
    )


def assemble_fe_problem(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> tuple[Array, Array]:
    """Assemble the matrix and vector over all basis functions, with no boundary condition.

    Parameters
    ----------
    fe_space : dict
        With ``n`` and, for each element, ``support_and_extraction``.
    ref_data, geom_map : dict
        From `create_ref_data` ("integrate") and `create_geometric_map`.
    problem_B : callable
        The integrand of B, of ``(x, u, u_x, u_y, w, w_x, w_y)``. It is called on arrays that
        broadcast against ``x[..., 0]``.
    problem_L : callable
        The integrand of L, of ``(x, w)``, called likewise.

    Returns
    -------
    A : ndarray, shape (n, n)
        A[i, j] = B(N_i, N_j).
    b : ndarray, shape (n,)
        b[i] = L(N_i).
    """
    n = fe_space["n"]
    A, b = np.zeros((n, n)), np.zeros(n)
    for e, element in enumerate(fe_space["support_and_extraction"]):
        x = geom_map["map"][:, :, e]
        x_1, y_1, x_2, y_2 = geom_map["map_derivatives"][:, :, e].T
        dx = np.ravel(ref_data["quadrature_weights"]) * abs(x_1 * y_2 - x_2 * y_1)
        N, N_x, N_y = element_basis(element, ref_data, geom_map["imap_derivatives"][:, :, e])
        bases = element["supported_bases"]
        u, u_x, u_y = N[:, None], N_x[:, None], N_y[:, None]
        A[np.ix_(bases, bases)] += problem_B(x, u, u_x, u_y, N, N_x, N_y) @ dx
        b[bases] += problem_L(x, N) @ dx
    return A, b


def free_bases(fe_space: Structure) -> Array:
    """The indices of the basis functions that vanish on the Dirichlet boundary, in order."""
    return np.setdiff1d(np.arange(fe_space["n"]), fe_space["boundary_bases"])


def reduce_system(A: Array, b: Array, fe_space: Structure) -> tuple[Array, Array]:
    """Remove the rows and columns of the Dirichlet boundary's basis functions.

    Parameters
    ----------
    A, b : ndarray
        From `assemble_fe_problem`.
    fe_space : dict
        With ``n`` and the nD indices ``boundary_bases``.

    Returns
    -------
    A_tilde : ndarray, shape (n - nD, n - nD)
    b_tilde : ndarray, shape (n - nD,)
    """
    free = free_bases(fe_space)
    return A[np.ix_(free, free)], b[free]


def solve_fe_problem(A: Array, b: Array, fe_space: Structure) -> Array:
    """Solve a symmetric problem with u = 0 on the Dirichlet boundary.

    Parameters
    ----------
    A, b : ndarray
        From `assemble_fe_problem`.
    fe_space : dict
        With ``n`` and ``boundary_bases``.

    Returns
    -------
    ndarray, shape (n,)
        The coefficient of each basis function.
    """
    coefficients = np.zeros(fe_space["n"])
    coefficients[free_bases(fe_space)] = np.linalg.solve(*reduce_system(A, b, fe_space))
    return coefficients


def evaluate_fe_function(
    fe_space: Structure, ref_data: Structure, geom_map: Structure, coefficients: Array
) -> Structure:
    """Evaluate the sum of coefficients[i] N_i, and its derivatives, on every element.

    Parameters
    ----------
    fe_space, ref_data, geom_map : dict
        As for `assemble_fe_problem`, with points of either kind.
    coefficients : ndarray, shape (n,)
        One for each basis function.

    Returns
    -------
    dict
        The points ``x`` and ``y``, and ``u``, ``u_x`` and ``u_y`` there, each of shape (nq, m).
    """
    u, u_x, u_y = np.dstack(
        [
            coefficients[element["supported_bases"]]
            @ element_basis(element, ref_data, geom_map["imap_derivatives"][:, :, e])
            for e, element in enumerate(fe_space["support_and_extraction"])
        ]
    )
    return {"x": geom_map["map"][:, 0], "y": geom_map["map"][:, 1], "u": u, "u_x": u_x, "u_y": u_y}


def plot_fe_function(
    p: Array, fe_geometry: Structure, fe_space: Structure, coefficients: Array, nq1: int = 20
) -> "Figure":
    """Draw a finite element function and its two derivatives, side by side.

    Parameters
    ----------
    p, fe_geometry, fe_space
        The contents of a geometry file.
    coefficients : ndarray, shape (n,)
        One for each basis function.
    nq1 : int
        The number of points in each direction of each element.

    Returns
    -------
    matplotlib.figure.Figure
    """
    import matplotlib.pyplot as plt
    from matplotlib.tri import Triangulation

    ref_data = create_ref_data(nq1, p, "plot")
    geom_map = create_geometric_map(fe_geometry, ref_data)
    field = evaluate_fe_function(fe_space, ref_data, geom_map, coefficients)
    # Each element gets triangles of its own, because derivatives can jump between elements.
    square = Triangulation(*ref_data["evaluation_points"].T).triangles
    triangles = np.vstack([square + e * nq1**2 for e in range(fe_geometry["m"])])
    mesh = Triangulation(field["x"].ravel("F"), field["y"].ravel("F"), triangles)
    figure, panels = plt.subplots(ncols=3, figsize=(12, 4), layout="constrained")
    for axes, name in zip(panels, ("u", "u_x", "u_y"), strict=True):
        figure.colorbar(axes.tripcolor(mesh, field[name].ravel("F"), shading="gouraud"))
        axes.set(title=f"${name}$", xlabel="$x$", ylabel="$y$", aspect="equal")
    return figure


def plot_basis_function(
    p: Array, fe_geometry: Structure, fe_space: Structure, index: int
) -> "Figure":
    """Draw one basis function and its two derivatives, side by side.

    Parameters
    ----------
    p, fe_geometry, fe_space
        The contents of a geometry file.
    index : int
        Of the basis function, from 0.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return plot_fe_function(p, fe_geometry, fe_space, 1.0 * (np.arange(fe_space["n"]) == index))
