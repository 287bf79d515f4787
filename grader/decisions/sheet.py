"""What people decided: marks, overrides, comments, settled reviews, names and extensions."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ..lateness.policy import Extension
from ..model.messages import Message, joined
from ..model.result import AWAITS_A_PERSON, Item, Result
from ..sheets.sheet import Sheet, read_sheet
from .rows import DECIDED, LEFT, DecisionRow, is_header, read_entries
from .student_ids import StudentIds
from .subjects import Subject
from .writer import Cells, rewritten

_ENTER_WHOLE = "Enter one mark and its reason for the whole submission, or add rows for items."
_IN_THE_WHOLE = "The mark for the whole submission covers this."
_STRANDED = (
    "This student is not in the download, so the row counts for nobody. "
    f"Give it their present id, or write {LEFT} under settled."
)


def read_decisions(
    path: Path,
    *,
    students: Collection[str],
    items: Mapping[str, float],
    seen: Mapping[str, str],
    renamed: Mapping[str, str] | None = None,
) -> "Decisions":
    """Read the file, or raise a GraderError that names every faulty row.

    ``items`` gives each item's maximum. ``seen`` gives the digest of each student's work as of
    the previous run, which is the work that a row added by hand was written for.
    ``renamed`` gives the present id of those ``students`` whose id has changed.
    """
    if not path.exists() or not path.stat().st_size:
        return Decisions(None, [])
    sheet = read_sheet(path, is_header, expected="student and item", known=[*students, *items])
    return Decisions(sheet, read_entries(sheet, StudentIds(students, renamed or {}), items, seen))


class Decisions:
    """The content of decisions.csv. Get it from ``read_decisions``."""

    def __init__(self, sheet: Sheet | None, entries: Sequence[DecisionRow]) -> None:
        self._sheet, self._entries = sheet, entries
        self._typed: dict[str | None, list[DecisionRow]] = {}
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

    def submitted_at(self, student: str) -> datetime | None:
        return next((e.submitted_at for e in self._typed.get(student, ()) if e.submitted_at), None)

    def key(self, student: str) -> str:
        """A digest that changes whenever a decision about this student does."""
        said = [
            (entry.item, entry.version, *(getattr(entry, column) for column in DECIDED))
            for entry in self._typed.get(student, ())
        ]
        return hashlib.sha256(ascii(said).encode()).hexdigest()[:16] if said else ""

    def apply(self, result: Result, *, work: str) -> Result:
        """An automatic result (lateness included) with what people decided about it.

        ``work`` is a digest of the files handed in. Settled reasons for review become notes.
        """
        if result.student not in self._typed:
            return result
        entries, whole = self._about(result.student, ""), Subject(result, None, work)
        marked, review = whole.decided(entries)
        items = [self._applied(Subject(result, item, work), item) for item in result.items]
        override = None
        if marked:
            override = {"mark": marked.mark, "automatic": whole.automatic, "reason": marked.reason}
            items = list(map(_under_a_whole_mark, items))
        decided = replace(
            result,
            items=items,
            review=review,
            notes=[*result.notes, *_settled_causes(result, review, items)],
            comment=_joined(entry.comment for entry in entries) or result.comment,
            override=override,
            settled=False,
        )
        return replace(decided, settled=result.needs_review and not decided.needs_review)

    def stranded(self, present: Collection[str]) -> list[str]:
        """The students outside the cohort who have decisions, unless a person says they left."""
        return sorted(
            student
            for student, entries in self._typed.items()
            if student is not None and student not in present
            if any(e.decides for e in entries) and not any(e.left for e in entries)
        )

    def updated(self, results: Sequence[Result], work: Mapping[str, str]) -> bytes | None:
        """The file's new content, or None if it is up to date.

        ``results`` are the whole cohort's, as given to ``apply``, and ``work`` has their digests.
        """
        named = {entry.item for entry in self._entries}
        subjects = {
            (result.student, item.name if item else ""): Subject(
                result, item, work.get(result.student, "")
            )
            for result in results
            for item in (None, *result.items)
            if item is None or item.score is None or item.review or item.name in named
        }
        answered = {(entry.student, entry.item) for entry in self._entries if entry.typed}
        blank = {key: s for key, s in subjects.items() if key not in answered and self._to_do(s)}
        stranded = self.stranded({result.student for result in results})

        rows: list[tuple[DecisionRow | None, Cells]] = []
        for entry in self._entries:
            key = entry.student or "", entry.item
            if key in subjects:
                if entry.typed or blank.pop(key, None) is not None:
                    rows.append((entry, self._cells(subjects[key], entry)))
            elif entry.typed:
                # A student who has left the cohort keeps what was typed, as it is.
                to_do = _STRANDED if entry.decides and entry.student in stranded else ""
                rows.append((entry, {"to_do": to_do} if entry.student else {}))
        rows += [(None, self._cells(subject, None)) for subject in blank.values()]
        return rewritten(self._sheet, rows)

    def _about(self, student: str, item: str) -> list[DecisionRow]:
        return [entry for entry in self._typed.get(student, ()) if entry.item == item]

    def _applied(self, subject: Subject, item: Item) -> Item:
        if not (entries := self._about(subject.result.student, item.name)):
            return item
        marked, reasons = subject.decided(entries)
        comment = _joined(entry.comment for entry in entries) or item.comment
        item = replace(item, review=joined(*reasons), comment=comment)
        if marked is None:
            return item
        # What the grader said was that a mark is awaited.
        if item.kind == "written":
            item = replace(item, reason=item.reason.removesuffix(AWAITS_A_PERSON).rstrip())
        elif item.score is None:
            item = replace(item, reason="It could not be marked automatically.")
        if marked.mark != item.score:
            item = replace(item, status="passed" if marked.mark == item.max_score else "failed")
        override = {"automatic": subject.automatic, "reason": marked.reason}
        return replace(item, score=marked.mark, override=override)

    def _to_do(self, subject: Subject) -> list[str]:
        """What awaits a person. Work of which nothing could be marked waits in one row."""
        result, item = subject.result, subject.item
        marked, reasons = subject.decided(self._about(result.student, item.name if item else ""))
        with_marks = {e.item for e in self._typed.get(result.student, ()) if e.mark is not None}
        as_a_whole = "" in with_marks or (not with_marks and result.wholly_unmarked)
        if item is None:
            return [_ENTER_WHOLE, *reasons] if as_a_whole and not marked else [*reasons]
        if as_a_whole:
            return []
        unmarked = item.score is None and item.max_score and result.handed_in and not marked
        return ["Enter a mark.", *reasons] if unmarked else [*reasons]

    def _cells(self, subject: Subject, entry: DecisionRow | None) -> Cells:
        result, item, to_do = subject.result, subject.item, self._to_do(subject)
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
            "out_of": (item or result).max_score,
            "version": version,
        }


def _under_a_whole_mark(item: Item) -> Item:
    waited = item.score is None and item.max_score
    return replace(item, review=None, reason=_IN_THE_WHOLE if waited else item.reason)


def _settled_causes(
    before: Result, review: Sequence[Message], items: Sequence[Item]
) -> list[Message]:
    """Notes that keep the cause of each review that is closed, where no item states it."""
    closed = [
        replace(old, review=None)
        if new.review or (old.review and old.review.words in new.reason)
        else old
        for old, new in zip(before.items, items, strict=True)
    ]
    settled = replace(before, review=[r for r in before.review if r not in review], items=closed)
    return [
        Message("reviewed", f"Reviewed by a person: {reason}")
        for reason in settled.for_student().review_reasons
    ]


def _first(entry: DecisionRow, subject: Subject) -> str:
    """The first version of a row that was added by hand, for work that has changed since."""
    return str(subject.version._replace(work=entry.version.work))


def _joined(comments: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(filter(None, comments)))
