"""Triangles, meshes and data to try. Uniform meshes hide mistakes, so these are irregular."""

import numpy as np
from assembly import Array, Indices, area, square_mesh
from hypothesis import strategies as st


def irregular_mesh(n: int, seed: int) -> tuple[Array, Indices]:
    """The unit square in 2 n^2 triangles of both orientations, perturbed and renumbered."""
    random = np.random.default_rng(seed)
    nodes, triangles = square_mesh(n)
    # Nodes on an edge slide along it. Less than a sixth of h can turn no triangle over.
    free = (nodes > 0) & (nodes < 1)
    nodes = np.round(nodes + free * random.uniform(-0.15, 0.15, nodes.shape) / n, 2)
    triangles = random.permuted(random.permutation(triangles), axis=1)
    if len({_is_clockwise(vertices) for vertices in nodes[triangles]}) == 1:
        triangles[0] = triangles[0, ::-1]
    order = random.permutation(len(nodes))
    return nodes[order], np.argsort(order)[triangles]


def _is_clockwise(vertices: Array) -> bool:
    return bool(np.linalg.det(vertices[1:] - vertices[0]) < 0)
