"""From each platform's download to its upload files, through the commands."""

import subprocess
import sys

import pytest
from platforms.invented import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    attempt,
    pack,
    rows_of,
    save,
    unzipped,
    worksheet,
)
from support import ROOT

RIGHT = (ROOT / "tests/submissions/detools/right/vectorised.py").read_text(encoding="utf-8")
# This function is worth 3 of the 40 marks.
FLAWED = RIGHT + "\n\ndef Assemble2dFEMmatrixN6():\n    return int('<b>not done</b>')\n"


def femgrade(*arguments):
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")


@pytest.fixture
def round_trip(tmp_path):
    def round_trip(platform, files, gradebook, *options, grading=()):
        download, marked = pack(tmp_path / "download.zip", files), tmp_path / "marked"
        book = ["--gradebook", save(tmp_path / "gradebook.csv", gradebook)]
        graded = femgrade(
            "grade",
            "detools",
            download,
            "--out",
            marked,
            "--seed",
            "0",
            "--no-hints",
            *book,
            *grading,
        )
        assert graded.returncode == 0, graded.stderr
        upload = tmp_path / "upload"
        exported = femgrade("export", marked, "--to", platform, "--out", upload, *book, *options)
        assert exported.returncode == 0, exported.stderr
        assert all(path.name in exported.stdout for path in upload.iterdir())
        return upload

    return round_trip


def test_moodle(round_trip):
    files = {
        "Student One_4711_assignsubmission_file/DEtools.py": RIGHT,
        "Student One_4712_assignsubmission_file/lab/DEtools.py": FLAWED,
    }
    early = {"Last modified (submission)": "Samstag, 3. Oktober 2026, 09:15"}
    people = [(4711, "Student One", early), (4712, "Student One"), (4713, "Student Three")]
    late = ["--deadline", "2026-10-03 12:00", "--timezone", "Europe/Berlin", "--late", "10%"]
    upload = round_trip("moodle", files, worksheet(people, "de"), grading=late)
    rows = rows_of(upload / "moodle-worksheet.csv")[1:]
    assert [(row[0], row[4]) for row in rows] == [
        ("Teilnehmer/in4711", "100"),
        ("Teilnehmer/in4712", "82.5"),
    ]
    assert "&lt;b&gt;not done" in rows[1][-1]
    reports = unzipped(upload / "moodle-feedback.zip")
    assert {name.partition("/")[0]: "not done" in text for name, text in reports.items()} == {
        "Student One_4711_assignsubmission_file_": False,
        "Student One_4712_assignsubmission_file_": True,
    }


def test_brightspace(round_trip):
    one, zoe = (
        "12-67 - Student One - Oct 3, 2026 1005 PM",
        "13-67 - Zoë O'Neil - Oct 3, 2026 915 PM",
    )
    files = {
        "index.html": "<table></table>",
        "12-67 - Student One - Oct 3, 2026 115 PM/DEtools.py": FLAWED,
        f"{one}/DEtools.py": RIGHT,
        f"{zoe}/DEtools.py": FLAWED,
    }
    upload = round_trip("brightspace", files, BRIGHTSPACE)
    assert [row[1:3] for row in rows_of(upload / "brightspace-grades.csv")[1:]] == [
        ["#sone01", "10"],
        ["#zoneil", "9.25"],
        ["#sthree", ""],
    ]
    reports = unzipped(upload / "brightspace-feedback.zip")
    assert {name: "not done" in text for name, text in reports.items()} == {
        f"{one}/feedback.html": False,
        f"{zoe}/feedback.html": True,
    }


def test_canvas(round_trip):
    files = {"onestudent_1234_98765_DEtools-1.py": RIGHT, "oneilzoë_1235_98766_DEtools.py": FLAWED}
    upload = round_trip("canvas", files, CANVAS, "--column", "Lab 1")
    expected = CANVAS.replace("4.00,,", "4.00,10,").replace("EX,,", "EX,9.25,")
    assert (upload / "canvas-gradebook.csv").read_bytes() == expected.encode()
    reports = unzipped(upload / "canvas-feedback.zip")
    assert {name: "not done" in text for name, text in reports.items()} == {
        "onestudent_1234_98765_feedback.txt": False,
        "oneilzoë_1235_98766_feedback.txt": True,
    }


def test_blackboard(round_trip):
    files = (
        attempt("s_one", "Student One", "2026-10-02-09-00-00", {"a.py": ("DEtools.py", FLAWED)})
        | attempt("s_one", "Student One", "2026-10-03-21-15-00", {"b.py": ("DEtools.py", RIGHT)})
        | attempt("s_oneil", "Zoë O'Neil", "2026-10-03-21-15-00", {"c.py": ("DEtools.py", FLAWED)})
    )
    rows = rows_of(round_trip("blackboard", files, BLACKBOARD) / "blackboard-grades.csv")[1:]
    assert [(row[2], row[5], "not done" in row[8]) for row in rows] == [
        ("s_one", "10", False),
        ("s_oneil", "9.25", True),
        ("s_three", "", False),
    ]
