import matplotlib.pyplot as plt
import numpy as np
from fem_value import fem_value
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip


def exercise8(nn=7):
    xn = np.linspace(2, 8, nn)
    A = np.identity(nn)
    b = np.zeros(nn)
    b[0], b[nn - 1] = 1.0, 1.5
    for i in range(1, nn - 1):
        b[i] = gauss_quad(lambda x: 0.4 * phi(i, xn, x), xn, 3)
        for j in range(nn):
            A[i, j] = gauss_quad(lambda x: -(1 + 0.05*x) * phip(i, xn, x) * phip(j, xn, x), xn, 3)
    xs = np.linspace(2, 8, 61)
    plt.plot(xs, fem_value(np.linalg.solve(A, b), xn, xs))
    plt.show()


exercise8()
