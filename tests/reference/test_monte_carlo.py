import math

import numpy as np
import pytest
import samples
import scipy.stats

from grader.worker.chance import fixed_chance


@pytest.fixture
def book():
    """The names that the reference's notebook defines."""
    names = {}
    with fixed_chance(0):
        for _, cell in samples.folder("monte_carlo").reference_cells():
            exec(cell, names)
        yield names


def test_the_standard_error_is_scipys(book):
    values = np.array([1.0, 4, -2, 8, 3])
    assert book["mean_and_error"](values) == pytest.approx((2.8, scipy.stats.sem(values)))


def test_the_error_falls_as_the_root_of_n_and_is_the_one_reported(book):
    sizes, errors = [25, 250, 2500], []
    for n in sizes:
        estimates, reported = np.transpose([book["integrate"](np.exp, 1, 3, n) for _ in range(300)])
        errors.append(np.sqrt(np.mean((estimates - (math.exp(3) - math.e)) ** 2)))
        assert reported.mean() == pytest.approx(errors[-1], rel=0.15)
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] == pytest.approx(-0.5, abs=0.05)


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_the_balls_have_their_exact_volumes(book, d):
    exact = math.pi ** (d / 2) / math.gamma(d / 2 + 1)
    assert book["ball_volume"](d, 100_000) == pytest.approx(exact, rel=0.03)


def test_the_variables(book):
    assert abs(book["area"] - math.sqrt(math.pi) / 2 * math.erf(2)) < 4 * book["area_error"]
    assert book["samples_needed"] == 98**2
