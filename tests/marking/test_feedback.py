"""Partial credit, diagnoses, the smallest failing input and follow-through, on detools."""

import shutil
from dataclasses import replace

import kinds
import numpy as np
import pytest
import samples
from samples import losses
from support import load_reference

from grader import check
from grader.engine.marking import Engine
from grader.engine.reference_tutor import ReferenceTutor
from grader.execution.jobs import Job, do_job
from grader.feedback.tutor import Tutor

K, HEAT = "AssembleMatrix_K", "HeatEqFEM"
N6, Q8 = "Assemble2dFEMmatrixN6", "Assemble2dFEMmatrix"
WRONG_K = kinds.RIGHT.replace("return K/h", "return K")


def mark(text, engine=None):
    job = Job(student="s001", files={"DEtools.py": text.encode()})
    return do_job(engine or samples.engine("detools"), job).result


def changed(function, expression, text=kinds.RIGHT):
    """The file with one function's result, A, passed through an expression."""
    parameters = ", ".join(samples.engine("detools").plan.item(function).parameters)
    return (
        text.replace(f"def {function}(", "def _right(")
        + f"\ndef {function}({parameters}):\n"
        + f"    A = _right({parameters})\n    return {expression}\n"
    )


@pytest.mark.parametrize(
    ("expression", "label", "words"),
    [
        ("A.T", "transposed", "transpose"),
        ("A[::-1]", "reversed", "rows are right"),
        ("-A", "sign", "wrong sign"),
        ("A / 2", "factor", "1/2 times"),
        ("A * (1 + 1e-5)", "factor", "1.00001 times"),
        ("A / N", "power", "h times"),
        ("3 * A * N**2", "power", "3/h^2 times"),
        ("np.pad(A, (0, 1))", "size", "1 row too many and 1 column too many"),
        ("A.astype(int)", "integers", "whole numbers"),
        ("A * np.nan", "nan", "NaN"),
        ("A + (np.arange(N) == 0)[:, None]", "first-row", "first row"),
        ("A + (np.arange(N) == N - 1)[:, None]", "last-row", "last row"),
        ("A + np.eye(N)", "diagonal", "on the diagonal"),
        ("A + 1 - np.eye(N)", "off-diagonal", "only the other entries"),
        ("A * (N + 1)", "scale", "changes with the input"),
        ("A + 0.5", "offset", "+0.5"),
        ("A * (-1) ** np.arange(N)", "signs", "some have the wrong sign"),
        ("A * (np.arange(N) < 2)", "unfilled", "never filled in"),
        ("np.roll(A, 1, axis=1)", "order", "wrong places"),
        ("A * (1 + np.arange(N))[:, None]", "later-rows", "first row is right"),
        ("A[0]", "axes", "a vector, where a matrix"),
        ("A + (N == 1)", "smallest", "single row"),
        ("A.tolist()", "type", "is a list"),
        ("None", "type", "return statement"),
        ("A + np.sin(A)", None, "The worst"),
        ("A.T if N < 6 else A + 1", None, "The worst"),
        ("2 * A if N == 5 else A", None, "right on"),
        ("_right(N, abs(c))", None, "fails only when c < 0."),
    ],
)
def test_a_diagnosis_is_given_only_when_it_explains_every_case(expression, label, words):
    item = mark(changed("AssemblePGmatrixGenDE", expression)).item("AssemblePGmatrixGenDE")
    assert (item.mistake, words in item.feedback) == (label, True), item.feedback
    assert item.got != item.expected


@pytest.mark.parametrize(
    ("expression", "score"),
    [
        ("A * (1 + 1e-12)", 4),
        ("(A * (1 + 1e-6)).astype('float32')", 4),
        ("A + 1e-5 * np.eye(len(A), k=-1)", 1),
        ("A.tolist()", 3.5),
        ("A[None]", 3.5),
        ("0 * A", 0),
        ("A if (N, c) == (4, 6) else A + 1", 1),
        ("A if N > 2 else 1 / 0", 3.2),
        ("A if N > 2 else __import__('os')._exit(1)", 3.2),
    ],
)
def test_partial_credit(expression, score):
    assert mark(changed("AssembleFEMmatrix", expression)).item("AssembleFEMmatrix").score == score


def test_the_smallest_input_is_shrunk_and_reproduces_the_failure():
    text = changed("AssembleFEMmatrix", "A + (N > 11 and c > 3)")
    item = mark(text).item("AssembleFEMmatrix")
    assert item.call.startswith("AssembleFEMmatrix(12, ")
    student = {}
    exec(text, student)
    right = eval(item.call, vars(load_reference("detools", "DEtools")).copy())
    assert not np.allclose(eval(item.call, student), right)


def test_shrinking_changes_no_mark_and_no_later_students_feedback():
    plan, text = samples.engine("detools").plan, changed(HEAT, "A + (Ntime > 2)")
    fresh = Engine(plan, samples.sandbox(), ReferenceTutor(samples.folder("detools")))
    first, second = mark(text, fresh), mark(text, fresh)
    assert first == second
    assert mark(text, Engine(plan, samples.sandbox(), Tutor())).score == first.score < 40


def test_a_failure_that_needs_an_earlier_call_shows_both():
    text = changed(Q8, "A + (CALLS.append(N) or len(CALLS) > 1)") + "CALLS = []\n"
    item = mark(text).item(Q8)
    assert (item.call.count(Q8), item.mistake, bool(item.review)) == (2, "state", True)


def test_an_exception_shows_the_students_line_and_none_of_ours():
    item = mark(kinds.RIGHT.replace("return K/h", "return np.linalg.inv(0 * K)")).item(K)
    assert "LinAlgError: Singular matrix" in item.reason
    assert item.hint.splitlines()[1].strip() == "return np.linalg.inv(0 * K)"
    assert "grader" not in item.feedback


@pytest.mark.parametrize(
    "text",
    [
        WRONG_K,
        WRONG_K.replace("return K\n", "return K[99]\n"),
        WRONG_K.replace("return K\n", "return K +\n"),
        WRONG_K.replace(f"K = {K}(N)", "K = TABLE['K'](N=N)") + f"\nTABLE = {{'K': {K}}}\n",
        WRONG_K.replace(f"K = {K}(N)", "K = Mesh(N).K")
        + f"\nclass Base:\n    K = property(lambda self: {K}(self.N))\n"
        + "class Mesh(Base):\n    def __init__(self, N): self.N = N\n",
        WRONG_K.replace(f"K = {K}(N)", "K = kept(N)")
        + f"\nimport functools\n@functools.cache\ndef kept(N): return {K}(N)\nkept(8)\n",
    ],
    ids=["wrong", "raises", "syntax", "alias", "property", "cache"],
)
def test_a_mistake_costs_once(text):
    result = mark(text)
    assert losses(result) == {K}
    assert result.item(HEAT).follows == [K]
    assert "follow-through" in result.item(HEAT).feedback


@pytest.mark.parametrize(
    "text",
    [
        WRONG_K.replace(f"K = {K}(N)", f"K = {K}(N, 1)").replace(f"def {K}(N)", f"def {K}(N, L=1)"),
        WRONG_K.replace(f"K = {K}(N)", "K = KS[N]") + f"\nKS = {{n: {K}(n) for n in range(2, 40)}}",
    ],
    ids=["extra-parameter", "table"],
)
def test_where_no_stand_in_fits_a_person_decides(text):
    assert K in mark(text).item(HEAT).review


def test_follow_through_holds_for_calls_that_the_reference_does_not_make():
    text = changed(Q8, "-A") + f"\ndef {N6}():\n    return {Q8}(6)\n"
    assert losses(mark(text)) == {Q8}


def test_follow_through_does_not_reward_a_function_that_is_wrong_itself():
    result = mark(WRONG_K.replace("M + tau*alpha*K", "M + tau*K"))
    assert losses(result) == {K, HEAT}


@pytest.mark.parametrize("stub", ["raise NotImplementedError", "return np.ones((10, 10))"])
def test_a_stub_does_not_fetch_the_reference_answer(stub):
    text = f"{kinds.RIGHT}\ndef {Q8}(N):\n    {stub}\ndef {N6}():\n    return {Q8}(6)\n"
    item = mark(text).item(N6)
    assert item.score <= 0.75
    assert item.review


def test_nothing_of_a_stand_in_reaches_the_report():
    leak = f"raise ValueError(str({K}(7)[0, 0] * 1001))"
    result = mark(WRONG_K.replace("return u_array", leak))
    assert "2002" in result.item(HEAT).feedback
    assert "14014" not in str(result.to_json())


def test_a_warm_up_is_no_excuse_since_it_costs_nothing():
    text = changed("AssemblePGmatrix", "2 * A") + (
        "def AssemblePGmatrixGenDE(N, c):\n"
        "    i, j = np.indices((N, N)) + 1\n"
        "    return AssemblePGmatrix(N) + c / ((i + j) * j)\n"
    )
    assert mark(text).item("AssemblePGmatrixGenDE").score == 1.5
    assert mark(text.replace("2 * A\n", "A\n")).item("AssemblePGmatrixGenDE").score == 6


@pytest.mark.parametrize(("share", "score"), [(0.5, 3.125), (0, 1.25)])
def test_a_scheme_can_reduce_follow_through(share, score):
    usual = samples.engine("detools")
    engine = Engine(replace(usual.plan, follow_through=share), usual.sandbox, usual.tutor)
    assert mark(WRONG_K, engine).item(HEAT).score == score


def test_a_copy_of_a_bundled_assignment_marks_alike(tmp_path):
    shutil.copytree(samples.folder("detools").path, tmp_path / "mine")
    (tmp_path / "s001.py").write_text(WRONG_K, "utf-8")
    result = check(tmp_path / "mine", tmp_path / "s001.py")
    assert (result.assignment, result.student, result.score) == ("mine", "s001", 38.5)
