"""Bilinear finite elements for a Helmholtz problem on the unit square.

    -Laplace(u) - k^2 u = 0 inside the square,    u = g on its boundary.

Hand in this file, or a notebook that defines the same function.
"""

import numpy as np
import scipy.sparse

k = 5


def g(x, y):
    """The boundary data, at one point or at arrays of points."""
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N):
    """Build the linear system A x = b on a mesh of N by N squares of side h = 1/N.

    There is one unknown for each of the (N - 1)^2 interior nodes. Number them as you
    like, provided that A and b use the same numbering. A is as in the brief:

        (24 - 4 h^2 k^2) / 9    on the diagonal,
        -(3 + h^2 k^2) / 9      between horizontal or vertical neighbours,
        -(12 + h^2 k^2) / 36    between diagonal neighbours.

    The draft brief's formula for b, and the b that it prints, are wrong. Use this instead.
    The entry of b for a node is the sum of

        (3 + h^2 k^2) / 9 * g      at each horizontal or vertical neighbour on the boundary,
        (12 + h^2 k^2) / 36 * g    at each diagonal neighbour on the boundary.

    So N = 2 gives b = [0.26999803], and N = 3, with x running fastest, gives
    b = [1.72513230, 0.15334285, -0.34843455, -1.05586512].

    Parameters
    ----------
    N : int
        The number of squares along a side, at least 2. The function is also tried at
        N = 300, where a dense matrix would need 64 GB: never build one, even on the way.

    Returns
    -------
    A : SciPy sparse matrix or array, in any format, of shape ((N - 1)^2, (N - 1)^2)
    b : ndarray of shape ((N - 1)^2,)
    """
    raise NotImplementedError
