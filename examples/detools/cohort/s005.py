import numpy as np
from scipy import linalg, sparse


def _tri(n: int, a: float, b: float) -> np.ndarray:
    return (a * sparse.eye(n) + b * sparse.eye(n, k=1) + b * sparse.eye(n, k=-1)).toarray()


def AssemblePGmatrix(N: int) -> np.ndarray:
    return linalg.hilbert(N)


def AssemblePGvector(N: int, f, n: int) -> np.ndarray:
    xs = np.arange(0.5, n) / n
    return np.average([f(x) * x ** np.arange(N) for x in xs], axis=0)


def AssemblePGmatrixN2() -> np.ndarray:
    return linalg.hilbert(2)


def AssemblePGvectorN2(f, n: int) -> np.ndarray:
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3() -> np.ndarray:
    return linalg.hilbert(3)


def AssemblePGvectorN3(f, n: int) -> np.ndarray:
    return AssemblePGvector(3, f, n)


def AssemblePGmatrixGenDE(N: int, c: float) -> np.ndarray:
    """Petrov–Galerkin matrix of u′ + cu = f, from two slices of a Hilbert matrix.

    Parameters
    ----------
    N : int
        Polynomial degree, N ≥ 1.
    c : float
        Coefficient of u.

    Returns
    -------
    numpy.ndarray
        System matrix of size N × N.
    """
    H = linalg.hilbert(N + 1)
    return H[:N, :N] + c * H[:N, 1:] / np.arange(1, N + 1)


def AssembleFEMmatrix(N: int, c: float) -> np.ndarray:
    """Piecewise linear Galerkin matrix of −u″ + cu = f.

    Parameters
    ----------
    N : int
        Number of elements.
    c : float
        Coefficient of u, c ≥ 0.

    Returns
    -------
    numpy.ndarray
        System matrix of size (N − 1) × (N − 1).
    """
    return _tri(N - 1, 2 * N, -N) + _tri(N - 1, 4, 1) * c / (6 * N)


def AssembleFEMvector(N: int, f) -> np.ndarray:
    samples = [f(x) for x in np.arange(0.5, N) / N]
    return np.convolve(samples, [1, 1], "valid") / (2 * N)


def AssembleMatrix_M(N: int) -> np.ndarray:
    return _tri(N - 1, 4, 1) / (6 * N)


def AssembleMatrix_K(N: int) -> np.ndarray:
    return _tri(N - 1, 2 * N, -N)


def AssembleVector_u0(N: int, u0_func) -> np.ndarray:
    return linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau: float, alpha: float, Ntime: int, N: int, u0_func) -> np.ndarray:
    M, K = AssembleMatrix_M(N), AssembleMatrix_K(N)
    cholesky = linalg.cho_factor(M + tau * alpha * K)
    out = np.empty((Ntime + 1, N - 1))
    out[0] = AssembleVector_u0(N, u0_func)
    for k in range(1, len(out)):
        out[k] = linalg.cho_solve(cholesky, M @ out[k - 1])
    return out


def Assemble2dFEMvector(N: int) -> np.ndarray:
    return np.repeat(1 / N**2, (N - 2) * (N - 1) // 2)


def Assemble2dFEMmatrixN6() -> np.ndarray:
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N: int) -> np.ndarray:
    n = N - 2
    square = np.kron(np.eye(n), _tri(n, 4, -1)) + np.kron(_tri(n, 0, -1), np.eye(n))
    keep = np.flatnonzero(np.flipud(np.tri(n)))
    return square[np.ix_(keep, keep)]
