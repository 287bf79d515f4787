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
