"""A cohort that changes while it is marked: new ids, new attempts, new places, odd files."""

import json
import shutil
import signal
import subprocess
import sys
import time

import openpyxl
import pytest
from commands import COMMAND, femgrade, marks
from platforms.invented import (
    BRIGHTSPACE,
    CANVAS,
    attempt,
    pack,
    rows_of,
    save,
    unzipped,
    worksheet,
)
from small_course import RIGHT, WRONG, decide, decisions, write_assignment

from grader import GraderError, export, grade, replay
from grader.cases.plan import Plan
from grader.execution.absent_packages import absent_packages_notice
from grader.execution.environment import absent_from
from grader.execution.jobs import Job
from grader.execution.machines import ThisMachine
from grader.execution.options import Options

LATE = {"deadline": "2026-10-03 22:00", "late": "1/day", "timezone": "UTC"}
ONE = "Student One (4711)"

pytestmark = pytest.mark.usefixtures("shared_sandboxes")


class Course:
    def __init__(self, root):
        self.root, self.out = root, root / "out"

    def grade(self, files=None, book=None, **options):
        if files:
            pack(self.root / "download.zip", files)
        if book:
            options["gradebook"] = save(self.root / "book.csv", book)
        cohort = grade(
            self.root / "lab", self.root / "download.zip", out=self.out, seed=0, **options
        )
        self.results = {result.student: result for result in cohort.results}
        return cohort

    def export(self, to="xlsx", **options):
        return export(self.out, to=to, out=self.root / "up", **options)

    def page(self, path):
        return (self.out / path).read_text("utf-8")


@pytest.fixture
def course(tmp_path):
    write_assignment(tmp_path / "course/lab")
    return Course(tmp_path / "course")


def moodle(text=RIGHT, name="Student One", number=4711, file="solution.py"):
    return {f"{name}_{number}_assignsubmission_file/{file}": text}


def test_an_absentees_extension_follows_them_when_they_hand_in(course):
    files = {"12-67 - Student One - Oct 3, 2026 115 PM/solution.py": RIGHT}
    course.grade(files, BRIGHTSPACE, **LATE)
    decide(course.out, "Student Three (0000003)", extension="3 days")
    assert not course.grade().stranded
    cohort = course.grade(files | {"14-67 - Student Three - Oct 5, 2026 115 PM/solution.py": RIGHT})
    assert cohort.renamed == {"Student Three (0000003)": "Student Three (14)"}
    assert (course.results["Student Three (14)"].score, cohort.gone) == (8, [])
    assert [r["student"] for r in decisions(course.out) if r["extension"]] == ["Student Three (14)"]
    assert (course.grade().renamed, course.results["Student Three (14)"].score) == ({}, 8)


def test_marks_follow_when_blind_marking_is_revealed(course):
    course.grade(moodle(name="Participant"))
    decide(course.out, "Participant (4711)", "essay", mark=2)
    course.grade(moodle())
    assert (course.results[ONE].score, course.results[ONE].needs_review) == (10, False)
    assert replay(course.out, "4711")[1].score == 10


def test_a_class_lists_running_numbers_prove_nothing(course):
    course.grade({"Ann/solution.py": RIGHT, "Bo/solution.py": RIGHT}, "number,name\n1,Ann\n2,Bo\n")
    decide(course.out, "Bo", "essay", mark=2)
    files = {"Ann/solution.py": RIGHT, "Cy/solution.py": RIGHT}
    cohort = course.grade(files, "number,name\n1,Ann\n2,Cy\n")
    assert (cohort.renamed, cohort.stranded, course.results["Cy"].score) == ({}, ["Bo"], 8)


def test_decisions_on_a_student_who_is_gone_are_raised(course):
    course.grade({"s1.py": RIGHT, "s2.py": RIGHT})
    decide(course.out, "s1", "essay", mark=1)
    decide(course.out, "s2", "essay", mark=2)
    assert course.grade({"s1.py": RIGHT}).stranded == ["s2"]
    assert "the row has no effect" in decisions(course.out)[1]["to_do"]
    assert "have no effect" in course.page("index.html")
    with pytest.raises(GraderError, match=r"not in the download:\s+s2"):
        course.export()
    decide(course.out, "s2", "essay", settled="left")
    assert course.export().files
    assert [(row["mark"], row["to_do"]) for row in decisions(course.out)] == [("1", ""), ("2", "")]


def test_changed_work_with_its_old_time_stays_in_review(course):
    course.grade(moodle(WRONG), worksheet([(4711, "Student One")]), **LATE)
    for files in (moodle(), None):
        course.grade(files)
        assert "its time of handing in has not" in course.results[ONE].review_reasons[0]
    later = {"Last modified (submission)": "Monday, 5 October 2026, 9:15 AM"}
    course.grade(book=worksheet([(4711, "Student One", later)]))
    assert (course.results[ONE].penalty, course.results[ONE].needs_review) == (2, False)
    course.grade(moodle(RIGHT + "# again"))
    decide(course.out, ONE, settled="yes")
    course.grade()
    assert not course.results[ONE].needs_review
    assert "its time of handing in has not" in course.page(f"feedback/{ONE}.html")
    assert "--gradebook" not in course.page(f"feedback/{ONE}.html")


def test_only_work_that_canvas_flags_needs_a_time(course):
    files = {
        "onestudent_1234_98_solution.py": RIGHT,
        "threestudent_LATE_1236_99_solution.py": RIGHT,
    }
    late = "threestudent (1236)"
    assert not any(result.needs_review for result in course.grade(files, CANVAS).results)
    assert [s for s, row in marks(course.out).items() if row["flagged_late"] == "true"] == [late]
    assert "Canvas flags this work as late" in course.page(f"feedback/{late}.html")
    assert [r.student for r in course.grade(**LATE).results if r.needs_review] == [late]
    [to_do] = [row["to_do"] for row in decisions(course.out) if not row["item"]]
    assert ("submitted_at" in to_do, "--gradebook" in to_do) == (True, False)
    course.export("canvas", gradebook=course.root / "book.csv", column="Lab 1", force=True)
    feedback = unzipped(course.root / "up/canvas-feedback.zip").values()
    assert not any("decisions.csv" in text for text in feedback)
    assert "decisions.csv" not in course.page(f"feedback/{late}.html")
    decide(course.out, late, submitted_at="at 2026-10-05 09:00")
    course.grade()
    assert (course.results[late].score, course.results[late].needs_review) == (6, False)


def test_an_unknown_time_goes_to_review_unless_waived(course):
    [result] = course.grade({"s1.py": RIGHT}, **LATE).results
    assert "submitted_at" in result.review_reasons[0]
    decide(course.out, "s1", extension="waived")
    assert not course.grade().results[0].needs_review


def test_an_item_worth_nothing_is_no_mark_in_any_output(course):
    [result] = course.grade({"s1.py": RIGHT}).results
    assert (result.item("half").score, result.question_score("Q2")) == (0, None)
    assert (marks(course.out)["s1"]["Q2"], "0 / 2" in course.page("feedback/s1.html")) == (
        "",
        False,
    )
    [book] = course.export(force=True).files
    assert list(openpyxl.load_workbook(book)["Marks"].values)[1][2:4] == (8, None)
    [move] = course.grade({"s1.pdf": "%PDF"}).moved
    assert move.why == "the submission changed (double 8 -> unmarked)"


@pytest.mark.parametrize("platform", ["brightspace", "blackboard"])
def test_earlier_attempts_are_mentioned(course, platform):
    files = {}
    for number, last in ((1, ("solution.py", RIGHT)), (2, ("report.pdf", "%PDF"))):
        for day, file in ((1, ("solution.py", WRONG)), (2, last)):
            if platform == "blackboard":
                files |= attempt(f"s{number}", "A", f"2026-10-0{day}-09-00-00", {file[0]: file})
            else:
                files[f"{number}-6 - A - Oct {day}, 2026 115 PM/{file[0]}"] = file[1]
    code, pdf = course.grade(files).results
    assert (code.notes, code.review) == (["Only the latest of 2 attempts was read."], [])
    assert "an earlier one may hold the work" in pdf.review_reasons[-1]


def test_documents_can_be_opened_but_never_run(course):
    cells = [
        {"cell_type": "code", "source": RIGHT, "metadata": {}, "outputs": []},
        {"cell_type": "markdown", "source": ["It ", "doubles."], "metadata": {}},
    ]
    notebook = json.dumps({"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": cells})
    others = {"a #1.md": "φ", "report.pdf": "%PDF-1", "p.html": "<script>", "f.svg": "<svg>"}
    others |= {"fake.pdf": "<html>", "m.docm": "PK", "huge.txt": "a " * 2**20, "A.txt": "1.5 " * 99}
    files = {"s1/solution.py": RIGHT, "s2/solution.py": RIGHT, "s3/solution.ipynb": notebook}
    course.grade(files | {f"s1/{name}": text for name, text in others.items()})
    copies = course.results["s1"].other_files
    assert copies.keys() == others.keys()
    sources = course.out / "sources"
    [whole] = sources.glob("*/notebook-*.json")
    assert len(json.loads(whole.read_bytes())["cells"]) == 2
    whole.unlink()
    assert {path.name: path.read_text("utf-8-sig") for path in sources.glob("*/*")} == {
        "1-report.pdf": "%PDF-1",
        "2-a-1.md.txt": "φ",
        "3-p.html.txt": "<script>",
        "4-f.svg.txt": "<svg>",
        "1-solution.ipynb.txt": "--- Cell 2 ---\nIt doubles.\n",
    }
    assert 'href="s1/1-report.pdf"' in course.page("sources/s1.html")
    assert 'class="files" href="sources/s1.html"' in course.page("index.html")
    assert "report.pdf" in course.page("feedback/s1.html")
    course.grade(files)
    assert [path.name for path in sources.iterdir() if path.is_dir()] == ["s3"]


def test_one_mark_for_the_whole_reaches_every_output(course):
    course.grade(moodle("%PDF", file="report.pdf"), worksheet([(4711, "Student One")]))
    assert len(decisions(course.out)) == 1
    decide(course.out, ONE, mark=6.5, reason="Marked from the listing.")
    course.export("Moodle", gradebook=course.root / "book.csv")
    row = rows_of(course.root / "up/moodle-worksheet.csv")[1]
    assert (row[4], "Marked from the listing." in row[-1]) == ("65", True)
    assert marks(course.out)[ONE]["total"] == "6.5"
    report = course.page(f"feedback/{ONE}.html")
    assert all(words in report for words in ("6.5 / 10", "the listing.", "only report.pdf"))
    [book] = course.export().files
    assert list(openpyxl.load_workbook(book)["Marks"].values)[1][5] == 6.5


def test_another_platforms_gradebook_is_refused_and_not_remembered(course):
    course.grade(moodle(), worksheet([(4711, "Student One")]), **LATE | {"deadline": "2026-10-02"})
    with pytest.raises(GraderError, match="Canvas's gradebook, not as Moodle's"):
        course.grade(gradebook=save(course.root / "canvas.csv", CANVAS))
    assert course.grade().results[0].penalty == 1


def test_a_course_folder_can_be_moved(course, tmp_path):
    course.grade(moodle(), worksheet([(4711, "Student One")]), **LATE | {"deadline": "2026-10-02"})
    course = Course(course.root.rename(tmp_path / "moved"))
    assert replay(course.out, ONE)[1].score == 7
    assert (course.grade().marked, course.results[ONE].score) == (0, 7)
    course.out = shutil.move(course.out, tmp_path / "results alone")
    assert course.grade().results[0].score == 7
    (course.root / "book.csv").unlink()
    with pytest.raises(GraderError, match="--gradebook none"):
        course.grade()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send one process Ctrl-C")
def test_ctrl_c_says_how_to_go_on(course):
    work = pack(course.root / "work", {"s1.py": "def double(x):\n    while True: pass\n"})
    with subprocess.Popen(
        [*COMMAND, "grade", course.root / "lab", work, "--out", course.out],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while run.poll() is None and not (course.out / "cases.json").exists():
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
        said = run.stderr.read()
    assert run.returncode == 130
    assert said == "femgrade: Interrupted. Run the same command again: it goes on from here.\n"


def test_a_mark_and_a_time_entered_together_close_the_review(course):
    course.grade({"s1/work.pdf": "%PDF", "s2/work.pdf": "%PDF"}, **LATE)
    decide(course.out, "s1", mark=6, reason="From the PDF.", submitted_at="at 2026-10-03 11:00")
    assert [result.needs_review for result in course.grade().results] == [False, True]


def test_absent_packages_are_named_before_marking(course, caplog, monkeypatch):
    def said_before(done, count):
        said.append(caplog.text)

    # Whatever happens to be installed here.
    monkeypatch.setattr(ThisMachine, "lacks", lambda self, modules: set(modules) - {"numpy"})
    said = []
    files = {
        "s1/solution.py": f"import os, numpy as np, seaborn as sns  # hue\nimport mine\n{RIGHT}",
        "s1/mine.py": "from sklearn.svm import SVC\nimport forgotten",
        "s1/unused.py": "import pandas",
        "s2/solution.py": f'"""\nimport the data\n"""\n# import torch\nimport seaborn\n{RIGHT}',
    }
    course.grade(files, progress=said_before)
    assert "marking: seaborn (2 submissions), sklearn (1 submission)." in said[0]
    assert f"{sys.executable} -m pip install seaborn scikit-learn\n" in said[0]
    assert "nor handed in: forgotten (1 submission).\n" in said[0]


def test_packages_are_looked_for_in_the_python_that_marks(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    assert absent_from(None, ["scipy", "notinstalled"]) == {"notinstalled"}
    assert absent_from(str(tmp_path), ["scipy", "json"]) == {"scipy"}
    job = Job(student="s1", files={"solution.py": f"import scipy\n{RIGHT}".encode()})
    plan = Plan(assignment="a", title="", file="solution.py", questions={}, items=())
    notice = absent_packages_notice([job], plan, Options(python=str(tmp_path)), set)
    assert str(tmp_path) in notice.splitlines()[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere file names are always Unicode")
def test_a_name_with_an_accent_under_an_ascii_locale(course):
    work = pack(course.root / "work", moodle(name="Zoë Two"))
    bare = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    femgrade("grade", course.root / "lab", work, "--out", course.out, **bare)
    assert "8 <small>" in course.page("feedback/Zoë Two (4711).html")
    program = r"from grader.files import require_encodable as r; r(['Zo\xeb'])"
    run = subprocess.run([sys.executable, "-c", program], env=bare, capture_output=True, text=True)
    assert "GraderError: This locale (ascii)" in run.stderr
