"""Top-level code that no marked function needs is not run, unless something fails without it."""

import pytest
import tiny

from grader.sandbox.session import Session

RIGHT = "def f(n):\n    return SCALE * n\n"
CRASH = "import os\nfor _ in range(9):\n    os._exit(1)\n"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    path, items = tmp_path_factory.mktemp("bare"), "Function(f, marks=1, n=st.integers(1, 9))"
    return tiny.course(path, "SCALE = 2\n" + RIGHT, items)


@pytest.fixture
def workers(mark, monkeypatch):
    """The ways in which the submission was loaded, one for each worker."""
    ways, ask = [], Session._load_request
    monkeypatch.setattr(Session, "_load_request", lambda s: ways.append(ask(s)) or ways[-1])
    return ways


def test_right_functions_are_marked_without_it(mark, workers):
    result = mark(f"SCALE = int(np.sqrt(4))\n{RIGHT}{CRASH}")
    assert (result.score, len(workers)) == (1, 1)
    assert [(note.code, note.facts["line"]) for note in result.notes] == [("top-level-spared", 6)]


def test_a_file_of_definitions_is_not_taken_apart(mark, workers):
    assert mark(f'SCALE = 2\n{RIGHT}if __name__ == "__main__":\n    f(1)\n').score == 1
    assert [way["sparing"] for way in workers] == [False]


def test_what_they_need_in_a_hidden_way_is_run_after_all(mark, workers):
    assert mark(f"{RIGHT}for _ in [0]:\n    vars().update(SCALE=2)\n").score == 1
    assert [way["sparing"] for way in workers] == [True, False]


@pytest.mark.parametrize(
    "later",
    ["for SCALE in range(9):\n    pass", "def g():\n    global SCALE\n    SCALE = 3\ng()"],
)
def test_code_that_spoils_them_still_does(mark, later):
    assert mark(f"SCALE = 2\n{RIGHT}print(f(1))\n{later}\n").items[0].status == "failed"


def test_a_quick_statement_that_fails_is_still_reported(mark):
    result = mark(f"SCALE = 2\n{RIGHT}x = f(1)\nprint(x)\nprint(absent)\n")
    assert (result.score, [note.facts["line"] for note in result.notes]) == (1, [7, 5])
