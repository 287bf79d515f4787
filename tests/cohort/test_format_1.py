"""Every release must pass this on ``format_1.zip`` as it is. Never make that file again.

It holds a course folder with three invented students, graded by the first release.
"""

import zipfile
from pathlib import Path

import pytest
from commands import marks
from platforms.invented import rows_of
from small_course import decisions

from grader import export, grade, replay

ONE, TWO, THREE = "Student One (4711)", "Student Two (4712)", "Student Three (4713)"
# 8 + 1.5; an override of 5, + 2, a day late despite an extension; 4 for the whole, a day late.
TOTALS = {ONE: 9.5, TWO: 6, THREE: 3}
TYPED = "student", "item", "mark", "reason", "comment", "extension", "submitted_at"


@pytest.fixture
def course(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("format_1.zip")) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def typed(results):
    return [[row[column] for column in TYPED] for row in decisions(results)]


def exported(course):
    book = course / "worksheet.csv"
    export(course / "results", to="moodle", gradebook=book, out=course / "upload")
    rows = rows_of(course / "upload/moodle-worksheet.csv")[1:]
    return {f"{row[1]} ({row[0][-4:]})": float(row[4]) / 10 for row in rows}


def test_it_exports(course):
    assert exported(course) == TOTALS


def test_it_replays(course):
    for student, total in TOTALS.items():
        stored, again = replay(course / "results", student)
        assert (stored.score, again.score, again.needs_review) == (total, total, False)


@pytest.mark.parametrize("fresh", [False, True])
def test_it_regrades_with_marks_and_decisions_whole(course, fresh):
    out = course / "results"
    before = typed(out)
    cohort = grade(course / "lab", course / "download.zip", out=out, fresh=fresh)
    results = {result.student: result for result in cohort.results}
    assert {student: float(row["total"]) for student, row in marks(out).items()} == TOTALS
    assert (cohort.moved, typed(out), len(before)) == ([], before, 4)
    assert results[ONE].item("essay").comment == "Say why."
    assert results[TWO].item("double").override["reason"] == "The slip was in the notes."
    assert results[THREE].override["reason"] == "Marked from the text."
    assert exported(course) == TOTALS
