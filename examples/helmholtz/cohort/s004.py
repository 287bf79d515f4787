import numpy as np
from scipy.sparse import csr_matrix


def assemble_helmholtz(N, k=5):
    h = 1 / N
    A = np.zeros(((N - 1) ** 2, (N - 1) ** 2))
    b = np.zeros((N - 1) ** 2)
    points = [(i, j) for j in range(1, N) for i in range(1, N)]
    values = {0: (24 - 4 * (h * k) ** 2) / 9, 1: (-3 - (h * k) ** 2) / 9, 2: (-12 - (h * k) ** 2) / 36}
    for m, (i, j) in enumerate(points):
        for n, (p, q) in enumerate(points):
            A[m, n] = values.get((i - p) ** 2 + (j - q) ** 2, 0)
        for p in range(i - 1, i + 2):
            for q in range(j - 1, j + 2):
                if p in (0, N) or q in (0, N):
                    b[m] -= values[(i - p) ** 2 + (j - q) ** 2] * np.sin(3 * p * h + 4 * q * h)
    return csr_matrix(A), b
