"""Pulling an assignment, and what `grade` reads in the folder."""

import json
import shutil

import pytest
from moodle_api.stand_in import DUE

import grader
from grader import GraderError
from grader.moodle_api.pulled_folder import storable

ONE, TWO, THREE = "Student One (11)", "Student Two (12)", "Student Three (13)"
LATE = {"deadline": "2026-09-21 14:13:20 UTC", "late": "25%/day"}
"""The stand-in's due date."""


def codes(result):
    return [reason.code for reason in result.review]


def test_files_text_times_and_the_class_list_arrive(moodle, course):
    like_an_error = '{"errorcode": "invalidtoken"}'
    files = course.right | {"data/é 1.json": like_an_error, "empty.txt": ""}
    moodle.hand_in(11, files, text="<p>Hello</p>")
    pulled = course.pull()
    assert (pulled.fetched, pulled.absent, pulled.due.timestamp()) == ([ONE, TWO], [THREE], DUE)
    assert {name: (course.work / ONE / name).read_text() for name in files} == files
    assert "<p>Hello</p>" in (course.work / ONE / "onlinetext/onlinetext.html").read_text()

    results = course.grade(**LATE)
    assert (results[ONE].score, results[TWO].score, results[THREE].handed_in) == (8, 0, False)
    assert results[ONE].submitted_at == "2026-09-21T14:12:20+00:00"
    assert not any(result.needs_review for result in results.values())
    assert json.loads((course.results / "run.json").read_text())["unplaced"] == []


def test_a_second_pull_fetches_only_what_changed_and_destroys_nothing(moodle, course):
    course.pull()
    moodle.requests.clear()
    assert course.pull().unchanged == [ONE, TWO]
    assert moodle.calls("pluginfile") == []

    moodle.hand_in(12, {"new.py": "1"}, time=DUE)
    assert course.pull().fetched == [TWO]
    assert len(moodle.calls("pluginfile")) == 1
    assert [path.name for path in (course.work / TWO).iterdir()] == ["new.py"]
    assert (course.work / ".earlier" / f"{TWO} 1" / "solution.py").exists()

    (course.work / ONE / "solution.py").write_text("edited")
    del moodle.students[12]
    pulled = course.pull()
    assert pulled.fetched == [ONE]
    assert [warning.code for warning in pulled.warnings] == ["left", "not-listed"]
    assert (course.work / ".earlier" / f"{ONE} 1" / "solution.py").read_text() == "edited"
    assert not (course.work / TWO).exists()


def test_an_error_in_place_of_a_file_stops_the_pull_and_the_next_goes_on(moodle, course):
    error = 200, {}, b'{"error": "Expired", "errorcode": "invalidtoken"}'
    moodle.hand_in(12, {"solution.py": "#" * len(error[2])})
    moodle.interfere = lambda what, fields: "work/12" in what and error
    with pytest.raises(GraderError, match="does not accept the token"):
        course.pull()
    with pytest.raises(GraderError, match="pull did not finish"):
        course.grade()
    moodle.interfere = lambda what, fields: None
    assert course.pull().fetched == [TWO]


def test_a_file_that_is_cut_short_is_never_marked(moodle, course):
    moodle.interfere = lambda what, fields: "work/11" in what and (200, {}, b"def")
    with pytest.raises(GraderError, match=r"sent 3 bytes for solution\.py"):
        course.pull()
    assert not course.grade()[ONE].has_total
    moodle.interfere = lambda what, fields: None
    assert course.pull_and_grade()[ONE].score == 8


def test_extensions_and_overrides_are_honoured(moodle, course):
    moodle.students[14] = "Student Four"
    for user in moodle.students:
        moodle.hand_in(user, course.right, time=DUE + 3600)
    moodle.extensions = {11: DUE + 7200}
    moodle.overrides = {11: DUE + 60, 12: DUE + 7200, 14: 0}
    results = course.pull_and_grade(**LATE)
    assert [results[student].score for student in (ONE, TWO, THREE)] == [8, 8, 6]
    assert [s for s, result in results.items() if result.needs_review] == ["Student Four (14)"]


def test_drafts_and_reopened_attempts_are_marked_and_go_to_review(moodle, course):
    moodle.reopen(11)
    moodle.hand_in(12, course.right, status="draft")
    moodle.hand_in(13, {}, status="new")
    results = course.pull_and_grade(**LATE)
    assert (results[ONE].score, codes(results[ONE])) == (8, ["reopened"])
    assert (results[TWO].score, codes(results[TWO])) == (8, ["draft"])
    assert not results[THREE].handed_in


def test_a_group_is_marked_once_and_each_member_gets_the_grade(moodle, course):
    moodle.settings["teamsubmission"] = 1
    moodle.groups, moodle.attempts = {11: (12, "R&D"), 12: (12, "R&D")}, {}
    moodle.hand_in(("group", 12), course.right)
    moodle.give(12, files={"own.txt": b"for Student Two"})
    results = course.pull_and_grade()
    assert {s: r.handed_in for s, r in results.items()} == {"R&D (group 12)": True, THREE: False}
    assert len(course.push().sent) == 2
    assert [moodle.grade_of(user).grade for user in moodle.students] == [100, 100, -1]
    assert ["own.txt" in moodle.grade_of(user).files for user in (11, 12)] == [False, True]

    moodle.groups[13] = 12, "R&D"
    with pytest.raises(GraderError, match="The group has changed"):
        course.push()

    del moodle.groups[13]
    moodle.hand_in(("group", 0), course.right)
    moodle.hand_in(("group", 12), course.right, time=DUE + 60)
    moodle.extensions[11] = DUE + 120
    results = course.pull_and_grade(**LATE)
    assert codes(results["Default group (group 0)"]) == ["default-group"]
    assert codes(results["R&D (group 12)"]) == ["group-due-dates"]
    assert results["R&D (group 12)"].score == 8


def test_decisions_follow_when_blind_marking_ends(moodle, course):
    moodle.settings["blindmarking"] = 1
    assert "Participant (511)" in course.pull_and_grade()
    grader.decide(course.results, "Participant (512)", mark=3, reason="Effort.")
    moodle.settings["revealidentities"] = 1
    assert course.pull_and_grade()[TWO].score == 3
    assert len(moodle.calls("pluginfile")) == 2


def test_a_missing_or_foreign_subfolder_goes_to_review(course):
    course.pull()
    shutil.move(course.work / ONE, course.work / "Somebody (99)")
    results = course.grade()
    assert codes(results[ONE]) == ["not-fetched"]
    assert codes(results["Somebody (99)"]) == ["not-pulled"]


def test_a_file_that_belongs_to_nobody_holds_up_the_push(moodle, course):
    course.pull()
    (course.work / "by email.py").write_text("1")
    course.grade()
    with pytest.raises(GraderError, match=r"by email\.py"):
        course.push()
    assert moodle.grades == {}


def test_it_writes_only_into_its_own_folder(moodle, course, tmp_path):
    course.pull()
    with pytest.raises(GraderError, match="is not empty"):
        grader.pull(moodle.page, out=tmp_path)
    with pytest.raises(GraderError, match="was pulled from"):
        grader.pull(moodle.page + "1", out=course.work)
    (course.work / "femgrade-moodle.json").write_text("{")
    with pytest.raises(GraderError, match="is damaged"):
        course.grade()


def test_file_names_stay_inside_and_apart():
    names = {
        "/../../x.py": "%2E%2E/%2E%2E/x.py",
        "/C:\\a?.py": "C%3A/a%3F.py",
        "/aux.py": "%61ux.py",
        "/A.py": "A.py",
        "/a.py": "2/a.py",
        "/a.py/b": "3/a.py/b",
        "/.data/5%.txt": ".data/5%.txt",
    }
    assert storable(names) == [*names.values()]
