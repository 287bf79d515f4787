"""Monte Carlo integration: a notebook with random results and variables."""

import checks
import mistakes
import numpy as np
from hypothesis import strategies as st
from monte_carlo import ball_volume, integrate, mean_and_error

from grader import Assignment, Example, Function, Question, Variable, Written, functions_on, numbers

samples = st.integers(500, 2000)

scheme = Assignment(
    "Monte Carlo integration",
    Question(
        "Q1",
        "The mean and its error",
        Function(
            mean_and_error,
            marks=3,
            values=st.lists(numbers(-9, 9), min_size=2, max_size=8, unique=True).map(np.array),
            returns={"mean": 1, "error": 2},
            examples=[Example(np.array([1.0, 3.0]), gives=(2, 1))],
            mistakes=[mistakes.divides_by_n],
        ),
    ),
    Question(
        "Q2",
        "An integral",
        Function(
            integrate,
            marks=5,
            f=functions_on(-1, 3, smooth=True),
            a=numbers(-1, 0.5),
            b=numbers(2, 3),
            n=samples,
            returns={"estimate": 2, "error": 1},
            random=True,
            evaluations={"f": lambda n: n},
            forbid=["scipy.integrate"],
            mistakes=[mistakes.without_length],
        ),
    ),
    Question(
        "Q3",
        "The volume of a ball",
        Function(
            ball_volume,
            marks=4,
            d=st.integers(2, 5),
            n=samples,
            random=True,
            vectorised=True,
            mistakes=[mistakes.share_of_cube],
        ),
    ),
    Question(
        "Q4",
        "Using it",
        Variable(
            "area",
            marks=3,
            upper=numbers(0.5, 3),
            n=samples,
            random=True,
            forbid=["scipy.integrate"],
        ),
        Variable(
            "samples_needed",
            marks=3,
            sigma=numbers(0.5, 3),
            tolerance=numbers(0.01, 0.2),
            judge=checks.is_least_enough,
            mistakes=[mistakes.not_squared],
        ),
    ),
    Question("Q5", "Many dimensions", Written("Q5 dimensions", marks=2)),
    file="monte_carlo.ipynb",
    total=20,
)
