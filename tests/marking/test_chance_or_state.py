"""A function that is right on its first call and wrong later is told which cause was found."""

import pytest
import tiny

CLOSE = "def close(result, n):\n    assert abs(result - n) < 0.5, 'It is too far from n.'"


@pytest.fixture(scope="module")
def mark(tmp_path_factory):
    item = "Function(near, marks=1, n=st.integers(1, 30), judge=close)"
    path = tmp_path_factory.mktemp("near")
    return tiny.course(path, "def near(n):\n    return n\n", item, before=CLOSE)


@pytest.mark.parametrize(
    "draw", ["np.random.rand()", "np.random.default_rng().random()", "random.random()"]
)
def test_bad_luck_is_not_blamed_on_something_kept(mark, draw):
    item = mark(f"import random\ndef near(n):\n    return n + ({draw} > 0.8)\n").item("near")
    assert (item.score, item.mistake, item.call.count("near(")) == (0, "chance", 1)
    assert item.review
    assert "keep something" not in item.hint


def test_random_code_that_does_keep_something_is_told_so(mark):
    work = "def near(n, seen=[]):\n    seen.append(np.random.rand())\n    return n + len(seen) - 1"
    assert mark(work).item("near").mistake == "state"
