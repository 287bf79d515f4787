"""What a download holds for one student, on any platform."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime

from ..intake.refusal import Refused
from ..model.messages import Message

DRAFT = Message(
    "draft", "Moodle holds this work as a draft that was never submitted.", "Decide if it counts."
)
REOPENED = Message(
    "reopened",
    "This submission was reopened, and the new attempt has not been handed in.",
    "Look on the platform for an earlier attempt that counts. Then enter a mark for the whole "
    "submission, or settle this to leave things as they are.",
)
"""The reason for review of a student whose latest attempt was opened for them and is empty."""


@dataclass(frozen=True, kw_only=True)
class HandIn:
    student: str
    """The id: unique even ignoring case. It changes only if the platform renames the student."""
    name: str = ""
    handed_in: bool = True
    read: Callable[[], dict[str, bytes]] = dict
    """The latest attempt, under the student's own file names. Raises ``Refused``."""
    submitted_at: datetime | None = None
    """Naive where the platform gives no zone, as in every download. So is ``due_at``."""
    due_at: datetime | None = None
    """The student's own due date on the platform, from an extension or an override.
    Never the class's, which is for ``--deadline`` to say."""
    late: bool | None = None
    """The platform's own verdict, by the due date that it holds for this student."""
    earlier_attempts: int = 0
    person: str = ""
    """What tells the student's row in the gradebook, whatever their id, if one row is theirs."""
    review: tuple[Message, ...] = ()
    identity: dict[str, str] = field(default_factory=dict)
    """What an export needs to find the student again. Matching reads the platform's ``id``,
    ``name``, ``username`` and student ``number``, where they are given. A platform may add more."""

    def to_review(self, reason: Message) -> "HandIn":
        return replace(self, review=(*self.review, reason))


def labelled(name: str, key: str) -> str:
    """An id that a person can read, and that keeps namesakes apart."""
    return f"{' '.join(name.split())} ({key})".strip() if key else " ".join(name.split())


def name_and_key(student: str) -> tuple[str, str]:
    """Undo ``labelled``. The key is empty in an id that has none."""
    match = re.fullmatch(r"(.*) \(([^()]+)\)", student)
    return (match[1], match[2]) if match else (student, "")


def refusing(reason: Message) -> Callable[[], dict[str, bytes]]:
    """A ``read`` for work that cannot be picked out without guessing."""

    def read() -> dict[str, bytes]:
        raise Refused(reason)

    return read
