"""What people decided: marks, overrides, comments, settled reviews, names and extensions."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from ..lateness.policy import Extension
from ..model.messages import Message, joined
from ..model.result import Item, Result
from .rows import DecisionRow, Register
from .subjects import Subject
from .table import Table

_IN_THE_WHOLE = "The mark for the whole submission covers this."


class Decisions:
    """Rows of decisions.csv, as ``DecisionsFile`` read them at one moment."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[DecisionRow],
        register: Register,
        read_from: tuple[bytes | None, int] = (None, 0),
    ) -> None:
        self.table, self.rows, self._register = table, rows, register
        self.read_from = read_from
        """The file's content, and the journal's revision."""
        self._typed: dict[str | None, list[DecisionRow]] = {}
        for row in rows:
            if row.typed:
                self._typed.setdefault(row.student, []).append(row)

    def on(self, student: str, item: str | None = None) -> list[DecisionRow]:
        """The rows that a person has typed in: all of a student's, or those on one item."""
        return [row for row in self._typed.get(student, ()) if item in (None, row.item)]

    def names(self, student: str) -> dict[str, str]:
        """The student's function that stands for an item, by the item's name."""
        return {row.item: row.use for row in self.on(student) if row.item and row.use}

    def file(self, student: str) -> str | None:
        """The file to mark, where a person chose one."""
        return next((row.use for row in self.on(student, "") if row.use), None)

    def extension(self, student: str) -> Extension | None:
        return next((row.extension for row in self.on(student) if row.extension), None)

    def submitted_at(self, student: str) -> datetime | None:
        return next((row.submitted_at for row in self.on(student) if row.submitted_at), None)

    def stranded(self, present: Collection[str]) -> list[str]:
        """The students outside the cohort who have decisions, unless a person says they left."""
        return sorted(
            student
            for student, rows in self._typed.items()
            if student is not None and student not in present
            if any(row.decides for row in rows) and not any(row.left for row in rows)
        )

    def subject(self, result: Result, item: Item | None, work: str) -> Subject:
        first_reasons = self._register.first_reasons.get(result.student, {})
        return Subject(result, item, work, first_reasons.get(item.name if item else "", ()))

    def apply(self, result: Result, *, work: str) -> Result:
        """An automatic result (lateness included) with what people decided about it.

        ``work`` is a digest of the files handed in. Settled reasons for review become notes.
        """
        if result.student not in self._typed:
            return result
        rows, whole = self.on(result.student, ""), self.subject(result, None, work)
        marked, review = whole.decided(rows)
        items = [self._applied(result, item, work) for item in result.items]
        override = None
        if marked:
            override = {"mark": marked.mark, "automatic": whole.automatic, "reason": marked.reason}
            items = list(map(_under_a_whole_mark, items))
        decided = replace(
            result,
            items=items,
            review=review,
            notes=[*result.notes, *_settled_causes(result, review, items)],
            comment=_comments(rows) or result.comment,
            override=override,
            settled=False,
        )
        return replace(decided, settled=result.needs_review and not decided.needs_review)

    def _applied(self, result: Result, item: Item, work: str) -> Item:
        if not (rows := self.on(result.student, item.name)):
            return item
        subject = self.subject(result, item, work)
        marked, reasons = subject.decided(rows)
        comment = _comments(rows) or item.comment
        item = replace(item, review=joined(*reasons), comment=comment)
        if marked is None:
            return item
        if item.score is None:
            # What the grader said was that a mark is awaited.
            reason = self._register.written.get(item.name, "It could not be marked automatically.")
            item = replace(item, reason=reason)
        if marked.mark != item.score:
            item = replace(item, status="passed" if marked.mark == item.max_score else "failed")
        override = {"automatic": subject.automatic, "reason": marked.explanation}
        return replace(item, score=marked.mark, override=override)


def _under_a_whole_mark(item: Item) -> Item:
    waited = item.score is None and item.max_score
    return replace(item, review=None, reason=_IN_THE_WHOLE if waited else item.reason)


def _settled_causes(
    before: Result, review: Sequence[Message], items: Sequence[Item]
) -> list[Message]:
    """Notes that keep the cause of each review that is closed, unless its item says the same."""
    closed = [
        replace(old, review=None)
        if new.review or (old.review and old.review.words == new.reason)
        else old
        for old, new in zip(before.items, items, strict=True)
    ]
    settled = replace(before, review=[r for r in before.review if r not in review], items=closed)
    return [
        Message("reviewed", f"Reviewed by a person: {reason}")
        for reason in settled.for_student().review_reasons
    ]


def _comments(rows: Sequence[DecisionRow]) -> str:
    comments = [row.comment for row in rows] + [str(c) for row in rows for c in row.line_comments]
    return "\n".join(dict.fromkeys(filter(None, comments)))
