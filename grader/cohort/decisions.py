"""What people decided: marks, overrides, comments, settled reviews, names and extensions."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..marks.result import Item, Result
from ..platforms.sheets import Sheet, read_sheet
from .decision_rows import DECIDED, Entry, is_header, read_entries
from .decision_versions import Version
from .decision_writer import Cells, rewritten
from .lateness import Extension

_CONFIRM = "To confirm it, clear the version cell of its row in decisions.csv."
_NO_REASON = "A mark in decisions.csv overrides the automatic one. It counts once it has a reason."


def read_decisions(
    path: Path,
    *,
    students: Collection[str],
    items: Mapping[str, float],
    seen: Mapping[str, str],
) -> "Decisions":
    """Read the file, or raise a GraderError that names every faulty row.

    ``items`` gives each item's maximum. ``seen`` gives the digest of each student's work as of
    the previous run, which is the work that a row added by hand was written for.
    """
    if not path.exists() or not path.stat().st_size:
        return Decisions(None, [])
    sheet = read_sheet(path, is_header, expected="student and item", known=[*students, *items])
    return Decisions(sheet, read_entries(sheet, students, items, seen))


@dataclass(frozen=True)
class _Subject:
    """What a row is about, as the grader left it: one item, or the whole submission."""

    result: Result
    item: Item | None
    work: str

    @property
    def reasons(self) -> list[str]:
        if self.item is None:
            return self.result.review
        return [self.item.review] if self.item.review else []

    @property
    def automatic(self) -> float | None:
        return self.item.score if self.item and self.result.handed_in else None

    @property
    def unmarked(self) -> bool:
        item = self.item
        return bool(item and item.score is None and item.max_score and self.result.handed_in)

    @property
    def version(self) -> Version:
        return Version.of(self.result.student, self.work, self.reasons, self.automatic)

    def outdates(self, entry: Entry) -> str | None:
        """Why a row's mark or settlement needs confirming, if it does."""
        if entry.mark is None and not (entry.settled and self.reasons):
            return None
        then, now = entry.version, self.version
        what = "this was settled" if entry.mark is None else "a person marked this"
        if then.work not in ("", now.work):
            return f"The work has changed since {what}. {_CONFIRM}"
        if entry.mark is None:
            if then.reasons not in ("", now.reasons):
                return f"The reasons for review have changed since {what}. {_CONFIRM}"
        elif then.automatic not in ("", now.automatic) and (self.automatic or 0) > entry.mark:
            return f"The automatic mark has changed since {what}, and is higher. {_CONFIRM}"
        return None

    def decided(self, entries: Sequence[Entry]) -> tuple[Entry | None, list[str]]:
        """The row whose mark counts, and the reasons for review that stay open."""
        deciding = [e for e in entries if e.mark is not None] or [e for e in entries if e.settled]
        if not deciding:
            return None, self.reasons
        entry = min(deciding, key=lambda e: (bool(self.outdates(e)), not e.reason))
        marked = None if entry.mark is None else entry
        if outdated := self.outdates(entry):
            return marked, [*self.reasons, outdated]
        if marked and not marked.reason and self.automatic not in (None, marked.mark):
            return None, [*self.reasons, _NO_REASON]
        return marked, []


class Decisions:
    """The content of decisions.csv. Get it from ``read_decisions``."""

    def __init__(self, sheet: Sheet | None, entries: Sequence[Entry]) -> None:
        self._sheet, self._entries = sheet, entries
        self._typed: dict[str | None, list[Entry]] = {}
        for entry in entries:
            if entry.typed:
                self._typed.setdefault(entry.student, []).append(entry)

    def names(self, student: str) -> dict[str, str]:
        """The student's function that stands for an item, by the item's name."""
        return {e.item: e.use for e in self._typed.get(student, ()) if e.item and e.use}

    def file(self, student: str) -> str | None:
        """The file to mark, where a person chose one."""
        return next((e.use for e in self._typed.get(student, ()) if e.use and not e.item), None)

    def extension(self, student: str) -> Extension | None:
        return next((e.extension for e in self._typed.get(student, ()) if e.extension), None)

    def key(self, student: str) -> str:
        """A digest that changes whenever a decision about this student does."""
        said = [
            (entry.item, entry.version, *(getattr(entry, column) for column in DECIDED))
            for entry in self._typed.get(student, ())
        ]
        return hashlib.sha256(ascii(said).encode()).hexdigest()[:16] if said else ""

    def apply(self, result: Result, *, work: str) -> Result:
        """An automatic result (lateness included) with what people decided about it.

        ``work`` is a digest of the files handed in. Settled reasons for review are taken out.
        """
        if result.student not in self._typed:
            return result
        items = [self._applied(_Subject(result, item, work), item) for item in result.items]
        entries = self._about(result.student, "")
        _, review = _Subject(result, None, work).decided(entries)
        comment = _joined(entry.comment for entry in entries) or result.comment
        decided = replace(result, items=items, review=review, comment=comment, settled=False)
        return replace(decided, settled=result.needs_review and not decided.needs_review)

    def updated(self, results: Sequence[Result], work: Mapping[str, str]) -> bytes | None:
        """The file's new content, or None if it is up to date.

        ``results`` are the whole cohort's, as given to ``apply``, and ``work`` has their digests.
        """
        named = {entry.item for entry in self._entries}
        subjects = {
            (result.student, item.name if item else ""): _Subject(
                result, item, work.get(result.student, "")
            )
            for result in results
            for item in (None, *result.items)
            if item is None or item.score is None or item.review or item.name in named
        }
        waiting = {key: s for key, s in subjects.items() if s.unmarked or s.reasons}
        answered = {(entry.student, entry.item) for entry in self._entries if entry.typed}
        blank = {key: subject for key, subject in waiting.items() if key not in answered}

        rows: list[tuple[Entry | None, Cells]] = []
        for entry in self._entries:
            key = entry.student or "", entry.item
            if entry.typed or blank.pop(key, None) is not None:
                # A student who has left the cohort keeps what was typed, as it is.
                rows.append((entry, self._cells(subjects[key], entry) if key in subjects else {}))
        rows += [(None, self._cells(subject, None)) for subject in blank.values()]
        return rewritten(self._sheet, rows)

    def _about(self, student: str, item: str) -> list[Entry]:
        return [entry for entry in self._typed.get(student, ()) if entry.item == item]

    def _applied(self, subject: _Subject, item: Item) -> Item:
        if not (entries := self._about(subject.result.student, item.name)):
            return item
        marked, reasons = subject.decided(entries)
        comment = _joined(entry.comment for entry in entries) or item.comment
        item = replace(item, review=" ".join(reasons) or None, comment=comment)
        if marked is None:
            return item
        if item.score is None and item.kind != "written":
            # What the grader said was that a mark is awaited.
            item = replace(item, reason="It could not be marked automatically.")
        if marked.mark != item.score:
            item = replace(item, status="passed" if marked.mark == item.max_score else "failed")
        override = {"automatic": subject.automatic, "reason": marked.reason}
        return replace(item, score=marked.mark, override=override)

    def _cells(self, subject: _Subject, entry: Entry | None) -> Cells:
        result, item = subject.result, subject.item
        marked, to_do = subject.decided(self._about(result.student, item.name if item else ""))
        if subject.unmarked and not marked:
            to_do = ["Enter a mark.", *to_do]
        if entry and subject.outdates(entry):
            version = str(entry.version) if entry.version.reasons else _first(entry, subject)
        elif to_do or (entry and (entry.mark is not None or entry.settled)):
            version = str(subject.version)
        else:
            version = ""
        return {
            "student": result.student,
            **({"name": result.name} if result.name else {}),
            "item": item.name if item else "",
            "to_do": " ".join(" ".join(to_do).split()),
            "automatic": subject.automatic,
            "out_of": item.max_score if item else None,
            "version": version,
        }


def _first(entry: Entry, subject: _Subject) -> str:
    """The first version of a row that was added by hand, for work that has changed since."""
    return str(subject.version._replace(work=entry.version.work))


def _joined(comments: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(filter(None, comments)))
