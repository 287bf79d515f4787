"""A sparse finite element system for the Helmholtz equation: helmholtz.py.

The brief gives no marks for this part, so these are ours.
"""

import mistakes
from helmholtz import assemble_helmholtz
from hypothesis import strategies as st

from grader import (
    AnyNumbering,
    Assignment,
    DenseOrSparse,
    Example,
    Function,
    Question,
    SparseStorage,
)

d, s, c = 1.43209877, -0.64197531, -0.41049383

scheme = Assignment(
    "A finite element system for the Helmholtz equation",
    Question(
        "Part 1",
        "The matrix and the vector",
        Function(
            assemble_helmholtz,
            marks=16,
            # Small enough for a loop over every pair of nodes.
            N=st.integers(2, 20),
            returns=("A", "b"),
            accept=[DenseOrSparse(), AnyNumbering()],
            any_name=True,
            patience=6,
            examples=[
                Example(2, gives=([[-0.11111111]], [0.26999803])),
                Example(
                    3,
                    gives=(
                        [[d, s, s, c], [s, d, c, s], [s, c, d, s], [c, s, s, d]],
                        [1.72513230, 0.15334285, -0.34843455, -1.05586512],
                    ),
                ),
            ],
            mistakes=[
                mistakes.draft_formula,
                mistakes.draft_formula_last_case,
                mistakes.no_diagonal_terms_in_b,
                mistakes.no_diagonal_neighbours,
                mistakes.rows_wrap_around,
                mistakes.h_from_points,
                mistakes.one_unknown_too_many,
                mistakes.g_at_indices,
                mistakes.k_not_squared,
            ],
        ),
        Function(
            assemble_helmholtz,
            name="sparse storage",
            marks=4,
            # The self-check keeps back the second size.
            N=st.sampled_from([300, 37]),
            judge=SparseStorage(),
            any_name=True,
            patience=6,
        ),
    ),
    file="helmholtz.py",
    total=20,
    symbols={"h": "1/N"},
)
