"""What each exercise must plot or print, under the names that feedback uses."""

import numpy as np
import rope_bvp as lab
from numpy.polynomial.legendre import leggauss
from rope_bvp import CN, KAPPA, RHOG, ULEFT, UNIT_XS, URIGHT, XN, Array

Plot = dict[str, tuple[Array, Array]]

# Dense grids that hold the element ends, where the curves have corners.
_X, _UNIT_X = np.linspace(2, 8, 601), np.linspace(0, 1, 601)
# The brief states the first interval, but its check values for exercise 7 lie on the second.
_INTERVALS = (2, 8), (0, 5)
# It sets no Gauss rule for exercises 8 to 10. Each of these is a number of points, and how many
# mesh intervals they serve. Any rule of three or more points is exact, and so equals the first.
_RULES = (3, 1), (2, 1), (2, 2), (1, 1)


def six_points() -> Plot:
    return {"the rope at six points": lab.rope_bvp_six_points()}


def finer_ropes() -> Plot:
    return {f"the rope with n = {n}": lab.rope_bvp(n) for n in (11, 121)}


def basis() -> Plot:
    return {f"phi for i = {i}": (_X, lab.phi(i, XN, _X)) for i in range(3)}


def basis_slopes() -> Plot:
    return {f"phip for i = {i}": (_X, lab.phip(i, XN, _X)) for i in range(3)}


def sample_function() -> Plot:
    return {
        "fem_value": (_X, lab.fem_value(CN, XN, _X)),
        "femp_value": (_X, lab.femp_value(CN, XN, _X)),
    }


def quadrature_errors() -> dict[str, float]:
    exact = lab.humps_anti(2) - lab.humps_anti(0)
    return {
        f"the error with nn = {nn} and nq = {nq}": abs(
            lab.gauss_quad(lab.humps, np.linspace(0, 2, nn), nq) - exact
        )
        for nn in (2, 4, 8, 16, 32)
        for nq in (1, 2, 4, 8, 16)
    }


def integrals() -> list[dict[str, float]]:
    """The brief's formula for A1 is lost, so either sign will do."""
    readings = []
    for a, z in _INTERVALS:
        A1, A2, b = lab.sample_integrals(np.linspace(a, z, 7))
        readings += [{f"A1 on [{a}, {z}]": sign * A1, "A2": A2, "b": b} for sign in (1, -1)]
    return readings


def _at_gauss_points(xn: Array, rule: tuple[int, int]) -> tuple[Array, Array, Array, Array]:
    """The points and weights, and a row of values and of slopes there for each basis function."""
    count, step = rule
    t, w = leggauss(count)
    ends = xn[::step, None]
    half = (ends[1:] - ends[:-1]) / 2
    x = (ends[:-1] + half * (1 + t)).ravel()
    values, slopes = (np.array([f(i, xn, x) for i in range(len(xn))]) for f in (lab.phi, lab.phip))
    return x, (half * w).ravel(), values, slopes


def _solve(A: Array, b: Array, left: float, right: float) -> Array:
    inner = np.linalg.solve(A[1:-1, 1:-1], (b - left * A[:, 0] - right * A[:, -1])[1:-1])
    return np.concatenate([[left], inner, [right]])


def rope(nn: int = 7) -> list[Plot]:
    """Two Gauss points are exact here, so only the first and the last rule differ."""
    readings: list[Plot] = []
    for interval in _INTERVALS:
        xn, xs = np.linspace(*interval, nn), np.linspace(*interval, 601)
        for rule in (_RULES[0], _RULES[-1]):
            x, w, values, slopes = _at_gauss_points(xn, rule)
            A = -(w * (1 + KAPPA * x) * slopes) @ slopes.T
            cn = _solve(A, RHOG * values @ w, ULEFT, URIGHT)
            readings.append({"the finite element rope": (xs, lab.fem_value(cn, xn, xs))})
    return readings


def _second_solutions(nn: int, xs: Array) -> list[Array]:
    """The finite element solution of the second problem, by each rule."""
    xn, solutions = np.linspace(0, 1, nn), []
    for rule in _RULES:
        x, w, values, slopes = _at_gauss_points(xn, rule)
        A = (w * values) @ (slopes + values).T - (w * slopes) @ slopes.T
        solutions.append(lab.fem_value(_solve(A, values @ (w * (x + 1)), 0, 0), xn, xs))
    return solutions


def _exact(xs: Array) -> Array:
    w = np.sqrt(3) / 2
    exact: Array = xs - np.exp((1 - xs) / 2) * np.sin(w * xs) / np.sin(w)
    return exact


def both_solutions(nn: int = 9) -> list[Plot]:
    exact = {"the exact solution": (_UNIT_X, _exact(_UNIT_X))}
    solutions = _second_solutions(nn, _UNIT_X)
    return [{"the finite element solution": (_UNIT_X, ys), **exact} for ys in solutions]


def largest_errors(nn: int = 9) -> list[float]:
    return [float(np.abs(ys - _exact(UNIT_XS)).max()) for ys in _second_solutions(nn, UNIT_XS)]


def largest_error(nn: int = 9) -> list[dict[str, float]]:
    return [{"the largest error": error} for error in largest_errors(nn)]
