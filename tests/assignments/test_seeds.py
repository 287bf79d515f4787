"""No seed lets a wrong DEtools.py through, or takes a mark from a right one."""

import pytest
import samples
from samples import files_of, losses, mark

from grader.engine.reference_tutor import ReferenceTutor
from grader.feedback.tutor import Tutor
from grader.intake.find import read_submission
from grader.sandbox.session import Session

SEEDS = range(1, 21)
WRONG = samples.wrong_samples("detools")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_samples_on_another_seed(seed, monkeypatch):
    # Neither known mistakes nor shrinking change these marks, and both take time.
    monkeypatch.setattr(ReferenceTutor, "mistakes", Tutor.mistakes)
    monkeypatch.setattr(ReferenceTutor, "shrink", Tutor.shrink)
    for path in samples.right_samples("detools"):
        assert mark("detools", files_of("detools", f"right/{path.name}"), seed).score == 40
    # Each wrong one is marked in full on one of the seeds.
    for wrong in WRONG[seed - 1 :: len(SEEDS)]:
        files = files_of("detools", wrong["base"], wrong["edits"])
        assert losses(mark("detools", files, seed)) == set(wrong["loses"]), wrong["name"]


@pytest.mark.parametrize(
    "wrong",
    [wrong for wrong in WRONG if not wrong["loses"][0].endswith(" docstring")],
    ids=lambda wrong: wrong["name"],
)
def test_the_function_at_fault_fails_on_every_seed(wrong):
    """One worker serves every seed, and each seed's calls end at the first that fails."""
    engine = samples.engine("detools")
    files = files_of("detools", wrong["base"], wrong["edits"])
    submission = read_submission(files, engine.wanted, engine.sandbox.limits)
    with Session(engine.sandbox, submission, engine.plan.functions) as session:
        for seed in SEEDS:
            runner = samples.engine("detools", seed).runners[wrong["loses"][0]]
            trials = (runner.attempt(session, case)[0] for case in runner.planned.cases)
            assert not all(trial.passed for trial in trials), f"seed {seed}"
