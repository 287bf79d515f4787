"""Reads and checks the rows of decisions.csv."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from ..errors import GraderError
from ..lateness.policy import Extension
from ..lateness.times import parse_handing_in
from ..model.result import plain
from ..sheets.cells import parse_number
from ..sheets.sheet import Row
from .line_comments import LineComment, parse_line_comments
from .rubrics import Rubric, SchemeLines, applied, mark_from
from .student_ids import StudentIds, closest, loosely
from .table import DECIDED, Table
from .versions import Version, mark_tag, work_tag

LEFT = "left"
"""Under ``settled``, of a student who is no longer in the cohort."""

# Excel saves TRUE and FALSE in its own language.
_YES = {"yes", "y", "x", "1", "ok", "true", "wahr", "waar", "vrai", "vero", "verdadero"}
_NO = {"", "no", "n", "0", "false", "falsch", "onwaar", "faux", "falso"}


@dataclass(frozen=True, kw_only=True)
class Register:
    """Who and what a row can be about. The item "" is the whole submission."""

    ids: StudentIds
    maxima: Mapping[str, float]
    seen_work: Mapping[str, str]
    """Each student's work as of the last run. A row with no version was written for that."""
    seen_maxima: Mapping[str, float]
    """Likewise."""
    written: Mapping[str, str] = field(default_factory=dict)
    """What each written answer is about."""
    first_reasons: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    """The reasons for review that the first release gave, by student and item."""

    rubrics: Mapping[str, SchemeLines] = field(default_factory=dict)
    """Those that the scheme gives."""

    def item(self, text: str) -> str:
        if text in self.maxima:
            return text
        found = [name for name in self.maxima if loosely(name) == loosely(text)]
        if len(found) != 1:
            raise GraderError(
                f"there is no item {text!r}{closest(text, self.maxima)}. "
                "Write its name as in the student's report."
            )
        return found[0]

    def about(self, table: Table, row: Row) -> tuple[str | None, str | None]:
        """A row's student and item, as far as they can be told."""
        student = item = None
        version = Version()
        with suppress(GraderError):
            version = Version.parse(table.cell(row, "version"))
        with suppress(GraderError):
            student = self.ids.find(table.cell(row, "student"), version.student, explain=False)
            item = self.item(table.cell(row, "item"))
        return student, item


@dataclass(frozen=True, kw_only=True)
class DecisionRow:
    """What one row says."""

    row: Row
    student: str | None = None
    """None where a row that decides nothing names no student and item of this cohort."""
    item: str = ""
    """Empty for the whole submission."""
    mark: float | None = None
    """As typed, or else what the rubric's lines come to."""
    reason: str = ""
    lines: Rubric = ()
    rubric_mark: float | None = None
    comment: str = ""
    line_comments: tuple[LineComment, ...] = ()
    settled: bool = False
    left: bool = False
    use: str = ""
    extension: Extension | None = None
    submitted_at: datetime | None = None
    version: Version
    typed: bool
    """Whether a person wrote anything in the row, so that it must be kept."""

    @property
    def decides(self) -> bool:
        said = (self.reason, self.comment, self.line_comments, self.settled, self.use)
        return self.mark is not None or any((*said, self.extension, self.submitted_at))

    @property
    def explanation(self) -> str:
        """Why this mark, for the student. Lines show their marks only where those were used."""
        lines = (str(line) if self.mark == self.rubric_mark else line.words for line in self.lines)
        return "\n".join(filter(None, [*lines, self.reason]))


def read_rows(
    table: Table, rows: Iterable[Row], register: Register, rubrics: Mapping[str, Rubric]
) -> tuple[list[DecisionRow], list[tuple[int, str]]]:
    """What each sound row says, and each fault with the number of its row."""
    reader = _Reader(table, register, rubrics)
    decided, faults = [], []
    for row in rows:
        try:
            decided.append(reader.read(row))
        except GraderError as error:
            faults.append((row.number, str(error)))
    # A row added by hand answers the same question as the blank one that waited for it.
    waiting = {(d.student, d.item, d.version.work): d.version for d in decided if not d.typed}
    decided = [
        d
        if d.version.student
        else replace(d, version=waiting.get((d.student, d.item, d.version.work), d.version))
        for d in decided
    ]
    return decided, sorted(faults + _contradictions(decided))


class _Reader:
    def __init__(self, table: Table, register: Register, rubrics: Mapping[str, Rubric]) -> None:
        ours = {place for name, place in table.columns.items() if name not in DECIDED}
        self.theirs = [place for place in range(len(table.header)) if place not in ours]
        self.decimal_mark = table.sheet.decimal_mark if table.sheet else "."
        self.table, self.register, self.rubrics = table, register, rubrics

    def read(self, row: Row) -> DecisionRow:
        cells, register = self.table.cells(row), self.register
        typed = not cells["version"] or any(row.cells[place] for place in self.theirs)
        decides = any(cells[name] for name in DECIDED)
        try:
            version = Version.parse(cells["version"]) if cells["version"] else Version()
            student = register.ids.find(cells["student"], version.student, explain=decides)
            item = register.item(cells["item"])
        except GraderError:
            if decides:
                raise
            return DecisionRow(row=row, version=Version(), typed=typed)

        seen = work_tag(register.seen_work[student]) if student in register.seen_work else ""
        maximum = version.maximum or mark_tag(register.seen_maxima.get(item, register.maxima[item]))
        version = version._replace(work=version.work or seen, maximum=maximum)
        self._check_not_split(row)
        mark = self._mark(cells, item, version)
        lines = (
            applied(self.rubrics.get(item, ()), named) if (named := cells["rubric_lines"]) else ()
        )
        rubric_mark = mark_from(lines, register.maxima[item]) if lines else None
        if mark is not None and not (cells["reason"] or lines) and version.work == seen:
            self._check_no_override(mark, cells["automatic"], version)
        if cells["settled"].lower() not in _YES | _NO | {LEFT}:
            raise GraderError(f"under settled, write yes or nothing, not {cells['settled']!r}.")
        if item and cells["use"] and not all(map(str.isidentifier, cells["use"].split("."))):
            raise GraderError(
                f"{cells['use']!r} is not a function's name. To name a file, leave the item empty."
            )
        return DecisionRow(
            row=row,
            student=student,
            item=item,
            mark=rubric_mark if mark is None else mark,
            lines=lines,
            rubric_mark=rubric_mark,
            line_comments=parse_line_comments(cells["line_comments"]),
            reason=cells["reason"],
            comment=cells["comment"],
            settled=cells["settled"].lower() in _YES,
            left=cells["settled"].lower() == LEFT,
            use=cells["use"].replace("\\", "/"),
            extension=Extension.parse(cells["extension"]) if cells["extension"] else None,
            submitted_at=parse_handing_in(time) if (time := cells["submitted_at"]) else None,
            version=version,
            typed=typed,
        )

    def _mark(self, cells: dict[str, str], item: str, version: Version) -> float | None:
        if not cells["mark"]:
            return None
        mark = plain(parse_number(cells["mark"], decimal_mark=self.decimal_mark))
        if not item and not cells["reason"]:
            raise GraderError(
                "a mark for the whole submission needs a reason. Give one, or name an item."
            )
        if mark < 0:
            raise GraderError(f"the mark {mark} is negative. The least is 0.")
        # A mark that was given before the maximum fell goes to review instead.
        if mark > (most := self.register.maxima[item]) and version.maximum == mark_tag(most):
            what = item or "the whole submission"
            raise GraderError(f"the mark {mark} is above the maximum for {what}, which is {most}.")
        return mark

    def _check_not_split(self, row: Row) -> None:
        """An unquoted 1,5 would be read as the mark 1, and push a 5 into the next column."""
        place, sheet = self.table.columns["mark"], self.table.sheet
        if place + 1 in (self.table.columns[name] for name in ("reason", "comment")):
            whole, decimals = row.cells[place : place + 2]
            has_commas = not sheet or (sheet.dialect and sheet.dialect.separator == ",")
            if has_commas and whole.isdecimal() and decimals.isdecimal():
                raise GraderError(
                    f"the cell after the mark {whole} holds only {decimals}. A decimal comma "
                    "without quotes splits a mark into two cells. "
                    f"Write {whole}.{decimals}, or put words in that cell."
                )

    def _check_no_override(self, mark: float, shown: str, version: Version) -> None:
        with suppress(ValueError):
            automatic = plain(float(shown.replace(",", ".")))
            if automatic != mark and version.automatic in ("", mark_tag(automatic, 4)):
                raise GraderError(f"the mark overrides an automatic {automatic}. Give a reason.")


def _contradictions(rows: list[DecisionRow]) -> list[tuple[int, str]]:
    first: dict[tuple[str | None, str, str], tuple[int, object]] = {}
    faults = []
    for row in rows:
        for column, item, value in (
            ("mark", row.item, row.mark),
            ("rubric_lines", row.item, row.lines or None),
            ("use", row.item, row.use or None),
            ("extension", "", row.extension),
            ("submitted_at", "", row.submitted_at),
        ):
            if value is not None:
                key = row.student, item, column
                number, earlier = first.setdefault(key, (row.row.number, value))
                if earlier != value:
                    subject = f"{item} of {row.student}" if item else row.student
                    fault = f"its {column} for {subject} contradicts row {number}. Keep one."
                    faults.append((row.row.number, fault))
    return faults
