"""What each exercise must plot or print, under the names that feedback uses."""

import numpy as np
import rope_bvp as lab
from rope_bvp import CN, XN, Array

Plot = dict[str, tuple[Array, Array]]

# Dense grids that hold the element ends, where the curves have corners.
_X, _UNIT_X = np.linspace(2, 8, 601), np.linspace(0, 1, 601)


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
    """The brief states one interval and quotes another, and its formula for A1 is lost."""
    readings = []
    for a, z in ((2, 8), (0, 5)):
        A1, A2, b = lab.sample_integrals(np.linspace(a, z, 7))
        readings += [{f"A1 on [{a}, {z}]": sign * A1, "A2": A2, "b": b} for sign in (1, -1)]
    return readings


def rope(nn: int = 7) -> Plot:
    return {"the finite element rope": (_X, lab.rope_solution(nn, _X))}


def both_solutions(nn: int = 9) -> Plot:
    ys, exact = lab.second_solutions(nn, _UNIT_X)
    return {"the finite element solution": (_UNIT_X, ys), "the exact solution": (_UNIT_X, exact)}


def largest_error(nn: int = 9) -> dict[str, float]:
    return {"the largest error": lab.exercise10(nn)}
