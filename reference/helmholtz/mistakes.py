"""Known mistakes. Each docstring is what the student reads."""

from collections.abc import Callable

import numpy as np
from helmholtz import Array, assemble_helmholtz, g, k
from scipy import sparse

System = tuple[sparse.csr_matrix, Array]


def draft_formula(N: int) -> System:
    """Your b follows the draft brief, which leaves out most of the diagonal neighbours on the
    boundary: use the corrected formula in the starter's docstring."""
    return _draft(N, only_corner=0)


def draft_formula_last_case(N: int) -> System:
    """Your b follows the draft brief, which leaves out most of the diagonal neighbours on the
    boundary: use the corrected formula in the starter's docstring."""
    return _draft(N, only_corner=1)


def _draft(N: int, only_corner: int) -> System:
    """At N = 2 all four of the draft's corner cases apply, and code takes the first or the last."""
    A, b = _system(N, keeps=lambda x, y, dx, dy: not (dx and dy) or {x, y} <= {0, N})
    if N == 2:
        _, b = _system(N, keeps=lambda x, y, dx, dy: {x, y} <= {1, 2 * only_corner})
    return A, b


def no_diagonal_terms_in_b(N: int) -> System:
    """Your b leaves out the diagonal neighbours on the boundary, which each add
    (12 + h²k²)/36 times g."""
    return _system(N, keeps=lambda x, y, dx, dy: not (dx and dy))


def no_diagonal_neighbours(N: int) -> System:
    """Your A has no entries for diagonally adjacent nodes: a row has up to nine, not five."""
    A, b = assemble_helmholtz(N)
    entries = A.tocoo()
    (y, x), (other_y, other_x) = np.divmod(entries.row, N - 1), np.divmod(entries.col, N - 1)
    entries.data[(x != other_x) & (y != other_y)] = 0
    return entries.tocsr(), b


def rows_wrap_around(N: int) -> System:
    """Your A joins the last node of each row of the mesh to the first of the next: their numbers
    are consecutive, but they are not neighbours."""
    A, b = assemble_helmholtz(N)
    A = A.tolil()
    for first in range(N - 1, len(b), N - 1):
        A[first - 1, first] = A[first, first - 1] = A[0, 1]
    return A.tocsr(), b


def h_from_points(N: int) -> System:
    """You use h = 1/(N + 1), but a side has N squares, so h = 1/N."""
    return _system(N, h=1 / (N + 1))


def one_unknown_too_many(N: int) -> System:
    """You have N unknowns along a side, but N squares have only N - 1 nodes between them."""
    return assemble_helmholtz(N + 1)


def g_at_indices(N: int) -> System:
    """You evaluate g at a node's indices (i, j), but its coordinates are (i h, j h)."""
    return _system(N, spacing=1)


def k_not_squared(N: int) -> System:
    """You use h²k where the formulas have h²k²."""
    return _system(N, k_squared=k)


def _system(
    N: int,
    *,
    h: float | None = None,
    spacing: float | None = None,
    k_squared: float = k**2,
    keeps: Callable[[int, int, int, int], bool] = lambda x, y, dx, dy: True,
) -> System:
    """``keeps`` says whether b counts the boundary node (x, y), a step (dx, dy) away."""
    h = h or 1 / N
    spacing = spacing or h
    s = h**2 * k_squared
    weights = (24 - 4 * s) / 9, -(3 + s) / 9, -(12 + s) / 36
    n = (N - 1) ** 2
    A, b = np.zeros((n, n)), np.zeros(n)
    for row, j, i in np.ndindex(n, 3, 3):
        x, y, dx, dy = row % (N - 1) + i, row // (N - 1) + j, i - 1, j - 1
        weight = weights[abs(dx) + abs(dy)]
        if 0 < x < N and 0 < y < N:
            A[row, row + dx + dy * (N - 1)] = weight
        elif keeps(x, y, dx, dy):
            b[row] -= weight * g(np.array(x * spacing), np.array(y * spacing))
    return sparse.csr_matrix(A), b
