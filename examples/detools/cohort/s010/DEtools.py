import itertools

import numpy as np


def midpoint_rule(g, n):
    return sum(g((k + 0.5) / n) for k in range(n)) / n


def table(size, entry):
    """Square array whose (i, j) entry is entry(i, j), counting from 1."""
    pairs = itertools.product(range(1, size + 1), repeat=2)
    return np.array([entry(i, j) for i, j in pairs], dtype=float).reshape(size, size)


def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    return table(N, lambda i, j: 1 / (i + j - 1))


def AssemblePGvector(N, f, n):
    return np.array([midpoint_rule(lambda x: f(x) * x**p, n) for p in range(N)])


def AssemblePGmatrixGenDE(N, c):
    """Tabulate the Petrov-Galerkin matrix of u' + cu = f.

    N (int): dimension of the trial space.
    c (float): coefficient of u.
    Returns A (ndarray, N x N): the system matrix.
    """
    return table(N, lambda i, j: 1 / (i + j - 1) + c / (i * j + j * j))


def AssembleFEMmatrix(N, c):
    """Tabulate the finite element matrix of -u'' + cu = f.

    N (int): number of elements.
    c (float): coefficient of u.
    Returns A (ndarray, N-1 x N-1): the system matrix.
    """
    entries = {0: 2 * N + 4 * c / (6 * N), 1: -N + c / (6 * N)}
    return table(N - 1, lambda i, j: entries.get(abs(i - j), 0))


def AssembleFEMvector(N, f):
    def hat(i, x):
        return max(0, 1 - abs(N * x - i))
    return np.array([midpoint_rule(lambda x: f(x) * hat(i, x), N) for i in range(1, N)])


def AssembleMatrix_M(N):
    return table(N - 1, lambda i, j: {0: 4, 1: 1}.get(abs(i - j), 0) / (6 * N))


def AssembleMatrix_K(N):
    return table(N - 1, lambda i, j: {0: 2, 1: -1}.get(abs(i - j), 0) * N)


def AssembleVector_u0(N, u0_func):
    return np.linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    M, K = AssembleMatrix_M(N), AssembleMatrix_K(N)

    def advance(u, _):
        return np.linalg.solve(M + tau * alpha * K, M @ u)

    start = AssembleVector_u0(N, u0_func)
    return np.array(list(itertools.accumulate(range(Ntime), advance, initial=start)))


def Assemble2DFEMvector(N):
    return np.array([1 / N**2 for _ in itertools.combinations(range(N - 1), 2)])


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N):
    z = [complex(x, y) for y in range(1, N) for x in range(1, N - y)]
    return table(len(z), lambda i, j: {0: 4, 1: -1}.get(abs(z[i - 1] - z[j - 1]), 0))
