"""Moodle: "Download all submissions", the offline grading worksheet and the feedback zip."""

import html
import re
import unicodedata
from collections import Counter
from dataclasses import replace

from ..errors import GraderError
from ..model.messages import Message
from ..sheets.sheet import Dialect, Sheet
from .gradebooks import Gradebook, Person, cell, read_people
from .hand_ins import DRAFT, REOPENED, HandIn, labelled, refusing
from .listing import Found, gather, grouped
from .matching import Matching
from .moodle_steps import UPLOAD_STEP, count_step, release_step
from .protocol import Platform
from .uploads import GradeColumn, Upload, counted, table, zipped
from .worksheet import Status, Worksheet, as_worksheet, has_known_headings

_NO = re.compile(
    "no|nein|non|nee|não|nie|ne|nej|nei|ei|nem|nu|hayır|нет|ні|не|όχι|لا|לא|नहीं|ไม่|tidak|không"
    "|いいえ|否|아니오|아니요",
    re.IGNORECASE,
)

_DEFAULT_GROUP = Message(
    "default-group",
    "This is the work of the default group, which every student in no group shares.",
    "Check whose work it is.",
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
        return has_known_headings(header)

    def is_translated_gradebook(self, sheet: Sheet) -> bool:
        return as_worksheet(sheet) is not None

    def people(self, sheet: Sheet) -> list[Person]:
        own = _worksheet(sheet)
        names = None if own.name is None else [own.name]
        ids = range(own.name + 1, own.status) if own.name and own.status else ()
        return read_people(
            sheet, own.identifier, numbered=True, names=names, more_ids=ids, group=own.group
        )

    def match(self, matching: Matching) -> None:
        # A group's number may equal a participant's, so the number alone must never decide.
        groups = {name for person in matching.book.people for name in _group_names(person)} - {""}
        own = {(person.key, _as_downloaded(person.name)) for person in matching.book.people}
        matching.groups = {
            student
            for student, who in matching.students.items()
            if who.get("name") in groups and (who.get("id"), who.get("name")) not in own
        }
        matching.attempt(
            _group_names,
            lambda s, who: [who["name"]] if s in matching.groups else [],
            several=True,
        )
        matching.by_key()

    def name_in_download(self, person: Person, matching: Matching) -> str:
        identifier = cell(person.row, _worksheet(matching.book.sheet).identifier)
        name = person.name or identifier.removesuffix(person.key)
        if person.group and not matching.groups:
            # Up to Moodle 4.0 each member has a copy of the group's work, under both names.
            name = f"{person.group}-{name}"
        return _as_downloaded(name)

    def with_all_rows(
        self, called: list[tuple[HandIn, list[Person]]], book: Gradebook
    ) -> list[HandIn]:
        """Only the worksheet has the times and the status."""
        worksheet = _worksheet(book.sheet)
        rows = [(h, own, [worksheet.status_of(p.row) for p in own]) for h, own in called]
        # In a language that we lack, what most of the work is called is taken for "submitted".
        counts = Counter(status[0].words for h, _, status in rows if h.handed_in).most_common(2)
        is_tied = len(counts) == 2 and counts[0][1] == counts[1][1]
        usual = counts[0][0] if counts and not is_tied else None
        return [_with_status(*row, usual) for row in rows]

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        sheet = book.sheet
        grade, maximum = _worksheet(sheet).grade, _worksheet(sheet).maximum
        if maximum is None:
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
        worksheet = _worksheet(sheet)
        changeable, comments = worksheet.changeable, worksheet.comments
        if comments == 0:
            cause = "Moodle ignores comments in the first column. Move that column."
            raise sheet.error(sheet.header_number, cause)
        text = "Left out, because the grade is locked in Moodle"
        upload.leave_out("locked", text, lambda p: bool(_NO.fullmatch(cell(p.row, changeable))))
        upload.warn(
            "extension-since",
            "Run `femgrade grade` again with this worksheet. These students have a late penalty, "
            "but it shows them as on time by a due date of their own",
            (
                person
                for person, record in upload.rows.items()
                if record.result.penalty
                and (status := worksheet.status_of(person.row)).due_at
                and status.late is False
            ),
        )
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
            text = (
                "When several staff mark an assignment, Moodle may not save a grade of 0, so check"
            )
            upload.warn("zero", text, (p for p, r in upload.rows.items() if r.result.score == 0))
        content = Dialect().write(table(book, changes, rows=rows))
        upload.add("moodle-worksheet.csv", content, UPLOAD_STEP)
        upload.steps.append(count_step(upload, worksheet, column))
        upload.last_steps.append(release_step(worksheet))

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
        upload.warn("no-feedback", "No feedback file can be sent to", unreached)
        if files:
            upload.add(
                "moodle-feedback.zip",
                zipped((path, record.feedback_html()) for path, record in files),
                "After the grades, never before them, choose 'Upload multiple feedback files in a "
                "zip' and upload moodle-feedback.zip. It needs the feedback type 'Feedback files'. "
                f"It holds {counted(len(files), 'file')}.",
            )
        if files and upload.groups:
            upload.warn(
                "group-numbers",
                "Moodle before 4.2.3 may read a group's number as a student's: check the names "
                "on the page that confirms the feedback files",
            )


PLATFORM = Moodle()


def _worksheet(sheet: Sheet) -> Worksheet:
    worksheet = as_worksheet(sheet)
    assert worksheet, "a gradebook is Moodle's only if it reads as a worksheet"
    return worksheet


def _with_status(
    hand_in: HandIn, people: list[Person], statuses: list[Status], usual: str | None
) -> HandIn:
    if people[0].group:
        hand_in = replace(hand_in, identity={**hand_in.identity, "group": people[0].group})
    if doubt := _doubt(statuses[0], hand_in.handed_in, usual):
        hand_in = hand_in.to_review(doubt)
    if not hand_in.handed_in:
        return hand_in
    # A group gets one mark. If it is on time for some members only, a person is asked.
    verdicts = [status.late for status in statuses if status.late is not None]
    return replace(
        hand_in,
        submitted_at=max((s.submitted_at for s in statuses if s.submitted_at), default=None),
        due_at=max((s.due_at for s in statuses if s.due_at), default=None),
        late=max(verdicts, default=None),
    )


def _doubt(status: Status, is_downloaded: bool, usual: str | None) -> Message | None:
    """Where the download may not be the work that counts."""
    state = status.state or ("submitted" if status.words == usual and status.words else "")
    if state == "reopened":
        return REOPENED
    if state == "submitted":
        return None if is_downloaded else _NOT_DOWNLOADED
    if state == "draft" and is_downloaded:
        return DRAFT
    if state == "none" or not status.has_attempt:
        return None
    shown = f"Moodle shows this submission as '{status.words}'"
    if is_downloaded:
        words, advice = (
            f"{shown}, but it shows some others differently.",
            "If it is a draft, decide if it counts.",
        )
        return Message("status-differs", words, advice, status=status.words)
    words = f"{shown}, but the download does not contain it. It may have been reopened."
    return Message("attempt-empty", words, REOPENED.advice, status=status.words)


def _group_names(person: Person) -> list[str]:
    """Recent versions escape the name as HTML first, so that "A & B" becomes "A amp; B"."""
    name = html.unescape(person.group)
    return [_as_downloaded(text) for text in (name, html.escape(name, quote=False))]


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
