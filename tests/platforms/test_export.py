import html
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from platforms.invented import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    opened,
    record,
    rows_of,
    save,
    unzipped,
    worksheet,
)

from grader.errors import GraderError
from grader.platforms.export import export_marks
from grader.sheets.workbooks import new_workbook

PEOPLE = [(1, "Student One"), (2, "Student One"), (3, "Student Three", {"Feedback comments": "Hi"})]
MOODLE = {f"Student One_{n}_assignsubmission_file/a.py": "" for n in (1, 2)}
PRE = '<pre style="white-space:pre-wrap">'


@pytest.fixture
def export(tmp_path):
    def export(records, platform, book, source="folder", **options):
        exported = export_marks(
            records,
            platform=platform,
            source_platform=source,
            gradebook=book and save(tmp_path / "gradebook.csv", book),
            out=tmp_path / "upload",
            **options,
        )
        return exported.files, "\n".join(exported.warnings)

    return export


@pytest.fixture
def marked(tmp_path):
    def marked(files, *scores, **fields):
        hand_ins = opened(tmp_path, files).hand_ins
        return [
            record(hand_in.student, score, hand_in.identity, **fields)
            for hand_in, score in zip(hand_ins, scores, strict=True)
        ]

    return marked


@pytest.mark.parametrize("language", ["en", "de", "fr"])
def test_moodle_gets_only_grades_and_comments_of_graded_rows(export, marked, tmp_path, language):
    records = marked(MOODLE, 33, 0)
    (sheet, archive), _ = export(records, "moodle", worksheet(PEOPLE, language), "moodle")
    expected = rows_of(tmp_path / "gradebook.csv")[:3]
    for row, score, grade in zip(expected[1:], [33, 0], ["82.5", "0"], strict=True):
        total = f"Total: {score} / 40 (grade: {grade} / 100)"
        row[4], row[-1] = grade, f"{PRE}{total}<br><br>Well done.</pre>"
    assert rows_of(sheet) == expected
    name = "Student One_{}_assignsubmission_file_/femgrade-feedback.html"
    assert unzipped(archive) == {name.format(n): f"<p>Student One ({n})</p>" for n in (1, 2)}


def test_a_comment_stays_text_and_cannot_break_moodles_reader(export, marked):
    text = '=1+1 <script>&amp;\nprint("\\") \x1b[2J\\'
    book = worksheet([(1, 'Student \\"One\\'), (2, "Student One")])
    (sheet, _), _ = export(marked(MOODLE, 1, 2, text=text), "moodle", book, "moodle")
    assert b'\\"' not in sheet.read_bytes()
    inner = rows_of(sheet)[1][-1].removeprefix(PRE).removesuffix("</pre>").replace("<br>", "\n")
    assert "<" not in inner
    assert html.unescape(inner).partition("\n\n")[2] == text.replace("\x1b", "<U+001B>")


def test_a_worksheet_that_excel_saved_is_uploaded_as_moodle_wrote_it(export, marked):
    people = [(1, "Zoë One"), (2, "Student One")]
    clean = export(marked(MOODLE, 33, 0), "moodle", worksheet(people), "moodle")[0][0]
    before = clean.read_bytes()
    rows = [[*row[:4], "", *row[5:-1], ""] for row in rows_of(clean)[1:]]
    saved = "Lab 1\n\n" + "\n".join(";".join(row) for row in [rows_of(clean)[0], *rows])
    export(marked(MOODLE, 33, 0), "moodle", saved.encode("cp1252"), "moodle")
    assert clean.read_bytes() == before


def test_every_member_of_a_moodle_group_gets_its_grade(export, marked):
    groups = {51: "Team_A", 52: "Default group", 53: "Team_A", 54: "Team C"}
    book = worksheet([(n, f"Student {n}", {"Group": g}) for n, g in groups.items()], without=())
    files = {
        "Default group_assignsubmission_file/a.py": "",
        "Team A_52_assignsubmission_file/a": "",
    }
    (sheet, archive), warnings = export(marked(files, 10, 20), "moodle", book, "moodle")
    assert [(row[0][-2:], row[5]) for row in rows_of(sheet)[1:]] == [
        ("51", "50"),
        ("52", "25"),
        ("53", "50"),
    ]
    assert list(unzipped(archive)) == ["Team A_52_assignsubmission_file_/femgrade-feedback.html"]
    assert "No feedback file can be sent to: Default group" in warnings


def test_moodles_silent_skips_are_said_aloud(export, marked):
    people = [(1, "A", {"Grade can be changed": "No"}), (2, "B", {"Grade": "9.00"})]
    (sheet, _), warnings = export(marked(MOODLE, 1, 2), "moodle", worksheet(people), "moodle")
    assert [row[1] for row in rows_of(sheet)[1:]] == ["B"]
    assert "locked in Moodle: A (row 2)" in warnings
    assert "B (row 3) had 9.00" in warnings
    with pytest.raises(GraderError, match="uses a scale"):
        scale = worksheet(PEOPLE).replace("Maximum grade", "Scale")
        export(marked(MOODLE, 1, 2), "moodle", scale, "moodle")


def test_brightspace_gets_its_import_format_and_the_downloaded_folder_names(export, marked):
    folders = [
        "12-67 - sone01 Student One - Oct 3, 2026 915 PM",
        "13-67 - Zoë O'Neil - Oct 3, 2026 115 PM",
    ]
    records = marked({f"{folder} - a.py": "" for folder in folders}, 34, 40)
    (sheet, archive), _ = export(records, "brightspace", BRIGHTSPACE, "brightspace")
    assert sheet.read_text().splitlines() == [
        "OrgDefinedId,Username,Lab 1 Points Grade,End-of-Line Indicator",
        "#0000001,#sone01,8.5,#",
        "#0000002,#zoneil,10,#",
        "#0000003,#sthree,,#",
    ]
    assert list(unzipped(archive)) == [f"{folder}/feedback.html" for folder in folders]


def test_namesakes_are_placed_only_by_the_instructor(export, marked):
    records = marked(
        {f"{n}-67 - Student One - Oct 3, 2026 915 PM/a.py": "" for n in (12, 13)}, 4, 8
    )
    book = BRIGHTSPACE.replace("Three,", "One,")
    with pytest.raises(GraderError, match=r"Student One \(12\) could be .*row 2.* or .*row 4"):
        export(records, "brightspace", book, "brightspace", force=True)
    with pytest.raises(GraderError, match="but so does"):
        export(records, "brightspace", BRIGHTSPACE, "brightspace")
    pins = ["femgrade id", "Student One (13)", "", "Student One (12)"]
    book = "\n".join(f"{line},{pin}" for line, pin in zip(book.splitlines(), pins, strict=True))
    (sheet, _), _ = export(records, "brightspace", book, "brightspace")
    assert [row[2:] for row in rows_of(sheet)[1:]] == [["2", "#"], ["", "#"], ["1", "#"]]


@pytest.mark.parametrize("column", ["Lab 1", "lab1", "5678", "Lab 1 (5678)"])
def test_canvas_keeps_every_other_byte(export, marked, column):
    files = {"onestudent_LATE_1234_98764_a.pdf": "", "onestudent_LATE_1234_98765_linked.py": ""}
    (sheet, archive), _ = export(marked(files, 34), "canvas", CANVAS, "canvas", column=column)
    assert sheet.read_bytes() == CANVAS.replace("4.00,,", "4.00,8.5,").encode()
    assert unzipped(archive) == {
        "onestudent_LATE_1234_98765_feedback.txt": "Total: 34 / 40\n\nWell done."
    }


def test_a_grade_column_is_never_guessed(export):
    for column in (None, "Lab", "Current Score"):
        with pytest.raises(GraderError, match="--column: 'Lab 0', 'Lab 1'"):
            export([record("S001", 1)], "canvas", CANVAS, column=column)


def test_canvas_leaves_the_excused_and_warns_of_groups(export, marked):
    records = marked({"oneilzoë_1235_98765_a.py": "", "teama_1234_98766_a.py": ""}, 40, 20)
    (sheet, _), warnings = export(records, "canvas", CANVAS, "canvas", column="Lab 0")
    assert [row[5] for row in rows_of(sheet)[2:]] == ["2.5", "EX", "3.00"]
    assert "excused: O'Neil, Zoë" in warnings
    assert "has the grade: teama (1234)" in warnings


def test_anonymous_canvas_work_can_still_get_feedback(export, marked):
    records = marked({"anon_Ab3dE_98765_a.py": ""}, 40)
    with pytest.raises(GraderError, match="--gradebook"):
        export(records, "canvas", None, "canvas")
    (archive,), _ = export(records, "canvas", None, "canvas", force=True)
    assert list(unzipped(archive)) == ["anon_Ab3dE_98765_feedback.txt"]


@pytest.mark.parametrize(
    ("separator", "encoding", "suffix"), [(",", "utf-8-sig", ".csv"), ("\t", "utf-16", ".xls")]
)
def test_blackboard_keeps_its_format(export, separator, encoding, suffix):
    book = BLACKBOARD.replace('","', f'"{separator}"')
    (sheet,), _ = export([record("s_one", 34)], "blackboard", book.encode(encoding))
    old = separator.join(['"Needs Grading"', '""', '""', '""', '""'])
    comment = f"{PRE}Total: 34 / 40 (grade: 8.5 / 10)<br><br>Well done.</pre>".replace('"', '""')
    new = separator.join(['"8.5"', '""', '""', f'"{comment}"', '"SMART_TEXT"'])
    assert (sheet.suffix, sheet.read_bytes()) == (
        suffix,
        book.replace(old, new, 1).encode(encoding),
    )


@pytest.mark.parametrize("student", ["sone01", "SONE01", "0000001", "1", "One, Student"])
def test_a_plain_folders_ids_are_found_in_any_id_column(export, student):
    (sheet,), warnings = export([record(student, 10)], "brightspace", BRIGHTSPACE)
    assert [row[2] for row in rows_of(sheet)[1:]] == ["2.5", "", ""]
    assert "no zip" in warnings


def test_unfinished_marking_is_refused_with_the_list(export, tmp_path):
    records = [record("s1", None), record("s2", 40, review=["Two files."], penalty=4)]
    with pytest.raises(
        GraderError, match=r"(?s)--force.*s1 \(the whole submission\).*s2: Two files\."
    ):
        export(records, "moodle", worksheet(PEOPLE))
    assert not (tmp_path / "upload").exists()
    (sheet, archive), warnings = export(records, "moodle", worksheet(PEOPLE), force=True)
    assert [(row[0], row[4]) for row in rows_of(sheet)[1:]] == [("Participant 2", "90")]
    assert list(unzipped(archive)) == ["s2_2_assignsubmission_file_/femgrade-feedback.html"]
    assert "still open: s2" in warnings


def test_the_absent_stay_blank_unless_a_person_marked_them(export):
    excused = record("zoneil", 20, handed_in=False)
    excused.result.items[0] = replace(excused.result.items[0], override={"reason": "By email."})
    records = [
        record("sone01", 0, handed_in=False),
        excused,
        record("sthree", None, handed_in=False),
    ]
    (sheet,), _ = export(records, "brightspace", BRIGHTSPACE)
    assert [row[2] for row in rows_of(sheet)[1:]] == ["", "5", ""]


def test_a_marked_student_without_a_row_is_never_dropped_silently(export):
    records = [record("sone01", 40), record("stranger", 30)]
    with pytest.raises(GraderError, match="stranger has no row"):
        export(records, "brightspace", BRIGHTSPACE)
    assert "(30 marks): stranger" in export(records, "brightspace", BRIGHTSPACE, force=True)[1]


def test_the_wrong_kind_of_gradebook_is_refused(export):
    with pytest.raises(GraderError, match="reads as Canvas's gradebook, not as Moodle's"):
        export([record("S001", 1)], "moodle", CANVAS)


def test_the_gradebook_is_never_overwritten(tmp_path):
    book = save(tmp_path / "brightspace-grades.csv", BRIGHTSPACE)
    with pytest.raises(GraderError, match="would overwrite"):
        export_marks(
            [record("sone01", 1)],
            platform="brightspace",
            source_platform="folder",
            gradebook=book,
            out=tmp_path,
        )
    assert book.read_bytes() == BRIGHTSPACE.encode()


def test_a_full_disk_leaves_the_last_export_whole(export, marked, monkeypatch):
    files, _ = export(marked(MOODLE, 1, 2), "moodle", worksheet(PEOPLE), "moodle")
    before, write = {path: path.read_bytes() for path in files}, Path.write_bytes

    def fill_up(path, content):
        if path.name == "moodle-feedback.zip":
            raise OSError(28, "No space left on device")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(GraderError, match="No space left"):
        export(marked(MOODLE, 3, 4), "moodle", worksheet(PEOPLE), "moodle")
    assert {path: path.read_bytes() for path in files[0].parent.iterdir()} == before


def test_a_workbook_keeps_text_as_text_and_blanks_blank(export):
    records = [record("00123", 0, name="=1+1", text="\x1b@x"), record("s2", 0, handed_in=False)]
    (path,), _ = export(records, "xlsx", None)
    book = openpyxl.load_workbook(path)
    assert [row[:5] for row in book["Marks"].values] == [
        ("student", "name", "Q1", "penalty", "total"),
        ("00123", "=1+1", 0, None, 0),
        ("s2", None, None, None, None),
    ]
    assert book["Marks"]["B2"].data_type == "s"
    assert book["Items"]["F2"].value == "<U+001B>@x"


@pytest.mark.parametrize(
    "book", ["id\n001\n002\n", new_workbook({"A": [["id"], ["001"], ["002"]]})]
)
def test_a_class_list_gets_a_column_of_totals(export, book):
    (_, path), _ = export([record("002", 7.5)], "xlsx", book)
    rows = list(openpyxl.load_workbook(path).active.values)
    assert rows == [("id", "lab"), ("001", None), ("002", 7.5)]


@pytest.mark.parametrize(
    ("platform", "book", "message"),
    [
        ("canvas", "Lab 1 (5678),Section,ID,Student\n,A,1,s1\n", "name and ID first"),
        (
            "moodle",
            "Feedback comments,Identifier,Grade,Maximum grade,Last modified (grade)\n,P 1,,10,-\n",
            "ignores comments in the first column",
        ),
        ("canvas", "Student,ID,Section,L (5)\nPoints Possible,,,0\ns1,1,A,\n", "worth no points"),
        ("blackboard", "Username,L [Total Pts: 10 Percentage] |5\n1,\n", "shown as Percentage"),
    ],
)
def test_what_the_platform_would_misread_is_refused(export, platform, book, message):
    with pytest.raises(GraderError, match=message):
        export([record("1", 10)], platform, book)


def test_without_a_maximum_marks_are_not_scaled_and_that_is_said(export):
    book = "Username,Lab Points Grade,End-of-Line Indicator\n#s1,,#\n"
    (sheet,), warnings = export([record("s1", 33.125)], "brightspace", book)
    assert rows_of(sheet)[1] == ["#s1", "33.125", "#"]
    assert "not scaled" in warnings
