"""Canvas: submissions.zip, the gradebook CSV and the re-upload of feedback."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from ..model.messages import Message
from ..sheets.cells import heading_key
from ..sheets.sheet import Dialect, Sheet
from .comments import comment_text
from .gradebooks import PIN, Gradebook, Person, has_columns, read_people
from .hand_ins import HandIn, labelled
from .listing import Found, Node, gather, grouped
from .matching import Matching
from .protocol import Platform
from .uploads import GradeColumn, Upload, table, zipped

# A name keeps its combining marks, as Hindi and Thai ones have, and \w does not match those.
_NAME = re.compile(
    r"(?:LATE_)?anon_[A-Za-z0-9]+_(?:\d+_.+|(?:text|link)\.html)"
    r"|(?:[a-z0-9_]|[^\x00-\x7f\s])*_(?:LATE_)?\d+_(?:\d+_.+|(?:text|link)\.html)",
    re.DOTALL,
)
_REST = r"(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
_ANONYMOUS = re.compile(rf"(?P<late>LATE_)?anon_(?P<id>[A-Za-z0-9]+)_{_REST}", re.DOTALL)
_AFTER_NAME = re.compile(rf"_(?P<late>LATE_)?(?P<id>\d+)_{_REST}", re.DOTALL)
# What Canvas adds to a file name that the student has used before.
_REUSED = re.compile(r"(?<=.)-(?:\d\d?|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?=\.|\Z)")


@dataclass(frozen=True)
class _File:
    name: str
    id: str
    late: bool
    attachment: str
    file: str
    prefix: str
    node: Node


class Canvas(Platform):
    name = "canvas"
    file_name = _NAME
    how_to_get_gradebook = "in Grades choose 'Export', then 'Export Entire Gradebook'"
    takes_feedback_files = True

    def is_download(self, found: Found, among: int) -> bool:
        """Students' own names, such as ``one_2026_1_lab.py``, look alike but repeat a number."""
        files = [readings[0] for _, node in found if len(readings := _readings(node)) == 1]
        attachments = [file.attachment for file in files if file.attachment]
        return (
            2 * len(found) > among
            and not any(node.is_folder for _, node in found)
            and len({(file.id, file.name) for file in files}) == len({file.id for file in files})
            and 2 * len(set(attachments)) >= len(attachments) + bool(attachments)
        )

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        readings = [_readings(node) for _, node in found]
        plain = [options[0] for options in readings if len(options) == 1]
        known = {file.id for file in plain} | {p.key for p in (book.people if book else ())}
        shapes = {(len(file.id), len(file.attachment)) for file in plain}
        chosen = [_likeliest(options, known, shapes) for options in readings]
        guessed = {file.id for file, sure in chosen if not sure}
        by_student = grouped((file for file, _ in chosen), lambda file: file.id)
        return [_hand_in(files, key in guessed) for key, files in by_student.items()]

    def is_anonymous(self, hand_ins: list[HandIn]) -> bool:
        return all(hand_in.name == "anon" for hand_in in hand_ins)

    def is_gradebook(self, header: list[str]) -> bool:
        return has_columns(header, ["Student", "LastName"], ["ID"], ["Section"])

    def people(self, sheet: Sheet) -> list[Person]:
        key = sheet.column("ID")
        return read_people(sheet, key, numbered=True, skip_keyless=True, full_name=["Student"])

    def name_in_download(self, person: Person, matching: Matching) -> str:
        last, first = map(matching.book.sheet.column, ("LastName", "FirstName"))
        cells = person.row.cells
        name = person.name if last is None or first is None else cells[last] + cells[first]
        return _reduced(name)

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        sheet = book.sheet
        points = next(
            (r for r in sheet.rows if "pointspossible" in map(heading_key, r.cells[:2])), None
        )
        return [
            GradeColumn(index, item[1], sheet.number(points, index) if points else None, item[2])
            for index, heading in enumerate(sheet.header)
            if (item := re.fullmatch(r"(.*?)\s*\((\d+)\)", heading, re.DOTALL))
            and not (points and heading_key(points.cells[index]) == "readonly")
        ]

    def fill(self, upload: Upload, book: Gradebook, column: GradeColumn) -> None:
        sheet = book.sheet
        start = [key for key in map(heading_key, sheet.header) if key not in ("", heading_key(PIN))]
        if start[:2] != ["student", "id"] and start[:3] != ["lastname", "firstname", "id"]:
            cause = "Canvas needs the name and ID first. Export the gradebook again."
            raise sheet.error(sheet.header_number, cause)
        text = "Left as they are, because Canvas has them excused"
        upload.leave_out("excused", text, lambda p: p.row.cells[column.index].upper() == "EX")
        if upload.source == self.name:
            upload.warn(
                "maybe-group",
                "These look like groups, whose other members the gradebook does not show, so check "
                "after the import that each member has the grade",
                (
                    record.result.student
                    for person, record in upload.rows.items()
                    if not person.pinned
                    and sorted(record.identity.get("name", "")) != sorted(_reduced(person.name))
                ),
            )
        old = sheet.dialect or Dialect(bom=False)
        separator = ";" if old.separator == ";" else ","
        dialect = Dialect(bom=old.bom, separator=separator, line_end=old.line_end)
        upload.add(
            "canvas-gradebook.csv",
            # Every other cell stays: an empty one would erase a grade.
            dialect.write(table(book, upload.marks(book, column))),
            "In Grades, choose 'Import' and upload canvas-gradebook.csv. Save if the preview "
            f"changes only {column.title!r}; if it changes more, export again from a fresh "
            "gradebook.",
        )
        upload.steps.append(upload.check_step(column))
        upload.last_steps.append(
            "If the assignment's grades are posted manually, choose 'Post grades' last, in its "
            "column's menu. Until then, students see neither grades nor comments."
        )

    def feedback(self, upload: Upload) -> None:
        reached = [record for record in upload.records if "attachment" in record.identity]
        upload.warn(
            "no-feedback",
            "Canvas takes feedback files only for files in its own download, so there is no "
            "feedback file for",
            (r.result.student for r in upload.records if "attachment" not in r.identity),
        )
        upload.warn(
            "feedback-misnamed",
            "Canvas shows the feedback under the name of the file handed in, which these students "
            "must open in a text editor",
            (r.result.student for r in reached if not _is_text(r.identity["attachment_name"])),
        )
        if reached:
            name = "{prefix}_{attachment}_feedback.txt".format_map
            upload.add(
                "canvas-feedback.zip",
                zipped(
                    (name(r.identity), comment_text(r.result, r.feedback_text())) for r in reached
                ),
                "On the assignment's page, choose 'Re-Upload Submissions' and upload "
                "canvas-feedback.zip. Each file becomes a comment on the submission.",
            )


PLATFORM = Canvas()


def _readings(node: Node) -> list[_File]:
    """Every way to split the name: a group's name and a file's can both hold digits and _."""
    text = node.name
    splits = [("anon", parts)] if (parts := _ANONYMOUS.fullmatch(text)) else []
    splits = splits or [
        (text[:start], parts)
        for start, character in enumerate(text)
        if character == "_"
        and _NAME.fullmatch(f"{text[:start]}_1_1_x")
        and "LATE" not in text[:start]
        and (parts := _AFTER_NAME.fullmatch(text, start))
    ]
    return [
        _File(
            name=name,
            id=parts["id"],
            late=bool(parts["late"]),
            attachment=parts["attachment"] or "",
            file=parts["file"] or parts["page"],
            prefix=text[: parts.end("id")],
            node=node,
        )
        for name, parts in splits
    ]


def _likeliest(
    options: list[_File], known: Collection[str], shapes: Collection[tuple[int, int]]
) -> tuple[_File, bool]:
    """The reading with the word LATE, a known user, or numbers as long as the others'."""
    for fitting in (
        [file for file in options if file.late],
        [file for file in options if file.id in known],
        [file for file in options if (len(file.id), len(file.attachment)) in shapes],
    ):
        options = fitting or options
    return max(options, key=lambda file: min(len(file.id), 3)), len(options) == 1


def _hand_in(files: list[_File], guessed: bool) -> HandIn:
    first = files[0]
    identity = {"name": first.name, "id": first.id, "prefix": first.prefix}
    if attached := [file for file in files if file.attachment]:
        # Feedback is shown under this file's name, so it should be one that opens as text.
        shown = min(attached, key=lambda file: not _is_text(file.file))
        identity |= {"attachment": shown.attachment, "attachment_name": shown.file}
    words = f"The user id in {first.node.name} is unclear."
    doubt = Message("id-unclear", words, "Give --gradebook to settle it.", file=first.node.name)
    return HandIn(
        student=labelled(first.name, first.id),
        name=first.name,
        read=lambda: _read(files),
        late=any(file.late for file in files),
        review=(doubt,) if guessed else (),
        identity=identity,
    )


def _read(files: list[_File]) -> dict[str, bytes]:
    uses = Counter(file.file for file in files)
    places = [(f.file if uses[f.file] == 1 else f"{f.attachment}/{f.file}", f.node) for f in files]
    content = gather(places)
    # The suffix is the student's own if it tells two files apart, or if their code names the file.
    bare = {name: _REUSED.sub("", name, count=1) for name in content}
    uses = Counter(bare.values())

    def own_name(name: str) -> str:
        if bare[name] == name or uses[bare[name]] > 1:
            return name
        code = (text for other, text in content.items() if other.endswith((".py", ".ipynb")))
        return name if any(name.encode() in text for text in code) else bare[name]

    return {own_name(name): text for name, text in content.items()}


def _is_text(file: str) -> bool:
    return file.lower().endswith((".py", ".txt", ".md"))


def _reduced(name: str) -> str:
    """A name as Canvas writes it in a download."""
    kept = (c.lower() for c in name if c.isalnum() or c == "_" or unicodedata.category(c)[0] == "M")
    return unicodedata.normalize("NFC", "".join(kept))
