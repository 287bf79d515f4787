"""Moodle: "Download all submissions", the offline grading worksheet and the feedback zip."""

import re
import unicodedata
from dataclasses import replace

from ..errors import GraderError
from ..model.messages import Message
from ..sheets.sheet import Dialect, Sheet
from .dates import parse_time
from .gradebooks import Gradebook, Person, cell, has_columns, read_people
from .hand_ins import HandIn, labelled, refusing
from .listing import Found, gather, grouped
from .matching import Matching
from .protocol import Platform
from .uploads import GradeColumn, Upload, table, zipped

# The worksheet's words, in English, German and French.
_IDENTIFIER = "Identifier", "ID", "Identifiant"
_GRADE = "Grade", "Bewertung", "Note"
_GRADED_AT = "Last modified (grade)", "Zuletzt geändert (Bewertung)", "Dernière modification (note)"
_GROUP = "Group", "Gruppe", "Groupe"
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
_NO = "no", "nein", "non"

_DEFAULT_GROUP = Message(
    "default-group",
    "This is the work of the default group, which every student in no group shares.",
    "Check whose work it is.",
)
_ONLY_DRAFT = Message(
    "draft", "Moodle holds this work as a draft that was never submitted.", "Decide if it counts."
)
_NOT_DOWNLOADED = Message(
    "not-in-download",
    "The worksheet shows a submission that the download lacks.",
    "Download again.",
)


class Moodle(Platform):
    name = "moodle"
    file_name = re.compile(
        r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_(?P<plugin>[a-z0-9]+)(?:_(?P<file>.*))?",
        re.DOTALL,
    )
    how_to_get_gradebook = (
        "enable the feedback type 'Offline grading worksheet' in the assignment's settings, "
        "then choose 'Download grading worksheet'"
    )
    how_to_get_times = "Grade again with a fresh grading worksheet as --gradebook"
    takes_feedback_files = True

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        by_student = grouped(found, lambda f: (f[0]["id"] or "", " ".join(f[0]["name"].split())))
        return [_hand_in(key, name, own) for (key, name), own in by_student.items()]

    def is_gradebook(self, header: list[str]) -> bool:
        return has_columns(header, _IDENTIFIER, _GRADE, _GRADED_AT)

    def people(self, sheet: Sheet) -> list[Person]:
        key, group = sheet.column(*_IDENTIFIER), sheet.column(*_GROUP)
        return read_people(sheet, key, numbered=True, group=group)

    def match(self, matching: Matching) -> None:
        # A group's number may equal a participant's, so the number alone must never decide.
        groups = {_as_downloaded(person.group) for person in matching.book.people} - {""}
        own = {(person.key, _as_downloaded(person.name)) for person in matching.book.people}
        matching.groups = {
            student
            for student, who in matching.students.items()
            if who.get("name") in groups and (who.get("id"), who.get("name")) not in own
        }
        matching.attempt(
            lambda p: [_as_downloaded(p.group)],
            lambda s, who: [who["name"]] if s in matching.groups else [],
            several=True,
        )
        matching.by_key()

    def name_in_download(self, person: Person, matching: Matching) -> str:
        identifier = cell(person.row, matching.book.sheet.column(*_IDENTIFIER))
        name = person.name or identifier.removesuffix(person.key)
        if person.group and not matching.groups:
            # Up to Moodle 4.0 each member has a copy of the group's work, under both names.
            name = f"{person.group}-{name}"
        return _as_downloaded(name)

    def with_rows(self, hand_in: HandIn, people: list[Person], book: Gradebook) -> HandIn:
        """Only the worksheet has the time and the status."""
        state = cell(people[0].row, book.sheet.column(*_STATUS)).casefold()
        if people[0].group:
            hand_in = replace(hand_in, identity={**hand_in.identity, "group": people[0].group})
        if not hand_in.handed_in:
            return hand_in.to_review(_NOT_DOWNLOADED) if state.startswith(_SUBMITTED) else hand_in
        when = book.sheet.column(*_SUBMITTED_AT)
        times = [time for person in people if (time := parse_time(cell(person.row, when)))]
        hand_in = replace(hand_in, submitted_at=max(times, default=None))
        return hand_in.to_review(_ONLY_DRAFT) if state.startswith(_DRAFT) else hand_in

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        sheet = book.sheet
        grade, maximum = sheet.column(*_GRADE), sheet.column(*_MAXIMUM)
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

    def fill(self, upload: Upload, book: Gradebook, column: GradeColumn) -> None:
        sheet = book.sheet
        changeable, comments = sheet.column(*_CHANGEABLE), sheet.column(*_COMMENTS)
        if comments == 0:
            cause = "Moodle ignores comments in the first column. Move that column."
            raise sheet.error(sheet.header_number, cause)
        text = "Left out, because the grade is locked in Moodle"
        upload.leave_out("locked", text, lambda p: cell(p.row, changeable).casefold() in _NO)
        changes = upload.marks(book, column)
        if comments is not None:
            changes |= upload.comments(comments, column.maximum, "A comment in Moodle is replaced")
        # Other rows stay out: uploading one would flatten or erase its comment.
        rows = [person.row for person in book.people if person in upload.rows]
        # A backslash before a quote breaks the row, even in a cell that Moodle does not import.
        for row in rows:
            for index, text in enumerate(row.verbatim):
                changes.setdefault((row.number, index), re.sub(r'\\(?="|\Z)', "&#92;", text))
        if sheet.column("Marker 1") is not None:
            text = "With several markers Moodle may not save a grade of 0, so check"
            upload.warn("zero", text, (p for p, r in upload.rows.items() if r.result.score == 0))
        upload.add(
            "moodle-worksheet.csv",
            Dialect().write(table(book, changes, rows=rows)),
            "Open the assignment's submissions, choose 'Upload grading worksheet' and upload "
            "moodle-worksheet.csv (UTF-8, comma). Tick 'Allow updating records that have been "
            "modified more recently in Moodle' if you have uploaded before, or if Moodle is not in "
            "English: otherwise it skips rows without saying so.",
        )

    def feedback(self, upload: Upload) -> None:
        # With groups, recent versions read the number as a group's id, which only a download gives.
        keys = {r.result.student: p.key for p, r in upload.rows.items() if not p.group}
        files, unreached = [], []
        for record in upload.records:
            student, who = record.result.student, record.identity
            downloaded = upload.source == self.name and record.result.handed_in
            if not (key := who.get("id") if downloaded else keys.get(student)):
                unreached.append(student)
                continue
            # Moodle ignores a name that starts with a dot or a tilde, or lacks the last underscore.
            name = _as_downloaded(who.get("name", student)).lstrip(".~ ") or "Participant"
            files.append((f"{name}_{key}_assignsubmission_file_/femgrade-feedback.html", record))
        upload.warn("no-feedback", "No feedback file can be addressed to", unreached)
        if files:
            upload.add(
                "moodle-feedback.zip",
                zipped((path, record.feedback_html()) for path, record in files),
                "After the grades, never before them, choose 'Upload multiple feedback files in a "
                "zip' and upload moodle-feedback.zip. It needs the feedback type 'Feedback files'.",
            )
        if files and upload.groups:
            upload.warn(
                "group-numbers",
                "Moodle before 4.2.3 may read a group's number as a student's: check the names "
                "on the page that confirms the feedback files",
            )


PLATFORM = Moodle()


def _hand_in(key: str, name: str, found: Found) -> HandIn:
    layouts = {node.name if node.is_folder else "" for p, node in found if p["plugin"] == "file"}
    places = []
    for parts, node in found:
        # Beside uploaded files, online text and its pictures keep to a folder of their own.
        apart = parts["plugin"] != "file" and bool(layouts)
        own = "" if node.is_folder else parts["file"] or node.name
        places.append((f"{parts['plugin'] * apart}/{own}".strip("/"), node))
    words = f"The download holds the work of {name} twice."
    twice = Message("work-twice", words, "Unpack one download by itself.", name=name)
    return HandIn(
        student=labelled(name, key),
        name=name,
        read=refusing(twice) if len(layouts) > 1 else lambda: gather(places),
        review=() if key else (_DEFAULT_GROUP,),
        identity={"name": name, "id": key},
    )


def _as_downloaded(name: str) -> str:
    """A name as Moodle writes it in a download."""
    name = unicodedata.normalize("NFC", name).replace("_", " ")
    return " ".join(re.sub(r"""[\x00-\x1f\x7f&<>"`|':\\/]""", "", name).split())
