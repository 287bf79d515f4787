"""Curved geometries with spline spaces on them, in the layout of the course's .mat files.

``python geometries.py FOLDER`` writes the five files that the starter ships.
"""

import io
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Point = complex
"""x + iy, which keeps means and rotations short."""
Polygon = Sequence[Point]
"""Its corners, anticlockwise."""


class Geometry(NamedTuple):
    """What ``load_geometry`` reads from a file."""

    p: Array
    fe_geometry: dict[str, Any]
    fe_space: dict[str, Any]


def star(patches: int, refinements: int = 0) -> Geometry:
    """A bent regular polygon, cut into patches that meet in its centre. No Dirichlet boundary."""
    polygon = 1j * np.exp(2j * np.pi * np.arange(patches) / patches)
    return spline_geometry(
        split([list(polygon)], 1 + refinements), (2, 2), lambda z: z + 0.15 * z**2, lambda z: False
    )


def robot(dirichlet: Callable[[Point], bool]) -> Geometry:
    """A bent figure with a six-sided head and three-sided hands."""
    half = [
        [0, 2, 2 + 2j, 2j],  # belly
        [2j, 2 + 2j, 2 + 3.6j, 0.8 + 4j, 4j],  # chest
        [2 + 2j, 4 + 2.4j, 4 + 3.8j, 2 + 3.6j],  # arm
        [4 + 2.4j, 5.8 + 3.4j, 4 + 3.8j],  # hand
        [0, 0.6 - 2j, 2.2 - 2j, 2],  # thigh
        [0.6 - 2j, 0.8 - 4j, 2.8 - 4j, 2.2 - 2j],  # shin
    ]
    head = [-0.8 + 4j, 4j, 0.8 + 4j, 1.3 + 5.6j, 6.6j, -1.3 + 5.6j]
    mirrored = [[-np.conj(z) for z in reversed(polygon)] for polygon in half]
    return spline_geometry(
        split([*half, *mirrored, head], 2),
        (2, 2),
        lambda z: z + 0.5 + 0.4 * np.sin(z.imag / 2) + 0.5j * np.sin(z.real / 2.5),
        dirichlet,
    )


def shipped() -> dict[str, Geometry]:
    """Stand-ins for the course's geometries, under the names that the brief uses."""
    return {
        **{f"star{patches}": star(patches) for patches in (3, 4, 5)},
        "distressed_robotD": robot(lambda z: True),
        "distressed_robotDN": robot(lambda z: z.imag < -1 or z.real > 3),
    }


def split(polygons: Iterable[Polygon], times: int) -> list[Polygon]:
    """Cut each polygon into one quadrilateral a corner, so many times over."""
    pieces = list(polygons)
    for _ in range(times):
        pieces = [
            [z, (z + zs[(i + 1) % len(zs)]) / 2, sum(zs) / len(zs), (z + zs[i - 1]) / 2]
            for zs in pieces
            for i, z in enumerate(zs)
        ]
    return pieces


def spline_geometry(
    quadrilaterals: Sequence[Polygon],
    p: tuple[int, int],
    bend: Callable[[Point], Point],
    dirichlet: Callable[[Point], bool],
) -> Geometry:
    """A spline space on a mesh, and a map of the domain that lies in that space.

    A Bezier coefficient between elements is the mean of its neighbours inside them, and the other
    coefficients are free. So the splines are C1 where the mesh is regular, and an element beside
    an irregular vertex carries more or fewer of them. Elements that share a side must agree on its
    degree. ``dirichlet`` is asked about the middle of each side on the boundary, before bending.
    """
    nets = [_net(corners, p) for corners in quadrilaterals]
    sides = defaultdict(list)
    for net in nets:
        for side in (net[0], net[-1], net[:, 0], net[:, -1]):
            sides[frozenset(side[[0, -1]])].append(side)
    boundary = [found[0] for found in sides.values() if len(found) == 1]
    parents = _parents(nets, {z for side in boundary for z in side})
    number = {z: i for i, z in enumerate(z for z in parents if parents[z] == {z})}
    control_points = np.array([bend(z) for z in number])

    elements, maps = [], []
    for net in nets:
        bases = np.array(sorted({number[parent] for z in net.flat for parent in parents[z]}))
        extraction = np.column_stack(
            [np.isin(bases, [number[q] for q in parents[z]]) / len(parents[z]) for z in net.flat]
        )
        elements.append({"supported_bases": bases, "extraction_coefficients": extraction})
        maps.append(control_points[bases] @ extraction)
    fixed = {
        number[parent]
        for side in boundary
        if dirichlet(side.mean())
        for z in side
        for parent in parents[z]
    }
    X = np.transpose(maps)
    return Geometry(
        np.array(p),
        {"m": len(nets), "map_coefficients": np.stack([X.real, X.imag], axis=1)},
        {
            "n": len(number),
            "boundary_bases": np.array(sorted(fixed), dtype=int),
            "support_and_extraction": elements,
        },
    )


def _net(corners: Polygon, p: tuple[int, int]) -> Array:
    """Where an element's Bezier coefficients sit, as [j2, j1]. Shared places compare equal."""
    s, t = np.meshgrid(np.linspace(0, 1, p[0] + 1), np.linspace(0, 1, p[1] + 1))
    a, b, c, d = corners
    net: Array = (1 - t) * ((1 - s) * a + s * b) + t * ((1 - s) * d + s * c)
    # The shift keeps tidy coordinates away from the ties of rounding.
    return np.round(net + np.pi * 1e-11 * (1 + 1j), 9)


def _parents(nets: Sequence[Array], on_boundary: set[Point]) -> dict[Point, set[Point]]:
    """For each Bezier coefficient, the free ones of which it is the mean."""
    places: dict[Point, list[tuple[Array, int, int]]] = defaultdict(list)
    for net in nets:
        for (j2, j1), z in np.ndenumerate(net):
            places[z].append((net, j2, j1))
    parents = {}
    for z, found in places.items():
        inward = [(net, j2, j1, *_inward(net, j2, j1)) for net, j2, j1 in found]
        if len(found) == 1 or min(nets[0].shape) == 2:
            parents[z] = {z}
        elif z not in on_boundary:
            parents[z] = {net[k2, k1] for net, _, _, k2, k1 in inward}
        elif len(found) == 2:
            along = {q for net, j2, j1, k2, k1 in inward for q in (net[j2, k1], net[k2, j1])}
            parents[z] = along & on_boundary
        else:  # A re-entrant corner stays sharp.
            parents[z] = {z}
    return parents


def _inward(net: Array, j2: int, j1: int) -> tuple[int, int]:
    return min(max(j2, 1), net.shape[0] - 2), min(max(j1, 1), net.shape[1] - 2)


def mat_file(geometry: Geometry, first: int = 0) -> bytes:
    """The geometry as the course stores it: counted from 0, or from 1 as in its older files."""
    from scipy.io import savemat
    from scipy.sparse import csc_matrix

    def column(indices: Any) -> Array:
        numbers = np.reshape(indices, (-1, 1))
        return numbers.astype(np.min_scalar_type(numbers.max(initial=0)))

    p, fe_geometry, fe_space = geometry
    elements = np.array(
        [
            [(column(e["supported_bases"] + first), csc_matrix(e["extraction_coefficients"]))]
            for e in fe_space["support_and_extraction"]
        ],
        dtype=[("supported_bases", object), ("extraction_coefficients", object)],
    )
    boundary = fe_space["boundary_bases"] + first
    content = {
        "p": column(p[0] if first else p).T,
        "fe_geometry": {**fe_geometry, "m": column(fe_geometry["m"])},
        "fe_space": {
            "n": column(fe_space["n"]),
            "boundary_bases": column([0] if first and not boundary.size else boundary),
            "support_and_extraction": elements,
        },
    }
    file = io.BytesIO()
    savemat(file, content, do_compression=True)
    # In place of the date, so that the same geometry gives the same bytes.
    header = b"MATLAB 5.0 MAT-file, generated by femgrade (geometries.py)".ljust(116)
    return header + file.getvalue()[len(header) :]


if __name__ == "__main__":
    for name, shipped_geometry in shipped().items():
        Path(sys.argv[1], f"{name}.mat").write_bytes(mat_file(shipped_geometry))
