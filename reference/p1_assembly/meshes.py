"""Triangles, meshes and data to try. Uniform meshes hide mistakes, so these are irregular."""

from typing import Any

import numpy as np
from assembly import Array, Indices, area, square_mesh
from hypothesis import strategies as st

from grader import Formula, numbers

Mesh = tuple[Array, Indices]


def irregular_mesh(n: int, seed: int) -> Mesh:
    """The unit square in 2 n^2 triangles of both orientations, perturbed and renumbered."""
    random = np.random.default_rng(seed)
    nodes, triangles = square_mesh(n)
    # Nodes on an edge slide along it. Less than a sixth of h can turn no triangle over.
    free = (nodes > 0) & (nodes < 1)
    nodes = np.round(nodes + free * random.uniform(-0.13, 0.13, nodes.shape) / n, 2)
    triangles = random.permuted(random.permutation(triangles), axis=1)
    if len({np.linalg.det(corners[1:] - corners[0]) > 0 for corners in nodes[triangles]}) == 1:
        triangles[0] = triangles[0, ::-1]
    order = random.permutation(len(nodes))
    return nodes[order], np.argsort(order)[triangles]


def polygon_mesh(n: int, seed: int, width: float, shear: float, notched: bool) -> Mesh:
    """A parallelogram, perhaps with a triangle cut out, so that no count or area can be assumed."""
    nodes, triangles = irregular_mesh(n, seed)
    used, triangles = np.unique(triangles[notched:], return_inverse=True)
    return np.round(nodes[used] @ [[width, 0], [shear, 1]], 3), triangles.reshape(-1, 3)


def _by_name(mesh: Mesh) -> dict[str, Any]:
    return {"nodes": mesh[0], "triangles": mesh[1]}


def _as_arrays(points: list[tuple[float, float]]) -> dict[str, Any]:
    return dict(zip("xy", np.transpose(points), strict=True))


_seeds = st.integers(0, 999)
_point = st.tuples(numbers(-2, 3), numbers(-2, 3))

vertices = st.tuples(_point, _point, _point).map(np.array).filter(lambda v: area(v).item() > 0.05)
unit_squares = st.builds(irregular_mesh, st.integers(1, 5), _seeds).map(_by_name)
polygons = st.builds(
    polygon_mesh,
    st.integers(1, 4),
    _seeds,
    numbers(0.5, 3, decimals=1),
    st.sampled_from([0, 0.5, -0.3, 1]),
    st.booleans(),
).map(_by_name)
points = st.one_of(
    st.fixed_dictionaries({"x": numbers(0, 1), "y": numbers(0, 1)}),
    st.lists(st.tuples(numbers(0, 1), numbers(0, 1)), min_size=2, max_size=6).map(_as_arrays),
)
sources = st.builds(
    lambda shape, a, b: Formula(f"lambda x, y: {shape.format(a=a, b=b)}"),
    st.sampled_from(
        [
            "{a} * x + {b} * y**2",
            "{a} * x**2 * y - {b}",
            "np.sin({a} * x) + np.cos({b} * y)",
            "{a} * np.exp(x - y / {b})",
            "abs(x - {a} * y) + {b}",
        ]
    ),
    st.integers(2, 5),
    st.integers(2, 5),
)
