"""The rope lab's model solution against exact solutions, SciPy and known values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from support import load_reference

from grader.rules.printed import printed_numbers
from grader.worker.figures import watch_figures

lab = load_reference("rope_bvp", "rope_bvp")
UNEVEN = np.array([-1.0, -0.8, 0.1, 0.5, 0.6, 1.4, 2.0])


def exact_rope(x, uleft=1.0, uright=1.5, kappa=0.05, rhog=0.4):
    """u = rhog x / kappa + c log(1 + kappa x) + d, on the interval that x spans."""
    line, log = rhog * (x - x[0]) / kappa, np.log((1 + kappa * x) / (1 + kappa * x[0]))
    return uleft + line + (uright - uleft - line[-1]) * log / log[-1]


def plotted(exercise, *args):
    with watch_figures() as figures:
        exercise(*args)
    return [(line.x, line.y) for figure in figures for line in figure.axes[0].lines]


def printed(capsys):
    return [number.value for number in printed_numbers(capsys.readouterr().out)]


def test_six_points_give_the_known_heights():
    for x, u in (lab.rope_bvp_six_points(), lab.rope_bvp(), *plotted(lab.exercise1)):
        assert_allclose(x, range(6))
        assert_allclose(u, [1, 0.36361822, 0.12892862, 0.26022522, 0.72636026, 1.5], atol=1e-8)


def test_differences_converge_at_second_order():
    data = (-1.0, 2.0, 0.75, -0.4)
    solutions = [lab.rope_bvp(n, *data) for n in (21, 41, 81)]
    errors = np.array([np.abs(u - exact_rope(x, *data)).max() for x, u in solutions])
    assert_allclose(errors[:-1] / errors[1:], 4, rtol=0.02)
    assert [len(x) for x, _ in plotted(lab.exercise2)] == [11, 121]


def test_each_basis_function_is_one_at_its_own_node_only():
    assert_allclose([lab.phi(i, UNEVEN, UNEVEN) for i in range(7)], np.eye(7), atol=1e-14)
    assert lab.phi(1, UNEVEN, -0.8).tolist() == [1]


def test_finite_element_functions_are_the_quadratics_through_each_element():
    cn = np.random.default_rng(0).normal(size=7)
    for first in (0, 2, 4):
        nodes = slice(first, first + 3)
        quadratic = np.polynomial.Polynomial.fit(UNEVEN[nodes], cn[nodes], 2)
        xs = np.linspace(UNEVEN[first], UNEVEN[first + 2], 9)[1:-1]
        assert_allclose(lab.fem_value(cn, UNEVEN, xs), quadratic(xs), atol=1e-12)
        assert_allclose(lab.femp_value(cn, UNEVEN, xs), quadratic.deriv()(xs), atol=1e-12)


def test_the_plots_of_exercises_3_to_5_follow_the_formulas():
    (x, phi0), (_, phi1), (_, phi2) = plotted(lab.exercise3)
    assert_allclose(x, np.linspace(2, 8, 101))
    assert_allclose(phi0, (x < 4) * (x - 3) * (x - 4) / 2, atol=1e-14)
    assert_allclose(phi1, np.maximum(1 - (x - 3) ** 2, 0), atol=1e-14)
    far = abs(x - 4)
    assert_allclose(phi2, (far < 2) * (far - 1) * (far - 2) / 2, atol=1e-14)
    assert_allclose(plotted(lab.exercise4)[1][1], (x < 4) * -2 * (x - 3), atol=1e-14)
    (_, y), (_, slope) = plotted(lab.exercise5)
    assert_allclose(y[[0, 50, 100]], [1, 0.23631118, 1.5])
    assert_allclose(slope[50], (0.23352226 - 0.42029673) / 2)


@pytest.mark.parametrize("nq", [1, 2, 3, 4])
def test_gauss_quad_is_exact_up_to_its_degree_and_no_further(nq):
    def error(power):
        exact = (2 ** (power + 1) - (-1) ** (power + 1)) / (power + 1)
        return abs(lab.gauss_quad(lambda x: x**power, UNEVEN, nq) - exact)

    assert error(2 * nq - 1) < 1e-12 < 1e-7 < error(2 * nq)


def test_humps_has_its_known_peak_and_integral(capsys):
    assert lab.humps(0.3) == pytest.approx(96.5)
    exact = quad(lab.humps, 0, 2)[0]
    assert lab.humps_anti(2) - lab.humps_anti(0) == pytest.approx(exact, rel=1e-10)
    lab.exercise6()
    table = np.reshape(printed(capsys), (25, 3))
    assert_allclose(table[0], [2, 1, abs(2 * 16 - exact)], rtol=1e-6)
    assert_allclose(table[-1], [32, 16, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("interval", "values"),
    [((2, 8), [49 / 30, 1 / 30, 4 / 15]), ((0, 5), [53 / 30, 1 / 30, 2 / 9])],
)
def test_exercise_7_on_the_stated_and_on_the_quoted_interval(interval, values, capsys, monkeypatch):
    monkeypatch.setattr(lab, "XN", np.linspace(*interval, 7))
    lab.exercise7()
    assert_allclose(printed(capsys), values, atol=1e-8)


def test_the_finite_element_rope_has_the_known_coefficients_and_converges():
    known = [1, 0.2447073, -0.13801975, -0.17839992, 0.09652893, 0.66311142, 1.5]
    ((x, coarse),), ((_, fine),) = plotted(lab.exercise8), plotted(lab.exercise8, 13)
    assert_allclose(coarse, lab.fem_value(known, np.linspace(2, 8, 7), x), atol=1e-7)
    errors = [np.abs(y - exact_rope(x)).max() for y in (coarse, fine)]
    assert errors[0] / errors[1] == pytest.approx(8, rel=0.1)


def test_the_second_problem_has_the_known_errors(capsys):
    errors = [lab.exercise10(nn) for nn in (3, 5, 9, 17)]
    assert_allclose(errors, [6.685e-3, 9.765e-4, 1.190e-4, 1.386e-5], rtol=5e-4)
    (_, ys), (_, exact) = plotted(lab.exercise9)
    assert_allclose([np.abs(ys - exact).max(), *printed(capsys)], errors[2], rtol=1e-6)
