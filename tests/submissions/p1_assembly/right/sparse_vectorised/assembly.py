"""P1 assembly without a Python loop: the local routines accept stacks of triangles."""

import matplotlib.pyplot as plt
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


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


def _edges_and_area(vertices):
    """Edge i is opposite vertex i. The area is shaped to broadcast over a 3 x 3 block."""
    v = np.asarray(vertices, dtype=float)
    edges = np.roll(v, 1, axis=-2) - np.roll(v, -1, axis=-2)
    area = 0.5 * np.abs(np.linalg.det(edges[..., :2, :]))
    return edges, area[..., None, None]


def local_mass(vertices):
    _, area = _edges_and_area(vertices)
    return area * (1 + np.eye(3)) / 12


def local_stiffness(vertices):
    edges, area = _edges_and_area(vertices)
    return np.einsum("...id,...jd->...ij", edges, edges) / (4 * area)


def assemble(nodes, triangles):
    corners = nodes[triangles]
    rows = np.repeat(triangles, 3, axis=1).ravel()
    cols = np.tile(triangles, 3).ravel()
    return tuple(
        sparse.csr_array((local(corners).ravel(), (rows, cols)), shape=(len(nodes),) * 2)
        for local in (local_mass, local_stiffness)
    )


def solve(nodes, triangles, f):
    mass, stiffness = assemble(nodes, triangles)
    return spsolve(stiffness + mass, mass @ f(*nodes.T))


def exact(x, y):
    return np.cos(np.pi * x) * np.cos(np.pi * y)


def source(x, y):
    return exact(x, y) + 2 * np.pi**2 * exact(x, y)


def _norms(v, nodes, triangles):
    return tuple(np.sqrt(v @ (matrix @ v)) for matrix in assemble(nodes, triangles))


def errors(nodes, triangles):
    return _norms(exact(*nodes.T) - solve(nodes, triangles, source), nodes, triangles)


def plot_convergence():
    """Base-10 logarithms. h is the longest edge, and the norms are the interpolant's."""
    h, relative = [], []
    for n in 2 ** np.arange(2, 6):
        nodes, triangles = square_mesh(n)
        edges, _ = _edges_and_area(nodes[triangles])
        h.append(np.linalg.norm(edges, axis=-1).max())
        scale = _norms(exact(*nodes.T), nodes, triangles)
        relative.append(np.divide(errors(nodes, triangles), scale))

    x = -np.log10(h)
    fig, axes = plt.subplots(1, 2, figsize=(9, 4), sharey=True)
    for ax, y, name in zip(axes, np.log10(relative).T, ("$L^2$ norm", "$H^1$ seminorm")):
        ax.plot(x, y[0] + 0.2 - 2 * (x - x[0]), "k:", label="slope $-2$")
        ax.plot(x, y, marker="o", label="measured")
        ax.set(title=name, xlabel=r"$\log_{10}(1/h)$")
        ax.legend()
    axes[0].set_ylabel(r"$\log_{10}$ of the relative error")
    return fig


if __name__ == "__main__":
    plot_convergence().savefig("convergence.png")
