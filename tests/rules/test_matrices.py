"""What the matrices strategy promises of everything that it draws."""

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, find, given, seed, settings
from hypothesis import strategies as st

from grader import SchemeError, matrices

SIZES = st.integers(1, 7)
QUIETLY = settings(database=None, deadline=None, suppress_health_check=list(HealthCheck))


def drawn(strategy, count=20):
    found = []

    @seed(0)
    @settings(QUIETLY, max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(A):
        found.append(A)

    collect()
    return found


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"columns": SIZES, "complex": True},
        {"symmetric": True},
        {"symmetric": True, "complex": True},
        {"positive_definite": True},
        {"positive_definite": True, "complex": True, "diagonally_dominant": True},
        {"diagonally_dominant": True},
        {"triangular": "upper", "columns": SIZES},
        {"triangular": "lower", "columns": SIZES, "rank_deficient": True},
        {"rank_deficient": True, "columns": SIZES, "complex": True},
        {"rank_deficient": True, "symmetric": True},
        {"rank": 1, "columns": SIZES},
    ],
    ids=lambda options: " ".join(options),
)
def test_every_matrix_has_the_properties_asked_for(options):
    large = matrices(25, **options | ({"columns": 20} if "columns" in options else {}))
    for A in drawn(matrices(SIZES, **options)) + drawn(large, 2):
        assert A.dtype == (complex if "complex" in options else float)
        assert np.array_equal(A, A.round(1))
        assert "columns" in options or A.shape[0] == A.shape[1]
        rank = options.get("rank", min(A.shape) - ("rank_deficient" in options))
        assert np.linalg.matrix_rank(A) == rank
        sizes = np.linalg.svd(A, compute_uv=False)
        assert not rank or sizes[0] / sizes[rank - 1] <= 10 * rank
        if "symmetric" in options or "positive_definite" in options:
            assert np.array_equal(A, A.conj().T)
            values = np.linalg.eigvalsh(A)
            assert (np.diff(np.sort(abs(values))) >= sizes[0] / (10 * len(A))).all()
            assert "positive_definite" not in options or values.min() > 0
        if "triangular" in options:
            assert np.array_equal(A, np.triu(A) if options["triangular"] == "upper" else np.tril(A))
        if "diagonally_dominant" in options:
            assert all((2 * abs(A.diagonal()) > abs(A).sum(axis)).all() for axis in (0, 1))


@pytest.mark.parametrize("options", [{}, {"symmetric": True}])
def test_zero_pivots_and_negative_entries_come_now_and_then(options):
    found = drawn(matrices(st.integers(3, 5), **options), 50)
    assert 2 <= sum(A[0, 0] == 0 for A in found) <= 25
    assert sum(A.all() for A in found) >= 10
    assert sum((A < 0).any() for A in found) >= 40
    assert len({A.tobytes() for A in found}) >= 25


def test_it_shrinks_to_a_small_matrix():
    strategy = matrices(st.integers(2, 9))
    quickly = settings(QUIETLY, derandomize=True, phases=[Phase.generate, Phase.shrink])
    assert find(strategy, lambda A: A[0, 0] == 0, settings=quickly).shape == (2, 2)


def test_its_repr_shows_what_was_asked_for_and_no_address():
    def text(**options):
        return repr(matrices(st.shared(st.integers(2, 5), key="n"), **options))

    assert text() == text() != text(symmetric=True)
    assert "0x" not in text()
    assert "max_value=5" in text()


@pytest.mark.parametrize(
    ("sizes", "options", "fix"),
    [
        ((3, 4), {"symmetric": True}, "one size only"),
        ((3,), {"symmetric": True, "triangular": "upper"}, "remove one"),
        ((3,), {"positive_definite": True, "rank_deficient": True}, "remove one"),
        ((3,), {"triangular": "left"}, '"upper" or "lower"'),
        ((3,), {"symmetric": "no"}, "True or False"),
        ((0,), {}, "whole number of at least 1"),
        (((3, 4),), {}, "whole number of at least 1"),
        ((st.just(0),), {}, "whole number of at least 1"),
        ((3, 5), {"rank": 4}, "smaller rank"),
    ],
)
def test_contradictions_and_bad_sizes_are_refused(sizes, options, fix):
    with pytest.raises(SchemeError, match=fix):
        drawn(matrices(*sizes, **options), 1)
