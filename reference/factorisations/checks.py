"""Judges and scenarios. Students get these with the self-check."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def close(a: Array, b: Array) -> bool:
    return np.allclose(a, b, rtol=0, atol=1e-7 * max(1, np.abs(b).max()))


def lu_factors(code: Any, A: Array) -> Any:
    return code.LU(A).factors()


def is_pivoted_lu(result: Any, A: Array) -> None:
    P, L, U = map(np.asarray, result)
    assert P.shape == L.shape == U.shape == A.shape, "P, L and U must have the shape of A."
    assert np.isin(P, (0, 1)).all() and close(P @ P.T, np.eye(len(A))), (
        "P is not a permutation matrix."
    )
    assert close(np.triu(L), np.eye(len(A))), "L is not lower triangular with a diagonal of ones."
    assert close(U, np.triu(U)), "U is not upper triangular."
    assert close(L @ U, P @ A), "L U is not P A."
    assert abs(L).max() < 1 + 1e-7, "An entry of L exceeds 1 in size: a pivot was not the largest."


def lu_solve(code: Any, A: Array, b: Array, c: Array) -> Any:
    lu = code.LU(A)
    return lu.solve(b), lu.solve(c)


def lu_determinant(code: Any, A: Array) -> Any:
    return code.LU(A).determinant()


def is_qr(result: Any, A: Array) -> None:
    Q, R = map(np.asarray, result)
    n = A.shape[1]
    assert Q.shape == A.shape and R.shape == (n, n), "Q must be m by n, and R must be n by n."
    assert close(Q.T @ Q, np.eye(n)), "The columns of Q are not orthonormal."
    assert close(R, np.triu(R)), "R is not upper triangular."
    assert close(Q @ R, A), "Q R is not A."
