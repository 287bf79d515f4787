"""What a row of decisions.csv is about, and whether what it decides still holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..model.messages import Message
from ..model.result import Item, Result, total
from . import first_release
from .rows import DecisionRow
from .versions import Version, mark_tag, reason_tag, student_tag, work_tag

_CONFIRM = (
    "To confirm it, settle it at the desk, or clear the version cell of its row in decisions.csv."
)
_NO_REASON = Message(
    "override-without-reason",
    "A person's mark does not count yet.",
    "It overrides the automatic one, so it counts once it has a reason in decisions.csv.",
)


@dataclass(frozen=True)
class Subject:
    """One item or the whole submission, as the grader left it."""

    result: Result
    item: Item | None
    work: str
    first_reasons: Sequence[str] = ()
    """Its reasons for review in a results folder of the first release."""

    @property
    def reasons(self) -> list[Message]:
        if self.item is None:
            return self.result.review
        return list(self.item.review.parts) if self.item.review else []

    @cached_property
    def automatic(self) -> float | None:
        if self.item is None:
            return total(i.score for i in self.result.items) if self.result.has_total else None
        return self.item.score if self.result.handed_in else None

    @cached_property
    def maximum(self) -> float:
        return (self.item or self.result).max_score

    @cached_property
    def version(self) -> Version:
        return Version(
            student_tag(self.result.student),
            work_tag(self.work),
            mark_tag(self.automatic, 4),
            mark_tag(self.maximum),
            frozenset(map(reason_tag, self.reasons)),
        )

    def seen_by(self, row: DecisionRow) -> Version:
        """What a row was written for. What its version leaves open is taken to be as it is now."""
        then, now = row.version, self.version
        reasons = now.reasons if then.reasons is None else then.reasons
        if then.wording:
            reasons = first_release.reasons_behind(then.wording, self.first_reasons, self.reasons)
        work, automatic = then.work or now.work, then.automatic or now.automatic
        return Version(now.student, work, automatic, then.maximum or now.maximum, reasons)

    def outdates(self, row: DecisionRow) -> Message | None:
        """Why a row's mark or settlement needs confirming, if it does."""
        if row.mark is None and not (row.settled and self.reasons):
            return None
        then, now = self.seen_by(row), self.version
        since = "since this was settled" if row.mark is None else "since a person marked this"
        if then.work != now.work:
            return Message("work-changed", f"The work has changed {since}.", _CONFIRM)
        if row.mark is not None and then.maximum != now.maximum:
            words = f"The maximum mark has changed to {self.maximum} {since}."
            return Message("maximum-changed", words, f"Check the mark of {row.mark}. {_CONFIRM}")
        # A mark for the whole does not answer a new doubt, such as one about lateness.
        if (row.mark is None or self.item is None) and not self._has_seen_all(then):
            words = f"The reasons for review have changed {since}."
            return Message("reasons-changed", words, _CONFIRM)
        overtaken = row.mark is not None and (self.automatic or 0) > row.mark
        if overtaken and then.automatic != now.automatic:
            words = f"The automatic mark has changed {since}, and is higher."
            return Message("mark-changed", words, _CONFIRM)
        return None

    def _has_seen_all(self, then: Version) -> bool:
        seen = then.reasons or ()
        return all(
            reason_tag(reason) in seen or first_release.was_seen(reason, seen, self.first_reasons)
            for reason in self.reasons
        )

    def decided(self, rows: Sequence[DecisionRow]) -> tuple[DecisionRow | None, list[Message]]:
        """The row whose mark counts, and the reasons for review that stay open."""
        deciding = [r for r in rows if r.mark is not None] or [r for r in rows if r.settled]
        if not deciding:
            return None, self.reasons
        row = min(deciding, key=lambda row: (bool(self.outdates(row)), not row.explanation))
        marked = row if row.mark is not None and row.mark <= self.maximum else None
        if outdated := self.outdates(row):
            return marked, [*self.reasons, outdated]
        if marked and not marked.explanation and self.automatic not in (None, marked.mark):
            return None, [*self.reasons, _NO_REASON]
        return marked, []
