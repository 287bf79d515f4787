def rope_bvp_six_points(uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    import numpy as np

    x = np.linspace(0.0, 5.0, 6)
    dx = x[1] - x[0]
    # stiffness half way along each of the five pieces of rope
    k1, k2, k3, k4, k5 = 1 + kappa * (x[:-1] + dx / 2)

    A = np.array([
        [1, 0, 0, 0, 0, 0],
        [k1, -k1 - k2, k2, 0, 0, 0],
        [0, k2, -k2 - k3, k3, 0, 0],
        [0, 0, k3, -k3 - k4, k4, 0],
        [0, 0, 0, k4, -k4 - k5, k5],
        [0, 0, 0, 0, 0, 1],
    ])
    b = np.array([uleft] + 4 * [rhog * dx * dx] + [uright])
    return x, np.linalg.solve(A, b)
