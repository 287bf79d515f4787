import numpy as np


def gauss_quad(func, xn, nq):
    points, weights = np.polynomial.legendre.leggauss(nq)
    total = 0.0
    for a, b in zip(xn[:-1], xn[1:]):
        half = (b - a) / 2
        total += half * np.sum(weights * func(a + half * (points + 1)))
    return total
