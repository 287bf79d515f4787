"""The self-check never passes in silence what the marking would stop."""

import pytest
import tiny

from grader import Limits
from grader.engine.planning import make_plan
from grader.feedback.tutor import Tutor
from grader.intake.submission import Cell, Source, Submission
from grader.kit.public import check_public
from grader.sandbox import meter
from grader.sandbox.sandbox import Sandbox
from grader.scheme.folder import AssignmentFolder

REFERENCE = "def quick(n):\n    return n + 1\ndef slow(n):\n    return 2 * n\n"
ITEMS = ", ".join(f"Function({name}, marks=1, n=st.integers(1, 9))" for name in ("quick", "slow"))
WORK = f"""
import functools, time
{REFERENCE.replace("2 * n", "wait() or 2 * n")}
@functools.cache
def wait():
    time.sleep(0.7)
"""


@pytest.fixture(scope="module")
def self_check(tmp_path_factory):
    plan = make_plan(
        AssignmentFolder(tiny.assignment(tmp_path_factory.mktemp("a"), REFERENCE, ITEMS)), 0
    )

    def check(seconds):
        work = Submission((Source("solution.py", "solution", (Cell(WORK),)),))
        with Sandbox(Limits(time=seconds), confine=False) as sandbox:
            return check_public(plan, Tutor(), sandbox, work)

    return check


def test_with_only_the_wall_clock_it_warns(self_check, monkeypatch, tmp_path):
    monkeypatch.setattr(meter, "_PROC", tmp_path)
    checked = self_check(0.6)
    assert checked.result.score == 2
    assert [(note.code, note.facts["function"]) for note in checked.result.notes] == [
        ("slow", "slow")
    ]
    assert "allows 0.6 s. It will probably run out" in " ".join(checked.report().split())


@pytest.mark.skipif(not meter._PROC.is_dir(), reason="needs Linux's clock")
def test_on_linux_it_measures_as_the_marking_does(self_check):
    statuses = [item.status for item in self_check(0.3).result.items]
    assert statuses == ["passed", "timeout"]
