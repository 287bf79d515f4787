"""Small curved geometries, and forms on them, as the arguments of each function."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from fem2d import create_geometric_map, create_ref_data
from geometries import Geometry, Point, Polygon, spline_geometry, split
from hypothesis import assume
from hypothesis import strategies as st

from grader import Formula, Made

Arguments = dict[str, Any]

# A student may pass a point as a list.
X, Y = "np.asarray(x)[..., 0]", "np.asarray(x)[..., 1]"

GRIDS = [
    [
        [(i + z.real) / columns + 1j * (j + z.imag) / rows for z in (0, 1, 1 + 1j, 1j)]
        for j in range(rows)
        for i in range(columns)
    ]
    for columns, rows in ((1, 1), (2, 1), (1, 3), (2, 2))
]
# Patches that meet at an irregular vertex must have equal degrees.
STARS = [
    split([[0, 1, 1j]], 1),
    split([[0, 1, 1 + 0.7j, 0.5 + 1j, 0.7j]], 1),
    split([[0.5j, 1 + 0.5j, 0.5 + 1j], [0, 1, 1 + 0.5j, 0.5j]], 1),
]

degrees = st.sampled_from([(1, 1), (2, 1), (1, 2), (2, 2), (2, 3), (3, 2), (3, 3), (1, 4), (4, 2)])
meshes = st.one_of(
    st.tuples(st.sampled_from(GRIDS), degrees), st.tuples(st.sampled_from(STARS), st.just((2, 2)))
)
BILINEAR_FORMS = [
    Formula(f"lambda x, u, u_x, u_y, w, w_x, w_y: {integrand}")
    for integrand in (
        "u_x * w",
        "u_x * w_x + u_y * w_y",
        "u * w + 2 * u_y * w_x",
        f"u_x * w_x + 3 * u_y * w_y + {Y} * u * w_x",
        f"{X} * u * w - u_x * w_y + 0.5 * u * w_y",
        f"(2 + np.sin({X} - {Y})) * (u_x * w_x + u_y * w_y) + u_y * w + u * w",
    )
]
LINEAR_FORMS = [
    Formula(f"lambda x, w: {f}w")
    for f in (f"{X} * ", "", f"(1 + {X} * {Y}**2) * ", f"np.sin({X}) * np.sin(2 * {Y}) * ")
]
DIRICHLET_SIDES: list[Callable[[Point], bool]] = [
    lambda z: z.real == 0,
    lambda z: z.real * z.imag == 0,
    lambda z: False,
]


def bent(
    quadrilaterals: Sequence[Polygon],
    p: tuple[int, int],
    turn: complex = 3 + 1j,
    bends: Sequence[complex] = (1 + 1j, -1 + 0.5j, 0.5 - 1j),
    dirichlet: Callable[[Point], bool] = DIRICHLET_SIDES[0],
    mirrored: bool = False,
) -> Geometry:
    """A mesh of the unit square, bent too slightly to fold an element."""

    def bend(z: Point) -> Point:
        terms = (0.15 * z.conjugate(), 0.1 * z.real * z.imag, 0.05 * z.real**2)
        image = complex(turn * (0.2 + z + np.dot(bends, terms)))
        return image.conjugate() if mirrored else image

    p_array, fe_geometry, fe_space = spline_geometry(quadrilaterals, p, bend, dirichlet)
    fe_geometry["map_coefficients"] = fe_geometry["map_coefficients"].round(2)
    # The brief and the course's files name this field differently.
    fe_space["support_extraction"] = fe_space["support_and_extraction"]
    return Geometry(p_array, fe_geometry, fe_space)


@st.composite
def geometries(draw: st.DrawFn, mirrored: bool = False) -> Geometry:
    quadrilaterals, p = draw(meshes)
    return bent(
        quadrilaterals,
        p,
        turn=draw(st.sampled_from([2, 3 + 1j, -1 + 2j, 1.5 - 2j])),
        bends=[draw(st.sampled_from([1 + 1j, -1 + 0.5j, 0.5 - 1j])) for _ in range(3)],
        dirichlet=draw(st.sampled_from(DIRICHLET_SIDES)),
        mirrored=mirrored,
    )


def grids(largest: int) -> st.SearchStrategy[tuple[int, str]]:
    """The number of points a direction, and their kind."""
    return st.one_of(
        st.tuples(st.integers(1, largest), st.just("integrate")),
        st.tuples(st.integers(2, largest), st.just("plot")),
    )


def _mapped(geometry: Geometry, nq1: int, kind: str) -> Arguments:
    ref_data = Made(create_ref_data, nq1, geometry.p, kind)
    return {"fe_geometry": geometry.fe_geometry, "ref_data": ref_data}


def _evaluated(geometry: Geometry, nq1: int, kind: str) -> Arguments:
    ref_data = Made(create_ref_data, nq1, geometry.p, kind)
    return {
        "fe_space": geometry.fe_space,
        "ref_data": ref_data,
        "geom_map": Made(create_geometric_map, geometry.fe_geometry, ref_data),
    }


@st.composite
def reference_grids(draw: st.DrawFn) -> Arguments:
    nq1, kind = draw(grids(6))
    return {"nq1": nq1, "p": np.array(draw(degrees)), "data_kind": kind}


@st.composite
def maps(draw: st.DrawFn) -> Arguments:
    geometry, (nq1, kind) = draw(geometries()), draw(grids(4))
    geom_map = create_geometric_map(geometry.fe_geometry, create_ref_data(nq1, geometry.p, kind))
    # A zero would hide a wrong sign, and stop a division by it from being recognised.
    assume(abs(geom_map["map_derivatives"]).min() > 1e-4)
    return _mapped(geometry, nq1, kind)


@st.composite
def problems(draw: st.DrawFn, mirrored: bool = False) -> Arguments:
    return {
        **_evaluated(draw(geometries(mirrored)), draw(st.integers(2, 3)), "integrate"),
        "problem_B": draw(st.sampled_from(BILINEAR_FORMS)),
        "problem_L": draw(st.sampled_from(LINEAR_FORMS)),
    }


@st.composite
def systems(draw: st.DrawFn, symmetric: bool) -> Arguments:
    fe_space = draw(geometries()).fe_space
    n, random = fe_space["n"], np.random.default_rng(draw(st.integers(0, 99)))
    A = random.integers(-2, 3, (n, n)) + 3.0 * n * np.eye(n)
    return {
        "A": A + A.T if symmetric else A,
        "b": random.permutation(n) + 1.0,
        "fe_space": fe_space,
    }


@st.composite
def functions(draw: st.DrawFn) -> Arguments:
    geometry, random = draw(geometries()), np.random.default_rng(draw(st.integers(0, 99)))
    coefficients = random.permutation(geometry.fe_space["n"]) - 1.0
    return {**_evaluated(geometry, *draw(grids(3))), "coefficients": coefficients}


# Whatever is drawn: unequal degrees both ways, and elements with 8 and 9 basis functions.
_ESSENTIAL = [bent(GRIDS[1], (2, 3)), bent(GRIDS[2], (3, 1)), bent(STARS[-1], (2, 2))]
ESSENTIAL_MAPS = [_mapped(g, 3, kind) for g in _ESSENTIAL for kind in ("integrate", "plot")]
ESSENTIAL_PROBLEMS = [
    {
        **_evaluated(g, 3, "integrate"),
        "problem_B": BILINEAR_FORMS[-1],
        "problem_L": LINEAR_FORMS[-1],
    }
    for g in _ESSENTIAL
]
