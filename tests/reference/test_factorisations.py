import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from support import load_reference

reference = load_reference("factorisations", "factorisations")
each_size = pytest.mark.parametrize("n", [1, 2, 5, 10])


def normal(*shape):
    return np.random.default_rng(shape).normal(size=shape)


@each_size
def test_lu_agrees_with_scipy(n):
    A, b = normal(n, n), normal(n)
    lu, (P, L, U) = reference.LU(A), scipy.linalg.lu(A)
    assert_allclose(lu.factors(), (P.T, L, U), atol=1e-12)
    assert_allclose(lu.solve(b), scipy.linalg.solve(A, b))
    assert_allclose(lu.determinant(), scipy.linalg.det(A))
    assert_allclose(reference.back_substitute(U, b), scipy.linalg.solve_triangular(U, b))


def test_pivoting_rescues_the_matrix_of_question_6():
    assert_allclose(reference.LU(np.array([[1e-20, 1], [1, 1]])).solve(np.array([1, 2])), [1, 1])


@each_size
def test_qr_is_scipys_up_to_signs(n):
    A = normal(n + 2, n)
    Q, R = scipy.linalg.qr(A, mode="economic")
    signs = np.sign(R.diagonal())
    for got, expected in zip(reference.qr(A), (Q * signs, signs[:, None] * R), strict=True):
        assert_allclose(got, expected, atol=1e-12)


@each_size
def test_the_second_difference_matrix_has_its_exact_eigenpairs(n):
    A, k = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1), np.arange(1, n + 1)
    exact = 2 - 2 * np.cos(k * np.pi / (n + 1))
    sines = np.sqrt(2 / (n + 1)) * np.sin(np.outer(k, k) * np.pi / (n + 1))
    values, vectors = reference.eigenpairs(A)
    assert_allclose(np.sort(values), exact)
    assert_allclose(abs(sines.T @ vectors[:, values.argsort()]), np.eye(n), atol=1e-12)
    assert_allclose(reference.rayleigh_quotients(A, sines * k), exact)
