"""Docstring items, from the scheme to the mark."""

from dataclasses import replace

import pytest
import tiny

from grader.docstrings.judge import judge_docstring
from grader.engine.planning import make_plan
from grader.kinds.docstring import subject_of

NODES = '''
def nodes(n):
    """Divide the unit interval equally.

    Args:
        n (int): The number of subintervals.

    Returns:
        ndarray: The nodes, of shape (n + 1,).
    """
    return np.linspace(0, 1, n + 1)
'''
DOUBLE = '''
def double(x):
    """Double a vector in place.

    :param x: the vector to change
    """
    def twice(y):
        return 2 * y
    x[:] = twice(x)
'''
SHORT = NODES.replace("(n + 1,)", "(n,)")
ITEMS = """Docstring(nodes, marks=4), Function(nodes, marks=1, n=st.integers(2, 5), cases=4),
    Docstring(double, marks=3)"""


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("course"), NODES + DOUBLE, ITEMS)


def test_a_function_that_returns_nothing_need_not_say_so(mark):
    result = mark(NODES + DOUBLE)
    assert (result.score, result.needs_review) == (8, False)


def test_a_false_shape_loses_the_results_part(mark):
    item = mark(SHORT + DOUBLE).items[0]
    assert (item.score, item.review) == (3, None)
    assert "says (n,), but the result has shape" in item.reason


def test_a_wrong_shape_that_the_function_has_too_costs_once(mark):
    doc, function, _ = mark(SHORT.replace("1, n + 1)", "1, n)") + DOUBLE).items
    assert (doc.score, doc.review.code, function.status) == (4, "docstring-own-result", "failed")


def test_a_function_that_returns_nothing_excuses_no_false_shape(mark):
    assert mark(SHORT.replace("return np", "np") + DOUBLE).items[0].score == 3


def test_the_kit_marks_alike_without_the_words_of_each_part(mark):
    plan = make_plan(mark.folder, 0, public=True)
    nodes, double = (subject_of(plan.item(f"{n} docstring"), plan) for n in ("nodes", "double"))
    assert "n" in subject_of(mark.engine.plan.item("nodes docstring"), plan).meanings
    assert (nodes.meanings, double.has_result) == ({}, False)
    assert judge_docstring(SHORT.split('"""')[1], nodes).share == 0.75


def test_a_plan_of_the_first_release_still_marks(mark):
    plan = mark.engine.plan
    old = replace(plan.item("nodes docstring"), about="divide equally interval nodes the unit")
    shares = [judge_docstring(t.split('"""')[1], subject_of(old, plan)) for t in (NODES, SHORT)]
    assert [(verdict.share, verdict.review) for verdict in shares] == [(1, None), (0.75, None)]
