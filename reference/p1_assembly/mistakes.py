"""Known mistakes. Each docstring is what the student reads."""

from collections.abc import Callable

import assembly
import numpy as np
from assembly import Array, Indices, area, exact
from scipy import sparse

Source = Callable[[Array, Array], Array]


def _orientation(vertices: Array) -> float:
    return float(np.sign(np.linalg.det(vertices[1:] - vertices[0])))


def signed_area_in_mass(vertices: Array) -> Array:
    """Your area is negative for a clockwise triangle: take the determinant's absolute value."""
    return _orientation(vertices) * assembly.local_mass(vertices)


def lumped_mass(vertices: Array) -> Array:
    """This is the lumped mass matrix: the integral of phi_i phi_j is not 0 when i and j differ."""
    return area(vertices) / 3 * np.eye(3)


def signed_area_in_stiffness(vertices: Array) -> Array:
    """Your area is negative for a clockwise triangle: take the determinant's absolute value."""
    return _orientation(vertices) * assembly.local_stiffness(vertices)


def _terms(vertices: Array) -> tuple[Array, Array]:
    """The parts of the stiffness matrix from the edges' x and y components, before dividing."""
    x, y = (np.roll(vertices, 1, axis=0) - np.roll(vertices, -1, axis=0)).T
    return np.outer(x, x), np.outer(y, y)


def only_x_term_divided(vertices: Array) -> Array:
    """Only the term with the differences of x is divided by 4 * area: divide the whole sum."""
    in_x, in_y = _terms(vertices)
    return in_x / (4 * area(vertices)) + in_y


def only_y_term_divided(vertices: Array) -> Array:
    """Only the term with the differences of y is divided by 4 * area: divide the whole sum."""
    in_x, in_y = _terms(vertices)
    return in_x + in_y / (4 * area(vertices))


def not_integrated(vertices: Array) -> Array:
    """These are the products of the gradients: multiply by the area to integrate them."""
    return assembly.local_stiffness(vertices) / area(vertices)


def multiplied_by_area(vertices: Array) -> Array:
    """You multiply by the area where you should divide: x / 4 * area is not x / (4 * area)."""
    return assembly.local_stiffness(vertices) * area(vertices) ** 2


def overwritten(nodes: Array, triangles: Indices) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Each triangle overwrites the entries of those before it: add to them with +=."""
    M, A = np.zeros((2, len(nodes), len(nodes)))
    for triangle in triangles:
        M[np.ix_(triangle, triangle)] = assembly.local_mass(nodes[triangle])
        A[np.ix_(triangle, triangle)] = assembly.local_stiffness(nodes[triangle])
    return sparse.csr_matrix(M), sparse.csr_matrix(A)


def swapped(nodes: Array, triangles: Indices) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """The two matrices are right but swapped: return M first, then A."""
    M, A = assembly.assemble(nodes, triangles)
    return A, M


def counted_from_1(nodes: Array, triangles: Indices) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Every entry is one row and one column too early: the node numbers already count from 0."""
    return assembly.assemble(np.roll(nodes, -1, axis=0), (triangles - 1) % len(nodes))


def f_ignored(nodes: Array, triangles: Indices, f: Source) -> Array:
    """You always solve with question 8's source: use the f that is passed in."""
    return assembly.solve(nodes, triangles, assembly.source)


def f_without_mass(nodes: Array, triangles: Indices, f: Source) -> Array:
    """Your right-hand side is the values of f, but F_i is an integral: use M times those values."""
    M, A = assembly.assemble(nodes, triangles)
    return np.asarray(np.linalg.solve((A + M).toarray(), f(*nodes.T)))


def lumped_load(nodes: Array, triangles: Indices, f: Source) -> Array:
    """You weight each value of f by a row sum of M, but question 7 asks for the product M @ f."""
    M, A = assembly.assemble(nodes, triangles)
    return np.asarray(np.linalg.solve((A + M).toarray(), M @ np.ones(len(nodes)) * f(*nodes.T)))


def u_left_out(x: Array, y: Array) -> Array:
    """This is -Laplace(u) alone: the equation adds u to it."""
    return 2 * np.pi**2 * exact(x, y)


def laplacian_sign(x: Array, y: Array) -> Array:
    """This is Laplace(u) + u: the equation has -Laplace(u)."""
    return (1 - 2 * np.pi**2) * exact(x, y)


def one_derivative(x: Array, y: Array) -> Array:
    """The Laplacian has two second derivatives, and each gives a factor pi²: you have one."""
    return (1 + np.pi**2) * exact(x, y)


def no_square_root(nodes: Array, triangles: Indices) -> tuple[float, float]:
    """These are the squares of the norms: take the square roots."""
    l2, h1 = assembly.errors(nodes, triangles)
    return l2**2, h1**2


def relative_errors(nodes: Array, triangles: Indices) -> tuple[float, float]:
    """These are the relative errors: divide by the norms of u only in the plot."""
    l2, h1 = assembly.errors(nodes, triangles)
    return l2 / (1 / 2), h1 / (np.pi / np.sqrt(2))


def full_h1_norm(nodes: Array, triangles: Indices) -> tuple[float, float]:
    """Your h1 is the full H1 norm, from A + M: question 10 asks for the gradient's norm, from A."""
    l2, h1 = assembly.errors(nodes, triangles)
    return l2, np.hypot(l2, h1)


def euclidean_norm(nodes: Array, triangles: Indices) -> tuple[float, float]:
    """Your l2 is the length of the vector e of nodal errors: the L2 norm is sqrt(e @ M @ e)."""
    e = exact(*nodes.T) - assembly.solve(nodes, triangles, assembly.source)
    return float(np.linalg.norm(e)), assembly.errors(nodes, triangles)[1]
