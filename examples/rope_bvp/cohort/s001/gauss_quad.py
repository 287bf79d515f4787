import numpy as np


def gauss_quad(func, xn, nq):
    t, w = np.polynomial.legendre.leggauss(nq)
    q = 0.0
    for k in range(len(xn) - 1):
        h = xn[k + 1] - xn[k]
        q += np.sum(w * h / 2 * func(xn[k] + h * (t + 1) / 2))
    return q
