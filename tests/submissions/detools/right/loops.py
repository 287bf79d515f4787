import numpy as np


# Warm-up questions

def AssemblePGmatrixN2():
    return np.array([[1, 1/2], [1/2, 1/3]])


def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)


def AssemblePGmatrixN3():
    return np.array([[1, 1/2, 1/3], [1/2, 1/3, 1/4], [1/3, 1/4, 1/5]])


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    H = np.zeros((N, N))
    for i in range(N):
        for j in range(N):
            H[i, j] = 1/(i + j + 1)
    return H


def AssemblePGvector(N, f, n):
    dx = 1/n
    rhs = np.zeros(N)
    for i in range(N):
        for k in range(n):
            mid = (k + 0.5)*dx
            rhs[i] += dx*f(mid)*mid**i
    return rhs


# Question 4

def AssemblePGmatrixGenDE(N, c):
    """
    Assemble the Petrov-Galerkin matrix for u' + c u = f with u(0) = 0.

    Parameters
    ----------
    N : int
        Degree of the polynomial approximation.
    c : float
        Coefficient of u in the differential equation.

    Returns
    -------
    A : numpy.ndarray, shape (N, N)
        Matrix of the Petrov-Galerkin linear system.

    """
    A = np.zeros((N, N))
    for i in range(1, N+1):
        for j in range(1, N+1):
            A[i-1, j-1] = 1/(i+j-1) + c/((i+j)*j)
    return A


# Question 5

def AssembleFEMmatrix(N, c):
    """
    Assemble the finite element matrix for -u'' + c u = f with u(0) = u(1) = 0.

    Parameters
    ----------
    N : int
        Number of elements in the uniform mesh.
    c : float
        Non-negative reaction coefficient.

    Returns
    -------
    A : numpy.ndarray, shape (N-1, N-1)
        Tridiagonal matrix of the Galerkin linear system.

    """
    h = 1/N
    A = np.zeros((N-1, N-1))
    for i in range(N-1):
        A[i, i] = 2/h + 4*c*h/6
        if i > 0:
            A[i, i-1] = -1/h + c*h/6
        if i < N-2:
            A[i, i+1] = -1/h + c*h/6
    return A


def AssembleFEMvector(N, f):
    h = 1/N
    b = np.zeros(N-1)
    for i in range(1, N):
        left = (i - 0.5)*h
        right = (i + 0.5)*h
        b[i-1] = h/2*(f(left) + f(right))
    return b


# Question 6

def AssembleMatrix_M(N):
    h = 1/N
    M = np.zeros((N-1, N-1))
    for i in range(N-1):
        M[i, i] = 4
    for i in range(N-2):
        M[i, i+1] = 1
        M[i+1, i] = 1
    return M*h/6


def AssembleMatrix_K(N):
    h = 1/N
    K = np.zeros((N-1, N-1))
    for i in range(N-1):
        K[i, i] = 2
    for i in range(N-2):
        K[i, i+1] = -1
        K[i+1, i] = -1
    return K/h


def AssembleVector_u0(N, u0_func):
    b = AssembleFEMvector(N, u0_func)
    u0_vec = np.linalg.solve(AssembleMatrix_M(N), b)
    return u0_vec


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    u_array = np.zeros((Ntime+1, N-1))
    M = AssembleMatrix_M(N)
    K = AssembleMatrix_K(N)
    u_array[0, :] = AssembleVector_u0(N, u0_func)
    for k in range(1, Ntime+1):
        u_array[k, :] = np.linalg.solve(M + tau*alpha*K, M @ u_array[k-1, :])
    return u_array


# Question 7

def Assemble2dFEMvector(N):
    size = (N-2)*(N-1)//2
    b = np.ones(size)/N**2
    return b


def Assemble2dFEMmatrixN6():
    A = np.array([[ 4, -1,  0,  0, -1,  0,  0,  0,  0,  0],
                  [-1,  4, -1,  0,  0, -1,  0,  0,  0,  0],
                  [ 0, -1,  4, -1,  0,  0, -1,  0,  0,  0],
                  [ 0,  0, -1,  4,  0,  0,  0,  0,  0,  0],
                  [-1,  0,  0,  0,  4, -1,  0, -1,  0,  0],
                  [ 0, -1,  0,  0, -1,  4, -1,  0, -1,  0],
                  [ 0,  0, -1,  0,  0, -1,  4,  0,  0,  0],
                  [ 0,  0,  0,  0, -1,  0,  0,  4, -1, -1],
                  [ 0,  0,  0,  0,  0, -1,  0, -1,  4,  0],
                  [ 0,  0,  0,  0,  0,  0,  0, -1,  0,  4]])
    return A


# Question 8

def Assemble2dFEMmatrix(N):
    total = (N-2)*(N-1)//2
    A = np.zeros((total, total))
    start = 0
    for m in range(N-2, 0, -1):  # m is the size of the diagonal block
        for i in range(m):
            p = start + i
            A[p, p] = 4
            if i < m-1:
                A[p, p+1] = A[p+1, p] = -1
                A[p, p+m] = A[p+m, p] = -1
        start += m
    return A
