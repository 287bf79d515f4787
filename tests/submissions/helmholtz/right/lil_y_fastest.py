# Assignment 4, part 1
# I go up each column of points in turn, so y changes fastest.
import math

import numpy as np
import scipy.sparse as sp

k = 5


def g(x, y):
    return math.sin(3 * x + 4 * y)


def index(i, j, N):
    return (i - 1) * (N - 1) + (j - 1)


def assemble_helmholtz(N):
    h = 1.0 / N
    hk2 = h * h * k * k
    # looked up by how many of the two coordinates differ
    coefficient = [(24 - 4 * hk2) / 9, (-3 - hk2) / 9, (-12 - hk2) / 36]

    n = (N - 1) * (N - 1)
    A = sp.lil_matrix((n, n))
    b = np.zeros(n)

    for i in range(1, N):
        for j in range(1, N):
            row = index(i, j, N)
            for p in (i - 1, i, i + 1):
                for q in (j - 1, j, j + 1):
                    value = coefficient[abs(p - i) + abs(q - j)]
                    if p == 0 or p == N or q == 0 or q == N:
                        # u is known here, so the term moves to the other side
                        b[row] -= value * g(p * h, q * h)
                    else:
                        A[row, index(p, q, N)] = value
    return A, b


for N in [2, 3]:
    A, b = assemble_helmholtz(N)
    print("N =", N)
    print(A.toarray())
    print(b)
