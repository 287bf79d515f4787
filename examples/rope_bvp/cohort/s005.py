# Invented submission s005: stops after exercise 3, and phi lacks its right-hand piece.
import matplotlib.pyplot as plt
import numpy as np


def rope_bvp_six_points(uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    k = kappa  # dx is 1
    A = [[1, 0, 0, 0, 0, 0],
         [1 + 0.5*k, -2 - 2*k, 1 + 1.5*k, 0, 0, 0],
         [0, 1 + 1.5*k, -2 - 4*k, 1 + 2.5*k, 0, 0],
         [0, 0, 1 + 2.5*k, -2 - 6*k, 1 + 3.5*k, 0],
         [0, 0, 0, 1 + 3.5*k, -2 - 8*k, 1 + 4.5*k],
         [0, 0, 0, 0, 0, 1]]
    return np.arange(6.0), np.linalg.solve(A, [uleft, rhog, rhog, rhog, rhog, uright])


def rope_bvp(n=6, uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    x = np.linspace(0.0, 5.0, n)
    dx = 5.0 / (n - 1)
    A = np.zeros((n, n))
    b = np.zeros(n)
    A[0, 0] = A[n - 1, n - 1] = 1
    b[0] = uleft
    b[n - 1] = uright
    for i in range(1, n - 1):
        A[i, i - 1] = 1 + (i - 0.5) * kappa * dx
        A[i, i] = -2 * (1 + i * kappa * dx)
        A[i, i + 1] = 1 + (i + 0.5) * kappa * dx
        b[i] = rhog * dx**2
    return x, np.linalg.solve(A, b)


def other_nodes(i, nn):
    if i % 2 == 1:
        return [(i - 1, i + 1)]
    return [(p, q) for p, q in [(i - 2, i - 1)] if p >= 0 and q < nn]


def phi(i, xn, xs):
    xs = np.atleast_1d(xs)
    zs = np.zeros(len(xs))
    for k, x in enumerate(xs):
        for p, q in other_nodes(i, len(xn)):
            if xn[min(i, p)] <= x <= xn[max(i, q)]:
                zs[k] = (x - xn[p]) / (xn[i] - xn[p]) * (x - xn[q]) / (xn[i] - xn[q])
    return zs


def exercise1():
    x, u = rope_bvp_six_points()
    plt.plot(x, u, "b-o")
    plt.show()


def exercise2():
    for n in 6, 11, 121:
        x, u = rope_bvp(n)
        plt.plot(x, u)
    plt.show()


def exercise3():
    xn = np.linspace(2, 8, 7)
    xs = np.linspace(2, 8, 101)
    for i in 0, 1, 2:
        plt.plot(xs, phi(i, xn, xs))
    plt.show()
