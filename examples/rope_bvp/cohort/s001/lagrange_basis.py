import numpy as np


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
