"""Lab 4 in one module: banded differences, and finite elements assembled element by element."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import solve_banded

KAPPA, RHOG = 0.05, 0.4
MESH = np.linspace(2, 8, 7)
SAMPLES = np.linspace(2, 8, 101)


def rope_bvp(n=6, uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    """Conservative differences for the n - 2 interior heights."""
    x = np.linspace(0, 5, n)
    stiffness = 1 + kappa * (x[1:] + x[:-1]) / 2
    bands = np.array([stiffness[:-1], -stiffness[:-1] - stiffness[1:], stiffness[1:]])
    load = np.full(n - 2, rhog * (5 / (n - 1)) ** 2)
    load[0] -= stiffness[0] * uleft
    load[-1] -= stiffness[-1] * uright
    return x, np.r_[uleft, solve_banded((1, 1), bands, load), uright]


def rope_bvp_six_points(uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    return rope_bvp(6, uleft, uright, kappa, rhog)


def _evaluate(cn, xn, xs, derivative):
    """Newton's form of the quadratic on the element that holds each point."""
    cn, xn = np.asarray(cn, dtype=float), np.asarray(xn, dtype=float)
    xs = np.atleast_1d(np.asarray(xs, dtype=float))
    first = 2 * np.searchsorted(xn[2:-1:2], xs)  # a shared end goes to the element on its left
    x0, x1, x2 = xn[first], xn[first + 1], xn[first + 2]
    slope = (cn[first + 1] - cn[first]) / (x1 - x0)
    bend = ((cn[first + 2] - cn[first + 1]) / (x2 - x1) - slope) / (x2 - x0)
    if derivative:
        return slope + bend * (2 * xs - x0 - x1)
    return cn[first] + (xs - x0) * (slope + bend * (xs - x1))


def fem_value(cn, xn, xs):
    return _evaluate(cn, xn, xs, derivative=False)


def femp_value(cn, xn, xs):
    return _evaluate(cn, xn, xs, derivative=True)


def phi(i, xn, xs):
    return fem_value(np.arange(len(xn)) == i, xn, xs)


def phip(i, xn, xs):
    return femp_value(np.arange(len(xn)) == i, xn, xs)


def gauss_quad(func, xn, nq):
    """One call of func, on the points of all the intervals together."""
    t, w = leggauss(nq)
    xn = np.asarray(xn, dtype=float)
    radius = np.diff(xn)[:, None] / 2
    x = xn[:-1, None] + radius * (1 + t)
    return float(np.sum((radius * w).ravel() * func(x.ravel())))


def humps(x):
    return 100 / (1 + (10 * x - 3) ** 2) + 25 / (1 + (5 * x - 4.5) ** 2) - 6


def humps_anti(x):
    return 10 * np.arctan(10 * x - 3) + 5 * np.arctan(5 * x - 4.5) - 6 * x


def _galerkin(xn, form, load, ends):
    """Coefficients of the solution. form(x, u, u', v, v') is the integrand, v the test function."""
    A, b = np.zeros((len(xn), len(xn))), np.zeros(len(xn))
    for start in range(0, len(xn) - 1, 2):
        el = xn[start : start + 3]
        for i in range(3):
            b[start + i] += gauss_quad(lambda x: load(x) * phi(i, el, x), el, 3)
            for j in range(3):
                A[start + i, start + j] += gauss_quad(
                    lambda x: form(x, phi(j, el, x), phip(j, el, x), phi(i, el, x), phip(i, el, x)),
                    el,
                    3,
                )
    inner = np.linalg.solve(A[1:-1, 1:-1], b[1:-1] - A[1:-1, [0, -1]] @ ends)
    return np.r_[ends[0], inner, ends[1]]


def exercise1():
    _, ax = plt.subplots()
    ax.plot(*rope_bvp_six_points(), marker="s")
    ax.vlines([0, 5], 0, [1, 1.5], color="brown")
    ax.set(xlabel="x", ylabel="height", title="The rope between its posts")


def exercise2():
    _, axes = plt.subplots(1, 3, sharey=True)
    for ax, n in zip(axes, (6, 11, 121)):
        ax.plot(*rope_bvp(n=n))
        ax.set_title(f"{n} points")


def _show_basis(function):
    _, axes = plt.subplots(3, 1, sharex=True)
    for i, ax in enumerate(axes):
        ax.axhline(0, color="lightgrey")
        ax.plot(SAMPLES, function(i, MESH, SAMPLES))
        ax.set_ylabel(f"i = {i}")


def exercise3():
    _show_basis(phi)


def exercise4():
    _show_basis(phip)


def exercise5():
    cn = np.array([1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5])
    _, left = plt.subplots()
    left.plot(SAMPLES, fem_value(cn, MESH, SAMPLES), "C0")
    left.twinx().plot(SAMPLES, femp_value(cn, MESH, SAMPLES), "C1--")


def exercise6():
    exact = humps_anti(2.0) - humps_anti(0.0)
    print(" nn | nq | cost | error")
    print("----+----+------+-------------")
    for nn in (2, 4, 8, 16, 32):
        for nq in (1, 2, 4, 8, 16):
            error = abs(gauss_quad(humps, np.linspace(0, 2, nn), nq) - exact)
            print(f"{nn:3d} |{nq:3d} |{nn * nq:5d} | {error:.5e}")


def exercise7():
    xn = np.linspace(0, 5, 7)  # the interval that gives the lab sheet's figures
    integrands = {
        "A1": lambda x: -(1 + KAPPA * x) * phip(3, xn, x) * phip(2, xn, x),
        "A2": lambda x: KAPPA * phip(3, xn, x) * phi(2, xn, x),
        "b": lambda x: RHOG * phi(2, xn, x),
    }
    print(", ".join(f"{name}={gauss_quad(f, xn, 3):.6E}" for name, f in integrands.items()))


def exercise8(nn=7):
    xn = np.linspace(2, 8, nn)
    cn = _galerkin(xn, lambda x, u, du, v, dv: -(1 + KAPPA * x) * du * dv, lambda x: RHOG, [1, 1.5])
    xs = np.linspace(2, 8, 400)
    _, ax = plt.subplots()
    ax.scatter(xn, cn, color="black", label="nodes")
    ax.plot(xs, fem_value(cn, xn, xs), label="finite elements")
    ax.legend()


def _second_problem(nn):
    xn, xs = np.linspace(0, 1, nn), np.linspace(0, 1, 26)
    cn = _galerkin(xn, lambda x, u, du, v, dv: (du + u) * v - du * dv, lambda x: x + 1, [0, 0])
    omega = 0.75**0.5
    exact = xs - np.exp(0.5 - 0.5 * xs) * np.sin(omega * xs) / np.sin(omega)
    return xs, fem_value(cn, xn, xs), exact


def exercise9(nn=9):
    xs, computed, exact = _second_problem(nn)
    _, ax = plt.subplots()
    ax.plot(xs, exact, "b-", label="exact")
    ax.plot(xs, computed, "ro", label="finite elements")
    ax.legend()
    print(f"max|y_h - y| = {np.abs(computed - exact).max():.5e} (nn={nn})")


def exercise10(nn=9):
    _, computed, exact = _second_problem(nn)
    return float(np.linalg.norm(computed - exact, np.inf))
