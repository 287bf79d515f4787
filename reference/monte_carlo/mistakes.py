"""Known mistakes. Each docstring is what the student reads."""

import math

import monte_carlo
import numpy as np


def divides_by_n(values):
    """The sample standard deviation divides by n - 1. Give np.std the argument ddof=1."""
    return np.mean(values), np.std(values) / np.sqrt(len(values))


def without_length(f, a, b, n):
    """This is the mean of f. Multiply it, and its error, by the length of the interval."""
    return monte_carlo.mean_and_error(f(np.random.uniform(a, b, n)))


def share_of_cube(d, n):
    """This is the share of the points in the ball. Multiply it by the volume of the cube."""
    return monte_carlo.ball_volume(d, n) / 2**d


def not_squared(sigma, tolerance):
    """The interval shrinks as the square root of N, so the ratio must be squared."""
    return math.ceil(1.96 * sigma / tolerance)
