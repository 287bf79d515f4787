"""Dates, worksheets and downloads in other languages. All of them are invented."""

from datetime import datetime

import pytest
from platforms.invented import CANVAS, attempt, opened, pack, record, rows_of, save, worksheet

from grader.errors import GraderError
from grader.limits import Limits
from grader.platforms.dates import parse_time
from grader.platforms.downloads import open_download
from grader.platforms.export import export_marks
from grader.sheets.sheet import Dialect

EVENING = datetime(2026, 10, 3, 21, 15)
SATURDAY, MONDAY = "sábado, 3 de octubre de 2026, 21:15", "lunes, 5 de octubre de 2026, 21:15"
FRIDAY, SUNDAY = "viernes, 2 de octubre de 2026, 17:00", "domingo, 4 de octubre de 2026, 17:00"
SENT = "Enviado para calificar"
# Each column's heading, and its cell for students 1 to 5.
SPANISH = {
    "id": ("Identificador", [f"Participante{n}" for n in range(1, 6)]),
    "name": ("Nombre completo", ["Uno", "Dos", "Tres", "Cuatro", "Cinco"]),
    "email": ("Email", [f"s{n}@example.edu" for n in range(1, 6)]),
    "status": (
        "Situación",
        [
            f"{SENT} - Ampliación concedida hasta: {SUNDAY}",
            SENT,
            f"{SENT} – 3 días 4 horas tarde - Calificado",
            "Reabierto",
            "Sin entrega - 5 días de retraso",
        ],
    ),
    "from": ("Desde", [""] * 5),
    "due": ("Fecha de entrega", [FRIDAY, MONDAY, FRIDAY, FRIDAY, FRIDAY]),
    "cut": ("Fecha límite", [""] * 5),
    "group": ("Grupo", ["A & B", "C", "D", "E", "F"]),
    "marker": ("Corrector", ["", "Docente", "", "", ""]),
    "grade": ("Calificación", ["", "", "50,00", "", ""]),
    "maximum": ("Calificación máxima", ["100,00"] * 5),
    "workflow": ("Flujo", ["Sin calificar"] * 5),
    "changeable": ("Puede cambiarse", ["Sí", "No", "Sí", "Sí", "Sí"]),
    "submitted": ("Modificación (entrega)", [SATURDAY, SATURDAY, MONDAY, MONDAY, "-"]),
    "text": ("Texto en línea", [""] * 5),
    "graded": ("Modificación (calificación)", ["-", "-", MONDAY, "-", "-"]),
    "comments": ("Comentarios", [""] * 5),
}
DATES, WORKFLOW = ("from", "due", "cut"), ("marker", "workflow")


def spanish(without=("group", *WORKFLOW), **changed):
    columns = [
        [heading, *changed.get(key, cells)]
        for key, (heading, cells) in SPANISH.items()
        if key not in without
    ]
    return Dialect().write(zip(*columns, strict=True))


def files(*names):
    return {f"{name}_{n}_assignsubmission_file/a.py": "" for n, name in enumerate(names, 1)}


def exported(tmp_path, download, scores, platform="moodle"):
    own = [hand_in for hand_in in download.hand_ins if hand_in.handed_in]
    records = [record(h.student, score, h.identity) for h, score in zip(own, scores, strict=True)]
    book, out = tmp_path / "gradebook.csv", tmp_path / "up"
    return export_marks(
        records, platform=platform, source_platform=platform, gradebook=book, out=out
    )


@pytest.mark.parametrize(
    "text",
    [
        SATURDAY,
        "zaterdag, 3 oktober 2026, 21:15",
        "dissabte, 3 d’octubre 2026, 21:15",
        "sábado, 3 de outubro de 2026 às 21:15",
        "lauantaina 3. lokakuuta 2026, 21.15",
        "subota, 3. listopada 2026., 21:15",
        "суббота, 3 октября 2026, 21:15",
        "3 Ekim 2026, Cumartesi, ÖS 9:15",
        "السبت، ٣ أكتوبر ٢٠٢٦، ٩:١٥ م",
        "วันเสาร์, 3 ตุลาคม 2569, 9:15PM",
        "Thứ Bảy, 3 tháng 10 2026, 9:15 PM",
        "2026年 10月 3日(土曜日) 21:15",
        "2026년 10월 3일 토요일, 오후 9:15",
        "03.10.2026 21:15",
        "3 paź 2026 2115",
    ],
)
def test_a_date_in_any_language(text):
    assert parse_time(text) == EVENING


def test_a_months_name_keeps_its_combining_marks():
    assert parse_time("मंगलवार, 3 मार्च 2026, 9:15 PM") == EVENING.replace(month=3)


@pytest.mark.parametrize(
    "text",
    [
        "3 listopada 2026, 21:15",
        "Saturday, 3 October 2026, 9:15 EST",
        "Saturday, 3 October 2026, evening 9:15",
        "شنبه، 11 مهر 1405، 21:15",
    ],
)
def test_a_date_with_two_readings_or_another_calendar_is_not_guessed(text):
    assert parse_time(text) is None


@pytest.mark.parametrize(
    "without",
    [
        (),
        WORKFLOW,
        ("group",),
        (*DATES, "text"),
        (*DATES, *WORKFLOW),
        (*DATES, "group", *WORKFLOW),
        ("name", "email", *DATES, "group", *WORKFLOW, "text"),
    ],
)
def test_a_translated_worksheet_is_read_by_its_structure_and_keeps_its_headings(tmp_path, without):
    names = ["A amp; B", "C", "D"] if "group" not in without else ["A", "C", "D"]
    download = opened(tmp_path, files(*names), spanish(without))
    by_number = {hand_in.identity["id"]: hand_in for hand_in in download.hand_ins}
    override = None if "due" in without else datetime(2026, 10, 5, 21, 15)
    assert [
        (h.submitted_at, h.due_at, h.late, [reason.code for reason in h.review])
        for _, h in sorted(by_number.items())
    ] == [
        (EVENING, datetime(2026, 10, 4, 17), False, []),
        (EVENING, override, False, []),
        (datetime(2026, 10, 5, 21, 15), None, True, []),
        (None, None, None, ["attempt-empty"]),
        (None, None, None, []),
    ]
    assert by_number["1"].identity.get("group") == (None if "group" in without else "A & B")

    upload = exported(tmp_path, download, [30, 10, 20])
    header, *before = rows_of(tmp_path / "gradebook.csv")
    for row, score, grade in ((before[0], 30, "75"), (before[2], 20, "50")):
        row[header.index("Calificación")] = grade
        row[-1] = record("", score).comment(100)
    assert rows_of(upload.files[0]) == [header, before[0], before[2]]
    assert "locked" in [warning.code for warning in upload.warnings]
    assert "must then report 1 updated grade and 2 feedback instances" in upload.steps[1]
    assert ("has a marking workflow, so" in upload.steps[-1]) == ("workflow" not in without)
    assert ("anonymous, so" in upload.steps[-1]) == ("name" in without)


def test_a_status_that_differs_in_an_unknown_language_goes_to_a_person(tmp_path):
    book = spanish(status=[SENT, SENT, "Borrador", SENT, "Sin entrega"])
    download = opened(tmp_path, files("A", "B", "C"), book)
    reasons = {h.identity["id"]: h.review[0].code for h in download.hand_ins if h.review}
    assert reasons == {"3": "status-differs", "4": "not-in-download"}


def test_no_penalty_is_set_without_the_date_of_an_extension(tmp_path):
    status = "Submitted for grading - 1 day late - Extension granted until: 4 Foo 2026, 5:00 PM"
    [hand_in] = opened(tmp_path, files("A"), worksheet([(1, "A", {"Status": status})])).hand_ins
    assert (hand_in.submitted_at, hand_in.late) == (None, True)


def test_a_translated_worksheet_with_a_scale_is_refused_at_the_export(tmp_path):
    download = opened(tmp_path, files("A"), spanish(maximum=["Apto No apto"] * 5))
    with pytest.raises(GraderError, match="uses a scale"):
        exported(tmp_path, download, [30])


@pytest.mark.parametrize("name", ["Team B amp; Co", "Team B  Co"])
def test_a_group_with_an_ampersand_matches(tmp_path, name):
    people = [(n, f"Student {n}", {"Group": "Team_B & Co"}) for n in (7, 8)]
    download = opened(tmp_path, files(name), worksheet(people, without=()))
    rows = rows_of(exported(tmp_path, download, [30]).files[0])
    assert [(row[4], row[5]) for row in rows[1:]] == [("Team_B & Co", "75")] * 2


@pytest.mark.parametrize(
    ("name", "reduced"),
    [("शर्मा, प्रिया", "शर्माप्रिया"), ("ใจดี, สมศักดิ์", "ใจดีสมศักดิ์"), ("İnce, İpek", "i̇ncei̇pek")],
)
def test_a_canvas_name_keeps_its_combining_marks(tmp_path, name, reduced):
    book, work = CANVAS.replace("One, Student", name), {"threestudent_1236_98766_a.py": ""}
    before = opened(tmp_path, work, book)
    after = opened(tmp_path, work | {f"{reduced}_1234_98765_a.py": ""}, book)
    assert [h.student for h in before.hand_ins] == [h.student for h in after.hand_ins]
    assert {h.identity["id"] for h in after.hand_ins if h.handed_in} == {"1234", "1236"}
    assert after.unplaced == []


def test_names_that_differ_in_a_vowel_mark_are_two(tmp_path):
    download = opened(tmp_path, {"12-67 - कमला - Oct 3, 2026 915 PM/a": ""}, "name\nकमल\nकमला\n")
    assert [(h.name, h.handed_in) for h in download.hand_ins] == [("कमल", False), ("कमला", True)]


@pytest.mark.parametrize(
    "changes",
    [
        {
            "_attempt_": "_poging_",
            "Name:": "Naam:",
            "Files:": "Bestanden:",
            "Original filename": "Oorspronkelijke bestandsnaam",
            "Filename": "Bestandsnaam",
        },
        {
            "Comments:": 'Submission Field:\r\n<p>See: <a href="https://example.edu">it</a></p>\r\nC:'
        },
    ],
    ids=["dutch", "ultra"],
)
def test_blackboard_is_read_by_the_places_of_its_words(tmp_path, changes):
    work = attempt("s_one", "Student One", "2026-10-03-21-15-00", {"my20a.py": ("my a.py", "a")})
    for old, new in changes.items():
        work = {name.replace(old, new): text.replace(old, new) for name, text in work.items()}
    book = (
        "Achternaam,Voornaam,Gebruikersnaam,Lab [Totaal: 10 Score] |12,"
        "Notities,Notitie-indeling,Feedback,Feedbackindeling\nOne,Student,s_one,,,,,\n"
    )
    path, book = pack(tmp_path / "d.zip", work), save(tmp_path / "gradebook.csv", book)
    with open_download(path, Limits(), gradebook=book) as download:
        [one] = download.hand_ins
        assert (one.student, one.name, one.submitted_at) == ("s_one", "Student One", EVENING)
        assert (one.read(), one.review) == ({"my a.py": b"a"}, ())
    upload = exported(tmp_path, download, [30], "blackboard")
    comment = record("", 30).comment(10)
    assert rows_of(upload.files[0])[1][3:] == ["7.5", "", "", comment, "SMART_TEXT"]
    assert "changes 1 grade." in upload.steps[1]
