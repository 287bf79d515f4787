"""Known mistakes. Each docstring is what the student reads."""

from dataclasses import replace
from typing import Any

import fem2d
import numpy as np
import robots
from fem2d import Array, Integrand, Structure

System = tuple[Array, Array]
CROSSED = [0, 2, 1, 3]


def weights_not_scaled(nq1: int, p: Array, data_kind: str) -> Structure:
    """The weights add up to 4, the area of [-1, 1] x [-1, 1]: scale them to the unit square."""
    right = fem2d.create_ref_data(nq1, p, data_kind)
    return {**right, "quadrature_weights": 4 * right["quadrature_weights"]}


def second_index_fastest(nq1: int, p: Array, data_kind: str) -> Structure:
    """Your functions are numbered with j2 running fastest: the index is j1 + j2 * (p1 + 1)."""
    right = dict(fem2d.create_ref_data(nq1, p, data_kind))
    order = np.arange(np.prod(p + 1)).reshape(p[1] + 1, p[0] + 1).ravel("F")
    for name in ("reference_basis", "reference_basis_derivatives"):
        right[name] = right[name][order]
    return right


def degrees_swapped(nq1: int, p: Array, data_kind: str) -> Structure:
    """The degrees are swapped: p1 belongs to xi1, and p2 to xi2."""
    return {**fem2d.create_ref_data(nq1, p[::-1], data_kind), "p": p}


def derivative_without_degree(nq1: int, p: Array, data_kind: str) -> Structure:
    """The derivative of a Bernstein polynomial lacks its factor p: it is p (B[j-1] - B[j])."""
    right = fem2d.create_ref_data(nq1, p, data_kind)
    return {**right, "reference_basis_derivatives": right["reference_basis_derivatives"] / p}


def jacobians_by_rows(fe_geometry: Structure, ref_data: Structure) -> Structure:
    """Both Jacobians are stored by rows: the order is x_xi1, y_xi1, x_xi2, y_xi2, by columns."""
    right = inverse_transposed(fe_geometry, ref_data)
    return {**right, "map_derivatives": right["map_derivatives"][:, CROSSED]}


def inverse_transposed(fe_geometry: Structure, ref_data: Structure) -> Structure:
    """The inverse Jacobian is transposed: its order is xi1_x, xi2_x, xi1_y, xi2_y."""
    right = fem2d.create_geometric_map(fe_geometry, ref_data)
    return {**right, "imap_derivatives": right["imap_derivatives"][:, CROSSED]}


def reciprocals(fe_geometry: Structure, ref_data: Structure) -> Structure:
    """You invert the Jacobian entry by entry, as in one dimension: invert it as a matrix."""
    right = fem2d.create_geometric_map(fe_geometry, ref_data)
    return {**right, "imap_derivatives": 1 / right["map_derivatives"]}


def inverse_not_divided(fe_geometry: Structure, ref_data: Structure) -> Structure:
    """The inverse Jacobian is not divided by the determinant."""
    right = fem2d.create_geometric_map(fe_geometry, ref_data)
    x_1, y_1, x_2, y_2 = np.moveaxis(right["map_derivatives"], 1, 0)
    return {**right, "imap_derivatives": np.stack([y_2, -y_1, -x_2, x_1], axis=1)}


def _identity(geom_map: Structure) -> Array:
    return np.broadcast_to([[1.0], [0], [0], [1]], geom_map["map_derivatives"].shape)


def no_determinant(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """The integrals are over the reference square: multiply each weight by |det J|."""
    geom_map = {**geom_map, "map_derivatives": _identity(geom_map)}
    return fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)


def reference_gradients(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """problem_B gets derivatives by xi1 and xi2: turn them into those by x and y."""
    geom_map = {**geom_map, "imap_derivatives": _identity(geom_map)}
    return fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)


def chain_rule_transposed(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """The chain rule has the inverse Jacobian transposed: N_x = N_xi1 xi1_x + N_xi2 xi2_x."""
    geom_map = {**geom_map, "imap_derivatives": geom_map["imap_derivatives"][:, CROSSED]}
    return fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)


def reference_points(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """The integrands get points of the reference square: give them the mapped points."""
    points = np.broadcast_to(ref_data["evaluation_points"][:, :, None], geom_map["map"].shape)
    geom_map = {**geom_map, "map": points}
    return fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)


def arguments_swapped(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """A is transposed: in the brief A[i, j] = B(N_i, N_j), with N_i in the place of u."""
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)
    return A.T, b


def form_ignored(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """A is always the Laplacian's matrix: call problem_B, so that any form can be assembled."""
    return fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, robots.laplacian, problem_L)


def already_reduced(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """The boundary's rows and columns are removed already: return A and b for all n functions."""
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)
    return fem2d.reduce_system(A, b, fe_space)


def signed_determinant(
    fe_space: Structure,
    ref_data: Structure,
    geom_map: Structure,
    problem_B: Integrand,
    problem_L: Integrand,
) -> System:
    """det J is negative where a map reverses orientation: take its absolute value."""
    A, b = fem2d.assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L)
    x_1, y_1, x_2, y_2 = geom_map["map_derivatives"][0, :, 0]
    sign = np.sign(x_1 * y_2 - x_2 * y_1)
    return sign * A, sign * b


def load_of_part_h() -> Any:
    """b is computed with f = 1, as in part H: here f = sin(x) sin(y)."""
    return replace(robots.MIXED, problem_L=robots.DIRICHLET.problem_L).expected()
