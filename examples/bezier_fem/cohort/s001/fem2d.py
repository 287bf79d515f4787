# Assignment 1.4. Structures are dictionaries, and everything is done one point at a time.
from math import comb

import matplotlib.pyplot as plt
import numpy as np


def bernstein(j, p, t):
    if j < 0 or j > p:
        return 0.0
    return comb(p, j) * t**j * (1 - t) ** (p - j)


def bernstein_prime(j, p, t):
    return p * (bernstein(j - 1, p - 1, t) - bernstein(j, p - 1, t))


def create_ref_data(nq1, p, data_kind):
    p1, p2 = int(p[0]), int(p[1])
    weights = []
    if data_kind == "integrate":
        t, w = np.polynomial.legendre.leggauss(nq1)
        t = (t + 1) / 2
        weights = [w1 * w2 / 4 for w2 in w for w1 in w]
    elif data_kind == "plot":
        t = np.linspace(0, 1, nq1)
    else:
        raise ValueError("data_kind should be 'plot' or 'integrate'")
    points = [(xi1, xi2) for xi2 in t for xi1 in t]

    N = np.zeros(((p1 + 1) * (p2 + 1), len(points)))
    dN = np.zeros(((p1 + 1) * (p2 + 1), len(points), 2))
    for q, (xi1, xi2) in enumerate(points):
        for j2 in range(p2 + 1):
            for j1 in range(p1 + 1):
                i = j1 + j2 * (p1 + 1)
                N[i, q] = bernstein(j1, p1, xi1) * bernstein(j2, p2, xi2)
                dN[i, q, 0] = bernstein_prime(j1, p1, xi1) * bernstein(j2, p2, xi2)
                dN[i, q, 1] = bernstein(j1, p1, xi1) * bernstein_prime(j2, p2, xi2)

    return {
        "p": [p1, p2],
        "evaluation_points": np.array(points),
        "quadrature_weights": np.array(weights),
        "reference_basis": N,
        "reference_basis_derivatives": dN,
    }


def create_geometric_map(fe_geometry, ref_data):
    m = fe_geometry["m"]
    nq = len(ref_data["evaluation_points"])
    phi = np.zeros((nq, 2, m))
    dphi = np.zeros((nq, 4, m))
    dinv = np.zeros((nq, 4, m))
    for e in range(m):
        X = fe_geometry["map_coefficients"][:, :, e]
        for q in range(nq):
            phi[q, :, e] = ref_data["reference_basis"][:, q] @ X
            x_1, y_1 = ref_data["reference_basis_derivatives"][:, q, 0] @ X
            x_2, y_2 = ref_data["reference_basis_derivatives"][:, q, 1] @ X
            det = x_1 * y_2 - x_2 * y_1
            dphi[q, :, e] = [x_1, y_1, x_2, y_2]
            dinv[q, :, e] = [y_2 / det, -y_1 / det, -x_2 / det, x_1 / det]
    return {"map": phi, "map_derivatives": dphi, "imap_derivatives": dinv}


def basis_at_point(fe_space, ref_data, geom_map, e, q):
    """A list of (index, N, N_x, N_y) for the functions that live on element e."""
    element = fe_space["support_and_extraction"][e]
    E = element["extraction_coefficients"]
    N = E @ ref_data["reference_basis"][:, q]
    N_1, N_2 = (E @ ref_data["reference_basis_derivatives"][:, q, :]).T
    xi1_x, xi2_x, xi1_y, xi2_y = geom_map["imap_derivatives"][q, :, e]
    N_x = N_1 * xi1_x + N_2 * xi2_x
    N_y = N_1 * xi1_y + N_2 * xi2_y
    return list(zip(element["supported_bases"], N, N_x, N_y))


def assemble_fe_problem(fe_space, ref_data, geom_map, problem_B, problem_L):
    n = fe_space["n"]
    A = np.zeros((n, n))
    b = np.zeros(n)
    for e in range(len(fe_space["support_and_extraction"])):
        for q, weight in enumerate(ref_data["quadrature_weights"]):
            x = geom_map["map"][q, :, e]
            x_1, y_1, x_2, y_2 = geom_map["map_derivatives"][q, :, e]
            dx = weight * abs(x_1 * y_2 - x_2 * y_1)
            functions = basis_at_point(fe_space, ref_data, geom_map, e, q)
            for i, Ni, Ni_x, Ni_y in functions:
                b[i] += problem_L(x, Ni) * dx
                for j, Nj, Nj_x, Nj_y in functions:
                    A[i, j] += problem_B(x, Ni, Ni_x, Ni_y, Nj, Nj_x, Nj_y) * dx
    return A, b


def free_indices(fe_space):
    fixed = set(int(i) for i in fe_space["boundary_bases"])
    return [i for i in range(fe_space["n"]) if i not in fixed]


def reduce_system(A, b, fe_space):
    free = free_indices(fe_space)
    return A[free, :][:, free], b[free]


def solve_fe_problem(A, b, fe_space):
    A_tilde, b_tilde = reduce_system(A, b, fe_space)
    u = np.zeros(fe_space["n"])
    u[free_indices(fe_space)] = np.linalg.solve(A_tilde, b_tilde)
    return u


def evaluate_fe_function(fe_space, ref_data, geom_map, coefficients):
    nq, _, m = geom_map["map"].shape
    field = {"x": geom_map["map"][:, 0, :], "y": geom_map["map"][:, 1, :]}
    for name in ["u", "u_x", "u_y"]:
        field[name] = np.zeros((nq, m))
    for e in range(m):
        for q in range(nq):
            for i, N, N_x, N_y in basis_at_point(fe_space, ref_data, geom_map, e, q):
                field["u"][q, e] += coefficients[i] * N
                field["u_x"][q, e] += coefficients[i] * N_x
                field["u_y"][q, e] += coefficients[i] * N_y
    return field


def plot_fe_function(p, fe_geometry, fe_space, coefficients, nq1=20):
    ref_data = create_ref_data(nq1, p, "plot")
    geom_map = create_geometric_map(fe_geometry, ref_data)
    field = evaluate_fe_function(fe_space, ref_data, geom_map, coefficients)
    fig = plt.figure(figsize=(13, 4))
    for k, name in enumerate(["u", "u_x", "u_y"]):
        plt.subplot(1, 3, k + 1)
        plt.scatter(field["x"].ravel(), field["y"].ravel(), c=field[name].ravel(), s=4)
        plt.colorbar()
        plt.axis("equal")
        plt.title(name)
    return fig


def plot_basis_function(p, fe_geometry, fe_space, index):
    coefficients = np.zeros(fe_space["n"])
    coefficients[index] = 1
    return plot_fe_function(p, fe_geometry, fe_space, coefficients)
