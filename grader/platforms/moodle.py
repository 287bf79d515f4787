"""Moodle: "Download all submissions", the offline grading worksheet and the feedback zip."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial

from ..errors import GraderError
from ..limits import Limits
from ..model.messages import Message
from ..sheets.sheet import Dialect
from .dates import parse_time
from .entries import HandIn, labelled, refusing
from .gradebooks import GRADE, IDENTIFIER, Gradebook, Person, cell
from .listing import Node, gather
from .matching import moodle_name
from .uploads import GradeColumn, Upload, html_comment, table, zipped

NAME = re.compile(
    r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_(?P<plugin>[a-z0-9]+)(?:_(?P<file>.*))?",
    re.DOTALL,
)
GRADEBOOK = (
    "enable the feedback type 'Offline grading worksheet' in the assignment's settings, "
    "then choose 'Download grading worksheet'"
)
_SUBMITTED_AT = (
    "Last modified (submission)",
    "Zuletzt geändert (Abgabe)",
    "Dernière modification (travail remis)",
    "Dernière modification (remise)",
)
_STATUS = "Status", "Statut"
_DRAFT = "draft", "entwurf", "brouillon"
_SUBMITTED = "submitted", "zur bewertung abgegeben", "remis"
_MAXIMUM = "Maximum grade", "Bestwertung", "Note maximale"
_CHANGEABLE = (
    "Grade can be changed",
    "Bewertung kann geändert werden",
    "La note peut être modifiée",
)
_COMMENTS = "Feedback comments", "Feedback als Kommentar", "Feedback par commentaires"


def entries(
    found: list[tuple[re.Match[str], Node]], limits: Limits, book: Gradebook | None
) -> list[HandIn]:
    by_student = defaultdict(list)
    for name, node in found:
        by_student[name["id"] or "", " ".join(name["name"].split())].append((name, node))
    return [_entry(key, name, own, limits) for (key, name), own in by_student.items()]


def _entry(key: str, name: str, found: list[tuple[re.Match[str], Node]], limits: Limits) -> HandIn:
    places = []
    for parts, node in found:
        # Beside uploaded files, online text and its pictures keep to a folder of their own.
        apart = parts["plugin"] != "file" and any(p["plugin"] == "file" for p, _ in found)
        own = "" if node.is_folder else parts["file"] or node.name
        places.append((f"{parts['plugin'] * apart}/{own}".strip("/"), node))
    entry = HandIn(
        student=labelled(name, key),
        name=name,
        read=partial(gather, places, limits),
        identity={"name": name, "id": key},
    )
    layouts = {node.name if node.is_folder else "" for p, node in found if p["plugin"] == "file"}
    if len(layouts) > 1:
        reason = Message(
            "work-twice",
            f"The download holds the work of {name} twice.",
            "Unpack one download by itself.",
        )
        entry = replace(entry, read=refusing(reason))
    if not key:
        reason = Message(
            "default-group",
            "This is the work of the default group, which every student in no group shares.",
        )
        entry = replace(entry, review=(reason,))
    return entry


def with_worksheet(entry: HandIn, people: list[Person], book: Gradebook) -> HandIn:
    """Add the time and the status, which only the worksheet has."""
    when, status = book.sheet.column(*_SUBMITTED_AT), book.sheet.column(*_STATUS)
    times = [time for person in people if (time := parse_time(cell(person.row, when)))]
    state, review = cell(people[0].row, status).casefold(), entry.review
    if entry.handed_in and state.startswith(_DRAFT):
        review += (Message("draft", "Moodle holds this work as a draft that was never submitted."),)
    if not entry.handed_in and state.startswith(_SUBMITTED):
        review += (
            Message(
                "not-in-download",
                "The worksheet shows a submission that the download lacks.",
                "Download again.",
            ),
        )
    return replace(
        entry,
        submitted_at=max(times, default=None) if entry.handed_in else None,
        review=review,
        identity={**entry.identity, **({"group": people[0].group} if people[0].group else {})},
    )


def absent(person: Person, book: Gradebook, *, whole_groups: bool) -> HandIn:
    """A student who handed in nothing, named as a later download will name them."""
    identifier = cell(person.row, book.sheet.column(*IDENTIFIER))
    name = person.name or identifier.removesuffix(person.key)
    # Up to Moodle 4.0 each member has a copy of the group's work, under both names.
    name = moodle_name(f"{person.group}-{name}" if person.group and not whole_groups else name)
    entry = HandIn(
        student=labelled(name, person.key),
        name=person.name or name,
        handed_in=False,
        identity={"name": name, "id": person.key},
    )
    return with_worksheet(entry, [person], book)


def columns(book: Gradebook) -> list[GradeColumn]:
    sheet = book.sheet
    grade, maximum = sheet.column(*GRADE), sheet.column(*_MAXIMUM)
    if grade is None or maximum is None:
        raise GraderError(
            f"{sheet.path} has no column 'Maximum grade', as when the assignment uses a scale. "
            "Set its grade type to 'Point', then download the worksheet again."
        )
    maxima = {person.row.number: sheet.number(person.row, maximum) for person in book.people}
    most = next(iter(maxima.values()), None)
    for number, own in maxima.items():
        if own is None or own != most:
            raise sheet.error(number, "its maximum grade has changed. Download the file again.")
    return [GradeColumn(grade, sheet.header[grade], most)]


def fill(upload: Upload, book: Gradebook) -> None:
    sheet = book.sheet
    column = upload.choose(book, columns(book))
    changeable, comments = sheet.column(*_CHANGEABLE), sheet.column(*_COMMENTS)
    if comments == 0:
        raise sheet.error(
            sheet.header_number, "Moodle ignores comments in the first column. Move that column."
        )
    locked = [p for p in upload.rows if cell(p.row, changeable).casefold() in ("no", "nein", "non")]
    upload.warn("Left out, because the grade is locked in Moodle", locked)
    upload.rows = {person: record for person, record in upload.rows.items() if person not in locked}
    changes = upload.marks(book, column)
    for person, record in upload.rows.items():
        if comments is not None:
            changes[person.row.number, comments] = html_comment(record.feedback_text())
        # A backslash before a quote breaks the row, even in a cell that Moodle does not import.
        for index, text in enumerate(person.row.verbatim):
            changes.setdefault((person.row.number, index), re.sub(r'\\(?="|\Z)', "&#92;", text))
    upload.warn(
        "A comment in Moodle is replaced", (p for p in upload.rows if cell(p.row, comments))
    )
    if sheet.column("Marker 1") is not None:
        upload.warn(
            "With several markers Moodle may not save a grade of 0, so check",
            (person for person, record in upload.rows.items() if record.result.score == 0),
        )
    # Other rows stay out: uploading one would flatten or erase its comment.
    rows = [person.row for person in book.people if person in upload.rows]
    upload.files["moodle-worksheet.csv"] = Dialect().write(table(book, changes, rows=rows))
    upload.steps.append(
        "Open the assignment's submissions, choose 'Upload grading worksheet' and upload "
        "moodle-worksheet.csv (UTF-8, comma). Tick 'Allow updating records that have been "
        "modified more recently in Moodle' if you have uploaded before, or if Moodle is not in "
        "English: otherwise it skips rows without saying so."
    )


def feedback(upload: Upload) -> None:
    # With groups, recent versions read the number as a group's id, which only a download gives.
    addresses = {r.result.student: p.key for p, r in upload.rows.items() if not p.group}
    if upload.source == "moodle":
        for record in upload.records:
            if record.result.handed_in:
                addresses[record.result.student] = record.identity.get("id", "")
    reached = [record for record in upload.records if addresses.get(record.result.student)]
    upload.warn(
        "No feedback file can be addressed to",
        (r.result.student for r in upload.records if not addresses.get(r.result.student)),
    )
    if not reached:
        return
    files = []
    for record in reached:
        student = record.result.student
        # Moodle ignores an entry that starts with a dot or a tilde, or lacks the last underscore.
        name = moodle_name(record.identity.get("name", student)).lstrip(".~ ") or "Participant"
        folder = f"{name}_{addresses[student]}_assignsubmission_file_"
        files.append((f"{folder}/femgrade-feedback.html", record.feedback_html))
    upload.files["moodle-feedback.zip"] = zipped((path, report()) for path, report in files)
    upload.steps.append(
        "After the grades, never before them, choose 'Upload multiple feedback files in a zip' "
        "and upload moodle-feedback.zip. It needs the feedback type 'Feedback files'."
    )
    if upload.groups:
        upload.warnings.append(
            "Moodle before 4.2.3 may read a group's number as a student's: check the names "
            "on the page that confirms the feedback files."
        )
