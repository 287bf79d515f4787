import numpy as np
from fem_value import fem_value
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip


def exercise10(nn=9):
    xn = np.linspace(0.0, 1.0, nn)

    def integrand(x, i, j):
        test, dtest = phi(i, xn, x), phip(i, xn, x)
        trial, dtrial = phi(j, xn, x), phip(j, xn, x)
        return -dtest * dtrial + test * dtrial + test * trial

    A = np.eye(nn)
    b = np.zeros(nn)
    for i in range(1, nn - 1):
        b[i] = gauss_quad(lambda x: (x + 1) * phi(i, xn, x), xn, 3)
        for j in range(max(i - 2, 0), min(i + 3, nn)):
            A[i, j] = gauss_quad(lambda x: integrand(x, i, j), xn, 3)
    cn = np.linalg.solve(A, b)

    xs = np.linspace(0.0, 1.0, 26)
    ys = fem_value(cn, xn, xs)
    w = np.sqrt(3) / 2
    yexact = xs - np.exp((1 - xs) / 2) * np.sin(w * xs) / np.sin(w)
    e = np.max(np.abs(ys - yexact))
    return e


nn = [3, 5, 9, 17, 33]
e = np.zeros(5)
for k in range(5):
    e[k] = exercise10(nn[k])
    print("e[%d] = %g" % (k, e[k]))
for k in range(4):
    print("r[%d] = %g" % (k, e[k] / e[k + 1]))
# The ratios are near 8 = 2**3, so the method is of third order.
