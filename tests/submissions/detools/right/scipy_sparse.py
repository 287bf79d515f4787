"""Sparse assembly, converted to dense arrays on the way out."""
from __future__ import annotations

from typing import Callable

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu, spsolve


def _stencil(n: int, side: float, centre: float):
    data = np.array([[side] * n, [centre] * n, [side] * n], dtype=float)
    return sp.dia_matrix((data, [-1, 0, 1]), shape=(n, n)).tocsc()


def _mass(N: int):
    return _stencil(N - 1, 1, 4) / (6 * N)


def _stiffness(N: int):
    return _stencil(N - 1, -1, 2) * N


def _at_midpoints(f: Callable, n: int):
    x = np.linspace(1 / (2 * n), 1 - 1 / (2 * n), n)
    return x, np.fromiter(map(f, x), dtype=float, count=n)


def AssemblePGmatrixN2() -> np.ndarray:
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f: Callable, n: int) -> np.ndarray:
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3() -> np.ndarray:
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f: Callable, n: int) -> np.ndarray:
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N: int) -> np.ndarray:
    return AssemblePGmatrixGenDE(N, 0.0)


def AssemblePGvector(N: int, f: Callable, n: int) -> np.ndarray:
    x, y = _at_midpoints(f, n)
    return (x ** np.arange(N)[:, None] * y).mean(axis=1)


def AssemblePGmatrixGenDE(N: int, c: float) -> np.ndarray:
    """
    Petrov–Galerkin matrix Aᵢⱼ = ∫₀¹ (φⱼ′ + c φⱼ) ψᵢ dx, where φⱼ = xʲ/j and ψᵢ = xⁱ⁻¹.

    Parameters
    ----------
    N : int
        Dimension of the trial and test spaces, N ≥ 1.
    c : float
        Coefficient c ∈ ℝ in u′ + c·u = f.

    Returns
    -------
    A : numpy.ndarray
        The system matrix A ∈ ℝᴺˣᴺ.
    """
    return np.fromfunction(lambda r, s: 1 / (r + s + 1) + c / ((r + s + 2) * (s + 1)), (N, N))


def AssembleFEMmatrix(N: int, c: float) -> np.ndarray:
    """
    Galerkin matrix Aᵢⱼ = ∫₀¹ (φⱼ′ φᵢ′ + c φⱼ φᵢ) dx for the hat functions φ₁, …, φₙ₋₁.

    Parameters
    ----------
    N : int
        Number of elements, each of width h = 1/N.
    c : float
        Coefficient c ≥ 0 in −u″ + c·u = f.

    Returns
    -------
    A : numpy.ndarray
        Symmetric tridiagonal matrix of size (N−1) × (N−1).
    """
    return (_stiffness(N) + c * _mass(N)).toarray()


def AssembleFEMvector(N: int, f: Callable) -> np.ndarray:
    hats = 0.5 * (sp.eye(N - 1, N) + sp.eye(N - 1, N, k=1))
    return hats @ _at_midpoints(f, N)[1] / N


def AssembleMatrix_M(N: int) -> np.ndarray:
    return _mass(N).toarray()


def AssembleMatrix_K(N: int) -> np.ndarray:
    return _stiffness(N).toarray()


def AssembleVector_u0(N: int, u0_func: Callable) -> np.ndarray:
    return spsolve(_mass(N), AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau: float, alpha: float, Ntime: int, N: int, u0_func: Callable) -> np.ndarray:
    M = _mass(N)
    solver = splu((M + tau * alpha * _stiffness(N)).tocsc())
    rows = [AssembleVector_u0(N, u0_func)]
    for _ in range(Ntime):
        rows.append(solver.solve(M @ rows[-1]))
    return np.vstack(rows)


def Assemble2dFEMvector(N: int) -> np.ndarray:
    return np.ones((N * N - 3 * N + 2) // 2) * (1 / N) ** 2


def Assemble2dFEMmatrixN6() -> np.ndarray:
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N: int) -> np.ndarray:
    # The five-point Laplacian on the square, restricted to the nodes under the diagonal.
    line = _stencil(N - 1, -1, 2)
    square = sp.kronsum(line, line, format="csr")
    inside = [j * (N - 1) + i for j in range(N - 1) for i in range(N - 1) if i + j < N - 2]
    return square[inside][:, inside].toarray()
