"""Every bundled scheme against the model-written samples in tests/submissions."""

import pytest
import samples
from samples import ASSIGNMENTS, files_of, losses, mark

from grader import Limits
from grader.engine.reference_tutor import ReferenceTutor
from grader.engine.solution import reference_submission
from grader.feedback.tutor import Tutor
from grader.intake.files import read_files

RIGHT = [(name, path.name) for name in ASSIGNMENTS for path in samples.right_samples(name)]
WRONG = [
    pytest.param(name, wrong, id=f"{name}-{wrong['name']}")
    for name in ASSIGNMENTS
    for wrong in samples.wrong_samples(name)
]


@pytest.mark.parametrize("assignment", ASSIGNMENTS)
def test_the_reference_earns_every_automatic_mark(assignment):
    solution = reference_submission(samples.folder(assignment), with_data=True)
    result = samples.engine(assignment).mark(solution, "reference")
    automatic = [item for item in result.items if item.kind != "written"]
    assert [item.feedback for item in automatic if item.status != "passed"] == []
    assert (result.exit_code, result.review_reasons) == (0, [])


@pytest.mark.parametrize("assignment", ASSIGNMENTS)
def test_the_starter_earns_nothing(assignment):
    result = mark(assignment, read_files(samples.folder(assignment).starter, Limits()))
    assert (result.score, result.exit_code) == (0, 1)


@pytest.mark.parametrize(("assignment", "name"), RIGHT)
def test_a_right_solution_loses_nothing(assignment, name):
    result = mark(assignment, files_of(assignment, f"right/{name}"))
    assert [result.item(lost).feedback for lost in losses(result)] == []
    assert not any(item.follows for item in result.items)
    assert not result.needs_review


@pytest.mark.parametrize(("assignment", "wrong"), WRONG)
def test_a_wrong_solution_loses_marks_where_it_is_wrong(assignment, wrong, monkeypatch):
    # Shrinking is slow and changes neither marks nor diagnosis, so one sample per item tries it.
    alike = (w for w in samples.wrong_samples(assignment) if w["loses"][0] == wrong["loses"][0])
    if wrong != next(alike):
        monkeypatch.setattr(ReferenceTutor, "shrink", Tutor.shrink)
    result = mark(assignment, files_of(assignment, wrong["base"], wrong["edits"]))
    assert losses(result) == set(wrong["loses"])
    at_fault = result.item(wrong["loses"][0])
    assert at_fault.score is not None
    diagnosis = samples.diagnosis_of(assignment, at_fault)
    findable = [] if wrong.get("undiagnosed") else wrong["diagnosis"]
    assert diagnosis in (findable or [None]), at_fault.feedback
