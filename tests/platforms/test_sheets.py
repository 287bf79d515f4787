import codecs
import csv
import io
from datetime import datetime

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from grader.errors import GraderError
from grader.sheets.cells import as_text, from_text, parse_number
from grader.sheets.sheet import Dialect, read_sheet

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
CLEAN = 'student,name,mark\r\n00123,"O\'Neil, Zoë",7.5\r\ns002,Student Two,\r\n'
SEMICOLONS = "student;name;mark\r\n00123;O'Neil, Zoë;7,5\r\ns002;Student Two;\r\n"
TABS = SEMICOLONS.replace(";", "\t")
SAVED = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + TABS.encode("utf-16-be"),
    "utf-16 without a mark": TABS.encode("utf-16-le"),
    "cp1252": SEMICOLONS.encode("cp1252"),
    "cr": CLEAN.replace("\n", "").encode(),
    "no last line end": CLEAN.rstrip().encode(),
    "sep line": f"sep=;\r\n{SEMICOLONS}".encode(),
    "title": f"Marks, autumn;;\r\n;;\r\n{SEMICOLONS};;\r\n\r\n".encode(),
    "case and spaces": CLEAN.replace("student,name,mark", " Student , NAME,Mark\xa0").encode(),
    "short rows": CLEAN.replace("Two,", "Two").encode(),
}


def is_header(cells):
    return "student" in [cell.lower() for cell in cells]


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "sheet.csv").write_bytes(data)
        return read_sheet(tmp_path / "sheet.csv", is_header, **options)

    return read


def new_row(sheet, *cells):
    return {(sheet.rows[-1].number + 1, column): cell for column, cell in enumerate(cells)}


def table(sheet):
    student, name, mark = (sheet.column(name) for name in ("student", "name", "mark"))
    return [(r.cells[student], r.cells[name], sheet.number(r, mark)) for r in sheet.rows]


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_reads_alike_and_is_written_back(read, way):
    sheet = read(SAVED[way])
    assert table(sheet) == [("00123", "O'Neil, Zoë", 7.5), ("s002", "Student Two", None)]
    assert sheet.edited({}) == SAVED[way]
    changes = {(sheet.rows[1].number, 2): 0.125} | new_row(sheet, "s003", "Ž;,", 2.125)
    again = read(sheet.edited(changes))
    assert table(again)[1:] == [("s002", "Student Two", 0.125), ("s003", "Ž;,", 2.125)]
    assert again.dialect == sheet.dialect


def test_rows_are_numbered_as_excel_shows_them(read):
    sheet = read(b'sep=,\nTitle\n\nstudent,mark\n"a\nb",1\n\nc,x\n')
    assert [row.number for row in sheet.rows] == [4, 6]
    with pytest.raises(GraderError, match=r"sheet\.csv, row 6: under 'mark', 'x' is not a number"):
        sheet.number(sheet.rows[1], 1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"student,mark\ns001,7,5\n", "row 2: it has more cells"),
        (b'student,mark\ns001,1\n"s002,2\ns003,3\n', "row 3: a quoted cell is not closed"),
        (b"", "no row from 1 to 30 is a header"),
        (b"\xd0\xcf\x11\xe0rest", "old or password-protected"),
        (b"PK\x03\x04rest", "not a workbook"),
        (b"\xef\xbb\xbfstudent\nZo\xeb\n", "row 2: the text is damaged"),
        ("student\nZoë\n".encode() + "Zoë\n".encode("cp1252"), "row 2: cannot tell the encoding"),
    ],
)
def test_errors_name_the_row_and_the_cause(read, data, message):
    with pytest.raises(GraderError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Студент", "cp1251"),
        ("Zoë", "mac_roman"),
        ("Zoë", "cp850"),
        ("Łódź", "cp1250"),
        ("学生", "gbk"),
    ],
)
def test_another_code_page_is_told_by_a_known_name_or_refused(read, name, page):
    data = f"student\ns001\n{name}\n".encode(page)
    assert read(data, known=[name]).rows[1].cells == [name]
    with pytest.raises(GraderError, match="row 3: cannot tell the encoding"):
        read(data)


def test_a_name_that_the_code_page_lacks_is_not_lost(read):
    sheet = read(SAVED["cp1252"])
    edited = sheet.edited(new_row(sheet, "s003", "学生", 1))
    assert [name for _, name, _ in table(read(edited))] == ["O'Neil, Zoë", "Student Two", "学生"]


def test_one_column_keeps_its_commas(read):
    assert read(b"student\nOne, Student\n").rows[0].cells == ["One, Student"]


def test_a_doubled_column_is_refused(read):
    with pytest.raises(GraderError, match="two columns are headed 'mark'"):
        read(b"student,Mark,mark\n").column("mark")


def test_a_workbook_reads_as_it_is_shown_and_keeps_what_is_not_edited(read):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    tab = book.create_sheet("Marks")
    tab.append(["Title"])
    tab.append(["student", "name", "mark", "until"])
    tab.append([123, "One", 0.1 + 0.2, datetime(2026, 10, 3, 21, 15)])
    tab.append(["s002", "Two", "=1+1"])
    tab["A3"].number_format = "00000"
    stream = io.BytesIO()
    book.save(stream)
    sheet = read(stream.getvalue())
    assert sheet.rows[0].cells == ["00123", "One", "0.3", "2026-10-03 21:15:00"]
    with pytest.raises(GraderError, match=r"row 4.*UNCALCULATED"):
        sheet.number(sheet.rows[1], 2)
    edited = openpyxl.load_workbook(io.BytesIO(sheet.edited({(3, 1): "=2+2", (5, 0): "s003"})))
    tab = edited["Marks"]
    assert (tab["B3"].data_type, tab["C4"].data_type, tab["A5"].value) == ("s", "f", "s003")


@pytest.mark.parametrize(
    ("text", "value"),
    [("7,5", 7.5), (" 7.5\xa0", 7.5), ("0,125", 0.125), ("1.125", 1.125), ("−2", -2), (",5", 0.5)],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["1,234", "1.2.3", "7/10", "nan", "inf", "1_0", "", "50%", "1 2"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(GraderError):
        parse_number(text)


@seeded
@given(st.text(st.sampled_from("'=+-@ \t\r\n\x1b<>U01BA\ud800a")) | st.text())
def test_guarded_text_is_no_formula_and_comes_back(text):
    guarded = as_text(text)
    assert from_text(guarded) == text
    assert guarded == "-" or not guarded.lstrip().startswith(("=", "+", "-", "@"))
    assert not set(guarded) & set("\r\x1b\x00\ud800")


@seeded
@given(
    st.lists(st.lists(st.text("aë学,;\t\"' \n"), min_size=2, max_size=2), max_size=4),
    st.sampled_from(["utf-8", "utf-16-le", "utf-16-be"]),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_what_is_written_is_read(read, rows, encoding, separator, quote_all):
    dialect = Dialect(encoding=encoding, separator=separator, quote_all=quote_all)
    data = dialect.write([["student", "name"], *rows])
    text = io.StringIO(data.decode(encoding)[1:], newline="")
    assert list(csv.reader(text, delimiter=separator))[1:] == rows
    trimmed = [[cell.strip() for cell in row] for row in rows]
    assert [row.cells for row in read(data).rows] == [row for row in trimmed if any(row)]


@seeded
@given(st.sampled_from(sorted(SAVED)), st.integers(0, 80), st.binary(max_size=6))
def test_a_damaged_sheet_is_read_or_refused(read, way, place, damage):
    data = SAVED[way][:place] + damage + SAVED[way][place + 1 :]
    try:
        sheet = read(data)
    except GraderError as error:
        assert "sheet.csv" in str(error)
    else:
        assert all(len(row.cells) == len(sheet.header) for row in sheet.rows)
