import numpy as np
from scipy import sparse

k = 5


def g(x, y):
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N):
    h = 1 / N
    side = (3 + h**2 * k**2) / 9
    corner = (12 + h**2 * k**2) / 36
    I = sparse.identity(N - 1)
    T = sparse.eye(N - 1, k=1) + sparse.eye(N - 1, k=-1)
    A = (
        (24 - 4 * h**2 * k**2) / 9 * sparse.kron(I, I)
        - side * (sparse.kron(I, T) + sparse.kron(T, I))
        - corner * sparse.kron(T, T)
    )
    # g on the boundary and 0 inside, so that shifted copies pick out the boundary neighbours
    x = np.linspace(0, 1, N + 1)
    G = g(x[:, None], x[None, :])
    G[1:-1, 1:-1] = 0
    b = side * (G[:-2, 1:-1] + G[2:, 1:-1] + G[1:-1, :-2] + G[1:-1, 2:])
    b += corner * (G[:-2, :-2] + G[:-2, 2:] + G[2:, :-2] + G[2:, 2:])
    return A.tocsr(), b.ravel()
