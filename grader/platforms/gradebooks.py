"""Who is in a platform's gradebook, or in a plain class list."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from ..sheets.cells import from_text, heading_key
from ..sheets.sheet import Row, Sheet

PIN = "femgrade id"
"""The heading of a column that an instructor adds to say whose row is whose."""
CLASS_LIST = "list"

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
LIST_HEADINGS = (*_IDS, *_FULL_NAME, *_LAST_NAME, PIN)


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
    """The platform that wrote it, or ``CLASS_LIST``."""
    sheet: Sheet
    people: list[Person]


def has_columns(header: list[str], *columns: Collection[str]) -> bool:
    """Whether it has each of these columns, under one of its names."""
    keys = set(map(heading_key, header))
    return all(not keys.isdisjoint(map(heading_key, names)) for names in columns)


def own_columns(sheet: Sheet) -> list[int]:
    """Those that have a heading, without the instructor's pins."""
    pin = sheet.column(PIN)
    return [index for index, heading in enumerate(sheet.header) if heading and index != pin]


def read_people(
    sheet: Sheet,
    key_column: int | None = None,
    *,
    numbered: bool = False,
    skip_keyless: bool = False,
    full_name: Sequence[str] = _FULL_NAME + _LAST_NAME,
    names: Sequence[int | None] | None = None,
    more_ids: Iterable[int] = (),
    group: int | None = None,
) -> list[Person]:
    """Keys that are ``numbered`` end in a number. A keyless row is one such as Points Possible.

    ``names`` and ``more_ids`` are columns whose headings may be in any language.
    """
    if names is None:
        first, last = sheet.column(*_FIRST_NAME), sheet.column(*_LAST_NAME)
        names = [sheet.column(*full_name)] if first is None or last is None else [first, last]
    ids = {
        heading: column
        for heading in _IDS
        if (column := sheet.column(heading)) not in (None, key_column, *names)
    }
    people, pin = [], sheet.column(PIN)
    ids |= {sheet.header[c]: c for c in more_ids if c not in (pin, *ids.values())}
    for row in sheet.rows:
        key = cell(row, key_column)
        if skip_keyless and not key:
            continue
        if numbered:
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
    return people


def cell(row: Row, column: int | None) -> str:
    """The text in a column that the sheet may lack."""
    if column is None:
        return ""
    text = unicodedata.normalize("NFC", from_text(row.cells[column])).replace("\xa0", " ")
    # ="00123" is how some systems keep a spreadsheet from dropping the zeros.
    return re.sub(r'\A="(.*)"\Z|\A\'(\d+)\Z', r"\1\2", text)
