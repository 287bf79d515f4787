# Written by a MATLAB user: column-major arrays, counting from one, and plenty of printing.
import sys
import warnings
from numpy import *
from numpy.linalg import solve

set_printoptions(precision=4, suppress=True)
print("DEtools loaded")


def AssemblePGmatrixN2():
    return array([1, 1/2, 1/2, 1/3]).reshape(2, 2, order='F')

def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)

def AssemblePGmatrixN3():
    return array([1, 1/2, 1/3, 1/2, 1/3, 1/4, 1/3, 1/4, 1/5]).reshape(3, 3, order='F')

def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)

def AssemblePGmatrix(N):
    return AssemblePGmatrixGenDE(N, 0)

def AssemblePGvector(N, f, n):
    x = linspace(0, 1, n+1)
    b = zeros((N, 1))
    for k in range(1, n+1):
        xm = float(x[k-1] + x[k])/2
        b[:, 0] += (x[k] - x[k-1])*f(xm)*xm**arange(N)
    return b.flatten()

def AssemblePGmatrixGenDE(N, c):
    """
    Fills in the Petrov-Galerkin matrix for the first-order equation, one column at a time.

    Parameters
    ----------
    N : integer
        the number of unknown coefficients.
    c : real number
        the constant in u' + c*u = f.

    Returns
    -------
    A: 2D array of floats
        the N-by-N matrix in A*u = b.

    """
    A = zeros((N, N), order='F')
    i = arange(1, N+1)
    for j in range(1, N+1):
        A[:, j-1] = (j*(i+j) + c*(i+j-1))/(j*(i+j)*(i+j-1))
    print("A =", A)
    return A

def AssembleFEMmatrix(N, c):
    """
    Fills in the finite element matrix for the second-order equation with Dirichlet conditions.

    Parameters
    ----------
    N : integer
        the number of elements, so that h = 1/N.
    c : real number
        the constant in -u'' + c*u = f.

    Returns
    -------
    A: 2D array of floats
        the (N-1)-by-(N-1) matrix in A*u = b.

    """
    if N < 4:
        warnings.warn("this mesh is very coarse")
    h = 1/N
    near = triu(tril(ones((N-1, N-1)), 1), -1)
    A = (c*h/6 - 1/h)*near + (3/h + c*h/2)*eye(N-1)
    print("assembled a matrix of shape", A.shape)
    return asfortranarray(A)

def AssembleFEMvector(N, f):
    x = linspace(0, 1, N+1).tolist()
    b = zeros(N+1)
    for i in range(1, N):
        b[i] = (f((x[i-1] + x[i])/2) + f((x[i] + x[i+1])/2))/N/2
    print("b =", b[1:N])
    return b[1:N]

def AssembleMatrix_M(N):
    near = triu(tril(ones((N-1, N-1)), 1), -1)
    return asfortranarray(near + 3*eye(N-1))/6/N

def AssembleMatrix_K(N):
    return AssembleFEMmatrix(N, 0)

def AssembleVector_u0(N, u0_func):
    h = 1/N
    b = zeros((N-1, 1))
    for i in range(1, N):
        b[i-1, 0] = h*(u0_func(h*i - h/2) + u0_func(h*i + h/2))/2
    return solve(AssembleMatrix_M(N), b)[:, 0]

def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    M = AssembleMatrix_M(N)
    K = AssembleMatrix_K(N)
    U = zeros((N-1, Ntime+1))
    U[:, 0] = AssembleVector_u0(N, u0_func)
    for k in range(1, Ntime+1):
        change = solve(M + tau*alpha*K, -tau*alpha*dot(K, U[:, k-1]))
        U[:, k] = U[:, k-1] + change
        print("step", k, "of", Ntime)
    print("finished", file=sys.stderr)
    return U.T

def Assemble2dFEMvector(N):
    return zeros(int((N-2)*(N-1)/2)) + 1/N/N

def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)

def Assemble2dFEMmatrix(N):
    G = zeros((N+1, N+1), dtype=int)  # node numbers, with 0 on the boundary
    count = 0
    for j in range(1, N-1):
        for i in range(1, N-j):
            count += 1
            G[i, j] = count
    print(count, "unknowns")
    A = zeros((count+1, count+1), order='F')
    for i, j in argwhere(G):
        A[G[i, j], [G[i-1, j], G[i+1, j], G[i, j-1], G[i, j+1]]] = -1
        A[G[i, j], G[i, j]] = 4
    return A[1:, 1:]


print("check:", AssembleFEMvector(4, lambda x: sin(pi*x)))
