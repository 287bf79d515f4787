"""Known mistakes. Each docstring is what the student reads."""

import math
from collections.abc import Callable
from typing import Any

import monte_carlo
import numpy as np


def divides_by_n(values: Any) -> Any:
    """The sample standard deviation divides by n - 1. Give np.std the argument ddof=1."""
    return np.mean(values), np.std(values) / np.sqrt(len(values))


def without_length(f: Callable[[Any], Any], a: float, b: float, n: int) -> Any:
    """This is the mean of f. Multiply it, and its error, by the length of the interval."""
    return monte_carlo.mean_and_error(f(np.random.uniform(a, b, n)))


def share_of_cube(d: int, n: int) -> Any:
    """This is the share of the points in the ball. Multiply it by the volume of the cube."""
    return monte_carlo.ball_volume(d, n) / 2**d


def not_squared(sigma: float, tolerance: float) -> int:
    """The interval shrinks as the square root of N, so the ratio must be squared."""
    return math.ceil(1.96 * sigma / tolerance)
