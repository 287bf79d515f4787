import copy
from itertools import permutations

import numpy as np
import pytest
from scipy import sparse
from support import load_reference

from grader.model.values import Opaque
from grader.rules.base import rule_from_json
from grader.rules.numbering import AnyNumbering

RTOL = 1e-8
grid_system = load_reference("helmholtz", "helmholtz").assemble_helmholtz


def align(got, expected):
    return AnyNumbering().align(got, expected, RTOL)


def shuffled(A, b, seed=0):
    order = np.random.default_rng(seed).permutation(len(b))
    return sparse.csr_matrix(A)[order][:, order].tocoo(), b[order]


def dense(value):
    return value.toarray() if sparse.issparse(value) else np.asarray(value)


def wrong(got, expected):
    """The places of the wrong entries."""
    got, expected = dense(got), dense(expected)
    return np.argwhere(~(abs(got - expected) <= RTOL * abs(expected).max())).tolist()


def is_right(got, expected):
    return not any(map(wrong, align(got, expected), expected))


def cycles(*lengths):
    steps = [np.roll(np.eye(length), 1, axis=0) for length in lengths]
    return sparse.block_diag([step + step.T for step in steps]).tocsr()


@pytest.mark.parametrize("N", [2, 3, 4, 5, 9, 20])
def test_a_shuffled_system_with_rounding_errors_is_right(N):
    A, b = expected = grid_system(N)
    noise = np.random.default_rng(N).normal
    noisy = A.copy()
    noisy.data += noise(0, 1e-12, A.nnz)
    for seed in range(4):
        assert is_right(shuffled(noisy, b + noise(0, 1e-12, len(b)), seed), expected)


def test_a_large_system_is_never_made_dense(monkeypatch):
    A, b = grid_system(80)
    for kind in sparse.coo_matrix, sparse.csr_matrix, sparse.csc_matrix:
        monkeypatch.setattr(kind, "toarray", None)
    got_A, got_b = align(shuffled(A, b), (A, b))
    assert (got_A != A).nnz == 0
    assert np.array_equal(got_b, b)


@pytest.mark.parametrize(
    "A",
    [
        cycles(6, 3, 3, 4, 4, 8),
        sparse.kron(sparse.eye(60), [[2, -1], [-1, 2]]),
        np.eye(200),
        np.ones((12, 12)),
        np.triu(np.ones((9, 9))),
        grid_system(7)[0] * (1 + 2j),
    ],
    ids=["regular", "blocks", "diagonal", "full", "unsymmetric", "complex"],
)
def test_symmetric_matrices_are_matched_with_no_help_from_the_vector(A):
    b = np.ones(A.shape[0])
    for seed in range(3):
        assert is_right(shuffled(A, b, seed), (A, b))


def test_graphs_that_look_alike_at_every_node_are_told_apart():
    b = np.ones(12)
    assert not is_right((cycles(6, 6), b), (cycles(12), b))


def test_it_agrees_with_trying_every_order():
    random = np.random.default_rng(1)
    orders = [list(order) for order in permutations(range(5))]
    outcomes = set()
    for seed in range(60):
        A, b = random.integers(0, 2, (5, 5)), random.integers(1, 3, 5)
        A = A | A.T if seed % 2 else A
        got_A, got_b = shuffled(A, b, seed)
        got_A, got_b = got_A.toarray(), random.permutation(got_b)
        possible = any((got_A[p][:, p] == A).all() and (got_b[p] == b).all() for p in orders)
        aligned_A, aligned_b = align((got_A, got_b), (A, b))
        assert not wrong(aligned_A, A)
        assert (not wrong(aligned_b, b)) == possible
        outcomes.add(possible)
    assert outcomes == {True, False}


@pytest.mark.parametrize("N", [3, 4, 8])
def test_a_vector_numbered_otherwise_is_wrong_and_the_matrix_stays_right(N):
    A, b = grid_system(N)
    snake = b.reshape(N - 1, N - 1).copy()
    snake[1::2] = snake[1::2, ::-1]
    got_A, got_b = align(shuffled(A, snake.ravel()), (A, b))
    assert not wrong(got_A, A)
    assert wrong(got_b, b)


@pytest.mark.parametrize("slip", [1e-5, np.nan, np.inf])
def test_only_the_wrong_entries_are_wrong_afterwards(slip):
    A, b = grid_system(7)
    bad_A, bad_b = A.toarray(), b.copy()
    bad_A[8, 9] += slip
    bad_b[3] += slip
    for got, errors in [
        ((bad_A, b), [[[8, 9]], []]),
        ((A, bad_b), [[], [[3]]]),
        ((bad_A, bad_b), [[[8, 9]], [[3]]]),
    ]:
        assert list(map(wrong, align(shuffled(*got), (A, b)), (A, b))) == errors


@pytest.mark.parametrize("N", [3, 6])
@pytest.mark.parametrize(("of_A", "of_b"), [(1, -1), (1, 9), (-1, 1), (36, -0.5)])
def test_constant_factors_stay_recognisable(N, of_A, of_b):
    A, b = grid_system(N)
    for seed in range(3):
        assert not any(
            map(wrong, align(shuffled(of_A * A, of_b * b, seed), (A, b)), (of_A * A, of_b * b))
        )


@pytest.mark.parametrize("mistake", ["wraps around", "five points", "upper half"])
def test_a_wrong_pattern_is_laid_over_the_right_one(mistake):
    A, b = grid_system(9)
    bad = A.toarray()
    if mistake == "wraps around":
        bad[np.arange(63), np.arange(1, 64)] = bad[np.arange(1, 64), np.arange(63)] = A[0, 1]
    elif mistake == "five points":
        bad[bad == A[0, 9]] = 0
    else:
        bad = np.triu(bad)
    got_A, got_b = align(shuffled(bad, b), (A, b))
    assert not wrong(got_b, b)
    assert not wrong(got_A, bad)


@pytest.mark.parametrize(
    "hopeless",
    [None, "A", np.zeros((25, 25)), np.eye(25), np.full((25, 25), np.nan), sparse.eye(36)],
)
def test_a_right_vector_is_found_beside_a_hopeless_matrix(hopeless):
    A, b = grid_system(6)
    assert not wrong(align((hopeless, shuffled(A, b)[1]), (A, b))[1], b)


@pytest.mark.parametrize("hopeless", [None, np.zeros(25), np.ones(36), [[1], [1, 2]]])
def test_a_right_matrix_is_found_beside_a_hopeless_vector(hopeless):
    A, b = grid_system(6)
    assert not wrong(align((shuffled(A, b)[0], hopeless), (A, b))[0], A)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    ("as_A", "as_b"),
    [
        (np.array, lambda b: b[:, None]),
        (np.matrix, np.matrix),
        (np.ndarray.tolist, np.ndarray.tolist),
        (list, lambda b: b[:, None].tolist()),
        (sparse.coo_matrix, lambda b: sparse.coo_matrix(b[:, None])),
        (sparse.coo_array, lambda b: (tuple(b),)),
    ],
)
def test_containers_are_kept_and_left_unchanged(as_A, as_b):
    A, b = grid_system(5)
    mixed_A, mixed_b = shuffled(A, b)
    got = [as_A(mixed_A.toarray()), as_b(mixed_b)]
    before = copy.deepcopy(got)
    aligned = align(got, (A, b))
    assert type(aligned) is list
    for after, given, kept, expected in zip(aligned, got, before, (A, b), strict=True):
        assert type(after) is type(given)
        assert np.shape(after) == np.shape(given)
        assert np.array_equal(dense(after).ravel(), dense(expected).ravel())
        assert np.array_equal(dense(given), dense(kept))


def test_duplicates_are_summed_and_stored_zeros_ignored():
    A, b = grid_system(5)
    mixed, mixed_b = shuffled(A, b)
    rows, columns = np.r_[mixed.row, mixed.row, range(16)], np.r_[mixed.col, mixed.col, [0] * 16]
    halves = sparse.coo_matrix((np.r_[mixed.data, mixed.data, [0] * 16] / 2, (rows, columns)))
    assert is_right((halves, mixed_b), (A, b))
    assert halves.nnz == len(rows)


@pytest.mark.parametrize(
    "got",
    [None, 3, "ab", (), (1, 2, 3), (Opaque("Mat"), None), (sparse.coo_matrix((10**9, 10**9)), 0)],
)
def test_nonsense_comes_back_as_it_is(got):
    assert align(got, grid_system(4)) is got


def test_a_reference_that_returns_no_system_is_the_schemes_fault():
    assert "square matrix and a vector" in AnyNumbering().applies_to_nothing([np.eye(4)])
    assert AnyNumbering().applies_to_nothing([grid_system(3)]) is None


def test_the_rule_survives_storage():
    assert rule_from_json(AnyNumbering().to_json()) == AnyNumbering()
