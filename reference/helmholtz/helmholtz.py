"""Bilinear finite elements for -Laplace(u) - k^2 u = 0 on the unit square, with u = g around it."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]

k = 5


def g(x: Array, y: Array) -> Array:
    """The boundary data, which is also the exact solution."""
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N: int) -> tuple[sparse.csr_matrix, Array]:
    """Build the linear system A x = b for the values at the interior nodes.

    Parameters
    ----------
    N : int
        The number of squares along a side, at least 2.

    Returns
    -------
    A : sparse matrix of shape ((N - 1)^2, (N - 1)^2)
        The nine-point matrix, with x running fastest in the numbering.
    b : ndarray of shape ((N - 1)^2,)
        The terms of the boundary nodes, moved to the right-hand side.
    """
    h = 1 / N
    centre = (24 - 4 * h**2 * k**2) / 9
    side = -(3 + h**2 * k**2) / 9
    corner = -(12 + h**2 * k**2) / 36

    # Along one axis: a row for each interior point and a column for every point.
    before, same, after = (sparse.eye(N - 1, N + 1, shift, format="csr") for shift in range(3))
    beside = before + after
    equations = sparse.kron(same, centre * same + side * beside, format="csr") + sparse.kron(
        beside, side * same + corner * beside, format="csr"
    )

    points = np.linspace(0, 1, N + 1)
    x, y = (coordinate.ravel() for coordinate in np.meshgrid(points, points))
    boundary = (x == 0) | (x == 1) | (y == 0) | (y == 1)
    A = equations[:, ~boundary]
    b = -equations[:, boundary] @ g(x[boundary], y[boundary])
    return A, b
