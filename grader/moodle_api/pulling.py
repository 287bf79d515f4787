"""``femgrade pull``: the work, its times, the due dates and the class list."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from ..errors import GraderError
from ..files import require_encodable
from ..model.messages import Message
from ..platforms.moodle_pull import EARLIER, Entry, Member, Version
from ..platforms.uploads import listed
from .address import Address
from .assignment import Assignment, Json, files_in, open_assignment, text_in
from .connection import Refusal
from .grades import Grades, digest
from .pulled_folder import PulledFolder, storable

_PAGE = '<!DOCTYPE html><html><head><meta charset="utf-8"></head><body>{}</body></html>'


@dataclass(frozen=True, kw_only=True)
class Pulled:
    """The lists hold students' ids. A group counts as one student."""

    folder: Path
    assignment: str
    due: datetime | None
    fetched: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    own_due_date: list[str] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def pull_assignment(
    url: str, out: Path, token: str | None, timeout: float, progress: Callable[[int, int], None]
) -> Pulled:
    address = Address.parse(url)
    folder = PulledFolder(out, address.page)
    with open_assignment(address, token, timeout) as assignment:
        submissions, grades = assignment.submissions(), Grades(assignment)
        if not (entries := assignment.entries(submissions)):
            raise GraderError(f"Moodle lists no students for {assignment.name} that you may see.")
        require_encodable(entry.student for entry, _ in entries)
        due = datetime.fromtimestamp(assignment.due, UTC) if assignment.due else None
        pulled = Pulled(folder=out, assignment=assignment.name, due=due)
        with folder.changing(address.page, assignment.due):
            _drop_leavers(folder, {entry.key for entry, _ in entries}, pulled)
            for number, (entry, row) in enumerate(entries):
                progress(number, len(entries))
                entry = _with_members(entry, folder.entries.get(entry.key), assignment, grades)
                _fetch(entry, row, assignment, folder, pulled)
                if any(member.due != assignment.due for member in entry.members.values()):
                    pulled.own_due_date.append(entry.student)
            progress(len(entries), len(entries))
    if unlisted := _unlisted(submissions, [row for _, row in entries]):
        advice = (
            f"Moodle holds {unlisted} more submission(s) from students or groups that it does not "
            "list for you, as when a student is suspended. They were not fetched."
        )
        pulled.warnings.append(Message("not-listed", "", advice, count=unlisted))
    if failed := [f"{e.student}: {e.problem}" for e in folder.entries.values() if e.problem]:
        raise GraderError(
            "Some work could not be fetched. Pull again, or grade the rest, and these students "
            "will be listed for review.\n  " + listed(failed, "\n  ")
        )
    return pulled


def _drop_leavers(folder: PulledFolder, keys: set[str], pulled: Pulled) -> None:
    for entry in [entry for key, entry in folder.entries.items() if key not in keys]:
        folder.drop(entry.key)
        if entry.files:
            advice = f"Moodle no longer lists {entry.student}. Their work was moved to {EARLIER}."
            pulled.warnings.append(Message("left", "", advice, student=entry.student))


def _with_members(entry: Entry, old: Entry | None, assignment: Assignment, grades: Grades) -> Entry:
    """With each member's due date, and the grade that a push must find unchanged."""
    members = {}
    for user, member in entry.members.items():
        known = old.members[user].seen if old and user in old.members else Version()
        due = assignment.due_date(user, grades.flags) if entry.status else assignment.due
        members[user] = Member(member.name, due, grades.version(user, entry.attempt, known))
    return replace(entry, members=members)


def _fetch(
    entry: Entry, row: Json, assignment: Assignment, folder: PulledFolder, pulled: Pulled
) -> None:
    if entry.attempt and entry.status != "submitted" and not _work_in(row):
        status = assignment.status(next(iter(entry.members)))
        earlier = [attempt.get("submission", {}) for attempt in status.get("previousattempts", ())]
        row = max(filter(_work_in, earlier), key=lambda one: one["attemptnumber"], default=row)
    work, time = _work_in(row), row.get("timemodified", 0)
    told = {
        path: one if isinstance(one, str) else [one["filesize"], one.get("timemodified")]
        for path, one in work.items()
    }
    entry = replace(
        entry,
        read_attempt=row.get("attemptnumber", 0),
        submitted_at=time if work or entry.status == "submitted" else 0,
        source=digest(json.dumps([row.get("attemptnumber"), time, told]).encode()) if work else "",
    )
    old = folder.entries.get(entry.key)
    if old and old.source == entry.source and not old.problem and folder.is_intact(old):
        folder.keep(entry := replace(entry, files=old.files))
        (pulled.unchanged if entry.handed_in else pulled.absent).append(entry.student)
        return
    try:
        files = {
            path: one.encode() if isinstance(one, str) else assignment.connection.download(one)
            for path, one in work.items()
        }
    except Refusal as refusal:
        folder.put(replace(entry, problem=str(refusal)), {})
        return
    entry = replace(entry, files={path: digest(content) for path, content in files.items()})
    folder.put(entry, files)
    (pulled.fetched if entry.handed_in else pulled.absent).append(entry.student)


def _work_in(attempt: Json) -> dict[str, Json | str]:
    """Each file's description, or the online text itself, by its path in the student's folder."""
    plugins = {plugin["type"]: plugin for plugin in attempt.get("plugins", ())}
    work: list[tuple[str, Json | str]] = [*files_in(plugins.pop("file", {})).items()]
    has_uploads = bool(work)
    for kind, plugin in plugins.items():
        # Beside uploaded files, online text and its pictures keep to a folder of their own.
        place = kind * has_uploads
        work += [(place + path, file) for path, file in files_in(plugin).items()]
        if (text := text_in(plugin)).strip():
            work.append((f"{place}/{kind}.html", _PAGE.format(text)))
    work.sort(key=lambda pair: pair[0])
    return dict(zip(storable(path for path, _ in work), (one for _, one in work), strict=True))


def _unlisted(submissions: list[Json], placed: list[Json]) -> int:
    ids = {row.get("id") for row in placed}
    return sum(row["id"] not in ids and bool(_work_in(row)) for row in submissions)
