import numpy as np


def back_substitute(U, b):
    n = len(b)
    x = np.zeros(n)
    for i in range(n - 1, -1, -1):
        if U[i, i] == 0:
            raise ValueError("zero on the diagonal")
        total = b[i]
        for j in range(i + 1, n):
            total -= U[i, j] * x[j]
        x[i] = total / U[i, i]
    return x


class LU:
    def __init__(self, A):
        n = len(A)
        M = np.array(A, dtype=float)
        self.order = list(range(n))
        self.swaps = 0
        for k in range(n - 1):
            p = max(range(k, n), key=lambda i: abs(M[i, k]))
            if p != k:
                M[[k, p]] = M[[p, k]]
                self.order[k], self.order[p] = self.order[p], self.order[k]
                self.swaps += 1
            for i in range(k + 1, n):
                M[i, k] /= M[k, k]
                M[i, k + 1:] -= M[i, k] * M[k, k + 1:]
        self.M = M

    def factors(self):
        I = np.eye(len(self.M))
        return I[self.order], np.tril(self.M, -1) + I, np.triu(self.M)

    def solve(self, b):
        y = b[self.order]
        for i in range(len(y)):
            for j in range(i):
                y[i] -= self.M[i, j] * y[j]
        return back_substitute(np.triu(self.M), y)

    def determinant(self):
        return np.prod(np.diag(self.M))


def qr(A):
    m, n = A.shape
    Q, R = np.zeros((m, n)), np.zeros((n, n))
    for j in range(n):
        v = A[:, j].copy()
        for i in range(j):
            R[i, j] = Q[:, i] @ v
            v -= R[i, j] * Q[:, i]
        R[j, j] = np.linalg.norm(v)
        Q[:, j] = v / R[j, j]
    return Q, R


def rayleigh_quotients(A, X):
    return np.array([x @ A @ x / (x @ x) for x in X.T])


def eigenpairs(A):
    return np.linalg.eigh(A)
