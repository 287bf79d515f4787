"""Integrate the Bernstein functions first, and apply the extraction to the element matrix."""

from __future__ import annotations

from collections import namedtuple
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection


@dataclass(frozen=True)
class RefData:
    p: tuple[int, int]
    evaluation_points: np.ndarray
    quadrature_weights: np.ndarray
    reference_basis: np.ndarray
    reference_basis_derivatives: np.ndarray


GeomMap = namedtuple("GeomMap", "map map_derivatives imap_derivatives")
Field = namedtuple("Field", "x y u u_x u_y")


def de_casteljau(degree, t):
    """Raise the degree one step at a time, carrying the derivative along by the product rule."""
    B, dB = np.zeros((2, degree + 1, len(t)))
    B[0] = 1.0
    for _ in range(degree):
        below, d_below = np.roll(B, 1, axis=0), np.roll(dB, 1, axis=0)
        B, dB = (1 - t) * B + t * below, (1 - t) * dB + t * d_below + below - B
    return B, dB


def gauss(count):
    """Golub and Welsch's eigenvalue method, moved to [0, 1]."""
    k = np.arange(1, count)
    nodes, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    return (1 + nodes) / 2, vectors[0] ** 2


def zigzag(nq1):
    """Grid indices from the top row down, turning round at the end of each row."""
    across = np.tile(np.arange(nq1), (nq1, 1))
    across[1::2] = nq1 - 1 - across[1::2]
    return across.ravel(), np.repeat(np.arange(nq1)[::-1], nq1)


def create_ref_data(nq1, p, data_kind) -> RefData:
    p1, p2 = map(int, p)
    across, up = zigzag(nq1)
    if data_kind == "integrate":
        t, w = gauss(nq1)
        weights = (w[across] * w[up])[:, np.newaxis]
    else:
        t = np.arange(nq1) / (nq1 - 1)
        weights = np.empty((0, 1))
    F, dF = de_casteljau(p1, t[across])
    G, dG = de_casteljau(p2, t[up])
    j2, j1 = np.divmod(np.arange((p1 + 1) * (p2 + 1)), p1 + 1)
    derivatives = np.stack([dF[j1] * G[j2], F[j1] * dG[j2]], axis=2)
    return RefData((p1, p2), np.c_[t[across], t[up]], weights, F[j1] * G[j2], derivatives)


def determinant(derivatives):
    return derivatives[:, 0] * derivatives[:, 3] - derivatives[:, 1] * derivatives[:, 2]


def create_geometric_map(fe_geometry, ref_data: RefData) -> GeomMap:
    def combine(functions):
        return np.tensordot(functions, fe_geometry.map_coefficients, axes=(0, 0))

    dN = ref_data.reference_basis_derivatives
    forward = np.hstack([combine(dN[..., 0]), combine(dN[..., 1])])
    adjugate = forward[:, [3, 1, 2, 0]] * np.array([[1], [-1], [-1], [1]])
    backward = adjugate / determinant(forward)[:, np.newaxis]
    return GeomMap(combine(ref_data.reference_basis), forward, backward)


def chain_rule(by_xi1, by_xi2, inverse):
    by_x = by_xi1 * inverse[:, 0] + by_xi2 * inverse[:, 1]
    by_y = by_xi1 * inverse[:, 2] + by_xi2 * inverse[:, 3]
    return by_x, by_y


def assemble_fe_problem(fe_space, ref_data: RefData, geom_map: GeomMap, problem_B, problem_L):
    N, dN = ref_data.reference_basis, ref_data.reference_basis_derivatives
    volumes = np.abs(determinant(geom_map.map_derivatives)) * ref_data.quadrature_weights
    A, b = np.zeros((fe_space.n, fe_space.n)), np.zeros(fe_space.n)

    for e, element in enumerate(fe_space.support_and_extraction):
        points = geom_map.map[..., e]
        N_x, N_y = chain_rule(dN[..., 0], dN[..., 1], geom_map.imap_derivatives[..., e])
        K, F = np.empty((len(N), len(N))), np.empty(len(N))
        for r in range(len(N)):
            F[r] = volumes[:, e].dot(problem_L(points, N[r]))
            for s in range(len(N)):
                integrand = problem_B(points, N[r], N_x[r], N_y[r], N[s], N_x[s], N_y[s])
                K[r, s] = volumes[:, e].dot(integrand)

        # B is bilinear and L is linear, so the extraction can come out of the integrals.
        E, where = element.extraction_coefficients, element.supported_bases
        A[np.ix_(where, where)] += E @ K.T @ E.T
        b[where] += E @ F
    return A, b
