"""What is known of how a student handed in: attempts, the platform's flag, and the time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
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
    due_at: str | None = None

    @classmethod
    def of(cls, hand_in: HandIn) -> "Receipt":
        return cls(
            name=hand_in.name,
            identity=hand_in.identity,
            review=each_once(hand_in.review),
            submitted_at=hand_in.submitted_at.isoformat() if hand_in.submitted_at else None,
            due_at=hand_in.due_at.isoformat() if hand_in.due_at else None,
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
        own_due = _moment(self.receipt.due_at)
        result = policy.apply(result, _moment(self.time), self.extension, own_due)
        if dispute := self._dispute(result, policy, own_due):
            return replace(result, review=[*result.review, dispute], settled=False)
        return result

    def _dispute(
        self, result: Result, policy: LatePolicy, own_due: datetime | None
    ) -> Message | None:
        """Where the platform and the deadline disagree on whether the work is late."""
        at, extension, title = _moment(result.submitted_at), self.extension, self.platform.title
        if not at or self.receipt.late is None or self.entered or (extension and extension.waived):
            return None
        due = policy.due(result.student, extension, own_due)
        at, deadline = at.astimezone(UTC), f"the deadline of {due:%Y-%m-%d %H:%M %Z}"
        if at > due and not self.receipt.late:
            return Message(
                "late-only-by-deadline",
                f"This work is late by {deadline}, but {title} does not show it as late.",
                f"Check --deadline and --timezone against the due date in {title}. To keep any "
                "penalty, settle this. To drop it, write waived under extension in decisions.csv.",
            )
        # A time without seconds may stand for the last second of its minute.
        latest = at if at.second else at + timedelta(seconds=59)
        is_harmless = latest > due and policy.is_free(due, latest)
        if at <= due and self.receipt.late and not extension and not is_harmless:
            return Message(
                "late-only-on-platform",
                f"{title} shows this work as late, but its time is not after {deadline}.",
                "No penalty was set. "
                + "The time has no seconds, so it may be late by under a minute. " * (latest > due)
                + f"Check --deadline and --timezone against the due date in {title}. Then {_ENTER}",
            )
        return None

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


def _moment(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
