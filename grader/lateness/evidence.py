"""What is known of how a student handed in: attempts, the platform's flag, and the time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ..model.messages import Message, each_once
from ..model.result import Result
from ..platforms.hand_ins import HandIn
from ..platforms.protocol import Platform
from .policy import Extension, LatePolicy

_ENTER = "enter the time under submitted_at in decisions.csv, or settle this as it stands."


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """What the download said of one student. ``platforms.hand_ins.HandIn`` explains the fields."""

    name: str
    identity: dict[str, str]
    review: list[Message]
    submitted_at: str | None
    late: bool | None
    earlier_attempts: int

    @classmethod
    def of(cls, hand_in: HandIn) -> "Receipt":
        return cls(
            name=hand_in.name,
            identity=hand_in.identity,
            review=each_once(hand_in.review),
            submitted_at=hand_in.submitted_at.isoformat() if hand_in.submitted_at else None,
            late=hand_in.late,
            earlier_attempts=hand_in.earlier_attempts,
        )

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "review": [reason.to_json() for reason in self.review]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Receipt":
        return cls(**{**data, "review": [Message.from_json(reason) for reason in data["review"]]})


@dataclass(frozen=True, kw_only=True)
class HandingIn:
    platform: Platform
    receipt: Receipt
    entered: datetime | None
    """The time that a person gave, which outranks the platform's."""
    extension: Extension | None
    work: str
    work_at: Mapping[str, str]
    """The work that earlier runs first saw with each time."""

    @property
    def time(self) -> str | None:
        return self.entered.isoformat() if self.entered else self.receipt.submitted_at

    @property
    def work_at_now(self) -> dict[str, str]:
        return (
            {self.time: self.work, **self.work_at} if self.time and self.work else {**self.work_at}
        )

    def applied(self, automatic: Result, policy: LatePolicy | None) -> Result:
        """With what the download says of the student, and any late penalty."""
        review, notes = [*self.receipt.review, *automatic.review], [*automatic.notes]
        if earlier := self.receipt.earlier_attempts:
            words = f"Only the latest of {earlier + 1} attempts was read."
            notes.append(Message("latest-attempt", words, attempts=earlier + 1))
            if automatic.wholly_unmarked or not automatic.files:
                cause = f"There were {earlier + 1} attempts, and an earlier one may hold the work."
                advice = "To mark that one, remove the later ones from the download."
                review.append(Message("earlier-attempt", cause, advice, attempts=earlier + 1))
        if flagged := bool(self.receipt.late):
            notes.append(Message("flagged-late", f"{self.platform.title} flags this work as late."))
        if policy and automatic.handed_in and (doubt := self._doubt()):
            how = "" if self.entered else self.platform.how_to_get_times
            review.append(Message(*doubt, f"{how}, or {_ENTER}" if how else _ENTER.capitalize()))
        result = replace(
            automatic, name=self.receipt.name, review=review, notes=notes, flagged_late=flagged
        )
        if policy is None:
            return result
        moment = datetime.fromisoformat(self.time) if self.time else None
        return policy.apply(result, moment, self.extension)

    def _doubt(self) -> tuple[str, str] | None:
        """The code and words of a reason why the penalty may be wrong."""
        if self.extension and self.extension.waived:
            return None
        if self.time:
            if self.work_at.get(self.time, self.work) != self.work:
                return "time-unchanged", "The work has changed, but its time of handing in has not."
        elif self.receipt.late:
            words = "The work is flagged as late, but its time is unknown, so no penalty was set."
            return "late-without-time", words
        elif self.receipt.late is None:
            return "time-unknown", "The time of handing in is unknown, so lateness was not judged."
        return None
