"""Reads and checks the rows of decisions.csv."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from ..errors import GraderError
from ..lateness.policy import Extension
from ..lateness.times import parse_handing_in
from ..model.result import plain, total
from ..sheets.cells import from_text, heading_key, parse_number
from ..sheets.sheet import Row, Sheet
from .student_ids import StudentIds, closest, loosely
from .versions import Version

DECIDED = ("mark", "reason", "comment", "settled", "use", "extension", "submitted_at")
"""The columns that a person fills in."""
COLUMNS = ("student", "name", "item", "to_do", "automatic", "out_of", *DECIDED, "version")

LEFT = "left"
"""Under ``settled``, of a student who is no longer in the cohort."""

_OTHER_HEADINGS = {"mark": ("marks", "score"), "comment": ("comments",)}
# Excel saves TRUE and FALSE in its own language.
_YES = {"yes", "y", "x", "1", "ok", "true", "wahr", "waar", "vrai", "vero", "verdadero"}
_NO = {"", "no", "n", "0", "false", "falsch", "onwaar", "faux", "falso"}


@dataclass(frozen=True, kw_only=True)
class DecisionRow:
    """What one row says."""

    row: Row
    student: str | None = None
    """None where a row that decides nothing names no student and item of this cohort."""
    item: str = ""
    """Empty for the whole submission."""
    mark: float | None = None
    reason: str = ""
    comment: str = ""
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
        return self.mark is not None or any(getattr(self, column) for column in DECIDED)


def is_header(cells: list[str]) -> bool:
    keys = set(map(heading_key, cells))
    return "student" in keys and bool(keys & {"item", *DECIDED})


def find_columns(sheet: Sheet) -> dict[str, int]:
    """The place of each of our columns that the sheet has."""
    places = {name: sheet.column(name, *_OTHER_HEADINGS.get(name, ())) for name in COLUMNS}
    return {name: place for name, place in places.items() if place is not None}


def read_entries(
    sheet: Sheet, ids: StudentIds, items: Mapping[str, float], seen: Mapping[str, str]
) -> list[DecisionRow]:
    """Every row, or one error that names every faulty row."""
    reader = _Reader(sheet, ids, items, seen)
    entries, faults = [], []
    for row in sheet.rows:
        try:
            entries.append(reader.entry(row))
        except GraderError as error:
            faults.append((row.number, str(error)))
    if faults := sorted(faults + _contradictions(entries)):
        lines = "".join(f"\n  row {number}: {fault}" for number, fault in faults)
        raise GraderError(f"Mend {sheet.path} and run again. It has not been changed.{lines}")

    # A row added by hand answers the same question as the blank one that waited for it.
    waiting = {(e.student, e.item, e.version.work): e.version for e in entries if not e.typed}
    return [
        e
        if e.version.reasons
        else replace(e, version=waiting.get((e.student, e.item, e.version.work), e.version))
        for e in entries
    ]


class _Reader:
    def __init__(
        self, sheet: Sheet, ids: StudentIds, items: Mapping[str, float], seen: Mapping[str, str]
    ) -> None:
        self.columns = find_columns(sheet)
        ours = {place for name, place in self.columns.items() if name not in DECIDED}
        self.theirs = [place for place in range(len(sheet.header)) if place not in ours]
        self.decimal_mark = "," if sheet.dialect and sheet.dialect.separator == ";" else "."
        self.ids, self.items, self.seen = ids, items, seen

    def entry(self, row: Row) -> DecisionRow:
        cells = dict.fromkeys(COLUMNS, "")
        cells |= {name: from_text(row.cells[place]) for name, place in self.columns.items()}
        typed = not cells["version"] or any(row.cells[place] for place in self.theirs)
        decides = any(cells[name] for name in DECIDED)
        try:
            version = Version.parse(cells["version"]) if cells["version"] else Version()
            student = self.ids.find(cells["student"], version.student, explain=decides)
            item = self._item(cells["item"])
        except GraderError:
            if decides:
                raise
            return DecisionRow(row=row, version=Version(), typed=typed)

        seen = Version.of(student, self.seen[student]).work if student in self.seen else ""
        version = version if version.work else Version(work=seen)
        mark = self._mark(cells, item)
        if mark is not None and not cells["reason"] and version.work == seen:
            self._check_no_override(mark, cells["automatic"])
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
            mark=mark,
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

    def _item(self, text: str) -> str:
        if not text or text in self.items:
            return text
        found = [name for name in self.items if loosely(name) == loosely(text)]
        if len(found) != 1:
            raise GraderError(
                f"there is no item {text!r}{closest(text, self.items)}. "
                "Write its name as in the student's report."
            )
        return found[0]

    def _mark(self, cells: dict[str, str], item: str) -> float | None:
        if not cells["mark"]:
            return None
        mark = plain(parse_number(cells["mark"], decimal_mark=self.decimal_mark))
        if not item and not cells["reason"]:
            raise GraderError(
                "a mark for the whole submission needs a reason. Give one, or name an item."
            )
        if mark < 0:
            raise GraderError(f"the mark {mark} is negative. The least is 0.")
        if mark > (most := plain(self.items[item]) if item else total(self.items.values())):
            what = item or "the whole submission"
            raise GraderError(f"the mark {mark} is above the maximum for {what}, which is {most}.")
        return mark

    def _check_no_override(self, mark: float, shown: str) -> None:
        with suppress(ValueError):
            if (automatic := plain(float(shown.replace(",", ".")))) != mark:
                raise GraderError(f"the mark overrides an automatic {automatic}. Give a reason.")


def _contradictions(entries: list[DecisionRow]) -> list[tuple[int, str]]:
    first: dict[tuple[str | None, str, str], tuple[int, object]] = {}
    faults = []
    for entry in entries:
        for column, item, value in (
            ("mark", entry.item, entry.mark),
            ("use", entry.item, entry.use or None),
            ("extension", "", entry.extension),
            ("submitted_at", "", entry.submitted_at),
        ):
            if value is not None:
                key = entry.student, item, column
                number, earlier = first.setdefault(key, (entry.row.number, value))
                if earlier != value:
                    subject = f"{item} of {entry.student}" if item else entry.student
                    fault = f"its {column} for {subject} contradicts row {number}. Keep one."
                    faults.append((entry.row.number, fault))
    return faults
