import numpy as np

midpoints = lambda n: (2 * np.arange(n) + 1) / (2 * n)
gap = lambda n: np.abs(np.subtract.outer(np.arange(n), np.arange(n)))


def AssemblePGmatrix(N):
    k = np.arange(1, N + 1)
    return 1 / (k[:, None] + k - 1)

def AssemblePGvector(N, f, n):
    x = midpoints(n)
    return np.vander(x, N, increasing=True).T @ np.array([f(p) for p in x]) / n

def AssemblePGmatrixN2(): return AssemblePGmatrix(2)
def AssemblePGmatrixN3(): return AssemblePGmatrix(3)
def AssemblePGvectorN2(f, n): return AssemblePGvector(2, f, n)
def AssemblePGvectorN3(f, n): return AssemblePGvector(3, f, n)


def AssemblePGmatrixGenDE(N, c):
    """Form the Petrov-Galerkin matrix for u' + cu = f by broadcasting.

    Args:
        N (int): Number of basis polynomials.
        c (float): Constant multiplying u.

    Returns:
        np.ndarray: System matrix of shape (N, N).
    """
    j = np.arange(1, N + 1)
    i = j[:, None]
    return 1 / (i + j - 1) + c / (i + j) / j


def AssembleFEMmatrix(N, c):
    """Form the hat-function Galerkin matrix for -u'' + cu = f.

    Args:
        N (int): Number of equal elements.
        c (float): Constant multiplying u.

    Returns:
        np.ndarray: System matrix of shape (N - 1, N - 1).
    """
    d = gap(N - 1)
    return np.select([d == 0, d == 1], [2 * N + 2 * c / (3 * N), c / (6 * N) - N])

def AssembleFEMvector(N, f):
    y = np.array([f(p) for p in midpoints(N)])
    return (y[1:] + y[:-1]) / (2 * N)


def AssembleMatrix_M(N):
    d = gap(N - 1)
    return (4 * (d == 0) + (d == 1)) / (6 * N)

def AssembleMatrix_K(N):
    d = gap(N - 1)
    return N * (2.0 * (d == 0) - (d == 1))

def AssembleVector_u0(N, u0_func):
    return np.linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func))

def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    M = AssembleMatrix_M(N)
    G = np.linalg.solve(M + alpha * tau * AssembleMatrix_K(N), M)
    us = [AssembleVector_u0(N, u0_func)]
    for _ in range(Ntime):
        us.append(G @ us[-1])
    return np.array(us)


def Assemble2dFEMvector(N):
    return np.ones((N - 1) * (N - 2) // 2) / N / N

def Assemble2dFEMmatrix(N):
    pts = np.array([(x, y) for y in range(1, N) for x in range(1, N - y)])
    steps = np.abs(pts[:, None] - pts).sum(axis=2)
    return np.select([steps == 0, steps == 1], [4, -1])

def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)
