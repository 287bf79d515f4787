import numpy as np


def rope_bvp(n=6, uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    x, dx = np.linspace(0.0, 5.0, n, retstep=True)
    A = np.eye(n)
    b = np.full(n, rhog * dx**2)
    b[0] = uleft
    b[-1] = uright
    for i in range(1, n - 1):
        K = 1 + kappa * x[i]
        A[i, i - 1] = K - kappa * dx / 2
        A[i, i] = -2 * K
        A[i, i + 1] = K + kappa * dx / 2
    u = np.linalg.solve(A, b)
    return x, u
