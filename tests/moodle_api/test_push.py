"""Pushing grades: nothing of another person's is lost, and nothing is believed until it is read."""

import pytest
from commands import femgrade
from moodle_api.stand_in import DUE

import grader
from grader import GraderError

ONE, TWO, THREE = "Student One (11)", "Student Two (12)", "Student Three (13)"
REPORT = "femgrade-feedback.html"


def grades(moodle):
    return [moodle.grade_of(user).grade for user in (11, 12, 13)]


def remark(course, student, mark):
    grader.decide(course.results, student, mark=mark, reason="Looked again.")


def codes(pushed):
    return [warning.code for warning in pushed.warnings]


def test_it_shows_asks_sends_and_has_nothing_to_do_again(moodle, course, monkeypatch, capsys):
    course.pull_and_grade()
    monkeypatch.setattr("builtins.input", lambda prompt: "")
    assert course.push(yes=False).declined
    assert f"{ONE}: no grade -> 100" in capsys.readouterr().out
    assert moodle.calls("save") == moodle.calls("upload") == []

    monkeypatch.setattr("builtins.input", lambda prompt: "y")
    assert course.push(yes=False).sent == [ONE, TWO]
    assert grades(moodle) == [100, 0, -1]
    assert "Total: 8 / 8" in moodle.grade_of(11).comment
    report = (course.results / "feedback" / f"{ONE}.html").read_bytes()
    assert moodle.grade_of(11).files == {REPORT: report}

    (course.results / "moodle-pushes.json").unlink()
    assert course.push().unchanged == [ONE, TWO]
    assert len(moodle.calls("save")) == 2


def test_the_command_sends_only_with_an_answer(moodle, course, monkeypatch):
    course.pull_and_grade()
    with pytest.raises(GraderError, match="add --yes"):
        course.push(yes=False)
    assert grades(moodle) == [-1, -1, -1]
    assert "Sent and read back: 2." in femgrade("push", course.results, "--yes").stdout
    assert grades(moodle) == [100, 0, -1]


def test_a_new_mark_replaces_its_own_grade_and_keeps_others_files(moodle, course):
    course.pull_and_grade()
    notes = {"notes/é.pdf": b"%PDF", "empty.txt": b""}
    moodle.give(12, files=dict(notes))
    course.push()
    remark(course, TWO, 1)
    assert course.push().sent == [TWO]
    assert grades(moodle) == [100, 12.5, -1]
    assert b"Looked again." in moodle.grade_of(12).files.pop(REPORT)
    assert moodle.grade_of(12).files == notes


def test_files_stay_as_they_are_if_one_cannot_be_sent_again(moodle, course):
    moodle.give(11, files={"scan.pdf": (scan := bytes(200_000))})
    moodle.largest_file = len(scan) - 1
    course.pull_and_grade()
    with pytest.raises(GraderError, match=r"did not take scan\.pdf"):
        course.push()
    assert (grades(moodle), moodle.grade_of(11).files) == ([100, 0, -1], {"scan.pdf": scan})
    moodle.largest_file += 1
    assert course.push().sent == [ONE]


def test_a_file_that_moodle_drops_is_reported_and_rescued(moodle, course):
    moodle.give(11, files={"scan.pdf": b"%PDF"})
    course.pull_and_grade()
    moodle.interfere = lambda what, _: what == "saved" and moodle.grade_of(11).files.clear()
    with pytest.raises(GraderError, match=r"not store the feedback file.*dropped a feedback file"):
        course.push()
    assert (course.results / "moodle-replaced" / ONE / "scan.pdf").read_bytes() == b"%PDF"


def test_it_refuses_what_export_refuses(moodle, course):
    moodle.hand_in(12, course.right, status="draft")
    course.pull_and_grade()
    moodle.requests.clear()
    with pytest.raises(GraderError, match="Reviews open"):
        course.push()
    assert moodle.requests == []
    assert "in-review" in codes(course.push(force=True))
    assert grades(moodle) == [100, 100, -1]


@pytest.mark.parametrize("change", [{"grade": 70}, {"comment": "See me."}])
def test_it_stops_at_a_change_since_the_pull(moodle, course, change):
    course.pull_and_grade()
    moodle.give(12, **change)
    with pytest.raises(GraderError, match=r"(?s)Nothing was sent.*Student Two"):
        course.push(force=True)
    assert moodle.calls("save") == []
    assert course.push(changed="keep").kept == [TWO]
    assert grades(moodle) == [100, change.get("grade", -1), -1]
    assert course.push(changed="replace").sent == [TWO]
    assert grades(moodle) == [100, 0, -1]
    replaced = (course.results / "moodle-replaced" / TWO / "grade.html").read_text()
    assert str(*change.values()) in replaced


def test_a_change_while_the_person_thinks_is_left(moodle, course, monkeypatch):
    moodle.settings["markingworkflow"] = 1
    course.pull_and_grade()
    monkeypatch.setattr("builtins.input", lambda prompt: moodle.give(11, 70) or "y")
    with pytest.raises(GraderError, match="just now"):
        course.push(yes=False)
    assert grades(moodle) == [70, 0, -1]


def test_what_the_pull_saw_is_replaced_but_a_later_correction_is_not(moodle, course, capsys):
    moodle.give(12, 40, "A first look.")
    course.pull_and_grade()
    course.push()
    assert f"{TWO}: 40 -> 0; replaces a comment" in capsys.readouterr().out
    moodle.give(12, 55, "After the appeal.")
    course.pull_and_grade()
    assert course.push().kept == [TWO]
    assert grades(moodle) == [100, 55, -1]


@pytest.mark.parametrize("may_see_gradebook", [True, False])
def test_a_grade_that_is_not_stored_is_reported(moodle, course, may_see_gradebook, capsys):
    course.pull_and_grade()
    moodle.overridden, moodle.may_see_gradebook = {11}, may_see_gradebook
    words = "locks or overrides" if may_see_gradebook else "did not store the grade 100"
    with pytest.raises(GraderError, match=f"Student One.*{words}"):
        course.push()
    assert grades(moodle) == [-1, 0, -1]
    assert bool(moodle.grade_of(11).comment) != may_see_gradebook
    assert ("did not show its gradebook" in capsys.readouterr().out) != may_see_gradebook
    moodle.overridden = set()
    assert course.push().sent == [ONE]


@pytest.mark.parametrize("workflow", [0, 1])
@pytest.mark.parametrize("step", ["mod_assign_save_grade", "saved"])
def test_it_goes_on_after_an_interruption(moodle, course, step, workflow):
    def cut(what, fields):
        if what == step and fields["userid"] == "12":
            raise ConnectionError

    moodle.settings["markingworkflow"] = workflow
    course.pull_and_grade()
    for mark in (0, 4):
        remark(course, TWO, mark)
        moodle.interfere = cut
        with pytest.raises(GraderError, match=r"stopped at Student Two.*Run it again"):
            course.push()
        moodle.interfere = lambda what, fields: None
        assert ONE in course.push().unchanged
        assert grades(moodle) == [100, mark * 12.5, -1]
        assert REPORT in moodle.grade_of(12).files


def test_workflow_states_and_hidden_files_are_kept(moodle, course):
    moodle.settings["markingworkflow"] = 1
    moodle.states = {11: "released", 12: "inmarking"}
    moodle.give(12, files={"notes.txt": b"!"})
    course.pull_and_grade()
    assert "files-hidden" in codes(course.push())
    assert (grades(moodle), moodle.states) == ([100, 0, -1], {11: "released", 12: "inmarking"})
    assert [*moodle.grade_of(12).files] == ["notes.txt"]
    assert course.push().sent == []

    moodle.states[12] = "released"
    moodle.grade_of(12).time += 100
    assert course.push().sent == [TWO]
    assert [*moodle.grade_of(12).files] == ["notes.txt", REPORT]


def test_a_mark_that_is_out_of_date_is_held_back(moodle, course):
    moodle.students[14] = "Student Four"
    moodle.hand_in(14, course.right)
    moodle.hand_in(11, course.right, time=DUE + 60)
    course.pull_and_grade(deadline="2026-09-21 14:13:20 UTC", late="25%/day")
    moodle.extensions[11] = DUE + 120
    moodle.hand_in(12, course.right, time=DUE)
    del moodle.students[14]
    words = r"(?s)Four.*no longer lists.*One.*due date has changed.*Two.*submission has changed"
    with pytest.raises(GraderError, match=words):
        course.push()
    assert moodle.grades == {}


def test_a_failing_grade_uses_up_only_one_attempt(moodle, course):
    moodle.settings["attemptreopenmethod"] = "untilpass"
    course.pull_and_grade()
    assert course.push().sent == [ONE, TWO]
    assert course.push().sent == []
    course.pull_and_grade()
    assert course.push(force=True).sent == []
    assert (len(moodle.attempts[12]), moodle.grades[12, 0].grade) == (2, 0)


def test_settings_that_limit_or_forbid_a_push(moodle, course):
    course.pull_and_grade()
    moodle.rubric = "rubric"
    with pytest.raises(GraderError, match="plain points"):
        course.push()
    moodle.rubric, moodle.settings["grade"] = None, -2
    with pytest.raises(GraderError, match="plain points"):
        course.push()
    moodle.settings["grade"], moodle.feedback_types = 20, []
    assert {"no-comments", "no-file"} <= {*codes(course.push())}
    assert (grades(moodle), moodle.calls("upload")) == ([20, 0, -1], [])
    assert course.push().sent == []


def test_results_of_another_source_are_refused(course):
    course.pull()
    (course.work / "femgrade-moodle.json").unlink()
    course.grade()
    with pytest.raises(GraderError, match="use `femgrade export`"):
        course.push()
