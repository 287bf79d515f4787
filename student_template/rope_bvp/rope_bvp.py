"""Boundary value problems: a hanging rope by finite differences and by finite elements.

Replace each ``raise NotImplementedError`` by your own code, and run main.py to see the results.
Hand in this one file, one notebook, or the separate files that the lab sheet names
(lagrange_basis.py, exercise1.py and so on, where an exercise may be a plain script).

The rope's height u(x) satisfies (1 + kappa x) u'' + kappa u' = rhog, with u = uleft at the left
end and u = uright at the right. Unless stated, uleft = 1, uright = 1.5, kappa = 0.05, rhog = 0.4.

An exercise that plots is marked on the data in its Matplotlib figures, and one that prints on its
numbers. Layout, labels and extra curves are up to you. Print at least six significant digits.
Compute each answer with your own functions. A person checks any answer that does not call them.
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.polynomial.legendre import leggauss


def rope_bvp_six_points(uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    """Solve for the rope on [0, 5] by central differences at six equally spaced points.

    Return (x, u): two flat arrays of length 6, the points and the heights, both ends included.
    """
    raise NotImplementedError


def rope_bvp(n=6, uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    """Solve for the rope on [0, 5] by central differences at n >= 3 equally spaced points.

    Return (x, u): two flat arrays of length n, the points and the heights, both ends included.
    """
    raise NotImplementedError


def phi(i, xn, xs):
    """Evaluate the piecewise quadratic Lagrange basis function of node i, counted from 0.

    xn is an increasing array of an odd number of nodes, at least 3, not always equally spaced.
    The elements are [xn[0], xn[2]], [xn[2], xn[4]] and so on. The function is a quadratic on each
    element, 1 at xn[i] and 0 at every other node. xs is an array of points of the mesh's
    interval, or one number.

    Return a flat array with one value for each point: of length 1 if xs is a number.
    """
    raise NotImplementedError


def phip(i, xn, xs):
    """Evaluate the derivative of phi(i, xn, xs), with the same arguments and the same shape.

    The derivative jumps at the ends of elements, where any value will do.
    """
    raise NotImplementedError


def fem_value(cn, xn, xs):
    """Evaluate the sum over i of cn[i] times the basis function of node i.

    cn is an array with one coefficient for each node of xn, and xs is an array of points.
    Return a flat array with one value for each point.
    """
    raise NotImplementedError


def femp_value(cn, xn, xs):
    """Evaluate the derivative of fem_value(cn, xn, xs), with the same arguments and shape."""
    raise NotImplementedError


def gauss_quad(func, xn, nq):
    """Integrate func from xn[0] to xn[-1], with nq Gauss points on each [xn[i], xn[i + 1]].

    func maps an array of points to an array of values. xn is an increasing array of at least two
    points, not always equally spaced. Return one number.
    """
    raise NotImplementedError


def humps(x):
    """Return 1 / ((x - 0.3)^2 + 0.01) + 1 / ((x - 0.9)^2 + 0.04) - 6, for a number or an array."""
    raise NotImplementedError


def humps_anti(x):
    """Return 10 arctan(10 (x - 0.3)) + 5 arctan(5 (x - 0.9)) - 6 x, for a number x.

    This is an antiderivative of humps.
    """
    raise NotImplementedError


def exercise1():
    """Plot u against x from rope_bvp_six_points, with its default arguments."""
    raise NotImplementedError


def exercise2():
    """Plot u against x from rope_bvp for n = 11 and 121. With n = 6 it must match exercise 1."""
    raise NotImplementedError


def exercise3():
    """Plot phi for i = 0, 1 and 2 at 101 equally spaced points of [2, 8].

    The mesh is 7 equally spaced nodes on [2, 8].
    """
    raise NotImplementedError


def exercise4():
    """Plot phip for i = 0, 1 and 2, with the mesh and the points of exercise 3."""
    raise NotImplementedError


def exercise5():
    """Plot fem_value and femp_value for these coefficients, with exercise 3's mesh and points."""
    cn = np.array([1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5])
    raise NotImplementedError


def exercise6():
    """Print nn, nq and the absolute error of gauss_quad for humps on [0, 2], for 25 pairs.

    The mesh has nn = 2, 4, 8, 16 or 32 equally spaced points, and nq = 1, 2, 4, 8 or 16.
    The exact integral comes from humps_anti.
    """
    raise NotImplementedError


def exercise7():
    """Print three integrals over a mesh of 7 equally spaced nodes, from gauss_quad with nq = 3.

    With i = 2 and j = 3, and a prime for a derivative, they are
        A1 = the integral of -(1 + kappa x) phi_j' phi_i',
        A2 = the integral of kappa phi_j' phi_i,
        b  = the integral of rhog phi_i.
    The lab sheet states the interval [2, 8] but quotes results for [0, 5]: use either.
    """
    raise NotImplementedError


def exercise8(nn=7):
    """Solve for the rope on [2, 8] by finite elements on nn equally spaced nodes, and plot it.

    nn is odd. The first and last equations set the end values. In the others, A[i, j] is the
    integral A1 of exercise 7, with no A2, and b[i] is its b. Use gauss_quad: nq = 3 is exact.
    Plot the finite element function at enough points of [2, 8] for it to look smooth.
    """
    raise NotImplementedError


def exercise9(nn=9):
    """Solve y'' + y' + y = x + 1, y(0) = y(1) = 0, by finite elements on nn equally spaced nodes.

    nn is odd. Use gauss_quad: nq = 3 gives exact integrals. The exact solution is
    x - exp((1 - x) / 2) sin(w x) / sin(w), with w = sqrt(3) / 2.
    Plot both solutions at 26 equally spaced points of [0, 1], and print the largest absolute
    difference between them at those points.
    """
    raise NotImplementedError


def exercise10(nn=9):
    """Return the largest difference that exercise9(nn) prints, as one number, with no plot."""
    raise NotImplementedError
