"""Boundary value problems: a hanging rope by finite differences and by finite elements.

The rope's height u satisfies ((1 + kappa x) u')' = rhog, and is given at both ends.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

ULEFT, URIGHT, KAPPA, RHOG = 1.0, 1.5, 0.05, 0.4
NQ = 3
# The nodes, sample points and coefficients that the exercises on [2, 8] share.
XN, XS = np.linspace(2, 8, 7), np.linspace(2, 8, 101)
CN = np.array([1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5])
UNIT_XS = np.linspace(0, 1, 26)


def rope_bvp_six_points(
    uleft: float = ULEFT, uright: float = URIGHT, kappa: float = KAPPA, rhog: float = RHOG
) -> tuple[Array, Array]:
    """Solve for the rope on [0, 5] by central differences at six points.

    Parameters
    ----------
    uleft, uright : float
        The heights of the ends.
    kappa : float
        The slope of the stiffness 1 + kappa x.
    rhog : float
        The weight of a unit length.

    Returns
    -------
    x, u : ndarray of shape (6,)
        The points and the heights.
    """
    return rope_bvp(6, uleft, uright, kappa, rhog)


def rope_bvp(
    n: int = 6,
    uleft: float = ULEFT,
    uright: float = URIGHT,
    kappa: float = KAPPA,
    rhog: float = RHOG,
) -> tuple[Array, Array]:
    """Solve for the rope on [0, 5] by central differences at n points.

    Parameters
    ----------
    n : int
        The number of equally spaced points, ends included.
    uleft, uright : float
        The heights of the ends.
    kappa : float
        The slope of the stiffness 1 + kappa x.
    rhog : float
        The weight of a unit length.

    Returns
    -------
    x, u : ndarray of shape (n,)
        The points and the heights.
    """
    x, dx = np.linspace(0, 5, n, retstep=True)
    A = np.eye(n)
    for i in range(1, n - 1):
        left, right = 1 + kappa * (x[i] - dx / 2), 1 + kappa * (x[i] + dx / 2)
        A[i, i - 1 : i + 2] = left, -(left + right), right
    b = np.full(n, rhog * dx**2)
    b[0], b[-1] = uleft, uright
    return x, np.linalg.solve(A, b)


def _pieces(i: int, xn: Array, xs: Array) -> list[tuple[NDArray[np.bool_], float, float]]:
    """For each element that holds node i: which of xs lie in it, and its other two nodes."""
    pieces = []
    for first in range(0, len(xn) - 1, 2):
        element = range(first, first + 3)
        if i in element:
            a, b = (xn[j] for j in element if j != i)
            pieces.append(((xn[first] <= xs) & (xs <= xn[first + 2]), a, b))
    return pieces


def phi(i: int, xn: Array, xs: Array | float) -> Array:
    """Evaluate the piecewise quadratic Lagrange basis function of node i.

    Parameters
    ----------
    i : int
        The node, counted from 0.
    xn : ndarray
        An odd number of increasing nodes. Each element runs from one even node to the next.
    xs : ndarray or float
        Where to evaluate it.

    Returns
    -------
    ndarray
        One value for each point.
    """
    x = np.atleast_1d(xs)
    values = np.zeros(x.shape)
    for inside, a, b in _pieces(i, xn, x):
        values[inside] = (x[inside] - a) * (x[inside] - b) / ((xn[i] - a) * (xn[i] - b))
    return values


def phip(i: int, xn: Array, xs: Array | float) -> Array:
    """Evaluate the derivative of the basis function of node i.

    Parameters
    ----------
    i, xn, xs
        As for `phi`.

    Returns
    -------
    ndarray
        One slope for each point. At the end of an element it is a one-sided one.
    """
    x = np.atleast_1d(xs)
    slopes = np.zeros(x.shape)
    for inside, a, b in _pieces(i, xn, x):
        slopes[inside] = (2 * x[inside] - a - b) / ((xn[i] - a) * (xn[i] - b))
    return slopes


def fem_value(cn: Array, xn: Array, xs: Array) -> Array:
    """Evaluate a finite element function.

    Parameters
    ----------
    cn : ndarray
        The coefficient of each basis function.
    xn, xs : ndarray
        The nodes, and where to evaluate it.

    Returns
    -------
    ndarray
        One value for each point.
    """
    return sum((c * phi(i, xn, xs) for i, c in enumerate(cn)), np.zeros(np.shape(xs)))


def femp_value(cn: Array, xn: Array, xs: Array) -> Array:
    """Evaluate the derivative of a finite element function.

    Parameters
    ----------
    cn, xn, xs
        As for `fem_value`.

    Returns
    -------
    ndarray
        One slope for each point.
    """
    return sum((c * phip(i, xn, xs) for i, c in enumerate(cn)), np.zeros(np.shape(xs)))


def gauss_quad(func: Callable[[Array], Array], xn: Array, nq: int) -> float:
    """Integrate over a mesh by the composite Gauss rule.

    Parameters
    ----------
    func : callable
        The integrand, which takes an array of points.
    xn : ndarray
        Increasing points that divide the interval.
    nq : int
        The number of Gauss points between each two of them.

    Returns
    -------
    float
        The estimate of the integral.
    """
    xq, wq = leggauss(nq)
    q = 0.0
    for a, b in pairwise(xn):
        q += (b - a) / 2 * np.sum(wq * func((a + b) / 2 + (b - a) / 2 * xq))
    return q


def humps(x: Array) -> Array:
    """Return the test integrand at x. It peaks near 0.3 and 0.9."""
    return 1 / ((x - 0.3) ** 2 + 0.01) + 1 / ((x - 0.9) ** 2 + 0.04) - 6


def humps_anti(x: float) -> float:
    """Return an antiderivative of `humps` at x."""
    return float(10 * np.arctan(10 * (x - 0.3)) + 5 * np.arctan(5 * (x - 0.9)) - 6 * x)


def _plot(title: str, *curves: tuple[Array, Array, str]) -> None:
    import matplotlib.pyplot as plt

    plt.figure()
    for x, y, style in curves:
        plt.plot(x, y, style)
    plt.title(title)
    plt.show()


def exercise1() -> None:
    """Plot the rope at six points."""
    _plot("The rope at six points", (*rope_bvp_six_points(), "o-"))


def exercise2() -> None:
    """Plot the rope on two finer meshes."""
    _plot("The rope at 11 and 121 points", (*rope_bvp(11), "o"), (*rope_bvp(121), "-"))


def exercise3() -> None:
    """Plot the first three basis functions."""
    _plot("Basis functions", *((XS, phi(i, XN, XS), "-") for i in range(3)))


def exercise4() -> None:
    """Plot the derivatives of the first three basis functions."""
    _plot("Their derivatives", *((XS, phip(i, XN, XS), "-") for i in range(3)))


def exercise5() -> None:
    """Plot a finite element function and its derivative."""
    _plot("A finite element function", (XS, fem_value(CN, XN, XS), "-"))
    _plot("Its derivative", (XS, femp_value(CN, XN, XS), "-"))


def exercise6() -> None:
    """Print the error of the composite Gauss rule for `humps` on [0, 2]."""
    exact = humps_anti(2) - humps_anti(0)
    for nn in (2, 4, 8, 16, 32):
        for nq in (1, 2, 4, 8, 16):
            error = abs(gauss_quad(humps, np.linspace(0, 2, nn), nq) - exact)
            print(f"nn = {nn:2d}   nq = {nq:2d}   error = {error:.6e}")


def sample_integrals(xn: Array) -> tuple[float, float, float]:
    """Return the integrals A1, A2 and b for i = 2 and j = 3, on the nodes xn."""
    i, j = 2, 3
    A1 = gauss_quad(lambda x: -(1 + KAPPA * x) * phip(j, xn, x) * phip(i, xn, x), xn, NQ)
    A2 = gauss_quad(lambda x: KAPPA * phip(j, xn, x) * phi(i, xn, x), xn, NQ)
    return A1, A2, gauss_quad(lambda x: RHOG * phi(i, xn, x), xn, NQ)


def exercise7() -> None:
    """Print the sample integrals on [2, 8]."""
    print("A1 = {:.8f}   A2 = {:.8f}   b = {:.8f}".format(*sample_integrals(XN)))


def galerkin(
    xn: Array,
    form: Callable[[int, int, Array], Array],
    load: Callable[[int, Array], Array],
    ends: tuple[float, float],
) -> Array:
    """Solve A c = b, where A integrates form(i, j, x) and b load(i, x), with given end values."""
    A, b = np.eye(len(xn)), np.zeros(len(xn))
    b[0], b[-1] = ends
    for i in range(1, len(xn) - 1):
        A[i] = [gauss_quad(partial(form, i, j), xn, NQ) for j in range(len(xn))]
        b[i] = gauss_quad(partial(load, i), xn, NQ)
    return np.linalg.solve(A, b)


def rope_solution(nn: int, xs: Array) -> Array:
    """Return the finite element rope on [2, 8], with nn nodes, at the points xs."""
    xn = np.linspace(2, 8, nn)

    def form(i: int, j: int, x: Array) -> Array:
        return -(1 + KAPPA * x) * phip(j, xn, x) * phip(i, xn, x)

    cn = galerkin(xn, form, lambda i, x: RHOG * phi(i, xn, x), (ULEFT, URIGHT))
    return fem_value(cn, xn, xs)


def exercise8(nn: int = 7) -> None:
    """Plot the finite element rope on nn nodes."""
    _plot("The rope by finite elements", (XS, rope_solution(nn, XS), "-"))


def second_solutions(nn: int, xs: Array) -> tuple[Array, Array]:
    """Return the solution of y'' + y' + y = x + 1 at xs: on nn nodes of [0, 1], and exactly."""
    xn = np.linspace(0, 1, nn)

    def form(i: int, j: int, x: Array) -> Array:
        y, dy = phi(j, xn, x), phip(j, xn, x)
        return -dy * phip(i, xn, x) + (dy + y) * phi(i, xn, x)

    cn = galerkin(xn, form, lambda i, x: (x + 1) * phi(i, xn, x), (0, 0))
    w = np.sqrt(3) / 2
    return fem_value(cn, xn, xs), xs - np.exp((1 - xs) / 2) * np.sin(w * xs) / np.sin(w)


def exercise9(nn: int = 9) -> None:
    """Plot both solutions of the second problem, on nn nodes, and print their largest gap."""
    ys, exact = second_solutions(nn, UNIT_XS)
    _plot("The second problem", (UNIT_XS, ys, "ro"), (UNIT_XS, exact, "b-"))
    print(f"e = {np.abs(ys - exact).max():.6e}")


def exercise10(nn: int = 9) -> float:
    """Return the largest error at 26 points in the second problem, on nn nodes."""
    ys, exact = second_solutions(nn, UNIT_XS)
    return float(np.abs(ys - exact).max())
