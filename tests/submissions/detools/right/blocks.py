# -*- coding: utf-8 -*-
"""
Coursework 1 tools
"""

import numpy as np
import matplotlib.pyplot as plt

#%% helper

def tridiag(m, main, off):
    return np.diag([main]*m) + np.diag(np.full(m-1, off), 1) + np.diag(np.full(m-1, off), -1)

#%% Q1-3

def AssemblePGmatrixN2():
    A = np.array([[1.0, 0.5], [0.5, 1/3]])
    return A

def AssemblePGvectorN2(f,n):
    xs = [(k+0.5)/n for k in range(n)]
    return np.array([sum(f(x) for x in xs), sum(x*f(x) for x in xs)])/n

def AssemblePGmatrixN3():
    corner = np.array([[1/3], [1/4]])
    return np.block([[AssemblePGmatrixN2(), corner], [corner.T, np.array([[1/5]])]])

def AssemblePGvectorN3(f,n):
    xs = [(k+0.5)/n for k in range(n)]
    return np.append(AssemblePGvectorN2(f,n), sum(x*x*f(x) for x in xs)/n)

def AssemblePGmatrix(N):
    return np.vstack([1/np.arange(i, i+N) for i in range(1, N+1)])

def AssemblePGvector(N,f,n):
    xs = [(k+0.5)/n for k in range(n)]
    return np.array([np.mean([f(x)*x**p for x in xs]) for p in range(N)])

#%% Q4

def AssemblePGmatrixGenDE(N,c):
    """
    This function works out the matrix of the Petrov-Galerkin method for the
    equation u' + cu = f. The integer N is the degree of the approximating
    polynomial, and the real number c is the coefficient in front of u. It
    returns the matrix A of the linear system as a numpy array of shape (N, N).
    """
    extra = np.array([[1/((i+j)*j) for j in range(1, N+1)] for i in range(1, N+1)])
    A = AssemblePGmatrix(N) + c*extra
    return A

#%% Q5

def AssembleFEMmatrix(N,c):
    """
    Builds the Galerkin finite element matrix for -u'' + cu = f using hat
    functions. It takes N, an integer giving the number of elements in the mesh,
    and c, a float giving the size of the reaction term. The result is a
    tridiagonal numpy array with N-1 rows and N-1 columns, which is returned.
    """
    h = 1/N
    A = (1/h)*tridiag(N-1, 2, -1) + (c*h/6)*tridiag(N-1, 4, 1)
    return A

def AssembleFEMvector(N,f):
    h = 1/N
    nodes = np.arange(1, N)*h
    b = np.array([h/2*(f(x-h/2) + f(x+h/2)) for x in nodes])
    return b

#%% Q6

def AssembleMatrix_M(N):
    M = tridiag(N-1, 4, 1)/(6*N)
    return M

def AssembleMatrix_K(N):
    K = N*tridiag(N-1, 2, -1)
    return K

def AssembleVector_u0(N,u0_func):
    Minv = np.linalg.inv(AssembleMatrix_M(N))
    u0_vec = Minv @ AssembleFEMvector(N,u0_func)
    return u0_vec

def HeatEqFEM(tau,alpha,Ntime,N,u0_func):
    u_array = np.zeros((Ntime+1,N-1))
    M = AssembleMatrix_M(N)
    B = np.linalg.inv(M + tau*alpha*AssembleMatrix_K(N))
    u = AssembleVector_u0(N,u0_func)
    u_array[0] = u
    for k in range(Ntime):
        u = np.matmul(B, np.matmul(M, u))
        u_array[k+1] = u
    return u_array

#%% Q7

def Assemble2dFEMvector(N):
    h = 1/N
    b = h**2*np.ones(int(0.5*(N-2)*(N-1)))
    return b

def Assemble2dFEMmatrixN6():
    T4, T3, T2, T1 = (tridiag(m, 4, -1) for m in (4, 3, 2, 1))
    I, O = np.eye, np.zeros
    A = np.block([[T4, -I(4,3), O((4,2)), O((4,1))],
                  [-I(3,4), T3, -I(3,2), O((3,1))],
                  [O((2,4)), -I(2,3), T2, -I(2,1)],
                  [O((1,4)), O((1,3)), -I(1,2), T1]])
    return A

#%% Q8

def Assemble2dFEMmatrix(N):
    sizes = range(N-2, 0, -1)
    rows = []
    for k in sizes:
        row = []
        for l in sizes:
            if k == l:
                row.append(tridiag(k, 4, -1))
            elif abs(k-l) == 1:
                row.append(-np.eye(k, l))
            else:
                row.append(np.zeros((k, l)))
        rows.append(row)
    A = np.block(rows)
    return A

if __name__ == "__main__":
    plt.spy(Assemble2dFEMmatrix(9))
    plt.show()
