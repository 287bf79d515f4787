"""Forbidden calls, loops, evaluations and estimates."""

from dataclasses import replace

import numpy as np
import pytest
import tiny

from grader.cases.plan import REFERENCE_REPEATS, REPEATS, Case, PlannedItem
from grader.cases.tolerances import mean_and_spreads
from grader.compare.estimates import Estimates, compare_estimates, with_shared_bias

ORDER = """\
def order(v):
    return np.array([x for i in range(10) for x in v if x == i])
def least(v):
    return order(v)[0]
"""
FORBID = "forbid=['sorted', 'list.sort', 'numpy.sort', 'numpy.ndarray.sort', 'scipy.stats', '@']"
LISTS = f"v=st.lists(st.integers(1, 9), min_size=2, max_size=6), cases=6, {FORBID}"


@pytest.fixture(scope="module")
def order(tmp_path_factory):
    items = f"Function(order, marks=4, {LISTS}), Function(least, marks=4, {LISTS})"
    return tiny.course(tmp_path_factory.mktemp("order"), ORDER, items)


@pytest.mark.parametrize(
    ("top", "line", "name"),
    [
        ("", "v = sorted(v)", "sorted"),
        ("s = sorted", "v = s(v)", "sorted"),
        ("from numpy import sort as by_size", "v = by_size(v)", "numpy.sort"),
        ("import functools; s = functools.partial(np.sort, axis=0)", "v = s(v)", "numpy.sort"),
        ("", "v.sort()", "list.sort"),
        ("", "list.sort(v)", "list.sort"),
        ("", "v = np.array(v); v.sort()", "numpy.ndarray.sort"),
        ("", "v = next(map(sorted, [v]))", "sorted"),
        ("def helper(v): return getattr(np, 'so' + 'rt')(v)", "v = helper(v)", "numpy.sort"),
        ("", "v = np.sort(np.eye(len(v), dtype=int) @ v)", "numpy.sort"),
        ("", "v = np.eye(len(v), dtype=int) @ v", "@"),
    ],
)
def test_a_forbidden_call_earns_nothing_under_any_alias(order, top, line, name):
    least = ORDER[ORDER.index("def least") :]
    result = order(f"{top}\ndef order(v):\n    {line}\n    return np.array(v)\n{least}")
    item = result.item("order")
    assert (item.score, item.reason) == (0, f"It uses {name}, which is not allowed here.")
    assert item.line == (2 if "helper" in top else 4)
    assert name == "@" or result.item("least").score == 4


def test_calls_elsewhere_and_a_librarys_own_cost_nothing(order):
    own = "def sorted(v): return np.repeat(*np.unique(v, return_counts=True))\n"
    work = f"{own}print(np.sort([2, 1]))\ndef unused(v): v.sort()\n"
    work += f"{ORDER}def order(v): return sorted(v)"
    assert order(work).score == 8


NORMS = "def norms(X):\n    return np.sqrt((X**2).sum(axis=1))"


@pytest.fixture(scope="module")
def norms(tmp_path_factory):
    item = "Function(norms, marks=4, X=matrices(st.integers(3, 9), 3), vectorised=True, cases=10)"
    return tiny.course(tmp_path_factory.mktemp("norms"), NORMS, item)


@pytest.mark.parametrize(
    ("body", "score"),
    [
        ("return np.linalg.norm(X, axis=1)", 4),
        ("return np.sqrt(sum(X[:, k] ** 2 for k in range(3)))", 4),
        ("for _ in range(20): y = np.linalg.norm(X, axis=1)\n    return y", 4),
        ("return np.array([np.linalg.norm(row) for row in X])", 0),
        ("return np.apply_along_axis(lambda row: np.linalg.norm(row), 1, X)", 0),
        (
            "y = []\n    while len(y) < len(X): y.append(np.linalg.norm(X[len(y)]))\n"
            "    return np.array(y)",
            0,
        ),
    ],
)
def test_only_a_loop_over_the_data_counts_as_one(norms, body, score):
    item = norms(f"def norms(X):\n    {body}").item("norms")
    assert (item.score, "loops over the data" in item.reason) == (score, not score)


def test_evaluations_are_counted_by_points(tmp_path):
    work = "def mean(f, n):\n    return np.mean(f(np.arange(n) / n))"
    options = "f=functions_on(0, 1), n=st.integers(2, 9), evaluations={'f': lambda n: n}, cases=5"
    mark = tiny.course(tmp_path, work, f"Function(mean, marks=4, {options})")
    assert mark("def mean(f, n): return sum(f(k / n) for k in range(n)) / n").score == 4
    twice = mark(work + " / 2 + np.mean(f(np.arange(n) / n)) / 2").item("mean")
    assert (twice.score, twice.mistake) == (0, "evaluations")


MEAN = "def mean(n):\n    return np.mean(np.random.rand(n) ** 2)"


@pytest.fixture(scope="module")
def mean(tmp_path_factory):
    mistake = "def unsquared(n):\n    'Square it.'\n    return np.mean(np.random.rand(n))"
    item = "Function(mean, marks=8, n=st.integers(200, 400), random=True, mistakes=[unsquared])"
    course = tiny.course(tmp_path_factory.mktemp("mean"), MEAN, item, before=mistake)
    return lambda old, new, top="": course(top + MEAN.replace(old, new)).item("mean")


@pytest.mark.parametrize(
    ("top", "draw"),
    [
        ("", "np.random.default_rng().random(n)"),
        ("", "np.random.default_rng(1).random(n)"),
        ("rng = np.random.default_rng()\n", "rng.random(n)"),
        ("import random\n", "np.array([random.random() for _ in range(n)])"),
    ],
)
def test_any_generator_passes(mean, top, draw):
    item = mean("np.random.rand(n)", draw, top)
    assert (item.score, item.review) == (8, None)


def test_a_biased_method_fails_the_same_way_on_a_replay(mean):
    first, second = (
        mean("np.random.rand(n) ** 2", "np.random.default_rng().random(n)") for _ in "12"
    )
    assert (first.score, first.hint, first.got) == (2, "Square it.", second.got)


def test_a_bias_that_no_case_shows_alone_is_found_in_all_together(mean):
    item = mean("** 2)", "** 2) + 0.016")
    assert (item.score, item.mistake) == (2, None)


def test_too_much_noise_and_none_go_to_a_person(mean):
    assert mean("rand(n)", "rand(3)").review.code == "noisy"
    assert mean("np.mean(np.random.rand(n) ** 2)", "1 / 3").review.code == "not-random"


def test_right_estimates_stay_far_from_the_limit():
    """Skewed ones, over many references. The limit must leave room for rarer luck than this."""
    rng, closest = np.random.default_rng(0), 0
    for _ in range(60):
        expected, spreads = mean_and_spreads(rng.gamma(9, size=REFERENCE_REPEATS).tolist())
        case = Case((), {}, expected, (0.0,), spreads=spreads)
        planned = replace(PlannedItem(question="", name="", kind="", marks=1), cases=(case,) * 8)
        for values in ([rng.gamma(9)] * REPEATS, rng.gamma(9, size=REPEATS).tolist()):
            (judged,) = with_shared_bias([compare_estimates(Estimates(values), case, planned)])
            leaf = judged.leaves[0]
            closest = max(closest, abs(leaf.got - expected) / leaf.tolerance)
    assert 0.1 < closest < 0.6
