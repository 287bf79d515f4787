import numpy as np
from numpy.linalg import inv


def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    return np.fromfunction(lambda p, q: 1 / (p + q + 1), (N, N))


def AssemblePGvector(N, f, n):
    centres = np.linspace(0, 1, 2 * n + 1)[1::2]
    return np.array([np.mean([f(x) * x ** p for x in centres]) for p in range(N)])


def AssemblePGmatrixGenDE(N, c):
    """Return the matrix of the Petrov-Galerkin scheme for u' + cu = f.

    :param int N: degree of the approximation
    :param float c: reaction coefficient
    :return: dense matrix with N rows and N columns
    :rtype: numpy.ndarray
    """
    return np.fromfunction(lambda p, q: 1 / (p + q + 1) + c / (p + q + 2) / (q + 1), (N, N))


def AssembleFEMmatrix(N, c):
    """Return the matrix of the finite element scheme for -u'' + cu = f.

    :param int N: number of mesh cells
    :param float c: reaction coefficient
    :return: tridiagonal matrix with N - 1 rows and N - 1 columns
    :rtype: numpy.ndarray
    """
    stiffness = AssembleMatrix_K(N)
    mass = AssembleMatrix_M(N)
    return stiffness + c * mass


def AssembleFEMvector(N, f):
    centres = np.linspace(0, 1, 2 * N + 1)[1::2]
    return np.array([f(a) + f(b) for a, b in zip(centres, centres[1:])]) * 0.5 / N


def AssembleMatrix_M(N):
    shift = np.eye(N - 1, k=1)
    return (4 * np.identity(N - 1) + shift + shift.T) / N / 6


def AssembleMatrix_K(N):
    shift = np.eye(N - 1, k=1)
    return (2 * np.identity(N - 1) - shift - shift.T) * N


def AssembleVector_u0(N, u0_func):
    return inv(AssembleMatrix_M(N)).dot(AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    u_array = np.zeros((Ntime + 1, N - 1))
    rate = -alpha * inv(AssembleMatrix_M(N)).dot(AssembleMatrix_K(N))
    u_array[0] = AssembleVector_u0(N, u0_func)
    for step in range(Ntime):
        # Euler step
        u_array[step + 1] = u_array[step] + tau * rate.dot(u_array[step])
    return u_array


def Assemble2dFEMvector(N):
    unknowns = sum(range(1, N - 1))
    return np.ones(unknowns) / N ** 2


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N):
    nodes = [(x, y) for y in range(1, N - 1) for x in range(1, N - y)]
    A = 4 * np.identity(len(nodes))
    for k, (x, y) in enumerate(nodes):
        for other in [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]:
            if other in nodes:
                A[k, nodes.index(other)] = -1
    return A
