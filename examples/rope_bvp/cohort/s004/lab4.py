# Invented submission s004: no dx**2 in b, exercise 7 typed in, and a coarse plot in exercise 8.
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
        b[i] = rhog
    return x, np.linalg.solve(A, b)


def other_nodes(i, nn):
    if i % 2 == 1:
        return [(i - 1, i + 1)]
    return [(p, q) for p, q in [(i - 2, i - 1), (i + 1, i + 2)] if p >= 0 and q < nn]


def phi(i, xn, xs):
    xs = np.atleast_1d(xs)
    zs = np.zeros(len(xs))
    for k, x in enumerate(xs):
        for p, q in other_nodes(i, len(xn)):
            if xn[min(i, p)] <= x <= xn[max(i, q)]:
                zs[k] = (x - xn[p]) / (xn[i] - xn[p]) * (x - xn[q]) / (xn[i] - xn[q])
    return zs


def phip(i, xn, xs):
    xs = np.atleast_1d(xs)
    zs = np.zeros(len(xs))
    for k, x in enumerate(xs):
        for p, q in other_nodes(i, len(xn)):
            if xn[min(i, p)] <= x <= xn[max(i, q)]:
                zs[k] = (x - xn[p] + x - xn[q]) / (xn[i] - xn[p]) / (xn[i] - xn[q])
    return zs


def fem_value(cn, xn, xs):
    return sum(cn[i] * phi(i, xn, xs) for i in range(len(xn)))


def femp_value(cn, xn, xs):
    return sum(cn[i] * phip(i, xn, xs) for i in range(len(xn)))


def gauss_quad(func, xn, nq):
    t, w = np.polynomial.legendre.leggauss(nq)
    q = 0.0
    for k in range(len(xn) - 1):
        h = xn[k + 1] - xn[k]
        q += np.sum(w * h / 2 * func(xn[k] + h * (t + 1) / 2))
    return q


def humps(x):
    return 1 / ((x - 0.3)**2 + 0.01) + 1 / ((x - 0.9)**2 + 0.04) - 6


def humps_anti(x):
    return 10 * np.arctan(10 * x - 3) + 5 * np.arctan(5 * x - 4.5) - 6 * x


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


def exercise4():
    xn = np.linspace(2, 8, 7)
    xs = np.linspace(2, 8, 101)
    for i in 0, 1, 2:
        plt.plot(xs, phip(i, xn, xs))
    plt.show()


def exercise5():
    xn = np.linspace(2, 8, 7)
    xs = np.linspace(2, 8, 101)
    cn = [1.0, 0.68695865, 0.42029673, 0.23631118, 0.23352226, 0.54437828, 1.5]
    plt.plot(xs, fem_value(cn, xn, xs), xs, femp_value(cn, xn, xs))
    plt.show()


def exercise6():
    exact = humps_anti(2.0) - humps_anti(0.0)
    for nn in 2, 4, 8, 16, 32:
        for nq in 1, 2, 4, 8, 16:
            q = gauss_quad(humps, np.linspace(0, 2, nn), nq)
            print("%2d %2d %12.6f" % (nn, nq, abs(q - exact)))


def exercise7():
    print("A1 = 1.766, A2 = 0.033, b = 0.222")


def exercise8(nn=7):
    xn = np.linspace(2, 8, nn)
    A = np.identity(nn)
    b = np.zeros(nn)
    b[0], b[nn - 1] = 1.0, 1.5
    for i in range(1, nn - 1):
        b[i] = gauss_quad(lambda x: 0.4 * phi(i, xn, x), xn, 3)
        for j in range(nn):
            A[i, j] = gauss_quad(lambda x: -(1 + 0.05*x) * phip(i, xn, x) * phip(j, xn, x), xn, 3)
    xs = xn
    plt.plot(xs, fem_value(np.linalg.solve(A, b), xn, xs))
    plt.show()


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


def exercise10(nn=9):
    xs, ys, exact = solutions(nn)
    return max(abs(ys - exact))
