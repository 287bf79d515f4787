"""Judges that are plain functions, required exceptions, tolerances by part and partial marks."""

import numpy as np
import pytest
import tiny

from grader import SchemeError
from grader.auditing.audit import audit_scheme
from grader.scheme.folder import AssignmentFolder

QR = "def qr(A):\n    return np.linalg.qr(A)\n"
QR += "def det(A):\n    return abs(np.diag(qr(A)[1]).prod())\n"
IS_QR = """
CLOSE = 1e-9
def close(a, b):
    return np.allclose(a, b, atol=CLOSE)
from numpy.typing import NDArray
def is_qr(result: tuple[NDArray, NDArray], A: NDArray[np.float64]) -> None:
    Q, R = result
    assert close(Q.T @ Q, np.eye(len(R))), "The columns of Q are not orthonormal."
    assert close(R, np.triu(R))
    assert close(Q @ R, A), "Q R is not A."
def forgot_r(A):
    "R is missing."
    return np.linalg.qr(A)[0], np.eye(len(A))
"""
SQUARE = "A=matrices(st.integers(2, 4)), cases=8"
ITEMS = f"Function(qr, marks=6, {SQUARE}, judge=is_qr, mistakes=[forgot_r]), "
ITEMS += f"Function(det, marks=4, {SQUARE})"


@pytest.fixture(scope="module")
def qr(tmp_path_factory):
    course = tiny.course(tmp_path_factory.mktemp("qr"), QR, ITEMS, before=IS_QR)
    return lambda body: course(
        QR.replace("return np.linalg.qr(A)", f"Q, R = np.linalg.qr(A); {body}")
    )


def test_any_result_with_the_property_passes(qr):
    assert qr("return -Q, -R").score == 10


def test_a_failed_assert_is_the_feedback_on_a_small_input_and_costs_once(qr):
    result = qr("return Q, 2 * R")
    item = result.item("qr")
    assert (item.score, item.reason) == (0, "Q R is not A.")
    assert eval(item.call, {"np": np, "qr": np.shape}) == (2, 2)
    assert (result.item("det").score, result.item("det").follows) == (4, ["qr"])


def test_an_assert_without_words_shows_itself(qr):
    assert qr("return Q, R + 1").item("qr").reason.endswith("check: close(R, np.triu(R))")


@pytest.mark.parametrize("body", ["return None", "return Q", "return Q, R[:1]", "return Q, R, R"])
def test_a_result_of_another_form_is_the_students_fault(qr, body):
    item = qr(body).item("qr")
    assert (item.score, item.review) == (0, None)


def test_a_known_mistake_is_named_by_its_values(qr):
    assert qr("return Q, np.eye(len(A))").item("qr").hint == "R is missing."
    assert qr("return Q, 2 * np.eye(len(A))").item("qr").hint is None


def test_a_fault_in_the_judge_is_never_a_zero(tmp_path):
    judge = "def near(x, expected, n, tol):\n    assert abs(x - expected) < tol if x < 50 else oops"
    item = "Function(f, marks=2, n=st.integers(1, 9), judge=near)"
    mark = tiny.course(tmp_path, "def f(n, tol=0.5): return n", item, before=judge)
    assert mark("def f(n, tol=0.5): return n + 0.4").score == 2
    broken = mark("def f(n, tol=0.5): return 99").item("f")
    assert (broken.score, broken.review.code) == (None, "judge-failed")
    assert "oops" in broken.review.advice and "oops" not in broken.feedback


def audit(path, judge):
    items = f"Function(qr, marks=6, {SQUARE}, judge=lambda result, A: {judge})"
    return audit_scheme(AssignmentFolder(tiny.assignment(path, QR, items)), 0, 1, None)


@pytest.mark.parametrize(
    ("judge", "hole"),
    [
        ("np.allclose(result[0].T @ result[0], np.eye(len(A)))", "other numbers for result[1]"),
        ("np.allclose(result[0] @ result[1], A)", "the identity for result[0] and A for result[1]"),
    ],
)
def test_the_audit_finds_a_judge_that_passes_a_wrong_answer(tmp_path, judge, hole):
    assert f"+ {hole}" in [mutant.diff for mutant in audit(tmp_path, judge).holes]


def test_a_judge_that_fails_the_reference_fails_the_audit_and_marks_nobody(tmp_path):
    report = audit(tmp_path, "bool((np.diag(result[1]) > 0).all())")
    assert not report.passed and "fails the reference on qr(" in report.findings[0].faults[0]
    with pytest.raises(SchemeError, match="fails the reference"):
        tiny.course_at(tmp_path)


def test_the_audit_does_not_pass_what_it_could_not_test(tmp_path):
    folder = tiny.assignment(tmp_path, "def f():\n    return 'a'", "Function(f, marks=1)")
    report = audit_scheme(AssignmentFolder(folder), 0, 1, None)
    assert [finding.check for finding in report.findings if not finding.passed] == ["power"]


ROOT = "def root(x):\n    if x < 0: raise ValueError\n    return x**0.5"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("raise np.linalg.LinAlgError('no')", None),
        ("x = -x", "should raise ValueError for this input, but it returns a result."),
        ("raise KeyError", "should raise ValueError for this input, but it raises KeyError."),
    ],
)
def test_where_the_reference_raises_the_student_must_too(tmp_path, line, reason):
    item = "Function(root, marks=8, x=numbers(-4, 4), raises=ValueError, cases=12)"
    result = tiny.course(tmp_path, ROOT, item)(ROOT.replace("raise ValueError", line)).item("root")
    assert result.score == (2 if reason else 8)
    assert not reason or (reason in result.reason and result.call.startswith("root(-"))


@pytest.mark.parametrize(("line", "is_meant"), [("raise ValueError(x)", True), ("1 / 0", False)])
def test_a_reference_that_raises_on_purpose_is_told_of_the_option(tmp_path, line, is_meant):
    with pytest.raises(SchemeError, match="that input's strategy") as refusal:
        tiny.course(tmp_path, f"def f(x):\n    {line}", "Function(f, marks=1, x=-1)")
    assert ("give raises=" in str(refusal.value)) == is_meant


def test_each_part_has_its_own_tolerance(tmp_path):
    work = "def f(x):\n    k = 0\n    while x > 1e-3: x, k = x / 2, k + 1\n    return x, k"
    item = "Function(f, marks=8, x=numbers(1, 3), returns=['x', 'k'], atol={'k': 1}, cases=9)"
    mark = tiny.course(tmp_path, work, item)
    changes = ("x, k + 1", "x, k + 2", "1.01 * x, k")
    assert [mark(work.replace("return x, k", f"return {c}")).score for c in changes] == [8, 5, 5]


def test_partial_marks_are_given_only_where_the_author_asks(tmp_path):
    options = "nearly=0.75, groups={'even sizes': (0.5, lambda n: n % 2 == 0)}"
    items = f"Function(f, marks=8, n=st.integers(1, 20), {options}), "
    items += "Function(f, name='plain', marks=8, n=st.integers(1, 20))"
    mark = tiny.course(tmp_path, "def f(n): return n", items)
    results = [mark(f"def f(n): return n + {slip}") for slip in ("(n == 8)", "n % 2", "(n > 9)")]
    assert [[item.score for item in r.items] for r in results] == [[6, 2], [4, 2], [2, 2]]
    assert "right on even sizes, which earns 50%" in results[1].item("f").reason


def test_a_parameter_may_still_be_called_like_a_new_option(tmp_path):
    work = "def f(random, groups): return random + groups"
    mark = tiny.course(
        tmp_path, work, "Function(f, marks=1, random=numbers(1, 2), groups=3, cases=3)"
    )
    assert mark(work).score == 1


@pytest.mark.parametrize(
    ("item", "fix"),
    [
        ("Function(Line, marks=1, m=1)", "give that to Scenario"),
        ("Function(Line(2).at, marks=1, x=1)", "give that to Scenario"),
        ("Function(use, marks=1, line=Line(2))", "make it in a Scenario"),
        ("Function(in_place, marks=1, x=[1])", "with a Scenario"),
        ("Function(size, marks=1)", "Variable"),
        ("Function(f, marks=1, x=Made(f, 1)[0])", "use a Scenario"),
        ("Function(f, marks=1, x=1, forbid=['np.sort'])", "such as 'numpy.sort'"),
        (
            "Function(f, marks=1, x=1, forbid=['numpy.linalg.rq'])",
            "not a function, method or module",
        ),
        ("Function(f, marks=1, x=1, raises=ValueError)", "add such an input to always="),
        ("Function(f, marks=1, x=1, atol={'k': 1})", "not a part of its result"),
        ("Function(f, marks=1, x=1, judge=lambda got, y: True)", "choose from x, expected"),
        ("Function(f, marks=1, x=1, judge=lambda got: True, accept=[AnyOrder()])", "remove one"),
        ("Function(f, marks=1, x=1, groups={'all': (0.5, lambda x: x)})", "change its test"),
        ("Function(f, marks=1, x=1, random=True)", "chance"),
        ("Scenario(lambda code: code.f(1) + f(1), name='s', marks=1)", "as in code.NAME"),
        ("Scenario(lambda code: 1, name='s', marks=1)", "all work would pass"),
        ("Variable('absent', marks=1)", "name one that it assigns"),
        ("Variable('size', marks=1, n=numbers(1, 2))", "no top-level variable n on the way"),
    ],
)
def test_a_scheme_that_cannot_work_is_refused_with_its_line_and_the_fix(tmp_path, item, fix):
    reference = (
        "class Line:\n    def __init__(self, m): self.m = m\n"
        "    def at(self, x): return self.m * x\n"
        "def use(line): return line.at(1)\ndef in_place(x): x.clear()\ndef f(x): return x\nsize = 3"
    )
    with pytest.raises(SchemeError) as refusal:
        tiny.course(tmp_path, reference, item)
    assert "scheme.py, line 6" in str(refusal.value) and fix in str(refusal.value)
