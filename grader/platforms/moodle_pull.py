"""A folder that ``femgrade pull`` wrote: an index, and a subfolder for each student or group."""

import json
import re
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, Self

from ..errors import GraderError
from ..files import file_stem
from ..limits import Limits
from ..model.messages import Message
from .gradebooks import Gradebook
from .hand_ins import DRAFT, HandIn, labelled, refusing
from .listing import Found, Node, gather
from .protocol import Platform

INDEX = "femgrade-moodle.json"
EARLIER = ".earlier"
"""Where a pull puts the subfolders that it replaces."""
DEFAULT_GROUP = "group 0"
_FORMAT = 1

_REOPENED = Message(
    "reopened",
    "This submission was reopened, and the new attempt has not been handed in.",
    "The last attempt that has any work was marked. Decide if it counts.",
)
_SHARED = Message(
    "default-group",
    "This is the work of the default group, which every student in no group shares.",
    "Check whose work it is: all of them would get its grade.",
)
_DUE_DATES_DIFFER = Message(
    "group-due-dates",
    "The members of this group have different due dates, and the work is late for some of them.",
    "The latest date was used for the whole group. Decide if that is right.",
)
_STRAY = Message(
    "not-pulled",
    "This work did not come from Moodle.",
    "Its mark cannot be pushed. Move its folder out of the pulled folder.",
)


@dataclass(frozen=True)
class Version:
    """A student's grade as Moodle held it at some time."""

    grade: float | None = None
    comment: str | None = ""
    """A digest of its words. Empty if there is no comment, and None if Moodle did not show it."""
    saved: str = ""
    """When and by whom. Empty if Moodle has no record of a grade."""


@dataclass(frozen=True)
class Member:
    name: str
    due: int = 0
    """With any extension or override. Like all times here it is in Unix seconds, and 0 is none."""
    seen: Version = field(default_factory=Version)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A student, or a group that hands in together."""

    key: str
    """Moodle's user id, or "group" and its id."""
    name: str
    label: str
    """The key, or under blind marking the participant's number."""
    ids: dict[str, str]
    """What class lists know the student by."""
    members: dict[str, Member]
    """By user id."""
    attempt: int = 0
    status: str = ""
    modified: int = 0
    """These three are of the latest attempt."""
    read_attempt: int = 0
    submitted_at: int = 0
    files: dict[str, str] = field(default_factory=dict)
    """The digest of each, by its path. These three are of the attempt that was fetched."""
    source: str = ""
    """A digest of what Moodle said about those files, which tells whether they have changed."""
    problem: str = ""
    """Why they could not be fetched."""

    @property
    def student(self) -> str:
        return labelled(self.name, self.label)

    @property
    def folder(self) -> str:
        return file_stem(labelled(self.name[:40], self.label))

    @property
    def is_group(self) -> bool:
        return self.key.startswith("group")

    @property
    def handed_in(self) -> bool:
        return bool(self.files or self.problem) or self.status == "submitted"

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        members = {
            user: Member(one["name"], one["due"], Version(**one["seen"]))
            for user, one in data["members"].items()
        }
        return cls(**{**data, "members": members})


@dataclass(frozen=True, kw_only=True)
class Index:
    page: str
    """The address of the assignment."""
    due: int
    entries: list[Entry]
    finished: bool

    def to_text(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)}, indent=1)

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            data = json.loads(content)
            if data.pop("format") > _FORMAT:
                raise GraderError(
                    f"{INDEX} was written by a later femgrade: upgrade your installation."
                )
            return cls(**{**data, "entries": [Entry.from_json(one) for one in data["entries"]]})
        except (ValueError, LookupError, TypeError, AttributeError):
            raise GraderError(f"{INDEX} is damaged: pull into a new folder.") from None


class PulledFromMoodle(Platform):
    name = "moodle_pull"
    file_name = re.compile(rf"{re.escape(INDEX)}|.*\((group )?\d+\)", re.DOTALL)
    how_to_get_gradebook = "use a class list. Or leave it out, since `pull` brought the class list"
    how_to_get_times = "Pull and grade again"
    own_files = (EARLIER,)

    @property
    def title(self) -> str:
        return "Moodle"

    def is_download(self, found: Found, among: int) -> bool:
        return any(node.name == INDEX and not node.is_folder for _, node in found)

    def is_gradebook(self, header: list[str]) -> bool:
        return False

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        nodes = {node.name: node for _, node in found}
        index = Index.parse(replace(nodes.pop(INDEX), limits=Limits()).read()[INDEX])
        if not index.finished:
            raise GraderError("The last pull did not finish: run `femgrade pull` again.")
        hand_ins = [_hand_in(one, index, nodes.pop(one.folder, None)) for one in index.entries]
        return hand_ins + [HandIn(student=name, read=refusing(_STRAY)) for name in nodes]


PLATFORM = PulledFromMoodle()


def pulled_as(identity: dict[str, str]) -> tuple[str, Entry] | None:
    """The assignment's address, and what the pull saw of this student, if they were pulled."""
    if "pulled" not in identity:
        return None
    return identity["page"], Entry.from_json(json.loads(identity["pulled"]))


def _hand_in(entry: Entry, index: Index, node: Node | None) -> HandIn:
    pulled = json.dumps(asdict(replace(entry, files={})))
    identity = {"name": entry.name, "id": entry.key, "page": index.page, "pulled": pulled}
    hand_in = HandIn(
        student=entry.student,
        name=entry.name,
        handed_in=entry.handed_in,
        person=f"moodle {entry.key}",
        identity=identity | entry.ids | ({"group": entry.name} if entry.is_group else {}),
    )
    if not entry.handed_in:
        return hand_in
    if entry.problem or (entry.files and not node):
        advice = f"{entry.problem or 'Its folder is gone.'} Pull and grade again."
        reason = Message("not-fetched", "This work could not be fetched from Moodle.", advice)
        hand_in = replace(hand_in, read=refusing(reason))
    elif node:
        hand_in = replace(hand_in, read=lambda: gather([("", node)]))

    dates = [member.due for member in entry.members.values()]
    due = max(dates) if all(dates) else 0
    is_late = [0 < date < entry.submitted_at for date in dates]
    is_reopened = entry.read_attempt < entry.attempt
    doubts = {
        _REOPENED: is_reopened,
        DRAFT: not is_reopened and entry.status != "submitted",
        _SHARED: entry.key == DEFAULT_GROUP,
        _DUE_DATES_DIFFER: any(is_late) and not all(is_late),
    }
    return replace(
        hand_in,
        submitted_at=_moment(entry.submitted_at),
        due_at=_moment(due) if due != index.due else None,
        late=all(is_late) if index.due or due else None,
        earlier_attempts=0 if is_reopened else entry.attempt,
        review=tuple(reason for reason, applies in doubts.items() if applies),
    )


def _moment(seconds: int) -> datetime | None:
    return datetime.fromtimestamp(seconds, UTC) if seconds else None
