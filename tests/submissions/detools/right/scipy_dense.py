import numpy as np
from scipy.linalg import block_diag, hankel, hilbert, lu_factor, lu_solve, solve_banded, toeplitz


def band(size, diagonal, neighbour):
    column = np.zeros(size)
    column[0] = diagonal
    column[1:2] = neighbour
    return toeplitz(column)


def AssemblePGmatrixN2():
    return hilbert(2)


def AssemblePGmatrixN3():
    return hilbert(3)


def AssemblePGmatrix(N):
    return hilbert(N)


def AssemblePGvector(N, f, n):
    x = (np.arange(n) + 0.5) / n
    weighted = np.vectorize(f, otypes=[float])(x) / n
    return np.array([np.dot(weighted, x**k) for k in range(N)])


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrixGenDE(N, c):
    """Petrov-Galerkin matrix for u' + cu = f.

    N (int): polynomial degree.
    c (float): reaction coefficient.
    Returns A (ndarray, N x N): system matrix.
    """
    sums = hankel(np.arange(2, N + 2), np.arange(N + 1, 2 * N + 1))
    return hilbert(N) + c / (sums * np.arange(1, N + 1))


def AssembleFEMmatrix(N, c):
    """Linear FEM matrix for -u'' + cu = f.

    N (int): element count.
    c (float): reaction coefficient.
    Returns A (ndarray, N-1 x N-1): system matrix.
    """
    return band(N - 1, 2 * N + 2 * c / (3 * N), c / (6 * N) - N)


def AssembleFEMvector(N, f):
    mid = np.vectorize(f, otypes=[float])((np.arange(N) + 0.5) / N)
    return np.convolve(mid, [0.5 / N, 0.5 / N], mode="valid")


def AssembleMatrix_M(N):
    return band(N - 1, 2 / (3 * N), 1 / (6 * N))


def AssembleMatrix_K(N):
    return band(N - 1, 2 * N, -N)


def AssembleVector_u0(N, u0_func):
    bands = np.outer([1, 4, 1], np.ones(N - 1)) / (6 * N)
    return solve_banded((1, 1), bands, AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    M = AssembleMatrix_M(N)
    factors = lu_factor(M + tau * alpha * AssembleMatrix_K(N))
    U = np.empty((Ntime + 1, N - 1))
    U[0] = AssembleVector_u0(N, u0_func)
    for k in range(Ntime):
        U[k + 1] = lu_solve(factors, M @ U[k])
    return U


def Assemble2dFEMvector(N):
    return np.repeat(float(N) ** -2, sum(range(N - 1)))


def Assemble2dFEMmatrix(N):
    A = block_diag(*[band(m, 4, -1) for m in range(N - 2, 0, -1)])
    coupling = block_diag(*[np.eye(m, m - 1) for m in range(N - 2, 1, -1)])
    A[:-1, N - 2:] -= coupling
    A[N - 2:, :-1] -= coupling.T
    return A


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)
