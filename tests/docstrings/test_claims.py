"""Stated types and shapes, against real calls."""

# A sample reads best on one line.
# ruff: noqa: E501

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from grader.docstrings.judge import judge_docstring
from grader.docstrings.subject import Call, Subject
from grader.model.values import Formula

RESULTS = {
    "matrix": lambda n, x: np.full((n + 1, len(x)), 0.5),
    "square": lambda n, x: np.tril(np.ones((n, n))),
    "vector": lambda n, x: np.full(2 * n, 0.5),
    "number": lambda n, x: 0.5,
    "pair": lambda n, x: (sparse.eye(n * n, format="csr"), np.ones(len(x))),
}


def judge(form, result, n="int", x="ndarray, shape (m,)", f="callable", h="float"):
    entries = f"n : {n}\n  Steps.\nx : {x}\n  Points.\nf : {f}\n  Slope.\nh : {h}\n  Width."
    doc = f"Take steps.\n\nParameters\n---\n{entries}\n\nReturns\n---\n{result}"
    inputs = [(3, np.ones(7)), (5, np.ones(2)), (4, np.ones(9))]
    calls = [
        Call({"n": n, "x": x, "f": Formula("np.sin"), "h": 0.25}, RESULTS[form](n, x))
        for n, x in inputs
    ]
    return judge_docstring(doc, Subject("march", "nxfh", calls=calls))


@pytest.mark.parametrize(
    ("form", "result"),
    [
        ("matrix", "u : ndarray, shape (n + 1, m)\n  States."),
        ("matrix", "u : (n+1, len(x)) array of floats\n  States."),
        ("matrix", "The (n+1)-by-k table of states."),
        ("matrix", "States with n+1 rows, each of length m."),
        ("matrix", "States of shape (n+1, m), not (n, m), at the points (x, t) of (0, 1)."),
        ("matrix", "A list of the states, one per row."),
        ("square", "The nxn lower triangular matrix, which is not symmetric."),
        ("square", "The inverse of an n × n matrix."),
        ("vector", "u : ndarray\n  A 2n x 1 vector of states."),
        ("vector", "u : list or ndarray\n  States, of length 2*n."),
        ("vector", "The states exp(x) for step size h."),
        ("number", "float\n  The last state."),
        ("number", "Number of steps times the width."),
        ("pair", "A : sparse matrix, n^2 x n^2\n  Steps.\nb : ndarray (m,)\n  States."),
        ("pair", "tuple\n  The steps and the states."),
    ],
)
def test_what_is_true_passes(form, result):
    verdict = judge(form, result)
    assert (verdict.share, verdict.review) == (1, None), verdict


@pytest.mark.parametrize(
    ("form", "result", "told"),
    [
        ("matrix", "u : ndarray, shape (n, m)\n  States.", "says (n, m), but the result has shape (4, 7) when m = 7, n = 3."),
        ("matrix", "u : ndarray\n  The k x k table of states.", "says k x k, but the result has shape (4, 7)."),
        ("matrix", "u : ndarray\n  States at each step, of shape (m, n+1).", "says (m, n+1)"),
        ("square", "The (n−1)×(n−1) matrix of steps.", "has shape (3, 3) when n = 3."),
        ("square", "Steps with n+1 rows.", "says n+1 rows, but"),
        ("vector", "States of length n.", "says length n, but the result has shape (6,)"),
        ("vector", "u : list\n  States.", "type of the result as list, but it is an array of shape (6,)."),
        ("square", "u : float\n  States.", "as float, but it is an array"),
        ("number", "int\n  The last state.", "as int, but it is a number such as 0.5."),
        ("number", "numpy.ndarray: the last state.", "as numpy.ndarray, but it is a number"),
        ("pair", "A : str\n  Steps.\nb : ndarray\n  States.", "type of result 1 as str, but it is a sparse matrix."),
    ],
)  # fmt: skip
def test_what_the_results_contradict_loses_that_part(form, result, told):
    verdict = judge(form, result)
    assert verdict.share == 0.75, verdict
    assert told in verdict.reason


@pytest.mark.parametrize(
    ("form", "result", "types"),
    [
        ("square", "The vector of states.", {}),
        ("square", "The largest error (float)", {}),
        ("number", "Two arrays, the steps and the states.", {}),
        ("square", "The symmetric matrix of steps.", {}),
        ("square", "The steps, made from 2 x 2 blocks.", {}),
        ("pair", "A : sparse matrix\n  Steps.", {}),
        ("pair", "b : ndarray (m,)\n  States.\nA : sparse matrix\n  Steps.", {}),
        ("number", "The last state.", {"x": "float"}),
        ("number", "The last state.", {"x": "ndarray, shape (n,)"}),
    ],
)
def test_what_may_be_meant_otherwise_goes_to_a_person(form, result, types):
    verdict = judge(form, result, **types)
    assert (verdict.share, verdict.review.code) == (1, "docstring-claim"), verdict


@pytest.mark.parametrize("types", [{"h": "int"}, {"f": "float"}, {"n": "str"}, {"x": "function"}])
def test_a_parameters_wrong_type_loses_that_parameter(types):
    verdict = judge("number", "The last state.", **types)
    ((name, stated),) = types.items()
    assert (verdict.share, verdict.review) == (0.875, None)
    assert f"type of {name} as {stated}, but" in verdict.reason


def test_a_looser_type_is_no_fault():
    verdict = judge("number", "The last state.", n="float", x="list", h="int or float")
    assert (verdict.share, verdict.review) == (1, None)


PIECES = [
    *"nmx(),-+*/^0{}\n ",
    "9999",
    "shape ",
    "len(x)",
    " by ",
    "length ",
    "array",
    "if",
    "b : ",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(
    st.sampled_from(sorted(RESULTS)), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
)
def test_any_stated_shape_gets_a_verdict(form, text):
    assert 0.5 <= judge(form, f"States, shape ({text},) {text}", x=f"array ({text})").share <= 1
