"""Known mistakes. Each docstring is what the student reads."""

from typing import Any

import factorisations
import numpy as np
from factorisations import Array


def adds_known_terms(U: Array, b: Array) -> Array:
    """The terms with the entries of x that you already know are added. Subtract them from b[i]."""
    return factorisations.back_substitute(2 * np.diag(U.diagonal()) - U, b)


class TransposedP(factorisations.LU):
    """Your factors satisfy A = P L U, but the brief asks for P A = L U. Transpose P."""

    def factors(self) -> tuple[Array, Array, Array]:
        P, L, U = super().factors()
        return P.T, L, U


class UnpermutedB(factorisations.LU):
    """The rows of A were exchanged, but those of b were not. Solve L y = P b."""

    def solve(self, b: Array) -> Array:
        return super().solve(self.P.T @ b)


class UnsignedDeterminant(factorisations.LU):
    """Each exchange of two rows changes the sign of the determinant."""

    def determinant(self) -> float:
        return self.sign * super().determinant()


def undivided(A: Array, X: Array) -> Any:
    """The columns of X need not have length 1. Divide each x.A x by x.x."""
    return (X * (A @ X)).sum(axis=0)
