"""Any order of the unknowns is allowed, so every call draws a new one."""

from __future__ import annotations

import numpy as np
from scipy import sparse

WAVENUMBER = 5.0
_rng = np.random.default_rng(2022)


def boundary_value(x, y):
    return np.sin(3.0 * x + 4.0 * y)


def _stencil(N: int) -> dict[tuple[int, int], float]:
    s = (WAVENUMBER / N) ** 2
    stencil = {(0, 0): 8 / 3 - 4 * s / 9}
    stencil.update(dict.fromkeys([(1, 0), (-1, 0), (0, 1), (0, -1)], -1 / 3 - s / 9))
    stencil.update(dict.fromkeys([(1, 1), (-1, 1), (1, -1), (-1, -1)], -1 / 3 - s / 36))
    return stencil


def assemble_helmholtz(N: int) -> tuple[sparse.csr_array, np.ndarray]:
    """Fill the CSR arrays directly, nine slots to a row.

    The slot of a neighbour on the boundary holds a zero in the diagonal's column.
    """
    if N < 2:
        raise ValueError("the mesh has no interior point")
    n = (N - 1) ** 2
    ix, iy = np.unravel_index(_rng.permutation(n), (N - 1, N - 1))
    ix, iy = ix + 1, iy + 1
    own = np.arange(n)
    label = np.zeros((N + 1, N + 1), dtype=int)
    label[ix, iy] = own

    indices = np.empty((n, 9), dtype=int)
    data = np.empty((n, 9))
    b = np.zeros(n)
    for slot, ((dx, dy), weight) in enumerate(_stencil(N).items()):
        jx, jy = ix + dx, iy + dy
        on_boundary = (jx % N == 0) | (jy % N == 0)
        indices[:, slot] = np.where(on_boundary, own, label[jx, jy])
        data[:, slot] = np.where(on_boundary, 0.0, weight)
        b -= weight * on_boundary * boundary_value(jx / N, jy / N)

    A = sparse.csr_array((data.ravel(), indices.ravel(), 9 * np.arange(n + 1)), shape=(n, n))
    return A, b


if __name__ == "__main__":
    matrix, vector = assemble_helmholtz(3)
    print(matrix.toarray(), vector, sep="\n")
