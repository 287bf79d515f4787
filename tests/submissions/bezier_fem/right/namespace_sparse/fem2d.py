"""Bezier finite elements with array operations and a sparse matrix. xi2 runs fastest."""

from types import SimpleNamespace

import numpy as np
from scipy import sparse
from scipy.interpolate import BPoly
from scipy.sparse.linalg import spsolve
from scipy.special import roots_sh_legendre


def _univariate(degree, t):
    """All Bernstein polynomials of a degree and their derivatives, one to a row."""
    basis = BPoly(np.eye(int(degree) + 1)[:, None, :], [0.0, 1.0])
    return basis(t).T, basis.derivative()(t).T


def create_ref_data(nq1, p, data_kind):
    if data_kind == "plot":
        t, weights = np.linspace(0.0, 1.0, nq1), None
    else:
        t, w = roots_sh_legendre(nq1)
        weights = np.outer(w, w).reshape(-1, 1)
    (B1, dB1), (B2, dB2) = (_univariate(degree, t) for degree in p)

    def tensor(first, second):
        return np.einsum("ia,jb->jiab", first, second).reshape(-1, nq1 * nq1)

    return SimpleNamespace(
        deg=np.array(p),
        evaluation_points=np.stack(np.meshgrid(t, t, indexing="ij"), axis=-1).reshape(-1, 2),
        quadrature_weights=weights,
        reference_basis=tensor(B1, B2),
        reference_basis_derivatives=np.dstack([tensor(dB1, B2), tensor(B1, dB2)]),
    )


def create_geometric_map(fe_geometry, ref_data):
    X = fe_geometry.map_coefficients
    # The transposed Jacobian: JT[q, e, k, d] is the derivative of x_d by xi_k.
    JT = np.einsum("jqk,jde->qekd", ref_data.reference_basis_derivatives, X)

    def flatten(matrices):
        return matrices.reshape(*matrices.shape[:2], 4).transpose(0, 2, 1)

    return SimpleNamespace(
        map=np.einsum("jq,jde->qde", ref_data.reference_basis, X),
        map_derivatives=flatten(JT),
        imap_derivatives=flatten(np.linalg.inv(JT)),
        area_factor=np.abs(np.linalg.det(JT)),
    )


def _elements(fe_space, ref_data, geom_map):
    """Yield each element's indices, and its values and gradients as an array (k, 3, nq)."""
    for e, element in enumerate(fe_space.support_extraction):
        inverse = geom_map.imap_derivatives[:, :, e].reshape(-1, 2, 2)
        gradient = np.einsum("qdk,jqk->jdq", inverse, ref_data.reference_basis_derivatives)
        jets = np.concatenate([ref_data.reference_basis[:, None, :], gradient], axis=1)
        yield element.supported_bases, np.tensordot(element.extraction_coefficients, jets, 1)


def assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L):
    measure = ref_data.quadrature_weights * geom_map.area_factor
    rows, columns, entries = [], [], []
    b = np.zeros((fe_space.n, 1))
    for e, (bases, jets) in enumerate(_elements(fe_space, ref_data, geom_map)):
        x, dx = geom_map.map[:, :, e], measure[:, e]
        jets = [tuple(jet) for jet in jets]
        rows.append(np.repeat(bases, len(bases)))
        columns.append(np.tile(bases, len(bases)))
        entries.append(np.array([problem_B(x, *u, *w) for u in jets for w in jets]) @ dx)
        b[bases, 0] += np.array([problem_L(x, w[0]) for w in jets]) @ dx
    triplets = np.concatenate(entries), (np.concatenate(rows), np.concatenate(columns))
    return sparse.csr_matrix(triplets, shape=(fe_space.n, fe_space.n)), b


def _interior(fe_space):
    return np.setdiff1d(np.arange(fe_space.n), fe_space.boundary_bases)


def reduce_system(A, b, fe_space):
    keep = _interior(fe_space)
    return sparse.csr_matrix(A)[keep][:, keep], np.reshape(b, (-1, 1))[keep]


def solve_fe_problem(A, b, fe_space):
    coefficients = np.zeros((fe_space.n, 1))
    coefficients[_interior(fe_space), 0] = spsolve(*reduce_system(A, b, fe_space))
    return coefficients


def evaluate_fe_function(fe_space, ref_data, geom_map, coefficients):
    c = np.ravel(coefficients)
    elements = _elements(fe_space, ref_data, geom_map)
    u, u_x, u_y = np.dstack([np.tensordot(c[bases], jets, 1) for bases, jets in elements])
    return SimpleNamespace(x=geom_map.map[:, 0], y=geom_map.map[:, 1], u=u, u_x=u_x, u_y=u_y)


def plot_fe_function(p, fe_geometry, fe_space, coefficients, nq1=20):
    import matplotlib.pyplot as plt

    ref_data = create_ref_data(nq1, p, "plot")
    geom_map = create_geometric_map(fe_geometry, ref_data)
    field = evaluate_fe_function(fe_space, ref_data, geom_map, coefficients)

    # Elements share no vertex here, so that derivatives can jump between them.
    number = np.arange(field.x.size).reshape(nq1, nq1, -1)
    sw, se, ne, nw = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    triangles = np.stack([sw, se, ne, sw, ne, nw], axis=-1).reshape(-1, 3)

    fig, axes = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
    for ax, name in zip(axes, ("u", "u_x", "u_y")):
        values = getattr(field, name).ravel()
        image = ax.tripcolor(field.x.ravel(), field.y.ravel(), triangles, values, shading="gouraud")
        ax.set(title=f"${name}$", aspect="equal")
        fig.colorbar(image, ax=ax)
    return fig


def plot_basis_function(p, fe_geometry, fe_space, index):
    return plot_fe_function(p, fe_geometry, fe_space, np.eye(1, fe_space.n, index))
