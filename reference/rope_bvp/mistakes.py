"""Known mistakes. Each docstring is what the student reads."""

from collections.abc import Callable

import numpy as np
import rope_bvp as lab
from rope_bvp import KAPPA, RHOG, ULEFT, URIGHT, Array


def _rope(n: int, ends: tuple[float, float], kappa: float, load: float, slope: float) -> Array:
    """Heights from the differences, with this right-hand side and this factor on u'."""
    x, dx = np.linspace(0, 5, n, retstep=True)
    A, b = np.eye(n), np.full(n, load)
    b[0], b[-1] = ends
    for i in range(1, n - 1):
        K = 1 + kappa * x[i]
        A[i, i - 1 : i + 2] = K - slope * dx / 2, -2 * K, K + slope * dx / 2
    return np.linalg.solve(A, b)


def load_without_dx_squared(
    n: int = 6,
    uleft: float = ULEFT,
    uright: float = URIGHT,
    kappa: float = KAPPA,
    rhog: float = RHOG,
) -> tuple[Array, Array]:
    """The equations were multiplied by dx**2, but b was not. At n = 6 this is hidden: dx = 1."""
    return np.linspace(0, 5, n), _rope(n, (uleft, uright), kappa, rhog, kappa)


def slope_term_reversed(
    n: int = 6,
    uleft: float = ULEFT,
    uright: float = URIGHT,
    kappa: float = KAPPA,
    rhog: float = RHOG,
) -> tuple[Array, Array]:
    """The term kappa u' has the wrong sign: it adds to A[i, i+1] and subtracts from A[i, i-1]."""
    x, dx = np.linspace(0, 5, n, retstep=True)
    return x, _rope(n, (uleft, uright), kappa, rhog * dx**2, -kappa)


def slope_term_missing(
    n: int = 6,
    uleft: float = ULEFT,
    uright: float = URIGHT,
    kappa: float = KAPPA,
    rhog: float = RHOG,
) -> tuple[Array, Array]:
    """The term kappa u' is missing from the equations."""
    x, dx = np.linspace(0, 5, n, retstep=True)
    return x, _rope(n, (uleft, uright), kappa, rhog * dx**2, 0)


def right_piece_missing(i: int, xn: Array, xs: Array | float) -> Array:
    """For an even i, the piece on [xn[i], xn[i+2]] is missing."""
    kept = (i % 2 == 1) | ((i > 0) & (np.atleast_1d(xs) <= xn[i]))
    return np.where(kept, lab.phi(i, xn, xs), 0)


def counted_twice(i: int, xn: Array, xs: Array | float) -> Array:
    """At a node that two elements share, both pieces are added, so the value there is 2."""
    shared = i % 2 == 0 and 0 < i < len(xn) - 1
    return lab.phi(i, xn, xs) + np.where(shared & (np.atleast_1d(xs) == xn[i]), 1, 0)


def slope_negated(i: int, xn: Array, xs: Array | float) -> Array:
    """The slope has the wrong sign. Exercise 8 hides this, as the signs cancel in phip * phip."""
    return -lab.phip(i, xn, xs)


def last_node_skipped(cn: Array, xn: Array, xs: Array) -> Array:
    """The sum ends too early: the basis function of the last node is left out."""
    return lab.fem_value(np.append(cn[:-1], 0), xn, xs)


def value_for_slope(cn: Array, xn: Array, xs: Array) -> Array:
    """This is the function itself: its derivative needs phip in place of phi."""
    return lab.fem_value(cn, xn, xs)


def last_interval_only(func: Callable[[Array], Array], xn: Array, nq: int) -> float:
    """Only the last interval counts: add each interval's estimate to the total, inside the loop."""
    return lab.gauss_quad(func, xn[-2:], nq)


def equal_widths(func: Callable[[Array], Array], xn: Array, nq: int) -> float:
    """Every interval is given the weights of the first, but the mesh need not be evenly spaced."""
    parts = [lab.gauss_quad(func, xn[k : k + 2], nq) for k in range(len(xn) - 1)]
    return float(np.sum(parts / np.diff(xn)) * (xn[1] - xn[0]))


def _error(nn: int, stiffness: float = -1, transposed: bool = False) -> float:
    """The largest error in the second problem, with a faulty form."""
    xn = np.linspace(0, 1, nn)

    def form(i: int, j: int, x: Array) -> Array:
        i, j = (j, i) if transposed else (i, j)
        y, dy = lab.phi(j, xn, x), lab.phip(j, xn, x)
        return stiffness * dy * lab.phip(i, xn, x) + (dy + y) * lab.phi(i, xn, x)

    cn = lab.galerkin(xn, form, lambda i, x: (x + 1) * lab.phi(i, xn, x), (0, 0))
    _, exact = lab.second_solutions(3, lab.UNIT_XS)
    return float(np.abs(lab.fem_value(cn, xn, lab.UNIT_XS) - exact).max())


def minus_sign_lost(nn: int = 9) -> float:
    """A minus is missing: integrating y'' by parts gives minus the integral of phip * phip."""
    return _error(nn, stiffness=1)


def derivative_on_the_wrong_factor(nn: int = 9) -> float:
    """In the term for y', the derivative must be on basis function j, but yours is on i."""
    return _error(nn, transposed=True)


def error_at_the_nodes(nn: int = 9) -> float:
    """The error is measured at the nodes, where it is unusually small, and not at the 26 points."""
    ys, exact = lab.second_solutions(nn, np.linspace(0, 1, nn))
    return float(np.abs(ys - exact).max())
