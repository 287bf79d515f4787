"""The one place that reads and writes users' sheets: CSV and TSV as Excel saves them, and .xlsx."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ..errors import GraderError
from .cells import heading_key, parse_number, trimmed
from .text import decode
from .workbooks import Value, edit_workbook, read_tabs

_BOM = "\ufeff"
_ROWS_ABOVE_HEADER = 30


class NoHeader(GraderError):
    """The file is a sheet, but not the one that was looked for."""


@dataclass(frozen=True)
class Row:
    number: int
    """As Excel shows it."""
    cells: list[str]
    """Trimmed, and as many as the header has."""
    verbatim: list[str]
    """The same cells, as they were saved."""


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """How a sheet is saved as text. By default, as Excel's "CSV UTF-8"."""

    encoding: str = "utf-8"
    bom: bool = True
    separator: str = ","
    quote_all: bool = False
    line_end: str = "\r\n"

    @property
    def decimal_mark(self) -> str:
        return "," if self.separator == ";" else "."

    def line(self, cells: Iterable[Value]) -> str:
        stream, mark = io.StringIO(), self.decimal_mark
        csv.writer(
            stream,
            delimiter=self.separator,
            quoting=csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL,
        ).writerow(
            str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in cells
        )
        return stream.getvalue().removesuffix("\r\n") + self.line_end

    def encode(self, text: str) -> bytes:
        try:
            return (_BOM * self.bom + text).encode(self.encoding)
        except UnicodeEncodeError:  # the old code page has no place for a new name
            return text.encode("utf-8-sig", "replace")

    def write(self, rows: Iterable[Iterable[Value]]) -> bytes:
        """A new file. Pass users' text through ``as_text`` first."""
        return self.encode("".join(map(self.line, rows)))


@dataclass(frozen=True, kw_only=True, eq=False)
class Sheet:
    path: Path
    header: list[str]
    header_number: int
    rows: list[Row]
    """Those below the header that are not empty."""
    dialect: Dialect | None = None
    """None for a workbook."""
    _records: list[list[str]]
    _lines: tuple[str, ...] = ()
    """The text before the first row, then that of each row."""
    _workbook: tuple[bytes, str] | None = None

    @property
    def decimal_mark(self) -> str:
        return self.dialect.decimal_mark if self.dialect else "."

    def column(self, *names: str) -> int | None:
        """The index of the first of these names that heads a column, in any case and spacing."""
        keys = [heading_key(heading) for heading in self.header]
        for name in names:
            if keys.count(key := heading_key(name)) > 1:
                raise self.error(self.header_number, f"two columns are headed {name!r}. Keep one.")
            if key in keys:
                return keys.index(key)
        return None

    def number(self, row: Row, column: int) -> float | None:
        """The number in a cell, or None if it is empty."""
        if not row.cells[column]:
            return None
        try:
            return parse_number(row.cells[column], decimal_mark=self.decimal_mark)
        except GraderError as error:
            raise self.error(row.number, f"under {self.header[column]!r}, {error}") from None

    def error(self, number: int, cause: str) -> GraderError:
        return GraderError(f"{self.path}, row {number}: {cause}")

    def edited(self, changes: Mapping[tuple[int, int], Value]) -> bytes:
        """The file as it was saved, but for these cells, old or new, by (row number, column)."""
        if self._workbook:
            return edit_workbook(*self._workbook, changes)
        assert self.dialect
        changed: dict[int, list[Value]] = {}
        for (number, column), value in changes.items():
            old = self._records[number - 1] if number <= len(self._records) else []
            cells = changed.setdefault(number, [*old])
            cells += [""] * (max(column + 1, len(self.header)) - len(cells))
            cells[column] = value
        lines = dict(enumerate(self._lines))
        if max(changed, default=0) >= len(lines) and not self._lines[-1].endswith(("\n", "\r")):
            lines[len(lines) - 1] += self.dialect.line_end
        lines.update({number: self.dialect.line(cells) for number, cells in changed.items()})
        end = self.dialect.line_end
        return self.dialect.encode("".join(lines.get(n, end) for n in range(max(lines) + 1)))


def read_sheet(
    path: Path,
    is_header: Callable[[list[str]], bool],
    *,
    expected: str = "the columns",
    known: Collection[str] = (),
) -> Sheet:
    """Read the table under the first row that ``is_header`` accepts.

    ``expected`` says, for the error, what a header names. ``known`` holds names that the sheet
    may contain, which tell one legacy code page from another.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise GraderError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise GraderError(
            f"{path} is an old or password-protected workbook. Save it as .xlsx or as 'CSV UTF-8'."
        )
    if data.startswith(b"PK\x03\x04"):
        sheet = _from_workbook(path, data, is_header)
    else:
        sheet = _from_text(path, *decode(path, data, known), is_header)
    if sheet is None:
        raise NoHeader(
            f"{path}: no row from 1 to {_ROWS_ABOVE_HEADER} is a header that names {expected}. "
            "Check that this is the right file, and that its header is unchanged."
        )
    return sheet


def _find_header(
    records: Iterable[list[str]], is_header: Callable[[list[str]], bool]
) -> tuple[int, list[str]] | None:
    for number, record in enumerate(islice(records, _ROWS_ABOVE_HEADER), 1):
        if any(cells := [trimmed(cell) for cell in record]) and is_header(cells):
            return number, cells
    return None


def _rows(path: Path, records: list[list[str]], start: int, header: list[str]) -> list[Row]:
    rows, width = [], len(header)
    for number, record in enumerate(records[start:], start + 1):
        record = record + [""] * (width - len(record))
        cells = [trimmed(cell) for cell in record]
        if any(cells[width:]):
            raise GraderError(
                f"{path}, row {number}: it has more cells than the header's {width}. "
                "Put quotes around any cell that holds the separator, such as a decimal comma."
            )
        if any(cells) and cells != header:
            rows.append(Row(number, cells[:width], record[:width]))
    return rows


def _from_workbook(path: Path, data: bytes, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    for title, records in read_tabs(path, data).items():
        if found := _find_header(records, is_header):
            return Sheet(
                path=path,
                header=found[1],
                header_number=found[0],
                rows=_rows(path, records, *found),
                _records=records,
                _workbook=(data, title),
            )
    return None


def _from_text(
    path: Path, text: str, encoding: str, is_header: Callable[[list[str]], bool]
) -> Sheet | None:
    bom, text = text.startswith(_BOM), text.lstrip(_BOM)
    declared = re.match(r'"?sep=([^"\r\n])"?[,;\t]*(\r\n?|\n)', text, re.IGNORECASE)
    preamble = declared[0] if declared else ""
    # A writer that translates line ends twice leaves CR CR LF.
    lines = re.findall(r"[^\r\n]*(?:\r{0,2}\n|\r)|[^\r\n]+", text[len(preamble) :])
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    candidates = []
    for separator in declared[1] if declared else ",;\t|":
        with suppress(csv.Error):
            loose = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            if found := _find_header(loose, is_header):
                width = len(found[1])
                too_long = any(any(record[width:]) for record in loose)
                candidates.append(((width, not too_long), separator, found))
    if not candidates:
        return None
    _, separator, (number, header) = max(candidates, key=lambda candidate: candidate[0])
    parsed = list(_parse(path, lines, separator))
    records, header_line = [cells for cells, _ in parsed], parsed[number - 1][1]
    line_end = header_line[len(header_line.rstrip("\r\n")) :][-2:] or "\r\n"
    quoted = Dialect(
        encoding=encoding, bom=bom, separator=separator, quote_all=True, line_end=line_end
    )
    all_quoted = quoted.line(records[number - 1]).strip() == header_line.strip()
    return Sheet(
        path=path,
        header=header,
        header_number=number,
        rows=_rows(path, records, number, header),
        dialect=replace(quoted, quote_all=all_quoted),
        _records=records,
        _lines=(preamble, *(line for _, line in parsed)),
    )


def _parse(path: Path, lines: list[str], separator: str) -> Iterator[tuple[list[str], str]]:
    """Each row's cells and its text."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number, start = 1, 0
    try:
        for cells in reader:
            line = "".join(lines[start : reader.line_num])
            if cells and line.startswith(" ") and not line.lstrip(" ").startswith('"'):
                cells[0] = line[: len(line) - len(line.lstrip(" "))] + cells[0]  # Canvas indents
            yield cells, line
            number, start = number + 1, reader.line_num
    except csv.Error:
        raise GraderError(
            f"{path}, row {number}: a quoted cell is not closed, or has text after its closing "
            'quote. Write a quote inside a cell as "".'
        ) from None
