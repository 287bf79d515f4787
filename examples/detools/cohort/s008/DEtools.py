#!/usr/bin/env python3
# -*- coding: utf-8 -*-
import numpy as np

#%% Warm-up
def AssemblePGmatrixN2():
    return AssemblePGmatrix(2)

def AssemblePGvectorN2(f, n):
    return AssemblePGvector(2, f, n)

def AssemblePGmatrixN3():
    return AssemblePGmatrix(3)

def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)

def AssemblePGmatrix(N):
    I, J = np.indices((N, N)) + 1
    return 1/(I + J - 1)

def AssemblePGvector(N, f, n):
    grid = np.linspace(0, 1, n, endpoint=False) + 1/(2*n)
    f_vals = np.array([f(x) for x in grid])
    return np.array([np.sum(f_vals*grid**k)/n for k in range(N)])

#%% Question 4
def AssemblePGmatrixGenDE(N, c):
    """
    Computes the left-hand side matrix of the Petrov-Galerkin discretisation.

    Parameters
    ----------
    N : int
        Highest power of x in the approximation.
    c : float
        Real constant in u' + cu = f.

    Returns
    -------
    A : ndarray of shape (N, N)
        Left-hand side matrix.
    """
    I, J = np.indices((N, N)) + 1
    return 1/(I + J - 1) + c/((I + J)*J)

#%% Question 5
def banded(n, centre, outer):
    I, J = np.indices((n, n))
    return np.where(I == J, centre, np.where(abs(I - J) == 1, outer, 0.0))

def AssembleFEMmatrix(N, c):
    """
    Computes the left-hand side matrix of the finite element discretisation.

    Parameters
    ----------
    N : int
        Number of intervals in the grid.
    c : float
        Non-negative constant in -u'' + cu = f.

    Returns
    -------
    A : ndarray of shape (N-1, N-1)
        Left-hand side matrix.
    """
    h = 1/N
    return banded(N-1, 2, -1)/h + banded(N-1, 4, 1)*c*h/6

def AssembleFEMvector(N, f):
    h = 1/N
    interior = np.arange(h, 1, h)
    b = np.zeros(len(interior))
    for k, x in enumerate(interior):
        b[k] = (f(x - h/2) + f(x + h/2))*h/2
    return b  # matches the hint for N = 4

#%% Question 6
def AssembleMatrix_M(N):
    h = 1/N
    return banded(N-1, 4, 1)*h/6

def AssembleMatrix_K(N):
    h = 1/N
    return banded(N-1, 2, -1)/h

def AssembleVector_u0(N, u0_func):
    load = AssembleFEMvector(N, u0_func)
    return np.linalg.solve(AssembleMatrix_M(N), load)

def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    u_array = np.zeros((Ntime+1, N-1))
    mass, stiff = AssembleMatrix_M(N), AssembleMatrix_K(N)
    current = AssembleVector_u0(N, u0_func)
    for row in u_array:
        row[:] = current
        current = np.linalg.solve(mass + tau*alpha*stiff, mass @ current)
    return u_array

#%% Questions 7 and 8
def Assemble2dFEMvector(N):
    h = 1/N
    return np.full(round((N-2)*(N-1)/2), h*h)

def Assemble2dFEMmatrixN6():
    return Assemble2dFEMmatrix(6)

def Assemble2dFEMmatrix(N):
    def piece(k, l):
        if k == l:
            return banded(k, 4, -1)
        return -np.eye(k, l) if abs(k - l) == 1 else np.zeros((k, l))
    widths = list(reversed(range(1, N-1)))
    return np.vstack([np.hstack([piece(k, l) for l in widths]) for k in widths])
