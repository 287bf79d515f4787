"""Rules that cannot work are refused when the plan is made, and the others mark."""

import numpy as np
import pytest
import tiny
from scipy import sparse

from grader import (
    AnyNumbering,
    AnyOrder,
    AnyPointOrder,
    AnyVector,
    Convergence,
    Curves,
    DenseOrSparse,
    FieldAlias,
    Image,
    SchemeError,
    Semilog,
    UpToSign,
)
from grader.kit.sources import modules_needed
from grader.rules.fitting import fit_freedoms

v = np.arange(1.0, 4)
RECORD = {"nodes": v, "weights": v}


@pytest.mark.parametrize(
    ("freedom", "value", "words"),
    [
        (AnyOrder(), 1.5, "no list or dense array"),
        (AnyOrder(), {1, 2}, "no list or dense array"),
        (AnyOrder("x"), RECORD, "name one of 'nodes', 'weights'"),
        (AnyOrder("x"), (v, v), "returns="),
        (UpToSign(), ["a", "b"], "no number"),
        (UpToSign(), True, "no number"),
        (UpToSign(0), v, "no parts"),
        (AnyNumbering(), (v, v), "square matrix and a vector"),
        (DenseOrSparse(), 1.5, "no matrix"),
        (FieldAlias("x", "y"), v, "not a dict"),
        (FieldAlias("x", "nodes"), RECORD, "put that name first"),
        (FieldAlias("node", "x"), RECORD, "no part 'node'"),
        (AnyVector(), np.eye(3), "not a vector"),
        (AnyVector(), (v, v), "name the part"),
        (AnyVector(2), (v, v), "not a vector"),
        (AnyVector("x"), RECORD, "no part 'x'"),
        (AnyPointOrder("x", {"x": 0}), v, "use AnyOrder()"),
        (AnyPointOrder("x", {"x": 0}), (v, v), "use AnyOrder(), or name them with returns="),
        (AnyPointOrder("x", {"x": 0}), RECORD, "no part 'x'"),
        (AnyPointOrder("nodes", {"weights": 0}), RECORD, "among its axes"),
        (AnyPointOrder("nodes", {"nodes": 1}), RECORD, "an axis 1"),
        (AnyPointOrder("nodes", {"nodes": 0, "weight": 0}), RECORD, "write 'weights'"),
    ],
)
def test_a_freedom_that_cannot_apply_is_refused_with_the_fix(freedom, value, words):
    with pytest.raises(SchemeError, match=f"In f, {type(freedom).__name__} ") as refusal:
        fit_freedoms("f", [freedom], [value])
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("freedom", "values"),
    [
        (AnyVector(), [np.array([])]),
        (AnyVector(), [(1.0, 2.0)]),
        (AnyVector(-1), [(np.eye(3), v)]),
        (AnyVector("nodes"), [None, RECORD]),
        (AnyPointOrder("nodes", {"nodes": -1, "weights": 0, "basis": 1}), [RECORD]),
        (DenseOrSparse(), [(v, (sparse.eye(3), 1))]),
    ],
)
def test_what_marked_rightly_in_the_first_release_is_kept(freedom, values):
    assert fit_freedoms("f", [freedom], values) == (freedom,)


def test_dense_or_sparse_reaches_into_a_dict():
    aligned = DenseOrSparse().align({"A": sparse.eye(3), "b": v}, {"A": np.eye(3), "b": v}, 0)
    assert type(aligned["A"]) is np.ndarray


def test_an_old_freedom_may_be_spare_if_it_serves_another_item(tmp_path):
    reference = "def b(n): return np.ones(n)\ndef A(n): return np.eye(n)\n"
    items = "Function(b, marks=1, n=2, accept=[{0}]), Function(A, marks=1, n=2, accept=[{0}])"
    assert (
        tiny.course(tmp_path / "a", reference, items.format("DenseOrSparse()"))(reference).score
        == 2
    )
    with pytest.raises(SchemeError, match="In b, FieldAlias applies to nothing"):
        tiny.course(tmp_path / "b", reference, items.format("FieldAlias('p', 'q')"))


n = np.arange(1.0, 13)
DECAY = {"e": (n, 10**-n)}


def plotted_on(yscale):
    return lambda number: [{"axes": [{"xscale": "linear", "yscale": yscale}]}]


@pytest.mark.parametrize(
    ("judge", "data", "words"),
    [
        (Curves(), {"u": np.eye(3)}, "use Image()"),
        (Curves(), {"u": (v, v, np.eye(3))}, "use Image()"),
        (Curves(), {"u": (v, v[1:])}, "one length"),
        (Curves(), {"u": (v, v * np.nan)}, "NaN"),
        (Curves(), (v, v), "return a dict"),
        (Curves(), {}, "any figure would pass"),
        (Curves(), DECAY, "use Semilog()"),
        (Convergence(), DECAY, "use Semilog()"),
        (Convergence(), {"e": (v, -v)}, "not positive"),
        (Semilog(), {"e": (v, -v)}, "not positive"),
        (Image(), {"u": v}, "not an image"),
        (Image(), {"u": (v, v[1:], np.ones((3, 2)))}, "a row for each y"),
        (Image(coordinates=True), {"u": np.eye(3)}, "no coordinates"),
        (Image(min_points=9), {"u": (v, v, v)}, "rectangular grid"),
    ],
)
def test_a_judge_says_why_it_cannot_use_its_data(judge, data, words):
    assert words in judge.cannot_use([data], plotted_on("log"))


def test_a_decaying_curve_on_linear_axes_is_left_to_curves():
    assert Curves().cannot_use([DECAY], plotted_on("linear")) is None


def test_every_case_of_a_judge_is_checked(tmp_path):
    item = """Figure(f, marks=1, n=st.integers(2, 3), judge=Curves(),
        expected=lambda n: {"u": np.eye(n)})"""
    with pytest.raises(SchemeError, match=r"'u' is a matrix, not a curve: use Image\(\)"):
        tiny.course(tmp_path, "def f(n): pass", item)


def test_an_eigenproblem_from_scheme_to_mark(tmp_path):
    item = """Function(eig, marks=8, A=matrices(st.integers(2, 4), symmetric=True), cases=6,
        accept=[UpToSign(), AnyOrder()])"""
    mark = tiny.course(tmp_path, "def eig(A): return np.linalg.eigh(A)", item)
    code = "def eig(A):\n    w, V = np.linalg.eigh(-A)\n    return {}, V"
    assert [mark(code.format(w)).score for w in ("-w", "-w[::-1]")] == [8, 2]


def test_the_kit_can_carry_the_rules():
    carried = modules_needed([f"rules/{name}.py" for name in ("ordering", "images", "semilog")])
    assert {"rules/signs.py", "rules/fields.py", "worker/plots.py"} <= set(carried)
