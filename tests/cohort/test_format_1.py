"""Every release must pass this on the two zips as they are. Never make those files again.

Each holds a course folder with invented students, graded by the first release. In
``format_1_reviews.zip`` a person has settled reviews of many kinds.
"""

import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from commands import marks
from platforms.invented import rows_of
from small_course import decisions, edit, stored_inputs

from grader import decide, export, grade, replay
from grader.cases import drawing
from grader.execution.jobs import do_job
from grader.model.messages import Message

ONE, TWO, THREE = "Student One (4711)", "Student Two (4712)", "Student Three (4713)"
# 8 + 1.5; an override of 5, + 2, a day late despite an extension; 4 for the whole, a day late.
TOTALS = {ONE: 9.5, TWO: 6, THREE: 3}
TYPED = "student", "item", "mark", "reason", "comment", "extension", "submitted_at"


pytestmark = pytest.mark.usefixtures("shared_sandboxes")


def unpacked(name, folder):
    with zipfile.ZipFile(Path(__file__).with_name(name)) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def course(tmp_path):
    return unpacked("format_1.zip", tmp_path)


@pytest.fixture
def reviewed(tmp_path):
    return unpacked("format_1_reviews.zip", tmp_path)


def regrade(course, submissions="download.zip"):
    return grade(course / "lab", course / submissions, out=course / "results")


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


def test_it_takes_a_decision_and_becomes_format_2(course):
    assert decide(course / "results", "4711", "essay", mark=2).item("essay").reason == ""
    assert json.loads((course / "results/run.json").read_bytes())["format"] == 2
    assert exported(course) == TOTALS | {ONE: 10}
    assert regrade(course).moved == []


@pytest.mark.parametrize("edited", [False, True])
def test_it_keeps_its_cases_however_cases_are_drawn_now(course, monkeypatch, edited):
    out, scheme = course / "results", course / "lab/scheme.py"
    first = stored_inputs(out)
    monkeypatch.setattr(drawing, "draw_inputs", lambda item, seed, **_: [{"x": 99}])
    monkeypatch.setattr(drawing, "has_more", lambda item, seed: False)
    if not edited:
        monkeypatch.setattr(drawing, "recipe", lambda item: str(item.strategies))
    for title in ("Doubling", "Twice", "Two times")[edited:]:
        scheme.write_text(re.sub('"(Doubling|Twice)"', f'"{title}"', scheme.read_text()))
        regrade(course)
        assert stored_inputs(out) == first
    edit(scheme, "marks=8, x=st.integers(1, 50)", "marks=8, x=st.integers(1, 99)")
    regrade(course)
    assert stored_inputs(out) == first | {"double": [(99,)]}


def test_its_marks_go_to_review_if_the_maximum_changes_with_the_upgrade(course):
    edit(course / "lab/scheme.py", '"essay", marks=2', '"essay", marks=4')
    edit(course / "lab/scheme.py", "total=10", "total=12")
    for result in regrade(course).results:
        assert "maximum-changed" in [cause.code for cause in result.causes]


@pytest.mark.parametrize("exported_first", [False, True])
def test_settled_reviews_stay_settled_and_reports_lose_their_advice(reviewed, exported_first):
    def with_advice():
        pages = (reviewed / "results/feedback").iterdir()
        return [page for page in pages if re.search("--python|--limit|Ask for", page.read_text())]

    assert len(with_advice()) == 4
    if exported_first:
        assert export(reviewed / "results", to="xlsx", out=reviewed / "upload").files
    for _ in range(2):
        cohort = regrade(reviewed, "work")
        assert [result.review_reasons for result in cohort.results] == [[]] * 9
        assert (cohort.moved, with_advice()) == ([], [])


def test_a_settled_review_does_not_cover_another_cause(reviewed, monkeypatch):
    doubts = {
        "s001": Message("absent-package", "Your code imports sympy.", package="sympy"),
        "s007": Message("new-doubt", "A doubt that the first release never had."),
    }

    def with_other_doubts(engine, job):
        done = do_job(engine, job)
        first, *rest = done.result.items
        first = replace(first, review=doubts.get(job.student, first.review))
        return replace(done, result=replace(done.result, items=[first, *rest]))

    monkeypatch.setattr("grader.execution.machines.do_job", with_other_doubts)
    for _ in range(2):
        results = regrade(reviewed, "work").results
        assert [result.student for result in results if result.needs_review] == ["s001", "s007"]
