"""Meshes and points to try. Equal spacing hides mistakes, so most meshes are uneven."""

from itertools import accumulate
from typing import Any

import numpy as np
from hypothesis import strategies as st
from rope_bvp import Array

from grader.scheme.strategies import numbers

_GAPS = st.sampled_from((1, 0.5, 1.5, 0.25, 0.75, 2, 1.25))
_FRACTIONS = st.sampled_from((0.5, 0.2, 0.8, 0.4, 0.1, 0.9, 0.7))
_UNEVEN = np.array([-1, -0.5, 1, 1.25, 2, 4, 4.5])


@st.composite
def meshes(draw: st.DrawFn, intervals: st.SearchStrategy[int], scale: float = 1) -> Array:
    count = draw(intervals)
    gaps = draw(st.lists(_GAPS, min_size=count, max_size=count))
    start = draw(st.integers(-3, 3))
    return np.array([round(scale * x, 6) for x in accumulate([start, *gaps])], dtype=float)


_NODES = meshes(st.integers(1, 4).map(lambda elements: 2 * elements))


def _points(xn: Array, fraction: float, at_ends: bool) -> Array:
    """A point between each two nodes, and the nodes: those that end an element only if asked."""
    between = np.round(xn[:-1] + fraction * np.diff(xn), 6)
    return np.sort(np.concatenate([between, xn if at_ends else xn[1::2]]))


@st.composite
def basis_inputs(draw: st.DrawFn, *, at_ends: bool) -> dict[str, Any]:
    xn = draw(_NODES)
    i = draw(st.integers(0, len(xn) - 1))
    return {"i": i, "xn": xn, "xs": _points(xn, draw(_FRACTIONS), at_ends)}


def every_node(*, at_ends: bool) -> list[dict[str, Any]]:
    """Each basis function of one mesh, and both kinds at a single number."""
    xs = _points(_UNEVEN, 0.2, at_ends)
    arrays = [{"i": i, "xn": _UNEVEN, "xs": xs} for i in range(len(_UNEVEN))]
    return [*arrays, *({"i": i, "xn": _UNEVEN, "xs": 1.75} for i in (2, 3))]


@st.composite
def fem_inputs(draw: st.DrawFn, *, at_ends: bool) -> dict[str, Any]:
    xn = draw(_NODES)
    cn = draw(st.lists(numbers(-3, 3, decimals=1), min_size=len(xn), max_size=len(xn), unique=True))
    return {"cn": np.array(cn), "xn": xn, "xs": _points(xn, draw(_FRACTIONS), at_ends)}
