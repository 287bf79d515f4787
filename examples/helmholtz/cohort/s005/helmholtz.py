import numpy as np
import scipy.sparse as sp

k = 5


def g(x, y):
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N):
    h = 1 / N
    m = N - 1
    side = -(3 + h**2 * k**2) / 9
    corner = -(12 + h**2 * k**2) / 36
    # Neighbours differ by 1, m, m - 1 or m + 1 in number.
    upper = sp.csr_matrix((m * m, m * m))
    for offset, value in [(1, side), (m, side), (m - 1, corner), (m + 1, corner)]:
        if 0 < offset < m * m:
            upper += value * sp.eye(m * m, k=offset)
    A = (24 - 4 * h**2 * k**2) / 9 * sp.eye(m * m) + upper + upper.T

    b = np.zeros((m, m))
    t = np.linspace(0, 1, N + 1)
    for edge, values in [(b[0], g(t, 0)), (b[-1], g(t, 1))]:
        edge -= side * values[1:-1] + corner * (values[:-2] + values[2:])
    for edge, values in [(b[:, 0], g(0, t)), (b[:, -1], g(1, t))]:
        values[[0, -1]] = 0  # the corners are already in
        edge -= side * values[1:-1] + corner * (values[:-2] + values[2:])
    return A, b.flatten()
