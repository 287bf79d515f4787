import numpy as np
import pytest
from scipy import sparse

from grader.errors import SchemeError
from grader.model.values import Opaque, Record
from grader.rules.storage import DenseOrSparse, SparseStorage

n = 400
A = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n)).tocoo()
b = np.ones(n)
EXPECTED = SparseStorage().expect((A, b))


def judge(got):
    return SparseStorage().judge(got, EXPECTED)


def align(got, expected):
    return DenseOrSparse().align(got, expected, 1e-8)


def test_containers_follow_the_expected_ones_and_values_stay():
    first, second, third = align((2 * A.toarray(), 3 * A, b), (A, A.toarray(), b))
    assert sparse.issparse(first)
    assert (first != 2 * A).nnz == 0
    assert type(second) is np.ndarray
    assert np.array_equal(second, 3 * A.toarray())
    assert third is b


@pytest.mark.parametrize("dtype", [int, bool, np.float16, complex])
def test_any_kind_of_number_can_be_made_sparse(dtype):
    assert np.array_equal(align(np.eye(n, dtype=dtype), A).toarray(), np.eye(n))


@pytest.mark.parametrize("got", [None, [[1.0]], b, np.array([["a"]]), (A, A)])
def test_what_is_no_matrix_is_left_to_be_judged(got):
    assert align(got, A) is got
    assert align(got, (A, A, A)) is got


def test_a_vast_sparse_matrix_is_not_filled():
    vast = sparse.coo_matrix((10**9, 10**9))
    assert align(vast, np.eye(3)) is vast


def test_only_the_shape_and_the_count_are_stored():
    assert SparseStorage().expect((A, b)) == {"shape": [n, n], "nonzeros": 3 * n - 2}


def test_a_dense_reference_is_the_schemes_fault():
    with pytest.raises(SchemeError, match="sparse matrix"):
        SparseStorage().expect((A.toarray(), b))


@pytest.mark.parametrize(
    "got",
    [
        A,
        (A, b),
        [sparse.coo_matrix(b), sparse.coo_array(A)],
        Record(A=A, b=b),
        -sparse.triu(A),
        sparse.coo_matrix((np.tile(A.data, 6), (np.tile(A.row, 6), np.tile(A.col, 6)))),
        A.tobsr((8, 8)).tocoo(),
    ],
)
def test_sparse_matrices_pass_whatever_their_values(got):
    assert judge(got).share == 1


def every_entry_stored():
    return sparse.coo_matrix((A.toarray().ravel(), np.indices((n, n)).reshape(2, -1)))


@pytest.mark.parametrize(
    ("got", "words"),
    [
        ((A.toarray(), b), "dense array"),
        (None, "No SciPy sparse matrix"),
        (sparse.eye(n + 1), "(401, 401)"),
        (sparse.coo_matrix((n, n)), "not filled in"),
        (A * 0, "not filled in"),
        (A * np.nan, "not filled in"),
        (every_entry_stored(), "stores 160,000 entries"),
    ],
)
def test_other_results_fail_with_the_reason(got, words):
    verdict = judge(got)
    assert (verdict.share, verdict.doubt) == (0, None)
    assert words in verdict.reason


def test_an_unknown_class_goes_to_a_person():
    assert "CSRMatrix" in judge((Opaque("CSRMatrix"), b)).doubt


def test_running_out_of_memory_or_time_is_explained():
    assert "dense array" in SparseStorage().explain("MemoryError")
    assert "every entry" in SparseStorage().explain("timeout")
    assert SparseStorage().explain("IndexError") is None
