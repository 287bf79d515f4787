"""What a row of decisions.csv is about, and whether what it decides still holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model.messages import Message
from ..model.result import Item, Result, total
from .rows import DecisionRow
from .versions import Version

_CONFIRM = "To confirm it, clear the version cell of its row in decisions.csv."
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

    @property
    def reasons(self) -> list[Message]:
        if self.item is None:
            return self.result.review
        return list(self.item.review.parts) if self.item.review else []

    @property
    def automatic(self) -> float | None:
        if self.item is None:
            return total(i.score for i in self.result.items) if self.result.has_total else None
        return self.item.score if self.result.handed_in else None

    @property
    def version(self) -> Version:
        return Version.of(self.result.student, self.work, self.reasons, self.automatic)

    def outdates(self, entry: DecisionRow) -> Message | None:
        """Why a row's mark or settlement needs confirming, if it does."""
        if entry.mark is None and not (entry.settled and self.reasons):
            return None
        then, now = entry.version, self.version
        since = "since this was settled" if entry.mark is None else "since a person marked this"
        # A mark for the whole does not answer a new doubt, such as one about lateness.
        settles = entry.mark is None or (self.item is None and self.reasons)
        overtaken = entry.mark is not None and (self.automatic or 0) > entry.mark
        if then.work not in ("", now.work):
            return Message("work-changed", f"The work has changed {since}.", _CONFIRM)
        if settles and then.reasons not in ("", now.reasons):
            return Message(
                "reasons-changed", f"The reasons for review have changed {since}.", _CONFIRM
            )
        if overtaken and then.automatic not in ("", now.automatic):
            words = f"The automatic mark has changed {since}, and is higher."
            return Message("mark-changed", words, _CONFIRM)
        return None

    def decided(self, entries: Sequence[DecisionRow]) -> tuple[DecisionRow | None, list[Message]]:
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
