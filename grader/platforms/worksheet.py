"""Moodle's grading worksheet in any language: which column is which, and what a row says.

Its headings are translated, but its columns come in one order:
identifier, name?, other ids?, status, three dates?, group?, staff member?, grade, maximum,
workflow state?, can be changed, time submitted, online text?, time graded, comments?
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache

from ..sheets.sheet import Row, Sheet
from .dates import parse_time
from .gradebooks import cell, has_columns, own_columns

# In English, German and French the headings count, so that a person may move the columns.
_HEADINGS = {
    "identifier": ("Identifier", "ID", "Identifiant"),
    "name": ("Full name", "Vollständiger Name", "Nom complet"),
    "status": ("Status", "Statut"),
    "due": ("Due date", "Fälligkeitsdatum"),
    "group": ("Group", "Gruppe", "Groupe"),
    "grade": ("Grade", "Bewertung", "Note"),
    "maximum": ("Maximum grade", "Bestwertung", "Note maximale"),
    "workflow": ("Marking workflow state",),
    "changeable": (
        "Grade can be changed",
        "Bewertung kann geändert werden",
        "La note peut être modifiée",
    ),
    "submitted_at": (
        "Last modified (submission)",
        "Zuletzt geändert (Abgabe)",
        "Dernière modification (travail remis)",
        "Dernière modification (remise)",
    ),
    "graded_at": (
        "Last modified (grade)",
        "Zuletzt geändert (Bewertung)",
        "Dernière modification (note)",
    ),
    "comments": ("Feedback comments", "Feedback als Kommentar", "Feedback par commentaires"),
}
_STATES = {
    "submitted": ("submitted", "zur bewertung abgegeben", "remis"),
    "draft": ("draft", "entwurf", "brouillon"),
    "reopened": ("reopened", "erneut geöffnet", "rouvert", "réouvert"),
    "none": ("no submission", "keine abgabe", "pas de travail", "aucun"),
}
_LIKE_STATUS = re.compile(r"e?sta[tdv]|stan|état|ста[тн]|сост|状态|狀態|ステータス|상태")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_TIME = re.compile(r"(?=.*\d{4}).{5,80}\d\D{1,2}\d\d\D{0,12}")
_BETWEEN_PARTS = re.compile(" [-–—] ")


@dataclass(frozen=True, kw_only=True)
class Status:
    """What a row says of the work."""

    words: str
    """Moodle's own for the state of the submission."""
    state: str
    """A key of ``_STATES``, or nothing where the words are in another language."""
    has_attempt: bool
    submitted_at: datetime | None
    due_at: datetime | None
    """From an extension or an override."""
    late: bool | None


@dataclass(frozen=True, kw_only=True)
class Worksheet:
    sheet: Sheet
    identifier: int
    name: int | None = None
    status: int | None = None
    due: int | None = None
    group: int | None = None
    grade: int
    maximum: int | None = None
    workflow: int | None = None
    changeable: int | None = None
    submitted_at: int | None = None
    graded_at: int
    comments: int | None = None

    def status_of(self, row: Row) -> Status:
        """After the state, a part with a number tells lateness. An extension comes last."""
        words, *parts = _BETWEEN_PARTS.split(cell(row, self.status))
        dated = next((n for n, part in enumerate(parts) if re.search(r"\d{4}", part)), len(parts))
        extension, submitted = " ".join(parts[dated:]), cell(row, self.submitted_at)
        submitted_at = parse_time(submitted)
        if extension:
            due_at = parse_time(extension, labelled=True)
            # Without the extension's date, a penalty would be a guess.
            submitted_at = submitted_at if due_at else None
        else:
            due_at = parse_time(cell(row, self.due))
            due_at = None if due_at == self._class_due else due_at
        is_late = any(re.search(r"\d", part) for part in parts[:dated])
        return Status(
            words=words,
            state=_state(words),
            has_attempt=bool(words and re.search(r"\d", submitted)),
            submitted_at=submitted_at,
            due_at=due_at,
            late=is_late if is_late or (words and submitted_at) else None,
        )

    @cached_property
    def _class_due(self) -> datetime | None:
        """The worksheet does not say which it is. Overrides can cover most of a class."""
        texts = {cell(row, self.due) for row in self.sheet.rows}
        return min(filter(None, map(parse_time, texts)), default=None)


def has_known_headings(header: list[str]) -> bool:
    return has_columns(header, *(_HEADINGS[name] for name in ("identifier", "grade", "graded_at")))


@lru_cache(maxsize=1)
def as_worksheet(sheet: Sheet) -> Worksheet | None:
    """None if the sheet is something else."""
    found = _Structure(sheet).columns()
    if has_known_headings(sheet.header):
        named = {name: sheet.column(*headings) for name, headings in _HEADINGS.items()}
        # A translation may word a heading otherwise than we know it.
        taken, is_whole = set(named.values()), found.get("grade") == named["grade"]
        found = {n: c for n, c in found.items() if is_whole and c not in taken and n != "group"}
        if named["maximum"] is None:
            found.pop("maximum", None)  # a scale
        if sheet.column(_HEADINGS["graded_at"][0]) is not None:
            found = {}  # the English ones are certain
        found |= {name: column for name, column in named.items() if column is not None}
    return Worksheet(sheet=sheet, **found) if found else None


class _Structure:
    """Tells the columns by their order and their cells."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.places = own_columns(sheet)
        self.cells = [[cell(row, place) for row in sheet.rows] for place in self.places]

    def columns(self) -> dict[str, int]:
        if not self.sheet.rows or not self.cells or not _are_identifiers(self.cells[0]):
            return {}
        times = [n for n, own in enumerate(self.cells) if _are_times(own, "-")]
        # "Grade can be changed" holds yes or no, and stands before a time.
        yes_or_no = [n - 1 for n in times[::-1] if n >= 5 and _are_words(self.cells[n - 1], most=2)]
        pairs = [(m, n) for n in yes_or_no for m in (n - 1, n - 2) if self._is_maximum(m)]
        # A scale's text in place of the maximum says too little without both times.
        scales = [n for n in yes_or_no if n + 1 < times[-1] and len(set(self.cells[n - 1])) == 1]
        if not pairs and not scales:
            return {}
        maximum, changeable = pairs[0] if pairs else (scales[0] - 1, scales[0])
        times = [n for n in times if n > changeable][:2]
        optional = {
            "maximum": (maximum, bool(pairs)),
            "workflow": (maximum + 1, maximum + 1 < changeable),
            "submitted_at": (times[0], len(times) == 2),
            "comments": (times[-1] + 1, times[-1] + 1 < len(self.cells)),
        }
        found = {"identifier": 0, "grade": maximum - 1, "changeable": changeable}
        found |= {"graded_at": times[-1]} | {name: n for name, (n, has) in optional.items() if has}
        return {name: self.places[n] for name, n in (found | self._before_grade(found)).items()}

    def _is_maximum(self, n: int) -> bool:
        return all(map(_NUMBER.fullmatch, self.cells[n]))

    def _before_grade(self, found: dict[str, int]) -> dict[str, int]:
        grade, more = found["grade"], {}
        submitted = self.cells[found.get("submitted_at", found["graded_at"])]
        dates = [n for n in range(1, grade) if _are_times(self.cells[n], "")]
        if threes := [n for n in dates if {n + 1, n + 2} <= {*dates} and all(self.cells[n - 1])]:
            status, last = threes[-1] - 1, threes[-1] + 2
            more["due"] = status + 2
        else:
            # With a workflow, a staff member's name may follow the group.
            candidates = range(grade - 1, max(0, grade - 3 - ("workflow" in found)), -1)
            status = last = max(
                candidates, key=lambda n: self._like_status(n, submitted), default=0
            )
        if status:
            more["status"] = status
        if status > 1:
            more["name"] = 1
        if last + 1 < grade and _are_groups(self.cells[last + 1], submitted):
            more["group"] = last + 1
        return more

    def _like_status(self, n: int, submitted: list[str]) -> tuple[bool, ...]:
        """The evidence, strongest first."""
        states = [_BETWEEN_PARTS.split(text)[0] for text in self.cells[n]]
        idle = {state for state, time in zip(states, submitted, strict=True) if time == "-"}
        busy = {state for state, time in zip(states, submitted, strict=True) if time != "-"}
        return (
            _are_words(states, most=len(_STATES)) and len(idle) < 2 and idle.isdisjoint(busy),
            bool(_LIKE_STATUS.match(self.sheet.header[self.places[n]].casefold())),
            states != self.cells[n],
            not _are_groups(self.cells[n], submitted),
            len(set(states)) < len(states),
        )


def _state(words: str) -> str:
    return next((key for key, starts in _STATES.items() if words.casefold().startswith(starts)), "")


def _are_identifiers(cells: list[str]) -> bool:
    return all(re.fullmatch(r"\D+\d+", text) for text in cells)


def _are_times(cells: list[str], none: str) -> bool:
    return all(text == none or _TIME.fullmatch(text) for text in cells)


def _are_words(cells: Iterable[str], most: int) -> bool:
    texts = set(cells)
    return len(texts) <= most and all(text and not re.search(r"[\d@]", text) for text in texts)


def _are_groups(cells: list[str], submitted: list[str]) -> bool:
    """A group's members share one time of handing in."""
    return all(cells) and len(set(zip(cells, submitted, strict=True))) == len(set(cells))
