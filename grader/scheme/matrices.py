"""Matrices for a scheme to draw: short to print, and well conditioned."""

from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

import numpy as np
from hypothesis import strategies as st
from numpy.random import RandomState
from numpy.typing import NDArray

from ..errors import SchemeError

Size = int | st.SearchStrategy[int]
Matrix = NDArray[Any]

CONDITION = 10
"""Times the rank, this bounds the largest singular value over the smallest that is not zero."""
SEPARATION = 0.25
"""Over the rank, this is the least gap between singular values, as a share of the largest."""
_LAST_RESORT = 150
_PATTERNS = ("full", "full", "full", "some zeros", "zero pivot")
_CONTRADICTIONS = {
    ("symmetric", "triangular"): "only a diagonal matrix is both",
    ("positive_definite", "triangular"): "a positive definite matrix is symmetric",
    ("positive_definite", "rank_deficient"): "a positive definite matrix has full rank",
    ("positive_definite", "rank"): "a positive definite matrix has full rank",
    ("diagonally_dominant", "rank_deficient"): "a diagonally dominant matrix has full rank",
    ("diagonally_dominant", "rank"): "a diagonally dominant matrix has full rank",
    ("rank_deficient", "rank"): "each sets the rank",
}


@dataclass(frozen=True)
class _Options:
    symmetric: bool
    positive_definite: bool
    diagonally_dominant: bool
    triangular: str | None
    complex: bool
    rank_deficient: bool


def matrices(
    rows: Size,
    columns: Size | None = None,
    *,
    symmetric: bool = False,
    positive_definite: bool = False,
    diagonally_dominant: bool = False,
    triangular: Literal["upper", "lower"] | bool | None = None,
    complex: bool = False,
    rank_deficient: bool = False,
    rank: Size | None = None,
) -> st.SearchStrategy[Matrix]:
    """Well conditioned matrices whose entries have one decimal. They shrink to small ones.

    Without ``columns`` they are square. A size may be a strategy. ``symmetric`` means Hermitian
    if ``complex``, and keeps the eigenvalues apart. ``triangular`` is "upper" (or True) or
    "lower". ``rank_deficient`` makes the rank one less than full, and ``rank`` sets any other.

    For at least as many rows as columns, use ranges that meet. For a right-hand side that fits,
    share the size:

    >>> from hypothesis import strategies as st
    >>> def residual(A, b):
    ...     return b - A.sum(axis=1)
    >>> m = st.shared(st.integers(4, 7), key="m")
    >>> A = grader.matrices(m, st.integers(2, 4))
    >>> b = grader.matrices(m, 1).map(lambda column: column[:, 0])
    >>> item = grader.Function(residual, marks=2, A=A, b=b)
    """
    flags = {
        "symmetric": symmetric,
        "positive_definite": positive_definite,
        "diagonally_dominant": diagonally_dominant,
        "complex": complex,
        "rank_deficient": rank_deficient,
    }
    for name, value in flags.items():
        if not isinstance(value, bool):
            raise SchemeError(f"matrices has {name}={value!r}: give True or False.")
    if triangular not in (None, False, True, "upper", "lower"):
        raise SchemeError(f'matrices has triangular={triangular!r}: give "upper" or "lower".')
    asked = {**flags, "triangular": bool(triangular), "rank": rank is not None}
    for (one, other), why in _CONTRADICTIONS.items():
        if asked[one] and asked[other]:
            raise SchemeError(f"matrices has {one}= and {other}=, but {why}: remove one.")
    for name in ("symmetric", "positive_definite", "diagonally_dominant"):
        if asked[name] and columns not in (None, rows):
            raise SchemeError(f"matrices with {name}=True are square: give one size only.")
        columns = None if asked[name] else columns
    _require_sizes(rows, columns, rank)
    side = "upper" if triangular is True else triangular or None
    options = _Options(**flags | {"symmetric": symmetric or positive_definite}, triangular=side)
    return _matrices(rows, columns, rank, options)


@st.composite
def _matrices(
    draw: st.DrawFn, rows: Size, columns: Size | None, rank: Size | None, options: _Options
) -> Matrix:
    sizes: list[Any] = [
        draw(size) if isinstance(size, st.SearchStrategy) else size
        for size in (rows, columns, rank)
    ]
    _require_sizes(*sizes)
    shape = int(sizes[0]), int(sizes[1] or sizes[0])
    due = min(shape) - options.rank_deficient if rank is None else int(sizes[2])
    # The pattern is drawn apart from the entries, so that a zero pivot survives shrinking.
    pattern = draw(st.sampled_from(_PATTERNS))
    # Unlike NumPy's newer generators, this one gives the same numbers in every release.
    random = RandomState([draw(st.integers(0, 2**24)), *shape])
    for attempt in count():
        matrix = _candidate(random, shape, due, options, pattern, attempt)
        if _is_suitable(matrix, due, options, needs_gaps=options.symmetric or due <= 8):
            break
    return matrix


def _require_sizes(rows: Any, columns: Any, rank: Any) -> None:
    known = {}
    for name, size, least in (("rows", rows, 1), ("columns", columns, 1), ("rank", rank, 0)):
        if isinstance(size, st.SearchStrategy) or (size is None and name != "rows"):
            continue
        if isinstance(size, bool) or not isinstance(size, int | np.integer) or size < least:
            raise SchemeError(
                f"matrices has {name}={size!r}: give a whole number of at least {least}, or a "
                "strategy such as st.integers(2, 6)."
            )
        known[name] = size
    if known.get("rank", 0) > min(known.values(), default=0):
        raise SchemeError(f"matrices has rank={rank}, above its size: give a smaller rank.")


def _candidate(
    random: RandomState,
    shape: tuple[int, int],
    rank: int,
    options: _Options,
    pattern: str,
    attempt: int,
) -> Matrix:
    """Later attempts have a heavier and evenly spread diagonal, so that one of them must do."""
    if not rank:
        return np.zeros(shape, complex if options.complex else float)
    is_deficient = rank < min(shape)
    size = (rank, rank) if is_deficient and not options.triangular else shape
    size = size[::-1] if options.triangular == "lower" else size
    matrix = random.randint(-99, 100, size) / 10
    if options.complex:
        matrix = matrix + 1j * random.randint(-99, 100, size) / 10
    if pattern == "some zeros":
        matrix[random.random_sample(size) < 0.3] = 0
    if options.symmetric:
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).conj().T + np.diag(matrix.diagonal().real)
    is_heavy = options.positive_definite or options.diagonally_dominant
    steps = attempt % _LAST_RESORT - (0 if is_heavy else 4 if options.triangular else 12)
    if steps >= 0:
        n = min(size)
        spread = 1 + 2 * (random.permutation(n) + random.uniform(-0.2, 0.2, n)) / n
        signs = 1 if options.positive_definite else random.choice([1, -1], n)
        weights = signs * spread * random.uniform(3, 6) * 1.1**steps
        matrix[range(n), range(n)] = (
            weights + 1j * matrix.diagonal().imag if options.complex else weights
        )
        if not (options.symmetric or options.triangular or is_heavy):
            random.shuffle(matrix)
    if pattern == "zero pivot" and not (is_heavy or options.triangular) and min(size) > 1:
        # Elimination without a row exchange meets an exact zero at this step.
        step = random.randint(min(size) - 1) * random.randint(2)
        if attempt < 40:
            matrix[step, : step + 1] = 0
            matrix[: step + 1, step] *= not options.symmetric
    # Sums of halves are exact, so a rank-deficient matrix is exactly singular.
    matrix = np.round(2 * matrix) / 2 if is_deficient else np.round(matrix, 1)
    if options.triangular:
        matrix = _triangle(random, matrix, rank)
    elif is_deficient:
        left, right = (_mixing(random, length, rank, attempt) for length in shape)
        matrix = left @ matrix @ (left if options.symmetric else right).T
    return np.ascontiguousarray(matrix.T if options.triangular == "lower" else matrix) + 0.0


def _triangle(random: RandomState, matrix: Matrix, rank: int) -> Matrix:
    matrix = np.triu(matrix)
    lost = random.permutation(min(matrix.shape))[rank:]
    if len(lost) == 1 and len(matrix) >= len(matrix.T):
        matrix[lost, lost] = 0
    else:
        matrix[lost] = 0
    return matrix


def _mixing(random: RandomState, length: int, rank: int, attempt: int) -> Matrix:
    """Makes ``length`` rows out of ``rank``: each of the others is a sum of one or two."""
    mixing = np.eye(length, rank)
    # Mixing moves the singular values, so the last resort is rows of zeros.
    for row in mixing[rank:] if attempt < _LAST_RESORT else ():
        row[random.randint(rank, size=2)] = random.choice([1, -1], 2)
    return random.permutation(mixing)


def _is_suitable(matrix: Matrix, rank: int, options: _Options, needs_gaps: bool) -> bool:
    if not rank:
        return True
    sizes = np.abs(matrix)
    if options.diagonally_dominant:
        others = np.maximum(sizes.sum(axis=0), sizes.sum(axis=1)) - sizes.diagonal()
        if (sizes.diagonal() < 1.101 * others).any():
            return False
    # Sound methods may break a tie for the first pivot either way.
    has_pivots = rank == min(matrix.shape) > 1 and not options.triangular
    if has_pivots and np.count_nonzero(sizes[:, 0] == sizes[:, 0].max()) > 1:
        return False
    if options.positive_definite:
        values = np.linalg.eigvalsh(matrix)[::-1]
    else:
        values = np.linalg.svd(matrix, compute_uv=False)[:rank]
    # The odd margin keeps round numbers off the limit, where rounding would decide.
    unit = 1.0013 * values[0] / rank
    are_apart = not needs_gaps or (-np.diff(values) > SEPARATION * unit).all()
    return bool(values[-1] > max(unit / CONDITION, 0) and are_apart)
