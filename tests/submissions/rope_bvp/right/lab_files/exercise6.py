import numpy as np
from gauss_quad import gauss_quad


def humps(x):
    return 1 / ((x - 0.3) ** 2 + 0.01) + 1 / ((x - 0.9) ** 2 + 0.04) - 6


def humps_anti(x):
    return 10 * np.arctan(10 * (x - 0.3)) + 5 * np.arctan(5 * (x - 0.9)) - 6 * x


exact = humps_anti(2.0) - humps_anti(0.0)
print("exact integral:", exact)
for nn in [2, 4, 8, 16, 32]:
    xn = np.linspace(0, 2, nn)
    for nq in [1, 2, 4, 8, 16]:
        q = gauss_quad(humps, xn, nq)
        print("nn =", nn, "nq =", nq, "error =", abs(q - exact))
