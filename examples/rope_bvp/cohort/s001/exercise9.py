import matplotlib.pyplot as plt
import numpy as np
from fem_value import fem_value
from gauss_quad import gauss_quad
from lagrange_basis import phi, phip


def solutions(nn):
    xn = np.linspace(0, 1, nn)
    A = np.identity(nn)
    b = np.zeros(nn)
    for i in range(1, nn - 1):
        b[i] = gauss_quad(lambda x: (x + 1) * phi(i, xn, x), xn, 3)
        for j in range(nn):
            A[i, j] = gauss_quad(lambda x: -phip(i, xn, x) * phip(j, xn, x), xn, 3)
            A[i, j] += gauss_quad(lambda x: phi(i, xn, x) * phip(j, xn, x), xn, 3)
            A[i, j] += gauss_quad(lambda x: phi(i, xn, x) * phi(j, xn, x), xn, 3)
    xs = np.linspace(0, 1, 26)
    w = np.sqrt(3) / 2
    exact = xs - np.exp((1 - xs) / 2) * np.sin(w * xs) / np.sin(w)
    return xs, fem_value(np.linalg.solve(A, b), xn, xs), exact


def exercise9(nn=9):
    xs, ys, exact = solutions(nn)
    plt.plot(xs, ys, "ro", xs, exact, "b-")
    plt.show()
    print("e =", max(abs(ys - exact)))


if __name__ == "__main__":
    exercise9()
