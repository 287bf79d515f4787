"""Who is in a platform's gradebook, or in a plain class list."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from ..sheets.cells import from_text, heading_key
from ..sheets.sheet import Row, Sheet, read_sheet

PIN = "femgrade id"
"""The heading of a column that an instructor adds to say whose row is whose."""

# Moodle's headings, in English, German and French.
IDENTIFIER = "Identifier", "ID", "Identifiant"
GRADE = "Grade", "Bewertung", "Note"
GRADED_AT = "Last modified (grade)", "Zuletzt geändert (Bewertung)", "Dernière modification (note)"
GROUP = "Group", "Gruppe", "Groupe"

_IDS = (
    *("Student", "Student ID", "Student number", "Student no", "OrgDefinedId", "ID number"),
    *("SIS User ID", "ID", "SID", "Number", "Candidate number", "Username", "User", "User ID"),
    *("Login", "SIS Login ID", "NetID", "Integration ID"),
    *("ID-Nummer", "Matrikelnummer", "Anmeldename", "Benutzername"),
    *("Numéro d'identification", "Numéro d'étudiant", "Nom d'utilisateur"),
    *("Email", "Email address", "E-Mail-Adresse", "Adresse de courriel", "Courriel"),
)
_FULL_NAME = "Full name", "Vollständiger Name", "Nom complet", "Student name", "Name", "Nom"
_FIRST_NAME = "First name", "Given name", "Forename", "Vorname", "Prénom"
_LAST_NAME = "Last name", "Surname", "Family name", "Nachname", "Nom de famille", "Name", "Nom"
_LIST_HEADINGS = {heading_key(name) for name in (*_IDS, *_FULL_NAME, *_LAST_NAME, PIN)}


@dataclass(frozen=True, eq=False)
class Person:
    row: Row
    name: str
    key: str
    """The id that the platform also puts in its download, if there is one."""
    ids: dict[str, str]
    """Every other id, by its heading."""
    group: str
    pinned: str

    def __str__(self) -> str:
        return (
            f"{self.name or self.key or next(iter(self.ids.values()), '')} (row {self.row.number})"
        )


@dataclass(frozen=True)
class Gradebook:
    platform: str
    """The platform that wrote it, or "list"."""
    sheet: Sheet
    people: list[Person]


def read_gradebook(path: Path, known: Collection[str] = ()) -> Gradebook:
    """``known`` holds names of students, which tell one legacy code page from another."""
    sheet = read_sheet(
        path,
        lambda cells: _platform(cells) is not None,
        expected="a column such as 'student', 'id', 'username' or 'name', or a gradebook's columns "
        "(Moodle's in English, German or French)",
        known=known,
    )
    platform = _platform(sheet.header) or "list"
    key_names = {"moodle": IDENTIFIER, "canvas": ("ID",), "blackboard": ("Username",)}
    key_column = sheet.column(*key_names.get(platform, ()))
    first, last = sheet.column(*_FIRST_NAME), sheet.column(*_LAST_NAME)
    if first is not None and last is not None:
        names: list[int | None] = [first, last]
    else:
        names = [sheet.column(*(("Student",) if platform == "canvas" else _FULL_NAME + _LAST_NAME))]
    ids = {
        heading: column
        for heading in _IDS
        if (column := sheet.column(heading)) not in (None, key_column, *names)
    }
    group = sheet.column(*GROUP) if platform == "moodle" else None
    pin = sheet.column(PIN)

    people = []
    for row in sheet.rows:
        key = cell(row, key_column)
        if platform in ("canvas", "blackboard") and not key:
            continue  # Points Possible, Manual Posting and the like
        if platform in ("moodle", "canvas"):
            if not (digits := re.fullmatch(r"\D*(\d+)", key)):
                raise sheet.error(row.number, f"{key!r} is not an id. Download the file again.")
            key = digits[1]
        person = Person(
            row=row,
            name=" ".join(filter(None, (cell(row, column) for column in names))),
            key=key,
            ids={h: text for h, c in ids.items() if (text := cell(row, c).removeprefix("#"))},
            group=cell(row, group),
            pinned=cell(row, pin),
        )
        words = heading_key("".join([person.name, key, *person.ids.values(), person.pinned]))
        if words not in ("", "total", "average", "mean"):  # a rule or a sum below the list
            people.append(person)
    return Gradebook(platform, sheet, people)


def cell(row: Row, column: int | None) -> str:
    """The text in a column that the sheet may lack."""
    if column is None:
        return ""
    text = unicodedata.normalize("NFC", from_text(row.cells[column])).replace("\xa0", " ")
    # ="00123" is how some systems keep a spreadsheet from dropping the zeros.
    return re.sub(r'\A="(.*)"\Z|\A\'(\d+)\Z', r"\1\2", text)


def _platform(header: list[str]) -> str | None:
    keys = {heading_key(heading) for heading in header}

    def has(*names: str) -> bool:
        return any(heading_key(name) in keys for name in names)

    if has(*IDENTIFIER) and has(*GRADE) and has(*GRADED_AT):
        return "moodle"
    if has("OrgDefinedId", "Username") and has("End-of-Line Indicator"):
        return "brightspace"
    if has("Username") and any(re.search(r"\|\s*\d+$", heading) for heading in header):
        return "blackboard"
    if has("Student", "LastName") and has("ID") and has("Section"):
        return "canvas"
    return "list" if keys & _LIST_HEADINGS else None
