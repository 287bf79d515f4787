import matplotlib.pyplot as plt
import numpy as np
from fem_value import fem_value
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip


def exercise8(nn=7):
    kappa, rhog = 0.05, 0.4
    xn = np.linspace(2.0, 8.0, nn)

    A = np.eye(nn)
    b = np.zeros(nn)
    b[0], b[-1] = 1.0, 1.5
    for i in range(1, nn - 1):
        b[i] = rhog * gauss_quad(lambda x: phi(i, xn, x), xn, 3)
        # nodes more than two apart share no element
        for j in range(max(i - 2, 0), min(i + 3, nn)):
            A[i, j] = -gauss_quad(lambda x: (1 + kappa * x) * phip(i, xn, x) * phip(j, xn, x), xn, 3)
    cn = np.linalg.solve(A, b)

    xs = np.linspace(2.0, 8.0, 101)
    plt.plot(xs, fem_value(cn, xn, xs))
    plt.title("Rope by finite elements")
    plt.show()


if __name__ == "__main__":
    exercise8()
