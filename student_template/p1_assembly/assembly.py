"""P1 finite elements for -Laplace(u) + u = f, with a zero normal derivative on the boundary.

A mesh is a pair of arrays:

    nodes      floats of shape (N, 2): row i holds the x and y of node i.
    triangles  integers of shape (NT, 3): row l holds the numbers of the three nodes of
               triangle l, counted from 0.

Your functions must work on any mesh, not only on square_mesh(n): triangles differ in size and
shape, nodes come in any order, and a triangle may be listed clockwise or anticlockwise.

Hand in this file, with your answers to questions 1 to 4 and your derivations for 6 to 8.
"""

import matplotlib.pyplot as plt
import numpy as np


def square_mesh(n):
    """Cut the unit square into n by n squares, and each square into two triangles.

    This function is complete. It returns (nodes, triangles).
    """
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def local_mass(vertices):
    """Question 5: the mass matrix of one triangle.

    Parameters
    ----------
    vertices : ndarray of shape (3, 2)
        Row i holds the x and y of vertex i.

    Returns
    -------
    ndarray of shape (3, 3)
        Entry (i, j) is the integral of phi_i phi_j over the triangle.
    """
    raise NotImplementedError


def local_stiffness(vertices):
    """Question 5: the stiffness matrix of one triangle.

    Parameters
    ----------
    vertices : ndarray of shape (3, 2)
        Row i holds the x and y of vertex i.

    Returns
    -------
    ndarray of shape (3, 3)
        Entry (i, j) is the integral of grad(phi_i) . grad(phi_j) over the triangle.
    """
    raise NotImplementedError


def assemble(nodes, triangles):
    """Question 5: the mass and stiffness matrices of a mesh.

    Returns
    -------
    M, A : each of shape (N, N), an ndarray or a SciPy sparse matrix
        The mass matrix comes first. Row and column i belong to node i.
    """
    raise NotImplementedError


def solve(nodes, triangles, f):
    """Questions 6 and 7: solve (A + M) U = F, with f replaced by its P1 interpolant.

    Parameters
    ----------
    nodes, triangles
        The mesh.
    f : function
        f(x, y) takes two numbers and returns a number, or takes two arrays of one shape
        and returns an array of that shape.

    Returns
    -------
    U : ndarray of shape (N,)
        The discrete solution at the nodes.
    """
    raise NotImplementedError


def source(x, y):
    """Question 8: the f for which the solution is u(x, y) = cos(pi x) cos(pi y).

    Parameters
    ----------
    x, y : two numbers, or two flat arrays of one length

    Returns
    -------
    The value of f: a number, or an array of that length.
    """
    raise NotImplementedError


def errors(nodes, triangles):
    """Questions 9 and 10: the errors of the solution for f = source on a mesh of the unit square.

    With e the P1 interpolant of cos(pi x) cos(pi y) minus the discrete solution:

    Returns
    -------
    l2, h1 : two numbers
        The L2 norm of e, and the L2 norm of grad(e). Neither is divided by a norm of u.
    """
    raise NotImplementedError


def plot_convergence():
    """Questions 9 and 10: plot both relative errors against 1/h, on logarithmic scales.

    Draw two curves with Matplotlib, in one plot or two, with a point for each of the meshes
    square_mesh(n), n = 4, 8, 16 and 32: l2 divided by the L2 norm of u, and h1 divided by the
    L2 norm of grad(u). The data in the figure are marked, and nothing need be returned.

    Use loglog axes, or plot the logarithms yourself, in any base. The mesh size h may be the
    side of a square or the longest edge of a triangle. The norms of u may be the exact ones,
    or those of its interpolant on each mesh.
    """
    raise NotImplementedError
