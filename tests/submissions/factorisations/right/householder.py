import numpy as np
from numpy.linalg import LinAlgError, norm


def back_substitute(U, b):
    if np.any(np.diag(U) == 0):
        raise LinAlgError("singular matrix")
    x = b.copy()
    for j in reversed(range(len(x))):
        x[j] /= U[j, j]
        x[:j] -= x[j] * U[:j, j]
    return x


class LU:
    def __init__(self, A):
        n = len(A)
        P, L, U = np.eye(n, dtype=int), np.eye(n), A.copy()
        self._det = 1.0
        for k in range(n):
            r = n - 1 - np.abs(U[k:, k])[::-1].argmax()  # the last of equal pivots
            U[[k, r]], P[[k, r]], L[[k, r], :k] = U[[r, k]], P[[r, k]], L[[r, k], :k]
            L[k + 1:, k] = U[k + 1:, k] / U[k, k]
            U[k + 1:] -= L[k + 1:, [k]] * U[k]
            self._det *= U[k, k] if r == k else -U[k, k]
        self._factors = P, L, U

    def factors(self):
        return self._factors

    def solve(self, b):
        P, L, U = self.factors()
        y = back_substitute(L[::-1, ::-1], (P @ b)[::-1])[::-1]
        return back_substitute(U, y)

    def determinant(self):
        return self._det


def qr(A):
    m, n = A.shape
    Q, R = np.eye(m), A.copy()
    for k in range(min(n, m - 1)):
        v = R[k:, k].copy()
        v[0] += np.copysign(norm(v), v[0])
        v /= norm(v)
        R[k:] -= 2 * np.outer(v, v @ R[k:])
        Q[:, k:] -= 2 * np.outer(Q[:, k:] @ v, v)
    return Q[:, :n], R[:n]


def rayleigh_quotients(A, X):
    return np.einsum("ik,ij,jk->k", X, A, X) / norm(X, axis=0) ** 2


def eigenpairs(A):
    V = np.eye(len(A))
    while np.abs(np.tril(A, -1)).max() >= 1e-10:
        Q, R = qr(A)
        A, V = R @ Q, V @ Q
    return np.diag(A), V


if __name__ == "__main__":
    A = np.array([[2.0, 1.0], [1.0, 3.0]])
    print(eigenpairs(A), np.linalg.eigh(A))
