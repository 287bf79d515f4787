"""MATH3036 Coursework 1"""
import numpy as np


def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    return AssemblePGmatrixGenDE(N, 0)


def AssemblePGvector(N, f, n):
    b = np.zeros(N)
    for k in range(n):
        x = (k + 1/2) / n
        b += f(x) * x**np.arange(N) / n
    return b


def AssemblePGmatrixGenDE(N, c):
    """
    Assemble the Petrov-Galerkin matrix of the equation u' + cu = f.

    Parameters
    ----------
    N : int
        Degree of the trial polynomials.
    c : float
        Coefficient of u in the equation.

    Returns
    -------
    A : numpy.ndarray
        The N x N system matrix.
    """
    A = np.zeros((N, N))
    for row in range(N):
        for col in range(N):
            i, j = row + 1, col + 1
            A[row, col] = 1 / (i + j - 1) + c / (j * (i + j))
    return A


def AssembleFEMmatrix(N, c):
    """
    Assemble the finite element matrix of the equation -u'' + cu = f.

    Parameters
    ----------
    N : int
        Number of elements in the mesh.
    c : float
        Coefficient of u in the equation.

    Returns
    -------
    A : numpy.ndarray
        The (N-1) x (N-1) system matrix.
    """
    return AssembleMatrix_K(N) + c * AssembleMatrix_M(N)


def AssembleFEMvector(N, f):
    h = 1 / N
    b = np.zeros(N - 1)
    for row in range(N - 1):
        node = (row + 1) * h
        b[row] = h / 2 * (f(node - h / 2) + f(node + h / 2))
    return b


def tridiagonal(size, diagonal, beside):
    T = np.zeros((size, size))
    for row in range(size):
        T[row, row] = diagonal
        if row + 1 < size:
            T[row, row + 1] = beside
            T[row + 1, row] = beside
    return T


def AssembleMatrix_M(N):
    return tridiagonal(N - 1, 4, 1) / (6 * N)


def AssembleMatrix_K(N):
    return tridiagonal(N - 1, 2, -1) * N


def AssembleVector_u0(N, u0_func):
    return np.linalg.solve(AssembleMatrix_M(N), AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    M = AssembleMatrix_M(N)
    lhs = M + tau * alpha * AssembleMatrix_K(N)
    u_array = np.zeros((Ntime + 1, N - 1))
    u_array[0] = AssembleVector_u0(N, u0_func)
    for k in range(Ntime):
        u_array[k + 1] = np.linalg.solve(lhs, M @ u_array[k])
    return u_array


def Assemble2dFEMvector(N):
    return np.full((N - 2) * (N - 1) // 2, 1 / N**2)


def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)


def Assemble2dFEMmatrix(N):
    size = (N - 2) * (N - 1) // 2
    A = np.zeros((size, size))
    top = 0
    for m in range(N - 2, 0, -1):
        end = top + m
        A[top:end, top:end] = tridiagonal(m, 4, -1)
        A[top:end, end:end + m - 1] = -np.eye(m, m - 1)
        A[end:end + m - 1, top:end] = -np.eye(m - 1, m)
        top = end
    return A
