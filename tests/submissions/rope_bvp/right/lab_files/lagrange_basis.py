import numpy as np


def pieces(i, xn):
    """For each element that holds node i: its two ends, then the two zeros of phi_i."""
    if i % 2 == 1:
        return [(xn[i - 1], xn[i + 1], xn[i - 1], xn[i + 1])]
    found = []
    if i > 0:
        found.append((xn[i - 2], xn[i], xn[i - 2], xn[i - 1]))
    if i < len(xn) - 1:
        found.append((xn[i], xn[i + 2], xn[i + 1], xn[i + 2]))
    return found


def phi(i, xn, xs):
    xs = np.atleast_1d(xs)
    zs = np.zeros(len(xs))
    for left, right, r, s in pieces(i, xn):
        inside = (xs >= left) & (xs <= right)
        zs[inside] = (xs[inside] - r) * (xs[inside] - s) / ((xn[i] - r) * (xn[i] - s))
    return zs


def phip(i, xn, xs):
    xs = np.atleast_1d(xs)
    zps = np.zeros(len(xs))
    for left, right, r, s in pieces(i, xn):
        inside = (xs >= left) & (xs <= right)
        zps[inside] = (2 * xs[inside] - r - s) / ((xn[i] - r) * (xn[i] - s))
    return zps
