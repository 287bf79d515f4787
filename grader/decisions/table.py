"""decisions.csv as cells, which are written again in the form that a person saved them in."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..model.result import plain
from ..sheets.cells import as_text, from_text, heading_key
from ..sheets.sheet import Dialect, Row, Sheet, read_sheet

_PLAIN = ("mark", "reason", "comment", "settled", "use", "extension", "submitted_at")
DECIDED = (*_PLAIN, "rubric_lines", "line_comments")
"""The columns that a person fills in."""
COLUMNS = (
    *("student", "name", "item", "to_do", "automatic", "out_of", *_PLAIN, "version"),
    *("rubric_lines", "rubric_mark", "line_comments"),
)

Cells = Mapping[str, str | float | None]
"""What to put in a row, by column."""

_OTHER_HEADINGS = {"mark": ("marks", "score"), "comment": ("comments",)}
_REVISION = "femgrade revision "


def read_table(path: Path, known: Collection[str]) -> "Table":
    """``known`` holds names that may be in the file, which help to tell its encoding."""

    def is_header(cells: list[str]) -> bool:
        keys = set(map(heading_key, cells))
        return "student" in keys and bool(keys & {"item", *DECIDED})

    return Table(read_sheet(path, is_header, expected="student and item", known=known))


class Table:
    """The saved sheet, if there is one, with the columns of ours that it lacks."""

    def __init__(self, sheet: Sheet | None = None) -> None:
        self.sheet = sheet
        self.header = list(sheet.header) if sheet else []
        self.columns: dict[str, int] = {}
        for name in COLUMNS:
            place = sheet.column(name, *_OTHER_HEADINGS.get(name, ())) if sheet else None
            self.columns[name] = len(self.header) if place is None else place
            self.header += [name] if place is None else []
        self._stamps = {
            place: int(match[1])
            for place, heading in enumerate(self.header)
            if (match := re.fullmatch(rf"{_REVISION}(\d{{1,15}})", heading.lower()))
        }
        self.revision = min(self._stamps.values(), default=0)
        """The last change of the journal that this copy of the file holds."""
        self.rows = [self.changed(row, {}) for row in sheet.rows] if sheet else []
        self._decimal_mark = self._usual_decimal_mark()

    def cells(self, row: Row) -> dict[str, str]:
        return {name: self.cell(row, name) for name in self.columns}

    def cell(self, row: Row, column: str) -> str:
        text = row.cells[self.columns[column]]
        return text and from_text(text)

    def changed(self, row: Row | None, cells: Cells) -> Row:
        """A row with these cells. A new one has no number."""
        old = row.cells if row else []
        new = old + [""] * (len(self.header) - len(old))
        for name, value in cells.items():
            new[self.columns[name]] = self._text(value)
        return Row(row.number if row else 0, new, new)

    def content(self, rows: Sequence[Row], revision: int) -> bytes | None:
        """The file with these rows; None if that is what it holds."""
        header, table = list(self.header), [row.cells for row in rows]
        if revision and not self._stamps:
            header, table = [*header, f"{_REVISION}{revision}"], [[*row, ""] for row in table]
        for place in self._stamps:
            header[place] = f"{_REVISION}{revision}"
        if self.sheet is None:
            return Dialect().write([header, *table])
        if header == self.sheet.header and table == [row.cells for row in self.sheet.rows]:
            return None
        return _in_place(self.sheet, header, table)

    def _text(self, value: str | float | None) -> str:
        if value is None or isinstance(value, str):
            return as_text(value.strip()) if value else ""
        # Three decimals could be taken for thousands.
        number = re.sub(r"\.\d{3}$", r"\g<0>0", str(plain(value)))
        return number.replace(".", self._decimal_mark)

    def _usual_decimal_mark(self) -> str:
        for name in ("out_of", "automatic", "mark"):
            for row in self.rows:
                if match := re.fullmatch(r"\d*([.,])\d+", row.cells[self.columns[name]]):
                    return match[1]
        return self.sheet.decimal_mark if self.sheet else "."


def _in_place(sheet: Sheet, header: list[str], table: list[list[str]]) -> bytes:
    """Replace the table, and leave any title above it."""
    if sheet.dialect:
        # Only under a byte-order mark does Excel read every name rightly.
        encoding = sheet.dialect.encoding if "16" in sheet.dialect.encoding else "utf-8"
        sheet = replace(sheet, dialect=replace(sheet.dialect, encoding=encoding, bom=True))
    blank = [""] * len(header)

    spare = sheet.rows[-1].number - sheet.header_number - len(table) if sheet.rows else 0
    content = sheet.edited(
        {
            (number, place): cell
            for number, cells in enumerate([header, *table, *[blank] * spare], sheet.header_number)
            for place, cell in enumerate(cells)
        }
    )
    if sheet.dialect and spare > 0:
        content = content.removesuffix((sheet.dialect.line(blank) * spare).encode(encoding))
    return content
