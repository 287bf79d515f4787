"""The convergence curves, under each reading of the brief."""

from typing import Any

import numpy as np
from assembly import assemble, errors, exact, square_mesh

SIZES = np.array([4, 8, 16, 32])


def convergence_curves() -> list[dict[str, Any]]:
    """h is a square's side or its diagonal; the norms are those of u or of its interpolant."""
    meshes = [square_mesh(n) for n in SIZES]
    absolute = np.array([errors(*mesh) for mesh in meshes])
    of_u = [1 / 2, np.pi / np.sqrt(2)]
    of_interpolant = []
    for nodes, triangles in meshes:
        u = exact(*nodes.T)
        of_interpolant.append([np.sqrt(u @ matrix @ u) for matrix in assemble(nodes, triangles)])
    return [
        {"the relative L2 error": (1 / h, l2), "the gradient's relative error": (1 / h, h1)}
        for h in (1 / SIZES, np.sqrt(2) / SIZES)
        for l2, h1 in ((absolute / of_u).T, (absolute / of_interpolant).T)
    ]
