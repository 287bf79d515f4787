import numpy as np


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
        b[i] = rhog * dx**2
    return x, np.linalg.solve(A, b)
