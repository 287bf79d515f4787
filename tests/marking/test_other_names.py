"""Functions and files are found by what they compute."""

import pytest
import tiny
from intake_samples import zipped

from grader.marks import searching

NAMES = ("mass_matrix", "stiffness_matrix", "load_vector")
BODIES = ("np.eye(n) / n + 1", "np.eye(n) * n - 2", "np.arange(n) / n")
REFERENCE = "".join(f"def {n}(n): return {body}\n" for n, body in zip(NAMES, BODIES, strict=True))
ITEMS = ", ".join(f"Function({name}, marks=8, n=st.integers(2, 5))" for name in NAMES)
GIVEN = "def grid(n): return np.ones(n) / n\n"
STARTER = GIVEN + "".join(f"def {name}(n): pass\n" for name in NAMES)


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    given = {"starter/solution.py": STARTER}
    return tiny.course(tmp_path_factory.mktemp("course"), REFERENCE, ITEMS, files=given)


@pytest.mark.parametrize("above", ["", STARTER], ids=["absent", "untouched"])
def test_a_right_function_is_marked_under_any_name_and_the_rest_make_one_reason(mark, above):
    work = f"def matrix1(n): return np.eye(n) + 5\ndef matrix2(n): return {BODIES[1]}\n"
    result = mark(f"{above}{work}def vector1(n): return np.arange(n) + 1.0\n")
    assert [item.score for item in result.items] == [0, 8, 0]
    causes = {cause.code: (cause, items) for cause, items in result.causes.items()}
    assert len(result.causes) == 2
    assert causes["guessed-name"][0].facts == {"own": "matrix2", "brief": "stiffness_matrix"}
    doubt, items = causes["unclaimed-functions"]
    assert items == ["mass_matrix", "load_vector"]
    assert doubt.facts["candidates"] == [
        {"name": "matrix1", "score": 2, "out_of": 8, "brief": "mass_matrix"},
        {"name": "vector1", "score": 2, "out_of": 8, "brief": "load_vector"},
    ]
    assert "matrix1 would earn 2 of 8 as mass_matrix." in doubt.advice


@pytest.mark.parametrize(
    ("body", "score", "code"),
    [
        (BODIES[0], 8, "guessed-name"),
        (f"2 * ({BODIES[0]})", 2, "guessed-name"),
        ("np.eye(n - 1) * 7", 0, "unclaimed-functions"),
    ],
    ids=["right", "near-miss", "another-problem"],
)
def test_a_similar_name_counts_only_if_it_is_right_or_near(mark, body, score, code):
    work = REFERENCE.replace(f"mass_matrix(n): return {BODIES[0]}", f"mas_matrix(n): return {body}")
    item = mark(work).item("mass_matrix")
    assert (item.score, item.review.code) == (score, code)


def test_a_helper_or_the_starters_own_function_is_no_suspect(mark):
    work = f"{GIVEN}def ones(n): return np.ones(n)\ndef mass_matrix(n): return np.diag(ones(n))\n"
    assert not mark(work).needs_review


def test_trying_a_function_does_not_spoil_the_others(mark):
    work = REFERENCE.replace("def load_vector", "K = [1]\ndef other").replace("- 2", "- 2 * K[0]")
    result = mark(work + "def spoils(n): K[0] += 1\n")
    assert result.score == 24


def test_an_endless_function_is_given_up_early(mark, monkeypatch):
    allowed, runner = [], searching.Runner

    def watched(planned, seconds, pictures):
        allowed.extend([seconds] * (planned.function == "endless"))
        return runner(planned, seconds, pictures)

    monkeypatch.setattr(searching, "Runner", watched)
    monkeypatch.setattr(searching, "_BRIEFLY", 0.2)
    result = mark(f"def endless(n):\n    while n: pass\ndef last(n): return {BODIES[2]}\n")
    assert allowed == [0.2, 0.2]
    assert [item.score for item in result.items] == [0, 0, 8]
    assert "endless(n)" in result.item("mass_matrix").review


def test_rival_files_are_each_tried_and_data_is_marked_all_the_same(tmp_path):
    before = "from grader.rules.system_files import SystemFiles\njudge = SystemFiles('robot')"
    data = (
        "DataFile('robot', marks=2, judge=judge, sample=dict, "
        "expected=lambda: judge.expect((np.diag([2., 3.]), np.array([4., 5.]))))"
    )
    right = "import numpy as np\n" + REFERENCE
    mark = tiny.course(tmp_path, REFERENCE, f"{ITEMS}, {data}", before=before)
    system = zipped({"matrix.txt": "2 0\n0 3\n", "vector.txt": "4\n5\n"})
    result = mark({"a.py": right.replace("- 2", "- 3"), "b.py": right, "robot.zip": system})
    [reason] = result.review
    assert [item.score for item in result.items] == [None, None, None, 2]
    assert reason.facts["candidates"] == [
        {"name": "a.py", "score": 18, "out_of": 24},
        {"name": "b.py", "score": 24, "out_of": 24},
    ]
    assert "b.py would earn 24 of 24." in reason.advice


def test_a_function_that_prints_is_found_by_what_it_prints(tmp_path):
    item = "Printed(report, marks=8, judge=Numbers())"
    mark = tiny.course(tmp_path, "def report(): print(1.25)\n", item)
    [item] = mark("def first(): print(7.5)\ndef second(): print(1.25)\n").items
    assert (item.score, item.review.facts["own"]) == (8, "second")
