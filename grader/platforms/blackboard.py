"""Blackboard Learn, Original and Ultra: the download of submissions, and the gradebook."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from ..errors import GraderError
from ..intake.refusal import Refused
from ..model.messages import Message
from ..sheets.cells import heading_key, parse_number
from ..sheets.sheet import Dialect, Sheet
from .gradebooks import Gradebook, Person, has_columns, own_columns, read_people
from .hand_ins import HandIn
from .listing import Found, gather, grouped
from .protocol import Platform
from .uploads import GradeColumn, Upload, table

# The word "attempt" and the receipt's labels are translated, so only their places count.
_NAME = re.compile(
    r"(?P<head>.+?_.+?)_[^_\d]+_(?P<when>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))", re.DOTALL
)
_LABEL = r"[^:：\n]*[:：][^\S\n]*"
_STUDENT = re.compile(rf"{_LABEL}(?P<name>.*?) ?\((?P<username>[^()\n]+)\)[ \t]*$", re.M)
_SECTION = re.compile(rf"^\S{_LABEL}$", re.M)
_FILE = re.compile(rf"^{_LABEL}(.+)\n\s*{_LABEL}(.+_\d{{4}}(?:-\d\d){{5}}_.+)$", re.M)
_ITEM = re.compile(r"(?P<title>.*?)\s*(?:\[(?P<points>[^][]*)\])?\s*\|\s*(?P<id>\d+)", re.DOTALL)
_NOT_SCORE = re.compile(r"\d (Percentage|Letter|Text|Complete[^]]*)\]")


class Blackboard(Platform):
    name = "blackboard"
    file_name = _NAME
    how_to_get_gradebook = (
        "in the Full Grade Center choose 'Work Offline', then 'Download', "
        "with this column and its comments (in Ultra, choose 'Download Gradebook')"
    )
    plain_ids = True

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        attempts = {
            head: grouped(own, lambda pair: pair[0]["when"])
            for head, own in grouped(found, lambda pair: pair[0]["head"]).items()
        }
        receipts = {head: _receipt(own[max(own)]) for head, own in attempts.items()}
        title = _title(receipts, book)
        return [_hand_in(h.removeprefix(title), own, receipts[h]) for h, own in attempts.items()]

    def is_gradebook(self, header: list[str]) -> bool:
        return has_columns(header, ["Username"]) and any(re.search(r"\|\s*\d+$", h) for h in header)

    def is_translated_gradebook(self, sheet: Sheet) -> bool:
        items = (n for n, c in enumerate(own_columns(sheet)) if _ITEM.fullmatch(sheet.header[c]))
        return next(items, 0) >= 3  # after the last name, the first name and the username

    def people(self, sheet: Sheet) -> list[Person]:
        if (username := sheet.column("Username")) is not None:
            return read_people(sheet, username, skip_keyless=True)
        last, first, username = own_columns(sheet)[:3]
        return read_people(sheet, username, skip_keyless=True, names=[first, last])

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        """Calculated columns are worth "up to" some points, and take no upload."""
        found = []
        for index, heading in enumerate(book.sheet.header):
            item = _ITEM.fullmatch(heading)
            if item and "up to" not in (points := item["points"] or "").lower():
                most = re.search(r"\d+(?:[.,]\d+)*", points)
                maximum = parse_number(most[0]) if most else None
                found.append(GradeColumn(index, item["title"], maximum, item["id"]))
        return found

    def fill(self, upload: Upload, book: Gradebook, column: GradeColumn) -> None:
        sheet = book.sheet
        if shown := _NOT_SCORE.search(sheet.header[column.index]):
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
            if index in own_columns(sheet):
                following[heading_key(heading)] = index
        comments, form = following.get("feedbacktolearner"), following.get("feedbackformat")
        if sheet.column("Username") is None and len(following) == 4:
            # Under translated headings: the notes for staff and their format, then these two.
            comments, form = [*following.values()][2:]
        if comments:
            changes |= upload.comments(comments, column.maximum, "Feedback is replaced")
            if form:
                changes |= {(person.row.number, form): "SMART_TEXT" for person in upload.rows}
        else:
            upload.warn(
                "no-feedback",
                "The upload holds no feedback. To send it, download this column with its comments",
            )
        old = sheet.dialect or Dialect()
        if old.separator == "\t":
            name, dialect = "blackboard-grades.xls", old
        else:
            name, dialect = "blackboard-grades.csv", Dialect(bom=old.bom, line_end=old.line_end)
        upload.add(
            name,
            replace(dialect, quote_all=True).write(table(book, changes)),
            f"In the Full Grade Center, choose 'Work Offline', then 'Upload', and upload {name}. "
            f"In Ultra, choose 'Upload Gradebook'. Tick only {column.title!r} on the page that "
            "follows.",
        )
        upload.steps.append(upload.check_step(column))
        upload.last_steps.append(
            "If the column is hidden, or Ultra shows its grades as not posted, show or post them "
            "last. Until then, students do not see them."
        )


PLATFORM = Blackboard()


def _receipt(attempt: Found) -> str:
    for name, node in attempt:
        if not name["file"]:
            with suppress(Refused):
                data = b"".join(node.read().values())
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


def _hand_in(username: str, attempts: dict[str, Found], receipt: str) -> HandIn:
    attempt = attempts[when := max(attempts)]
    # The list of files comes last, after whatever the student typed as a comment.
    listed = _FILE.findall(_SECTION.split(receipt)[-1])
    originals = {stored.strip(): re.split(r"[/\\]", own.strip())[-1] for own, stored in listed}
    files = [(name["file"], node) for name, node in attempt if name["file"]]
    places = [(originals.get(node.name) or stored, node) for stored, node in files]
    if len({place for place, _ in places}) < len(places):
        places = files
    review = []
    if len(files) < (expected := len(originals)):
        words = f"The receipt lists {expected} files, but the download holds {len(files)}."
        facts = {"listed": expected, "held": len(files)}
        review.append(Message("files-lacking", words, "Download again.", **facts))
    elif not files:
        words = "The latest attempt has no file. Any text that was typed is in its receipt."
        review.append(Message("no-file", words, "Read the receipt."))
    submitted_at = None
    with suppress(ValueError):
        submitted_at = datetime.strptime(when, "%Y-%m-%d-%H-%M-%S")
    name = student["name"] if (student := _STUDENT.match(receipt)) else ""
    return HandIn(
        student=username,
        name=name,
        read=lambda: gather(places),
        submitted_at=submitted_at,
        earlier_attempts=len(attempts) - 1,
        review=tuple(review),
        identity={"id": username, "username": username, "name": name},
    )
