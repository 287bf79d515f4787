"""The detools reference against the brief's printed values and exact solutions."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import hilbert
from support import ROOT, load_reference

DE = load_reference("detools", "DEtools")


def one(x):
    return 1 + 0 * x


def assert_printed(got, printed):
    assert_allclose(got, printed, rtol=0, atol=5.1e-9)


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


def test_q4_printed_values():
    A = DE.AssemblePGmatrixGenDE(3, 4)
    assert_printed(A[0], [3, 1.16666667, 0.66666667])
    assert_printed(A[1:], [[1.83333333, 0.83333333, 0.51666667], [1.33333333, 0.65, 0.42222222]])
    u = np.linalg.solve(A, DE.AssemblePGvector(3, one, 100))
    assert_printed(u, [0.89593831, -2.33651299, 1.55717532])


def test_q5_printed_values():
    b = DE.AssembleFEMvector(4, lambda x: np.sin(np.pi * x))
    assert_printed(b, [0.16332037, 0.23096988, 0.16332037])
    u = np.linalg.solve(DE.AssembleFEMmatrix(4, 6), DE.AssembleFEMvector(4, one))
    assert_printed(u, [0.06028369, 0.07801418, 0.06028369])


def test_q6_printed_values():
    def u0(x):
        return 3 * x * (1 - x) + np.sin(2 * np.pi * x)

    first = [1.05704103, 1.58996228, 1.43107453, 0.75386598, -0.01685095, -0.45771357, -0.39088446]
    last = [0.06769343, 0.12387186, 0.15948201, 0.16960386, 0.15390558, 0.11598558, 0.062117]
    assert_printed(DE.AssembleVector_u0(8, u0), first)
    assert_printed(DE.HeatEqFEM(0.02, 0.5, 16, 8, u0)[[0, -1]], [first, last])


def test_q7_printed_values():
    u = np.linalg.solve(DE.Assemble2dFEMmatrixN6(), DE.Assemble2dFEMvector(6))
    assert_printed(u[:5], [0.01896745, 0.02404602, 0.0208193, 0.01214927, 0.02404602])
    assert_printed(u[5:], [0.02861953, 0.01930415, 0.0208193, 0.01930415, 0.01214927])


@pytest.mark.parametrize("N", [4, 5, 6, 11])
def test_the_triangle_matrix_is_the_block_formula(N):
    def block(m, n):
        if m == n:
            return 4 * np.eye(m) - np.eye(m, k=1) - np.eye(m, k=-1)
        return -np.eye(m, n) * (abs(m - n) == 1)

    sizes = range(N - 2, 0, -1)
    assert_allclose(
        DE.Assemble2dFEMmatrix(N), np.block([[block(m, n) for n in sizes] for m in sizes])
    )


def test_warm_ups():
    assert_allclose(DE.AssemblePGmatrixN2(), hilbert(2))
    assert_allclose(DE.AssemblePGmatrixN3(), hilbert(3))
    assert_allclose(DE.AssemblePGmatrix(7), hilbert(7))
    assert_allclose(DE.AssemblePGvectorN2(one, 2), [1, 1 / 2])
    assert_allclose(DE.AssemblePGvectorN3(np.exp, 4000), [np.e - 1, 1, np.e - 2], rtol=1e-7)


def test_petrov_galerkin_converges_faster_than_any_power():
    x, errors = np.linspace(0, 1, 50), []
    for N in (2, 3, 4, 5, 6):
        u = np.linalg.solve(DE.AssemblePGmatrixGenDE(N, 2), DE.AssemblePGvector(N, one, 10**6))
        approximation = sum(u_j * x**j / j for j, u_j in enumerate(u, 1))
        errors.append(abs(approximation - (1 - np.exp(-2 * x)) / 2).max())
    assert (np.diff(orders(errors)) > 0).all()
    assert errors[-1] < 2e-6


def test_finite_elements_converge_at_order_two():
    errors = []
    for N in (16, 32, 64, 128):
        b = DE.AssembleFEMvector(N, lambda x: (np.pi**2 + 3) * np.sin(np.pi * x))
        u = np.linalg.solve(DE.AssembleFEMmatrix(N, 3), b)
        errors.append(abs(u - np.sin(np.pi * np.arange(1, N) / N)).max())
    assert_allclose(orders(errors), 2, atol=0.02)


def heat_error(N, steps, time=0.1, alpha=0.5):
    u = DE.HeatEqFEM(time / steps, alpha, steps, N, lambda x: np.sin(np.pi * x))[-1]
    return abs(u - np.exp(-alpha * np.pi**2 * time) * np.sin(np.pi * np.arange(1, N) / N)).max()


def test_heat_converges_at_order_one_in_time():
    assert_allclose(orders([heat_error(128, steps) for steps in (8, 16, 32)]), 1, atol=0.05)


def test_heat_converges_at_order_two_in_space():
    errors = [heat_error(N, 4 * N**2, time=0.4) for N in (8, 16, 32)]
    assert_allclose(orders(errors), 2, atol=0.1)


def test_the_triangle_converges_at_order_two():
    # Reflected oddly in the hypotenuse, the problem is a sine series on the unit square.
    m, n = np.meshgrid(np.arange(1, 1500), np.arange(1, 1500))
    m, n = m[(m % 2 == 0) & (n % 2 == 1)], n[(m % 2 == 0) & (n % 2 == 1)]
    coefficients = 16 * m / (np.pi**4 * n * (m**2 - n**2) * (m**2 + n**2))
    exact = 2 * np.sum(coefficients * np.sin(m * np.pi / 4) * np.sin(n * np.pi / 4))
    errors = []
    for N in (8, 16, 32):
        u = np.linalg.solve(DE.Assemble2dFEMmatrix(N), DE.Assemble2dFEMvector(N))
        nodes = [(i, j) for j in range(1, N) for i in range(1, N - j)]
        errors.append(abs(u[nodes.index((N // 4, N // 4))] - exact))
    assert_allclose(orders(errors), 2, atol=0.1)


@pytest.mark.parametrize(("solution", "unfinished"), [("reference", 0), ("student_template", 7)])
def test_the_starters_script_runs_every_question(tmp_path, solution, unfinished):
    shutil.copy(ROOT / "student_template/detools/main.py", tmp_path)
    shutil.copy(ROOT / solution / "detools/DEtools.py", tmp_path)
    variables = {**os.environ, "MPLBACKEND": "agg"}
    printed = subprocess.check_output([sys.executable, "main.py"], cwd=tmp_path, env=variables)
    assert printed.count(b"not written yet") == unfinished
    assert (b"0.06028369" in printed) == (not unfinished)
