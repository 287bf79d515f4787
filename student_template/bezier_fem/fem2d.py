"""Finite elements in two dimensions, on curved quadrilaterals with Bernstein polynomials.

Hand in this file with distressed_robotD.zip and distressed_robotDN.zip, which main.py writes once
your functions work. The first three functions carry marks. The next three get feedback only, and
the last two draw the plots for your report.

Every index counts from 0. There are m elements, n basis functions, nq = nq1**2 evaluation points
and nb = (p1 + 1)*(p2 + 1) reference functions. Reference function j1 + j2*(p1 + 1) is Bernstein
polynomial j1 of degree p1 in xi1, times Bernstein polynomial j2 of degree p2 in xi2.

``load_geometry`` in course_files.py gives three inputs. Both ``fe_space.n`` and ``fe_space["n"]``
read a field.

p : int array (2,)
    The degrees p1 and p2. Each is at least 1, and they can differ.
fe_geometry
    m : int
    map_coefficients : array (nb, 2, m)
        Entry [j, :, e] is the point (x, y) that multiplies reference function j on element e.
fe_space
    n : int
    boundary_bases : int array (nD,)
        The basis functions that are not zero on the Dirichlet boundary. It can be empty.
    support_and_extraction (also named support_extraction) : list of m structures
        supported_bases : int array (k,)
            The basis functions that are not zero on the element. k varies between elements.
        extraction_coefficients : array (k, nb)
            Row r writes basis function supported_bases[r] in terms of the reference functions.

A structure that you return can be a dict or an object with attributes, and can have extra fields.
Your functions receive the ref_data and geom_map that your own functions made.
"""

import numpy as np


def create_ref_data(nq1, p, data_kind):
    """Evaluate the reference functions on a grid of nq1 by nq1 points of the unit square.

    Parameters
    ----------
    nq1 : int
        The number of points in each direction.
    p : int array (2,)
        The degrees p1 and p2.
    data_kind : str
        "integrate" for Gauss-Legendre points; "plot" for equally spaced points from 0 to 1, with
        both ends (then nq1 is at least 2).

    Returns
    -------
    ref_data
        The points can come in any order, so long as every field uses the same one.

        p (or deg) : the two degrees
        evaluation_points : array (nq, 2)
        quadrature_weights : array (nq,) or (nq, 1); for "plot", empty or None
        reference_basis : array (nb, nq)
        reference_basis_derivatives : array (nb, nq, 2), by xi1 and then by xi2
    """
    raise NotImplementedError


def create_geometric_map(fe_geometry, ref_data):
    """Evaluate each element's map (xi1, xi2) -> (x, y) at the points of ref_data, in their order.

    Parameters
    ----------
    fe_geometry
        As described at the top of this file.
    ref_data
        From ``create_ref_data``, of either kind.

    Returns
    -------
    geom_map
        map : array (nq, 2, m), holding x, y
        map_derivatives : array (nq, 4, m), holding dx/dxi1, dy/dxi1, dx/dxi2, dy/dxi2
        imap_derivatives : array (nq, 4, m), holding dxi1/dx, dxi2/dx, dxi1/dy, dxi2/dy
    """
    raise NotImplementedError


def assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L):
    """Assemble the matrix and vector over all n basis functions, with no boundary condition.

    Integrate with the points and weights of ref_data.

    Parameters
    ----------
    fe_space
        As described at the top of this file.
    ref_data
        From ``create_ref_data``, of the kind "integrate".
    geom_map
        From ``create_geometric_map``, for the same ref_data.
    problem_B : function (x, u, u_x, u_y, w, w_x, w_y)
        The integrand of B(u, w), which need not be symmetric.
    problem_L : function (x, w)
        The integrand of L(w). Call either function at one point (x of shape (2,), the rest
        numbers) or at many (x of shape (nq, 2), the rest of shape (nq,)).

    Returns
    -------
    A : array or SciPy sparse matrix (n, n)
        A[i, j] = B(N_i, N_j): N_i takes the place of u, and N_j that of w.
    b : array (n,) or (n, 1)
        b[i] = L(N_i).
    """
    raise NotImplementedError


def reduce_system(A, b, fe_space):
    """Remove the rows and columns of fe_space.boundary_bases. The others keep their order.

    A is a dense array (n, n) and b has the shape (n,).

    Returns
    -------
    A_tilde : array or SciPy sparse matrix (n - nD, n - nD)
    b_tilde : array (n - nD,) or (n - nD, 1)
    """
    raise NotImplementedError


def solve_fe_problem(A, b, fe_space):
    """Solve a symmetric problem with u = 0 on the Dirichlet boundary.

    A is a dense array (n, n) and b has the shape (n,).

    Returns
    -------
    coefficients : array (n,) or (n, 1)
        One for each basis function, zero for those of fe_space.boundary_bases.
    """
    raise NotImplementedError


def evaluate_fe_function(fe_space, ref_data, geom_map, coefficients):
    """Evaluate the sum of coefficients[i] * N_i at the points of geom_map.

    coefficients has shape (n,).

    Returns
    -------
    field
        x, y : arrays (nq, m), the points
        u, u_x, u_y : arrays (nq, m), the function and its two derivatives there
    """
    raise NotImplementedError


def plot_fe_function(p, fe_geometry, fe_space, coefficients, nq1=20):
    """Draw the sum of coefficients[i] * N_i and its two derivatives. Return the figure.

    Use nq1 by nq1 equally spaced points on each element.
    """
    raise NotImplementedError


def plot_basis_function(p, fe_geometry, fe_space, index):
    """Draw one basis function and its two derivatives. Return the figure."""
    raise NotImplementedError
