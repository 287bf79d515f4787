import csv
import io

from grader.reports.sheet import marks_csv


def rows(*results):
    return list(csv.DictReader(io.StringIO(marks_csv(results).decode("utf-8"), newline="")))


def test_columns_and_exact_totals(item, result):
    tenths = [item(f"f{i}", 0.1, 0.1, question="Q4") for i in range(30)]
    (row,) = rows(result(item("warm", 0, 0, question="Q1"), *tenths, item(score=0), penalty=0.5))
    assert list(row.items())[:5] == [
        ("student", "s001"),
        ("Q4", "3"),
        ("Q6", "0"),
        ("total", "2.5"),
        ("needs_review", "false"),
    ]
    assert (row["max"], row["penalty"]) == ("5", "0.5")


def test_an_empty_cell_is_not_a_zero(item, result):
    essay = item("Essay", None, question="Q7", kind="written")
    by_hand = {"automatic": None, "reason": ""}
    sheet = rows(
        result(item(score=0), essay),
        result(item(score=None), essay, review=["Only a PDF.", "Two\nlines."]),
        result(item(score=0), essay, handed_in=False),
        result(item(score=1, override=by_hand), essay, handed_in=False),
    )
    assert [(row["Q6"], row["Q7"], row["total"]) for row in sheet] == [
        ("0", "", "0"),
        ("", "", ""),
        ("", "", ""),
        ("1", "", "1"),
    ]
    assert sheet[0]["unmarked"] == "Essay"
    assert sheet[1]["needs_review"] == "true"
    assert sheet[1]["review_reasons"] == "Only a PDF. | Two lines."


def test_text_stays_text(item, result):
    plain, formula = rows(
        result(item(), student="00123", name="O'Neil, Zoë"),
        result(item(), student="=1+1", name="@SUM(A1)\ud800", review=["-2+3\x1b[2J"]),
    )
    assert (plain["student"], plain["name"]) == ("00123", "O'Neil, Zoë")
    assert formula["student"] == "'=1+1"
    assert formula["name"] == r"'@SUM(A1)\ud800"
    assert formula["review_reasons"] == r"'-2+3\x1b[2J"


def test_no_students_leaves_a_header():
    assert marks_csv([]).startswith(b"student,total,needs_review,")
