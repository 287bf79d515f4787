# Integer and rational arithmetic for as long as the values allow it.
from fractions import Fraction
from math import comb

import numpy as np


def pattern(n, on, beside):
    rows = [[on if r == s else beside if abs(r - s) == 1 else 0 for s in range(n)] for r in range(n)]
    return np.array(rows, dtype=int)


def AssemblePGmatrixN2():
    return np.array([[6, 3], [3, 2]]) / 6


def AssemblePGvectorN2(f, n):
    return AssemblePGvectorN3(f, n)[:2]


def AssemblePGmatrixN3():
    return np.array([[60, 30, 20], [30, 20, 15], [20, 15, 12]]) / 60


def AssemblePGvectorN3(f, n):
    return AssemblePGvector(3, f, n)


def AssemblePGmatrix(N):
    return AssemblePGmatrixGenDE(N, 0)


def AssemblePGvector(N, f, n):
    sums = [0] * N
    for odd in range(1, 2 * n, 2):
        x = odd / (2 * n)
        term = f(x)
        for p in range(N):
            sums[p] = sums[p] + term
            term = term * x
    return np.array(sums) / n


def AssemblePGmatrixGenDE(N, c):
    r'''
    Gives the matrix of the bilinear form \int_0^1 (u' v + c u v) dx in the monomial bases.

    Inputs:
        N - positive integer, the number of basis functions
        c - real number, the parameter of the differential equation

    Output:
        A - N x N numpy array, the left-hand side of the Petrov-Galerkin system
    '''
    exact = Fraction(float(c))
    indices = range(1, N + 1)
    entries = [[Fraction(1, i + j - 1) + exact / (j * (i + j)) for j in indices] for i in indices]
    return np.array(entries, dtype=float)


def AssembleFEMmatrix(N, c):
    r'''
    Gives the matrix of the bilinear form \int_0^1 (u' v' + c u v) dx in the hat basis.

    Inputs:
        N - positive integer, the number of subintervals of (0, 1)
        c - real number, the parameter of the differential equation

    Output:
        A - (N-1) x (N-1) numpy array, the left-hand side of the finite element system
    '''
    A = pattern(N - 1, 2 * N, -N)
    if c != 0:
        A = A + pattern(N - 1, 4, 1) * c / (6 * N)
    return A


def AssembleFEMvector(N, f):
    sums = [f((2 * i - 1) / (2 * N)) + f((2 * i + 1) / (2 * N)) for i in range(1, N)]
    return np.array(sums) / (2 * N)


def AssembleMatrix_M(N):
    return pattern(N - 1, 4, 1) / (6 * N)


def AssembleMatrix_K(N):
    return pattern(N - 1, 2 * N, -N)


def AssembleVector_u0(N, u0_func):
    return np.linalg.solve(pattern(N - 1, 4, 1), 6 * N * AssembleFEMvector(N, u0_func))


def HeatEqFEM(tau, alpha, Ntime, N, u0_func):
    # Equation (1), multiplied through by 6N
    old = pattern(N - 1, 4, 1)
    new = old + 6 * N * N * tau * alpha * pattern(N - 1, 2, -1)
    u_array = np.tile(AssembleVector_u0(N, u0_func), (Ntime + 1, 1))
    for k in range(Ntime):
        u_array[k + 1] = np.linalg.solve(new, old @ u_array[k])
    return u_array


def Assemble2dFEMvector(N):
    return np.array([1 / (N * N)] * comb(N - 1, 2))


def Assemble2dFEMmatrixN6():
    A = 4 * np.identity(10, dtype=np.int32)
    across = [(0, 1), (1, 2), (2, 3), (4, 5), (5, 6), (7, 8)]
    upward = [(0, 4), (1, 5), (2, 6), (4, 7), (5, 8), (7, 9)]
    for p, q in across + upward:
        A[p, q] = A[q, p] = -1
    return A


def Assemble2dFEMmatrix(N):
    unknowns = comb(N - 1, 2)
    upper = np.zeros((unknowns, unknowns), dtype=int)
    for width in range(2, N - 1):
        first = unknowns - comb(width + 1, 2)
        p = np.arange(first, first + width - 1)
        upper[p, p + 1] = 1
        upper[p, p + width] = 1
    return 4 * np.identity(unknowns, dtype=int) - upper - upper.T
