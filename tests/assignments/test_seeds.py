"""No seed lets a wrong DEtools.py through, or takes a mark from a right one."""

import pytest
import samples
from samples import files_of, losses, mark

from grader.intake.find import read_submission
from grader.sandbox.session import Session


@pytest.mark.parametrize("seed", range(1, 21))
def test_the_samples_on_another_seed(seed):
    for path in samples.right_samples("detools"):
        assert mark("detools", files_of("detools", f"right/{path.name}"), seed).score == 40
    # Every third wrong one must fail in the function at fault. A few a seed are marked in full.
    engine = samples.engine("detools", seed)
    for number, wrong in enumerate(samples.wrong_samples("detools")):
        files = files_of("detools", wrong["base"], wrong["edits"])
        if number % 20 == seed - 1:
            assert losses(mark("detools", files, seed)) == set(wrong["loses"]), wrong["name"]
        elif number % 3 == 0 and (runner := engine.runners.get(wrong["loses"][0])):
            submission = read_submission(files, engine.wanted, engine.sandbox.limits)
            with Session(engine.sandbox, submission, engine.plan.functions) as session:
                assert runner.run(session).share < 1, wrong["name"]
