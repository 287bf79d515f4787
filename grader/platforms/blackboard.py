"""Blackboard Learn (Original view): the assignment file download and the Grade Center."""

import os
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial

from ..errors import GraderError
from ..intake.refusal import Refused
from ..limits import Limits
from ..sheets.cells import heading_key, parse_number
from ..sheets.sheet import Dialect
from .entries import HandIn
from .gradebooks import Gradebook, Person
from .listing import Node, gather
from .uploads import GradeColumn, Upload, html_comment, table

NAME = re.compile(
    r"(?P<head>.+?_.+?)_attempt_(?P<when>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))", re.DOTALL
)
GRADEBOOK = (
    "in the Full Grade Center choose 'Work Offline', then 'Download', "
    "with this column and its comments"
)
_STUDENT = re.compile(r"[^:\n]*:[ \t]*(?P<name>.*?) ?\((?P<username>[^()\n]+)\)[ \t]*$", re.M)
_FILE = re.compile(r"^\s*Original filename: *(.+)\n\s*Filename: *(.+)$", re.M)
_ITEM = re.compile(r"(?P<title>.*?)\s*(?:\[(?P<points>[^][]*)\])?\s*\|\s*(?P<id>\d+)", re.DOTALL)


def entries(
    found: list[tuple[re.Match[str], Node]], limits: Limits, book: Gradebook | None
) -> list[HandIn]:
    by_head = defaultdict(list)
    for name, node in found:
        by_head[name["head"]].append((name, node))
    latest = {}
    for head, own in by_head.items():
        last = max(name["when"] for name, _ in own)
        latest[head] = [(name, node) for name, node in own if name["when"] == last]
    receipts = {head: _receipt(own, limits) for head, own in latest.items()}
    title = _title(receipts, book)
    return [
        replace(
            _entry(head.removeprefix(title), own, receipts[head], limits),
            earlier_attempts=len({name["when"] for name, _ in by_head[head]}) - 1,
        )
        for head, own in latest.items()
    ]


def _receipt(attempt: list[tuple[re.Match[str], Node]], limits: Limits) -> str:
    for name, node in attempt:
        if not name["file"]:
            with suppress(Refused):
                data = b"".join(node.read(limits).values())
                try:
                    return "\n".join(data.decode("utf-8-sig").splitlines())
                except UnicodeDecodeError:
                    return "\n".join(data.decode("cp1252", "replace").splitlines())
    return ""


def _title(receipts: dict[str, str], book: Gradebook | None) -> str:
    """What stands before the username. Both can hold underscores."""
    for head, receipt in receipts.items():
        if (student := _STUDENT.match(receipt)) and head.endswith(f"_{student['username']}"):
            return head.removesuffix(student["username"])
    shared = os.path.commonprefix(list(receipts))  # noqa: RUF071 (these are not paths)
    titles = [shared[: end + 1] for end, character in enumerate(shared) if character == "_"]
    usernames = {person.key for person in book.people} if book else set()
    return max(
        reversed(titles),
        key=lambda title: sum(head.removeprefix(title) in usernames for head in receipts),
        default="",
    )


def _entry(
    username: str, attempt: list[tuple[re.Match[str], Node]], receipt: str, limits: Limits
) -> HandIn:
    # The list of files comes last, after whatever the student typed as a comment.
    listed = _FILE.findall(receipt.rpartition("\nFiles:")[2])
    originals = {stored.strip(): re.split(r"[/\\]", own.strip())[-1] for own, stored in listed}
    files = [(name["file"], node) for name, node in attempt if name["file"]]
    places = [(originals.get(node.name) or stored, node) for stored, node in files]
    if len({place for place, _ in places}) < len(places):
        places = files
    review = []
    if len(files) < len(originals):
        review.append(
            f"The receipt lists {len(originals)} files, but the download holds {len(files)}."
        )
    elif not files:
        review.append("The latest attempt has no file. Any text that was typed is in its receipt.")
    submitted_at = None
    with suppress(ValueError):
        submitted_at = datetime.strptime(attempt[0][0]["when"], "%Y-%m-%d-%H-%M-%S")
    name = student["name"] if (student := _STUDENT.match(receipt)) else ""
    return HandIn(
        student=username,
        name=name,
        read=partial(gather, places, limits),
        submitted_at=submitted_at,
        review=tuple(review),
        identity={"id": username, "username": username, "name": name},
    )


def absent(person: Person) -> HandIn:
    identity = {"id": person.key, "username": person.key, "name": person.name}
    return HandIn(student=person.key, name=person.name, handed_in=False, identity=identity)


def columns(book: Gradebook) -> list[GradeColumn]:
    """Calculated columns are worth "up to" some points, and take no upload."""
    found = []
    for index, heading in enumerate(book.sheet.header):
        item = _ITEM.fullmatch(heading)
        if item and "up to" not in (points := item["points"] or "").lower():
            most = re.search(r"\d+(?:[.,]\d+)*", points)
            maximum = parse_number(most[0]) if most else None
            found.append(GradeColumn(index, item["title"], maximum, item["id"]))
    return found


def fill(upload: Upload, book: Gradebook) -> None:
    sheet = book.sheet
    column = upload.choose(book, columns(book))
    shown = re.search(r"\d (Percentage|Letter|Text|Complete[^]]*)\]", sheet.header[column.index])
    if shown:
        raise GraderError(
            f"{column.title!r} is shown as {shown[1]} in {sheet.path}. "
            "Set its primary display to Score, then download it again."
        )
    changes = upload.marks(book, column)
    # Comment columns belong to the grade that they follow.
    following = {}
    for index, heading in enumerate(sheet.header[column.index + 1 :], column.index + 1):
        if _ITEM.fullmatch(heading):
            break
        following[heading_key(heading)] = index
    if (comments := following.get("feedbacktolearner")) is not None:
        upload.warn("Feedback is replaced", (p for p in upload.rows if p.row.cells[comments]))
        for person, record in upload.rows.items():
            changes[person.row.number, comments] = html_comment(record.feedback_text())
            if "feedbackformat" in following:
                changes[person.row.number, following["feedbackformat"]] = "SMART_TEXT"
    else:
        upload.warnings.append(
            "The upload holds no feedback. To send it, download this column with its comments."
        )
    old = sheet.dialect or Dialect()
    if old.separator == "\t":
        name, dialect = "blackboard-grades.xls", old
    else:
        name, dialect = "blackboard-grades.csv", Dialect(bom=old.bom, line_end=old.line_end)
    upload.files[name] = replace(dialect, quote_all=True).write(table(book, changes))
    upload.steps.append(
        f"In the Full Grade Center, choose 'Work Offline', then 'Upload', and upload {name}. "
        f"Tick only {column.title!r} on the page that follows."
    )
