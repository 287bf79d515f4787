"""Where the search stands among the marks: after them, unless an author makes them depend on it."""

import json

import pytest
import tiny

import grader
from grader.errors import SchemeError
from grader.execution.jobs import Job, do_job

RIGHT = "def area(b, h):\n    return b * h / 2\n"
AREA = "Function(area, marks=4, b=numbers(1, 9), h=numbers(1, 9), cases=6, {})"
WORK = {
    "s001.py": "def area(b, h):\n    return b + h / 2\n",
    "s002.py": "def area(base, tall):\n\n    return base+tall/2\n",
    "s003.py": RIGHT,
}


def test_hints_follow_the_marks_and_a_stopped_run_goes_on(tmp_path):
    scheme, out = tiny.assignment(tmp_path / "a", RIGHT, AREA.format("")), tmp_path / "out"
    work = tiny.write(tmp_path / "work", WORK)

    def lines():
        results = (json.loads(path.read_text()) for path in sorted(out.glob("results/*.json")))
        return [result["items"][0].get("suspect_line") for result in results]

    def stop(done, count):
        assert (out / "marks.csv").read_bytes() == marks
        if done:
            raise KeyboardInterrupt

    grader.grade(scheme, work, out=out, hints=False)
    marks = (out / "marks.csv").read_bytes()
    assert lines() == [None] * 3
    with pytest.raises(KeyboardInterrupt):
        grader.grade(scheme, work, out=out, hint_progress=stop)
    assert lines().count(None) == 2

    told = []
    cohort = grader.grade(scheme, work, out=out, hint_progress=lambda *now: told.append(now))
    assert (cohort.marked, told, lines()) == (0, [(0, 1), (1, 1)], [2, 3, None])
    assert (out / "marks.csv").read_bytes() == marks
    page = (out / "index.html").read_text("utf-8").partition("the same small change")[2]
    assert "<b>2</b><div><code>area</code> + → *" in page
    assert "+ return b * h / 2" in page
    feedback = (out / "feedback/s001.html").read_text("utf-8")
    assert "<mark>b + h / 2</mark>" in feedback
    assert "b * " not in feedback
    stored, again = grader.replay(out, "s001")
    assert stored == again


def test_one_slip_earns_its_share_without_hints_too(tmp_path):
    mark = tiny.course(tmp_path, RIGHT, AREA.format("one_slip=0.5"))
    item = mark(WORK["s001.py"]).item("area")
    assert (item.score, item.status) == (2, "failed")
    assert "One small change would fix it, which earns 50% of the marks." in item.reason
    assert mark("def area(b, h):\n    return 7.0 + np.sin(b)\n").item("area").score == 1


@pytest.mark.parametrize("option", ["one_slip=1", "one_slip=0.5, random=True"])
def test_one_slip_is_checked(tmp_path, option):
    with pytest.raises(SchemeError, match="one_slip"):
        tiny.course(tmp_path, RIGHT, AREA.format(option))


def test_a_repair_tells_staff_that_a_callee_is_a_near_miss(tmp_path):
    right = "def f(x):\n    return x**3 + np.sin(x)\ndef g(x):\n    return 2 * (x**3 + np.sin(x))\n"
    items = ", ".join(f"Function({name}, marks=4, x=numbers(1, 3), cases=8)" for name in "fg")
    engine = tiny.course(tmp_path, right, items).engine
    work = b"import numpy as np\ndef f(x):\n    return x**3 * np.sin(x)\n"
    work += b"def g(x):\n    return 2 * f(x)\n"
    job = Job(student="s001", files={"solution.py": work})
    before, after = (do_job(engine, job, hints=hints).result.item("g") for hints in (False, True))
    assert (before.review.code, before.review.advice) == ("callee-not-near", "")
    assert "One small change fixes f, so it is a near miss" in after.review.advice
    assert (after.score, after.review.facts) == (before.score, before.review.facts)
    assert after.suspect_line == 3
