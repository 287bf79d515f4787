"""What is known of how a student handed in: attempts, the platform's flag, and the time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ..model.messages import Message
from ..model.result import Result
from .policy import Extension, LatePolicy

_ENTER = "enter the time under submitted_at in decisions.csv, or settle this as it stands."
_WORKSHEET = "Grade again with a fresh grading worksheet as --gradebook, or "


@dataclass(frozen=True, kw_only=True)
class HandingIn:
    platform: str
    facts: Mapping[str, Any]
    """The student's entry in the manifest."""
    entered: datetime | None
    """The time that a person gave, which outranks the platform's."""
    extension: Extension | None
    work: str
    work_at: Mapping[str, str]
    """The work that earlier runs first saw with each time."""

    @property
    def time(self) -> str | None:
        return self.entered.isoformat() if self.entered else self.facts["submitted_at"]

    @property
    def work_at_now(self) -> dict[str, str]:
        return (
            {self.time: self.work, **self.work_at} if self.time and self.work else {**self.work_at}
        )

    def applied(self, automatic: Result, policy: LatePolicy | None) -> Result:
        """With what the download says of the student, and any late penalty."""
        review, notes = [*self.facts["review"], *automatic.review], [*automatic.notes]
        if earlier := self.facts["earlier_attempts"]:
            words = f"Only the latest of {earlier + 1} attempts was read."
            notes.append(Message("latest-attempt", words, attempts=earlier + 1))
            if automatic.wholly_unmarked or not automatic.files:
                cause = f"There were {earlier + 1} attempts, and an earlier one may hold the work."
                mend = "To mark that one, remove the later ones from the download."
                review.append(Message("earlier-attempt", cause, mend, attempts=earlier + 1))
        if flagged := bool(self.facts["late"]):
            notes.append(
                Message("flagged-late", f"{self.platform.title()} flags this work as late.")
            )
        if policy and automatic.handed_in and (doubt := self._doubt()):
            worksheet = self.platform == "moodle" and not self.entered
            review.append(
                Message(*doubt, _WORKSHEET + _ENTER if worksheet else _ENTER.capitalize())
            )
        result = replace(
            automatic, name=self.facts["name"], review=review, notes=notes, flagged_late=flagged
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
        elif self.facts["late"]:
            words = "The work is flagged as late, but its time is unknown, so no penalty was set."
            return "late-without-time", words
        elif self.facts["late"] is None:
            return "time-unknown", "The time of handing in is unknown, so lateness was not judged."
        return None
