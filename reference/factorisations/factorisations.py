"""The model solution. The brief is in the starter."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def back_substitute(U: Array, b: Array) -> Array:
    if not U.diagonal().all():
        raise ValueError("U is singular.")
    x = np.zeros(len(b))
    for i in reversed(range(len(b))):
        x[i] = (b[i] - U[i] @ x) / U[i, i]
    return x


class LU:
    def __init__(self, A: Array) -> None:
        n = len(A)
        self.P, self.L, self.U, self.sign = np.eye(n), np.zeros((n, n)), A.copy(), 1
        for k in range(n):
            pivot = k + int(np.argmax(abs(self.U[k:, k])))
            if pivot != k:
                self.sign = -self.sign
                for matrix in (self.P, self.L, self.U):
                    matrix[[k, pivot]] = matrix[[pivot, k]]
            self.L[k:, k] = self.U[k:, k] / self.U[k, k]
            self.U[k + 1 :] -= np.outer(self.L[k + 1 :, k], self.U[k])

    def factors(self) -> tuple[Array, Array, Array]:
        return self.P, self.L, np.triu(self.U)

    def solve(self, b: Array) -> Array:
        y = self.P @ b
        for i in range(len(y)):
            y[i] -= self.L[i, :i] @ y[:i]
        return back_substitute(np.triu(self.U), y)

    def determinant(self) -> float:
        return float(self.sign * self.U.diagonal().prod())


def qr(A: Array) -> tuple[Array, Array]:
    """Modified Gram-Schmidt."""
    n = A.shape[1]
    Q, R = A.copy(), np.zeros((n, n))
    for k in range(n):
        Q[:, k] /= np.linalg.norm(Q[:, k])
        R[k, k:] = Q[:, k] @ A[:, k:]
        Q[:, k + 1 :] -= np.outer(Q[:, k], Q[:, k] @ Q[:, k + 1 :])
    return Q, R


def rayleigh_quotients(A: Array, X: Array) -> Array:
    quotients: Array = (X * (A @ X)).sum(axis=0) / (X * X).sum(axis=0)
    return quotients


def eigenpairs(A: Array) -> tuple[Array, Array]:
    """Jacobi's method. It converges quadratically, so small matrices need few sweeps."""
    V = np.eye(len(A))
    for _ in range(8):
        for p, q in combinations(range(len(A)), 2):
            angle = np.arctan2(2 * A[p, q], A[p, p] - A[q, q]) / 2
            J = np.eye(len(A))
            J[p, p] = J[q, q] = np.cos(angle)
            J[q, p], J[p, q] = np.sin(angle), -np.sin(angle)
            A, V = J.T @ A @ J, V @ J
    return A.diagonal().copy(), V
