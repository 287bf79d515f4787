"""Helmholtz, assembled square by square. Repeated triplets are left for SciPy to add up."""

import numpy as np
from scipy.sparse import coo_matrix

k = 5

# Corners of a square, anticlockwise from the bottom left.
CORNERS = [(0, 0), (1, 0), (1, 1), (0, 1)]
STIFFNESS = np.array([[4, -1, -2, -1], [-1, 4, -1, -2], [-2, -1, 4, -1], [-1, -2, -1, 4]]) / 6
MASS = np.array([[4, 2, 1, 2], [2, 4, 2, 1], [1, 2, 4, 2], [2, 1, 2, 4]]) / 36


def g(x, y):
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N):
    """Return A (COO, with duplicate entries) and b, with x running fastest."""
    h = 1 / N
    element = STIFFNESS - (h * k) ** 2 * MASS
    size = (N - 1) ** 2

    number = np.full((N + 1, N + 1), -1)  # number[iy, ix], or -1 on the boundary
    number[1:N, 1:N] = np.arange(size).reshape(N - 1, N - 1)
    cell_y, cell_x = np.divmod(np.arange(N * N), N)

    rows, cols, data = [], [], []
    b = np.zeros(size)
    for r, (rx, ry) in enumerate(CORNERS):
        test = number[cell_y + ry, cell_x + rx]
        for c, (cx, cy) in enumerate(CORNERS):
            trial = number[cell_y + cy, cell_x + cx]

            free = (test >= 0) & (trial >= 0)
            rows.append(test[free])
            cols.append(trial[free])
            data.append(np.full(free.sum(), element[r, c]))

            known = (test >= 0) & (trial < 0)
            values = g((cell_x[known] + cx) * h, (cell_y[known] + cy) * h)
            np.subtract.at(b, test[known], element[r, c] * values)

    where = (np.concatenate(rows), np.concatenate(cols))
    return coo_matrix((np.concatenate(data), where), shape=(size, size)), b
