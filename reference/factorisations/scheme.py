"""Matrix factorisations and eigenvalues: a class, judges, and answers in any order or sign."""

import checks
import mistakes
import numpy as np
from factorisations import back_substitute, eigenpairs, qr, rayleigh_quotients
from hypothesis import strategies as st

from grader import (
    AnyOrder,
    Assignment,
    Example,
    Function,
    Question,
    Scenario,
    UpToSign,
    Written,
    matrices,
)

SOLVERS = "cholesky det eig eigh eigvals eigvalsh inv lstsq matrix_power pinv qr slogdet solve svd"
LIBRARY = [f"numpy.linalg.{name}" for name in SOLVERS.split()]
LIBRARY += ["scipy.linalg", "scipy.sparse.linalg"]

n = st.shared(st.integers(2, 5), key="n")
vector = matrices(n, 1).map(np.ravel)
upper = matrices(n, triangular="upper")
symmetric = matrices(n, symmetric=True)

scheme = Assignment(
    "Matrix factorisations and eigenvalues",
    Question(
        "Q1",
        "Back substitution",
        Function(
            back_substitute,
            marks=4,
            U=upper,
            b=vector,
            examples=[
                Example(np.array([[2.0, 1], [0, 4]]), np.array([4.0, 8]), gives=[1, 2]),
                Example(np.array([[2.0, 1], [0, 0]]), np.array([4.0, 8])),
            ],
            always=[
                {"U": np.array([[0.0, 1], [0, 3]]), "b": np.array([1.0, 2])},
                {"U": np.array([[1.0, 2, 3], [0, 0, 4], [0, 0, 5]]), "b": np.ones(3)},
            ],
            raises=ValueError,
            groups={"invertible matrices": (0.75, lambda U: U.diagonal().all())},
            forbid=LIBRARY,
            mistakes=[mistakes.adds_known_terms],
        ),
    ),
    Question(
        "Q2",
        "LU with partial pivoting",
        Scenario(
            checks.lu_factors,
            marks=4,
            A=matrices(n),
            judge=checks.is_pivoted_lu,
            forbid=LIBRARY,
            mistakes=[mistakes.TransposedP],
        ),
        Scenario(
            checks.lu_solve,
            marks=4,
            A=matrices(n),
            b=vector,
            c=vector,
            forbid=LIBRARY,
            mistakes=[mistakes.UnpermutedB],
        ),
        Scenario(
            checks.lu_determinant,
            marks=2,
            A=matrices(n),
            forbid=LIBRARY,
            mistakes=[mistakes.UnsignedDeterminant],
        ),
    ),
    Question(
        "Q3",
        "QR",
        Function(
            qr,
            marks=5,
            A=matrices(st.integers(4, 6), st.integers(1, 4)),
            judge=checks.is_qr,
            forbid=LIBRARY,
        ),
    ),
    Question(
        "Q4",
        "Rayleigh quotients",
        Function(
            rayleigh_quotients,
            marks=3,
            A=symmetric,
            X=matrices(n, st.integers(2, 12)).filter(lambda X: X.any(axis=0).all()),
            examples=[Example(np.diag([2.0, 4]), np.array([[1.0, 1], [0, 1]]), gives=[2, 3])],
            vectorised=True,
            mistakes=[mistakes.undivided],
        ),
    ),
    Question(
        "Q5",
        "Eigenvalues and eigenvectors",
        Function(
            eigenpairs,
            marks=6,
            A=symmetric,
            returns=["values", "vectors"],
            accept=[AnyOrder(), UpToSign()],
            forbid=LIBRARY,
            # The QR algorithm without shifts may take hundreds of steps.
            patience=3,
        ),
    ),
    Question("Q6", "Why pivot?", Written("Q6 pivoting", marks=2)),
    file="factorisations.py",
    total=30,
)
