import numpy as np
from gauss_quad import gauss_quad


def humps(x):
    return 1 / ((x - 0.3)**2 + 0.01) + 1 / ((x - 0.9)**2 + 0.04) - 6


def humps_anti(x):
    return 10 * np.arctan(10 * x - 3) + 5 * np.arctan(5 * x - 4.5) - 6 * x


exact = humps_anti(2.0) - humps_anti(0.0)
for nn in 2, 4, 8, 16, 32:
    for nq in 1, 2, 4, 8, 16:
        q = gauss_quad(humps, np.linspace(0, 2, nn), nq)
        print("%2d %2d %12.6f" % (nn, nq, abs(q - exact)))
