import numpy as np
from scipy.sparse import coo_matrix

k = 5


def g(x, y):
    return np.sin(3 * x + 4 * y)


def assemble_helmholtz(N):
    h = 1 / N
    a_diag = (24 - 4 * h**2 * k**2) / 9
    a_side = (-3 - h**2 * k**2) / 9
    a_corner = (-12 - h**2 * k**2) / 36
    rows, cols, data = [], [], []
    b = np.zeros((N - 1) ** 2)
    for j in range(1, N):
        for i in range(1, N):
            row = (j - 1) * (N - 1) + i - 1
            for dj in (-1, 0, 1):
                for di in (-1, 0, 1):
                    if 0 < i + di < N and 0 < j + dj < N:
                        rows.append(row)
                        cols.append(row + di + dj * (N - 1))
                        data.append([a_diag, a_side, a_corner][abs(di) + abs(dj)])
            # b as in the brief: the edges, and then the four corners
            if i == 1:
                b[row] -= a_side * g(0, j * h)
            if i == N - 1:
                b[row] -= a_side * g(1, j * h)
            if j == 1:
                b[row] -= a_side * g(i * h, 0)
            if j == N - 1:
                b[row] -= a_side * g(i * h, 1)
    b[0] -= a_corner * g(0, 0)
    b[N - 2] -= a_corner * g(1, 0)
    b[-(N - 1)] -= a_corner * g(0, 1)
    b[-1] -= a_corner * g(1, 1)
    return coo_matrix((data, (rows, cols))).tocsr(), b
