"""Known mistakes. Each docstring is what the student reads."""

import factorisations
import numpy as np


def adds_known_terms(U, b):
    """The terms with the entries of x that you already know are added. Subtract them from b[i]."""
    return factorisations.back_substitute(2 * np.diag(U.diagonal()) - U, b)


class TransposedP(factorisations.LU):
    """Your factors satisfy A = P L U, but the brief asks for P A = L U. Transpose P."""

    def factors(self):
        P, L, U = super().factors()
        return P.T, L, U


class UnpermutedB(factorisations.LU):
    """The rows of A were exchanged, but those of b were not. Solve L y = P b."""

    def solve(self, b):
        return super().solve(self.P.T @ b)


class UnsignedDeterminant(factorisations.LU):
    """Each exchange of two rows changes the sign of the determinant."""

    def determinant(self):
        return self.sign * super().determinant()


def undivided(A, X):
    """The columns of X need not have length 1. Divide each x.A x by x.x."""
    return (X * (A @ X)).sum(axis=0)
