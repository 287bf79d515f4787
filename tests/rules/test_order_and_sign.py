"""AnyOrder and UpToSign: what they accept with no arguments, and what stays wrong."""

import json
from itertools import permutations

import numpy as np
import pytest
from scipy import sparse

from grader import AnyOrder, AnyPointOrder, SchemeError, UpToSign
from grader.cases.leaves import as_numbers, largest, leaves
from grader.cases.plan import Case, PlannedItem
from grader.compare.values import compare
from grader.model import wire
from grader.model.values import Opaque
from grader.rules.base import rule_from_json
from grader.rules.fitting import fit_freedoms

ORDER, SIGN, BOTH = [AnyOrder()], [UpToSign()], [AnyOrder(), UpToSign()]
SIZES = (1, 2, 3, 4)
gauss = np.polynomial.legendre.leggauss


def sent(value):
    return wire.unpack(wire.pack(value))


def comparisons(accept, reference, student, names=(), sizes=SIZES, tolerance=1e-7):
    """One for each size. The student's result is made from the reference's."""
    expected = [sent(reference(n)) for n in sizes]
    fitted = fit_freedoms("f", accept, expected, names)
    stored = tuple(rule_from_json(json.loads(json.dumps(rule.to_json()))) for rule in fitted)
    planned = PlannedItem(question="", name="f", kind="", marks=1, rtol=1e-7, freedoms=stored)
    for value in expected:
        arrays = [as_numbers(leaf) for _, leaf in leaves(value)]
        allowed = [
            0 if a is None or a.dtype == int else tolerance * (largest(a) or 1) for a in arrays
        ]
        yield compare(sent(student(value)), Case((), {}, value, tuple(allowed)), planned)


def passes(*args, **kwargs):
    return all(comparison.is_right for comparison in comparisons(*args, **kwargs))


def matrix(rows, columns=None, imaginary=0):
    real, other = np.random.default_rng(rows).normal(size=(2, rows, columns or rows))
    return real + imaginary * other


def eigen(n, imaginary=0):
    A = matrix(n, n, imaginary)
    return tuple(np.linalg.eigh(A + A.conj().T))


def sines(n):
    """The first and the last eigenvector differ only in the signs of their entries."""
    return np.linalg.eigh(2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1))[1]


def signs(n):
    return (-1.0) ** np.arange(1, n + 1)


def phases(n):
    return np.exp(1j * np.arange(1, n + 1))


def turned(V, factors=signs):
    return V * factors(V.shape[1])


def one_entry_flipped(V):
    V = np.array(V)
    V.flat[0] *= -1
    return V


def back(entries):
    return entries[::-1]


def vectors(n):
    return eigen(n)[1]


def named(n):
    return dict(zip("wV", eigen(n), strict=True), steps=7)


def pairs(n):
    w, V = eigen(n)
    return [(value, V[:, k]) for k, value in enumerate(w)]


def svd(n, imaginary=0):
    return tuple(np.linalg.svd(matrix(n + 1, n, imaginary)))


def qr(n):
    return tuple(np.linalg.qr(matrix(n + 1, n, 1j)))


FACTORS = [UpToSign({0: "columns", 1: "rows"})]
SINGULAR = [UpToSign({0: "columns", 2: "rows"})]

# The freedoms, the reference, a right answer and a wrong one.
KINDS = {
    "vector": (ORDER, lambda n: gauss(n)[0], back, lambda x: x[[0] * len(x)]),
    "repeats": (ORDER, lambda n: [1] * n + [2, 2], back, lambda x: [*x[1:], 2]),
    "tuple of roots": (ORDER, lambda n: (-n, n / 2), back, lambda x: (-x[0], -x[1])),
    "complex roots": (ORDER, lambda n: np.roots([1, 0, n, 1]), np.conj, lambda z: -z),
    "huge numbers": (ORDER, lambda n: [2**60, 2**60 + n], back, lambda x: [x[0], x[0]]),
    "texts": (ORDER, lambda n: list("abcd"[:n]), back, lambda x: ["a"] * len(x)),
    "tuples": (ORDER, lambda n: [(k, 9) for k in range(n)], back, lambda x: [*map(back, x)]),
    "mixed tuples": (
        ORDER,
        lambda n: [("ab"[k % 2], k / 3) for k in range(n)],
        back,
        lambda x: [(a, b) for (a, _), (_, b) in zip(x, back(x), strict=True)],
    ),
    "ragged lists": (ORDER, lambda n: [[1] * k for k in range(n)], back, lambda x: [[1]] * len(x)),
    "table": (ORDER, lambda n: matrix(n, 2), back, lambda x: x[:, ::-1]),
    "nodes, weights": (
        ORDER,
        lambda n: (gauss(n)[0], np.arange(n) + 0.5),
        lambda r: [back(r[0]), back(r[1])],
        lambda r: (back(r[0]), r[1]),
    ),
    "points, weights": (
        ORDER,
        lambda n: {"p": matrix(n, 2), "w": np.arange(n) + 0.5},
        lambda r: {"w": back(r.w), "p": back(r.p)},
        lambda r: {"w": back(r.w), "p": r.p},
    ),
    "neighbours": (
        ORDER,
        lambda n: {k: list(range(k, n + 1)) for k in range(n)},
        lambda r: {k: back(v) for k, v in r.items()},
        lambda r: dict(zip(r, back(list(r.values())), strict=True)),
    ),
    "one part": (
        [AnyOrder(0)],
        lambda n: (gauss(n)[0], [3.0, 2.0]),
        lambda r: (back(r[0]), r[1]),
        lambda r: (r[0], back(r[1])),
    ),
    "two points": (
        [AnyOrder(axis="rows")],
        lambda n: tuple(matrix(2, 2) + n),
        back,
        lambda r: (back(r[0]), back(r[1])),
    ),
    "number": (SIGN, lambda n: n + 1j, lambda z: -z, lambda z: 1j * z),
    "unit vector": (SIGN, lambda n: vectors(n)[:, 0], lambda v: -v, one_entry_flipped),
    "whole numbers": (SIGN, lambda n: [n, -1], lambda v: [-v[0], 1], lambda v: [v[0], 1]),
    "columns": (SIGN, vectors, turned, lambda V: turned(V.T).T),
    "unit rows": (SIGN, lambda n: vectors(n + 1)[:n], lambda V: turned(V.T).T, turned),
    "R": (SIGN, lambda n: np.triu(matrix(n)), lambda R: turned(R.T).T, turned),
    "phases": (SIGN, lambda n: eigen(n, 1j)[1], lambda V: turned(V, phases), np.conj),
    "phase of a real": (SIGN, vectors, lambda V: turned(V, phases), lambda V: V + 1e-5j),
    "no phase": ([UpToSign(phase=False)], lambda n: phases(n), lambda v: -v, lambda v: 1j * v),
    "whole": ([UpToSign(axis="whole")], matrix, lambda A: -A, turned),
    "eigenpair": (
        SIGN,
        lambda n: (2.5, vectors(n)[:, 0], 9),
        lambda r: (r[0], -r[1], 9),
        lambda r: (-r[0], -r[1], 9),
    ),
    "Q R": (
        FACTORS,
        qr,
        lambda r: (turned(r[0], phases), turned(r[1].T, lambda n: phases(n).conj()).T),
        lambda r: (turned(r[0]), r[1]),
    ),
    "full SVD": (
        SINGULAR,
        svd,
        lambda r: (turned(r[0]), r[1], turned(r[2].T).T),
        lambda r: (r[0], r[1], turned(r[2].T).T),
    ),
    "u v": (
        [UpToSign([1, 2])],
        lambda n: (2.0, svd(n)[0][:, 0], svd(n)[2][0]),
        lambda r: (r[0], -r[1], -r[2]),
        lambda r: (r[0], r[1], -r[2]),
    ),
    "both on columns": (BOTH, sines, lambda V: turned(V[:, ::-1]), one_entry_flipped),
    "both on a vector": (
        BOTH,
        lambda n: np.array([1.0, -1, 2, -2, 1, 3][: n + 2]),
        lambda v: -np.roll(v, 1),
        one_entry_flipped,
    ),
    "both on a table": (
        BOTH,
        lambda n: np.array([[1.0, 2], [1, -2], [-1, 2], [3, 0], [0, 3]][: n + 1]),
        lambda x: turned(np.roll(x, 1, axis=0)),
        one_entry_flipped,
    ),
    "wrong partner": (
        BOTH,
        lambda n: eigen(n, 1j),
        lambda r: (back(r[0]), turned(r[1][:, ::-1], phases)),
        lambda r: (back(r[0]), r[1]),
    ),
    "negated eigenvalue": (
        BOTH,
        named,
        lambda r: {**r, "w": back(r.w), "V": turned(r.V[:, ::-1])},
        lambda r: {**r, "w": r.w * signs(len(r.w)), "V": turned(r.V)},
    ),
    "list of pairs": (
        BOTH,
        pairs,
        lambda r: [(w, -v) for w, v in back(r)],
        lambda r: [(-w, -v) for w, v in r],
    ),
    "list of vectors": (
        BOTH,
        lambda n: list(vectors(n).T),
        lambda r: [-r[-1], *r[:-1]],
        lambda r: list(turned(np.array(r))),
    ),
    "repeated eigenvalue": (
        BOTH,
        lambda n: (np.array([2.0, 2, *range(3, n + 3)]), vectors(n + 2)),
        lambda r: (back(r[0]), np.c_[r[1][:, :2] @ vectors(2), r[1][:, 2:]][:, ::-1]),
        lambda r: (r[0], np.c_[r[1][:, [0, 0]], r[1][:, 2:]]),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_right_work_passes_and_wrong_work_does_not(kind):
    accept, reference, right, wrong = KINDS[kind]
    assert not passes([], reference, right)
    for listed in (accept, accept[::-1]):
        assert passes(listed, reference, right)
        assert passes(listed, reference, lambda same: same)
        assert not passes(listed, reference, wrong)


@pytest.mark.parametrize("kind", KINDS)
def test_junk_is_wrong_and_raises_nothing(kind):
    accept, reference, _, _ = KINDS[kind]
    filled = [np.full(shape, x) for shape in (2, (2, 2)) for x in (np.nan, 1e308)]
    for junk in [None, "ab", Opaque("T"), {"w": 1}, [[1], [], {3}], [10**400, True], *filled]:
        for got in (junk, (junk, junk), {"w": junk, "V": junk, 0: junk}):
            assert not passes(accept, reference, lambda _, x=got: x, sizes=(3, 2))


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-8])
def test_near_equal_nodes_are_told_apart_by_their_weights(gap):
    rule = np.array([1.0, 1 + gap, 1 - gap, 2]), np.array([0.1, 0.2, 0.3, 0.4])
    noise = np.array([2e-8, -2e-8, 1e-8, 0])
    for order in map(list, permutations(range(4))):
        got = (rule[0] + noise)[order], rule[1][order]
        assert passes(ORDER, lambda n: rule, lambda _, got=got: got, sizes=[4])


def test_a_looser_tolerance_is_respected():
    def rough(x):
        return back(x) + 4e-4

    assert passes(BOTH, lambda n: np.r_[-1, 1, 1e-4 * np.arange(n)], rough, tolerance=1e-3)


def test_a_right_part_stays_right_beside_a_wrong_one():
    for result in comparisons(ORDER, eigen, lambda r: (back(r[0]), r[1]), sizes=(3, 4)):
        assert (result.right_values(0), result.right_values(1)) == (True, False)
    for result in comparisons(FACTORS, qr, lambda r: (-r[0], 7 * r[1])):
        assert (result.right_values(0), result.right_values(1)) == (True, False)


def test_the_type_is_still_judged():
    for result in comparisons(BOTH, lambda n: vectors(n)[0], lambda v: (-back(v)).tolist()):
        assert (result.right_type, result.right_values()) == (False, True)


def test_many_points_are_sorted_rather_than_paired():
    def grid(n):
        return np.indices((n, n)).reshape(2, -1).T / 7

    def shuffled(points):
        random = np.random.default_rng(0)
        return random.permutation(points) + 1e-10 * random.normal(size=points.shape)

    assert passes(ORDER, grid, shuffled, sizes=(40, 41))
    assert not passes(ORDER, grid, lambda p: shuffled(np.r_[p[:1], p[:-1]]), sizes=(40, 41))


@pytest.mark.parametrize("rule", [AnyOrder(["x", "w"]), AnyPointOrder("x", {"x": 0, "w": 0})])
def test_the_parts_of_a_tuple_go_by_the_names_in_returns(rule):
    _, reference, right, wrong = KINDS["nodes, weights"]
    assert passes([rule], reference, right, names=["x", "w"])
    assert not passes([rule], reference, wrong, names=["x", "w"])


def test_cases_without_a_result_are_passed_over():
    def roots(n):
        return [None, [], [1.0, 2], [1.0, 2, 3]][n - 1]

    assert passes(BOTH, roots, lambda x: x and [-root for root in back(x)])


@pytest.mark.parametrize(
    ("rule", "reference", "fix"),
    [
        (UpToSign(), qr, "UpToSign({0: 'columns', 1: 'rows'})"),
        (UpToSign(), svd, "UpToSign({0: 'columns', 2: 'rows'})"),
        (UpToSign([0, 1]), qr, "the rows or the columns"),
        (UpToSign(), gauss, "UpToSign(0)"),
        (UpToSign({0: "columns", 1: "whole"}), qr, "cannot share"),
        (UpToSign(axis="columns"), lambda n: np.ones(n), "no axis 'columns'"),
        (AnyOrder(), lambda n: matrix(2) + n, 'AnyOrder(axis="rows")'),
        (AnyOrder(), lambda n: list(gauss(n)), "the rows or the columns"),
        (AnyOrder(), lambda n: (np.ones(n), [1.0, 2]), "differ in length"),
        (AnyOrder(), lambda n: (np.ones(n), sparse.eye(n)), "AnyNumbering()"),
        (AnyOrder(), lambda n: (vectors(n), np.ones(n), vectors(n)), "the rows or the columns"),
    ],
)
def test_where_the_default_cannot_know_it_asks(rule, reference, fix):
    with pytest.raises(SchemeError, match="cannot work") as refusal:
        passes([rule], reference, None)
    assert fix in str(refusal.value)


@pytest.mark.parametrize(
    "options", [{"parts": []}, {"parts": 1.5}, {"axis": "column"}, {"parts": {"x": -1}}]
)
@pytest.mark.parametrize("rule", [AnyOrder, UpToSign])
def test_bad_options_are_refused(rule, options):
    with pytest.raises(SchemeError, match="give"):
        rule(**options)
