"""Matrix factorisations and eigenvalues (30 marks).

Complete this file and hand it in. Keep the names and the parameters as they are.

Write each method yourself. From numpy.linalg you may call only norm, and you may call nothing
from scipy.linalg or scipy.sparse.linalg. You may use them outside these functions, to check
your answers.

All matrices and vectors are NumPy arrays of floats. A vector has the shape (n,).
"""

import numpy as np


def back_substitute(U, b):
    """Question 1 (4 marks). Return the vector x with U x = b, where U is upper triangular.

    Raise ValueError if U has a zero on its diagonal.

    For U = [[2, 1], [0, 4]] and b = [4, 8], x is [1, 2].
    """
    raise NotImplementedError


class LU:
    """Question 2 (10 marks). The factorisation P A = L U of an invertible matrix A.

    Factorise once, in __init__, by Gaussian elimination with partial pivoting: at each step,
    take the pivot that is largest in absolute value. Store the result as you like.
    """

    def __init__(self, A):
        raise NotImplementedError

    def factors(self):
        """Return the three matrices (P, L, U). 4 marks.

        P is a permutation matrix, L is lower triangular with ones on its diagonal, and U is
        upper triangular.
        """
        raise NotImplementedError

    def solve(self, b):
        """Return the vector x with A x = b. One object must solve for many b. 4 marks."""
        raise NotImplementedError

    def determinant(self):
        """Return the determinant of A. 2 marks."""
        raise NotImplementedError


def qr(A):
    """Question 3 (5 marks). Return (Q, R) with A = Q R, by any method.

    A is m by n with m >= n, and its columns are independent. Q must be m by n with orthonormal
    columns, and R must be n by n and upper triangular. Any choice of signs is right.
    """
    raise NotImplementedError


def rayleigh_quotients(A, X):
    """Question 4 (3 marks). Return the vector of x.A x / x.x for each column x of X.

    A is symmetric. Use operations on whole arrays, and no Python loop over rows or columns.

    For A = [[2, 0], [0, 4]] and X = [[1, 1], [0, 1]], the result is [2, 3].
    """
    raise NotImplementedError


def eigenpairs(A):
    """Question 5 (6 marks). Return (values, vectors) for a symmetric matrix A.

    Column k of vectors is an eigenvector of length 1 for values[k]. The pairs may come in any
    order, and each vector may have either sign. Use Jacobi's rotations or the QR algorithm, and
    go on until every entry off the diagonal is below 1e-10 in absolute value. The eigenvalues
    of A differ in absolute value, so the QR algorithm needs no shifts.
    """
    raise NotImplementedError


# Question 6 (2 marks). In a comment here, or in a separate file, explain what goes wrong
# without pivoting when A = [[1e-20, 1], [1, 1]].
