"""What each platform's export starts from, and the steps that they share."""

import io
import math
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from ..errors import GraderError
from ..model.messages import Message
from ..model.result import Result, plain
from ..sheets.cells import heading_key, parse_number, without_controls
from ..sheets.sheet import Row
from ..sheets.workbooks import Value
from .comments import comment_html
from .gradebooks import Gradebook, Person, cell, own_columns

_LISTED = 40
_ROUNDING = 0.00501
"""Gradebooks show two decimals."""
_Changes = dict[tuple[int, int], Value]
"""Cells, by (row number, column)."""


@dataclass(frozen=True)
class ExportRecord:
    result: Result
    identity: dict[str, str]
    """As ``HandIn.identity`` gave it."""
    feedback_html: Callable[[], str]
    feedback_text: Callable[[], str]

    def comment(self, maximum: float | None) -> str:
        """As HTML, for a platform on which the grade is out of this ``maximum``."""
        grade = (scaled(self.result, maximum), maximum) if maximum else None
        return comment_html(self.result, self.feedback_text(), grade)


@dataclass(frozen=True)
class GradeColumn:
    index: int
    title: str
    maximum: float | None
    id: str = ""


@dataclass
class Upload:
    """An export in the making. Nothing reaches the disk until all of it is here."""

    records: list[ExportRecord]
    """Those that have a mark."""
    source: str
    """The platform that the work was downloaded from."""
    column: str | None
    rows: dict[Person, ExportRecord] = field(default_factory=dict)
    groups: set[str] = field(default_factory=set)
    files: dict[str, bytes] = field(default_factory=dict)
    steps: list[str] = field(default_factory=list)
    last_steps: list[str] = field(default_factory=list)
    """What follows the upload of every file."""
    warnings: list[Message] = field(default_factory=list)

    def add(self, name: str, content: bytes, step: str) -> None:
        """A file, and what the instructor does with it."""
        self.files[name] = content
        self.steps.append(step)

    def warn(self, code: str, text: str, about: Iterable[object] | None = None) -> None:
        """Warn staff. A warning ``about`` students is given only if there are any."""
        if about is None:
            self.warnings.append(Message(code, "", f"{text}."))
        elif names := [str(one) for one in about]:
            self.warnings.append(Message(code, "", f"{text}: {listed(names, '; ')}.", about=names))

    def leave_out(self, code: str, text: str, fits: Callable[[Person], bool]) -> None:
        self.warn(code, text, [person for person in self.rows if fits(person)])
        self.rows = {person: record for person, record in self.rows.items() if not fits(person)}

    def choose(self, book: Gradebook, columns: Sequence[GradeColumn]) -> GradeColumn:
        """The only grade column, or the one that the instructor named."""
        header, path = book.sheet.header, book.sheet.path
        if not columns:
            raise GraderError(
                f"{path} has no column that takes points. "
                "Create the grade item on the platform, then download the gradebook again."
            )
        fitting = list(columns)
        if (asked := self.column) is not None:
            names = {c: (header[c.index], c.title, c.id) for c in columns}
            fitting = [c for c in columns if asked in names[c]] or [
                c for c in columns if heading_key(asked) in map(heading_key, filter(None, names[c]))
            ]
        if len(fitting) != 1:
            titles = [column.title for column in columns]
            choices = [c.title if titles.count(c.title) == 1 else header[c.index] for c in columns]
            fault = "several grade columns" if fitting else f"no grade column {asked!r}"
            raise GraderError(
                f"{path} has {fault}. Name one with --column: {', '.join(map(repr, choices))}."
            )
        if fitting[0].maximum is None:
            self.warn("not-scaled", f"{path.name} gives no maximum, so the marks are not scaled")
        return fitting[0]

    def marks(self, book: Gradebook, column: GradeColumn) -> _Changes:
        """The cells of the grade column that change."""
        if column.maximum is not None and column.maximum <= 0:
            raise GraderError(
                f"{column.title!r} is worth no points in {book.sheet.path}. "
                "Set its maximum on the platform, then download the gradebook again."
            )
        marks = {p: scaled(record.result, column.maximum) for p, record in self.rows.items()}
        old = {person: person.row.cells[column.index] for person in marks}
        replaced = (f"{p} had {old[p]}" for p, mark in marks.items() if _differs(old[p], mark))
        self.warn("grade-replaced", "A different grade in the gradebook is replaced", replaced)
        return {(person.row.number, column.index): mark for person, mark in marks.items()}

    def changed(self, column: GradeColumn) -> tuple[list[Person], list[Person]]:
        """Whose grade the upload changes, and whose the gradebook rounds too much to tell."""
        changed, rounded = [], []
        for person, record in self.rows.items():
            mark = scaled(record.result, column.maximum)
            try:
                gap = abs(parse_number(person.row.cells[column.index]) - mark)
            except GraderError:
                gap = math.inf
            if gap > _ROUNDING:
                changed.append(person)
            elif gap:
                rounded.append(person)
        return changed, rounded

    def check_step(self, column: GradeColumn) -> str:
        """How to see that every grade arrived, where the platform gives no count of its own."""
        return (
            f"The upload changes {counted(len(self.changed(column)[0]), 'grade')}. To check that "
            "all arrived, download the gradebook again and export with it. This step must then "
            "say 0 grades. If it does not, upload the new file, or enter the rest by hand."
        )

    def comments(self, column: int, maximum: float | None, warning: str) -> _Changes:
        """The feedback for a column of comments, with a warning where it replaces one."""
        self.warn("comment-replaced", warning, (p for p in self.rows if cell(p.row, column)))
        return {(p.row.number, column): r.comment(maximum) for p, r in self.rows.items()}


def scaled(result: Result, maximum: float | None) -> float:
    if maximum is None or maximum == result.max_score or not result.max_score:
        return result.score
    share = Decimal(repr(result.score)) / Decimal(repr(result.max_score))
    # Rounding must not pass the maximum: Moodle skips such a grade without a word.
    return min(plain(share * Decimal(repr(maximum))), maximum)


def table(book: Gradebook, changes: _Changes, rows: list[Row] | None = None) -> list[list[Value]]:
    """The gradebook with these cells changed, and without a title row or the column of pins."""
    sheet = book.sheet
    columns = own_columns(sheet)
    return [
        [sheet.header[index] for index in columns],
        *(
            [changes.get((row.number, index), row.verbatim[index]) for index in columns]
            for row in (sheet.rows if rows is None else rows)
        ),
    ]


def zipped(files: Iterable[tuple[str, str]]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files:
            archive.writestr(name, text.encode("utf-8", "replace"))
    return stream.getvalue()


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], between: str) -> str:
    more = [f"and {len(items) - _LISTED} more"] if len(items) > _LISTED else []
    return without_controls(between.join([*items[:_LISTED], *more]))


def _differs(old: str, mark: float) -> bool:
    try:
        return abs(parse_number(old) - mark) > _ROUNDING
    except GraderError:
        return old not in ("", "-", "Needs Grading") and not old.startswith("Needs Grading(")
