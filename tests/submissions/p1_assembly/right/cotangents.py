"""TP 3 by geometry: cotangents for the stiffness, the edge-midpoint rule for the mass."""

import numpy as np
from matplotlib import pyplot
from scipy.sparse import dok_matrix
from scipy.sparse.linalg import splu


def square_mesh(n):
    """Cut the unit square into n by n squares, and each square into two triangles.

    This function is complete. It returns (nodes, triangles).
    """
    x, y = np.meshgrid(np.linspace(0, 1, n + 1), np.linspace(0, 1, n + 1))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    number = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sw, se = number[:-1, :-1].ravel(), number[:-1, 1:].ravel()
    nw, ne = number[1:, :-1].ravel(), number[1:, 1:].ravel()
    triangles = np.vstack([np.column_stack([sw, se, ne]), np.column_stack([sw, ne, nw])])
    return nodes, triangles


def _as_complex(vertices):
    return [complex(x, y) for x, y in vertices]


def local_mass(vertices):
    # The rule with the three midpoints is exact for quadratics, so for phi_i phi_j.
    a, b, c = _as_complex(vertices)
    surface = abs(((b - a).conjugate() * (c - a)).imag) / 2
    midpoints = np.array([[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]])
    return sum(surface / 3 * np.outer(hats, hats) for hats in midpoints)


def local_stiffness(vertices):
    # An edge couples its ends by minus half the cotangent of the opposite angle.
    z = _as_complex(vertices)
    K = np.zeros((3, 3))
    for apex, i, j in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        turn = (z[i] - z[apex]) / (z[j] - z[apex])
        K[i, j] = K[j, i] = -0.5 * turn.real / abs(turn.imag)
    # Constants have no gradient, so each row adds up to zero.
    return K - np.diag(K.sum(axis=1))


def assemble(nodes, triangles):
    result = []
    for local in (local_mass, local_stiffness):
        entries = {}
        for triangle in triangles:
            for (i, j), value in np.ndenumerate(local(nodes[triangle])):
                key = (int(triangle[i]), int(triangle[j]))
                entries[key] = entries.get(key, 0.0) + value
        matrix = dok_matrix((len(nodes), len(nodes)))
        for key, value in entries.items():
            matrix[key] = value
        result.append(matrix.tocsc())
    return result[0], result[1]


def solve(nodes, triangles, f):
    M, A = assemble(nodes, triangles)
    return splu(M + A).solve(M.dot(f(nodes[:, 0], nodes[:, 1])))


def u(x, y):
    return (np.cos(np.pi * (x + y)) + np.cos(np.pi * (x - y))) / 2


def source(x, y):
    return (2 * np.pi * np.pi + 1) * u(x, y)


def errors(nodes, triangles):
    M, A = assemble(nodes, triangles)
    gap = solve(nodes, triangles, source) - u(nodes[:, 0], nodes[:, 1])
    return float(gap.dot(M.dot(gap))) ** 0.5, float(gap.dot(A.dot(gap))) ** 0.5


def plot_convergence():
    """One figure for each question: natural logarithms as dots, with a fitted line."""
    sizes = np.array([32, 16, 8, 4])
    table = np.array([errors(*square_mesh(n)) for n in sizes])
    squared_norms = {"Question 9": 1 / 4, "Question 10": np.pi**2 / 2}
    for column, (title, squared) in zip(table.T, squared_norms.items()):
        x, y = np.log(sizes), np.log(column / np.sqrt(squared))
        fit = np.polyfit(x, y, 1)
        ends = np.array([1.0, 4.0])
        pyplot.figure()
        pyplot.scatter(x, y, color="tab:red")
        pyplot.plot(ends, np.polyval(fit, ends), color="grey", linewidth=0.8)
        pyplot.xlabel("ln(1/h)")
        pyplot.ylabel("ln(relative error)")
        pyplot.title(f"{title}: order {-fit[0]:.2f}")
        pyplot.show()


if __name__ == "__main__":
    plot_convergence()
