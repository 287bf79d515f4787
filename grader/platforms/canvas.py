"""Canvas: submissions.zip, the gradebook CSV and the re-upload of feedback."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

from ..limits import Limits
from ..model.messages import Message
from ..sheets.cells import heading_key, without_controls
from ..sheets.sheet import Dialect
from .entries import HandIn, labelled
from .gradebooks import PIN, Gradebook, Person
from .listing import Node, gather
from .uploads import GradeColumn, Upload, table, zipped

NAME = re.compile(
    r"(?:LATE_)?anon_[A-Za-z0-9]+_(?:\d+_.+|(?:text|link)\.html)"
    r"|[^\WA-Z]*_(?:LATE_)?\d+_(?:\d+_.+|(?:text|link)\.html)",
    re.DOTALL,
)
GRADEBOOK = "in Grades choose 'Export', then 'Export Entire Gradebook'"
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


def is_download(nodes: list[Node]) -> bool:
    """Students' own names, such as ``one_2026_1_lab.py``, can look alike but repeat a number."""
    files = [readings[0] for node in nodes if len(readings := _readings(node)) == 1]
    attachments = [file.attachment for file in files if file.attachment]
    return (
        not any(node.is_folder for node in nodes)
        and len({(file.id, file.name) for file in files}) == len({file.id for file in files})
        and 2 * len(set(attachments)) >= len(attachments) + bool(attachments)
    )


def entries(
    found: list[tuple[re.Match[str], Node]], limits: Limits, book: Gradebook | None
) -> list[HandIn]:
    readings = [_readings(node) for _, node in found]
    plain = [options[0] for options in readings if len(options) == 1]
    known = {file.id for file in plain} | {person.key for person in (book.people if book else ())}
    shapes = {(len(file.id), len(file.attachment)) for file in plain}
    by_student, guessed = defaultdict(list), set()
    for options in readings:
        file, sure = _likeliest(options, known, shapes)
        by_student[file.id].append(file)
        if not sure:
            guessed.add(file.id)
    return [_entry(files, limits, key in guessed) for key, files in by_student.items()]


def _readings(node: Node) -> list[_File]:
    """Every way to split the name: a group's name and a file's can both hold digits and _."""
    text = node.name
    splits = [("anon", parts)] if (parts := _ANONYMOUS.fullmatch(text)) else []
    splits = splits or [
        (text[:start], parts)
        for start, character in enumerate(text)
        if character == "_"
        and NAME.fullmatch(f"{text[:start]}_1_1_x")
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
    """The reading with the marker LATE, a known user, or numbers as long as the others'."""
    for fitting in (
        [file for file in options if file.late],
        [file for file in options if file.id in known],
        [file for file in options if (len(file.id), len(file.attachment)) in shapes],
    ):
        options = fitting or options
    return max(options, key=lambda file: min(len(file.id), 3)), len(options) == 1


def _entry(files: list[_File], limits: Limits, guessed: bool) -> HandIn:
    first = files[0]
    identity = {"name": first.name, "id": first.id, "prefix": first.prefix}
    if attached := [file for file in files if file.attachment]:
        # Feedback is shown under this file's name, so it should be one that opens as text.
        shown = min(attached, key=lambda file: not _opens_as_text(file.file))
        identity |= {"attachment": shown.attachment, "attachment_name": shown.file}
    doubt = Message(
        "id-unclear",
        f"The user id in {first.node.name} is unclear.",
        "Give --gradebook to settle it.",
    )
    return HandIn(
        student=labelled(first.name, first.id),
        name=first.name,
        read=partial(_read, files, limits),
        late=any(file.late for file in files),
        review=(doubt,) if guessed else (),
        identity=identity,
    )


def _read(files: list[_File], limits: Limits) -> dict[str, bytes]:
    uses = Counter(file.file for file in files)
    content = gather(
        ((f.file if uses[f.file] == 1 else f"{f.attachment}/{f.file}", f.node) for f in files),
        limits,
    )
    # The suffix is the student's own if it tells two files apart, or if their code names the file.
    bare = {name: _REUSED.sub("", name, count=1) for name in content}
    uses = Counter(bare.values())

    def own_name(name: str) -> str:
        if bare[name] == name or uses[bare[name]] > 1:
            return name
        code = (text for other, text in content.items() if other.endswith((".py", ".ipynb")))
        return name if any(name.encode() in text for text in code) else bare[name]

    return {own_name(name): text for name, text in content.items()}


def _opens_as_text(file: str) -> bool:
    return file.lower().endswith((".py", ".txt", ".md"))


def _reduced(name: str) -> str:
    return re.sub(r"\W", "", name.lower())


def absent(person: Person, book: Gradebook) -> HandIn:
    """A student who handed in nothing, named as a later download will name them."""
    last, first = book.sheet.column("LastName"), book.sheet.column("FirstName")
    cells = person.row.cells
    name = _reduced(person.name if last is None or first is None else cells[last] + cells[first])
    return HandIn(
        student=labelled(name, person.key),
        name=person.name,
        handed_in=False,
        identity={"name": name, "id": person.key},
    )


def columns(book: Gradebook) -> list[GradeColumn]:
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


def fill(upload: Upload, book: Gradebook) -> None:
    sheet = book.sheet
    start = [key for key in map(heading_key, sheet.header) if key not in ("", heading_key(PIN))]
    if start[:2] != ["student", "id"] and start[:3] != ["lastname", "firstname", "id"]:
        raise sheet.error(
            sheet.header_number, "Canvas needs the name and ID first. Export the gradebook again."
        )
    column = upload.choose(book, columns(book))
    excused = [p for p in upload.rows if p.row.cells[column.index].upper() == "EX"]
    upload.warn("Left as they are, because Canvas has them excused", excused)
    upload.rows = {
        person: record for person, record in upload.rows.items() if person not in excused
    }
    if upload.source == "canvas":
        upload.warn(
            "These look like groups, whose other members the gradebook does not show, so check "
            "after the import that each member has the grade",
            (
                record.result.student
                for person, record in upload.rows.items()
                if not person.pinned
                and sorted(record.identity.get("name", "")) != sorted(_reduced(person.name))
            ),
        )
    # Every other cell stays: an empty one would erase a grade.
    rows = table(book, upload.marks(book, column))
    old = book.sheet.dialect or Dialect(bom=False)
    dialect = Dialect(
        bom=old.bom, separator=";" if old.separator == ";" else ",", line_end=old.line_end
    )
    upload.files["canvas-gradebook.csv"] = dialect.write(rows)
    upload.steps.append(
        "In Grades, choose 'Import' and upload canvas-gradebook.csv. Save if the preview changes "
        f"only {column.title!r}; if it changes more, export again from a fresh gradebook."
    )


def feedback(upload: Upload) -> None:
    reached = [record for record in upload.records if "attachment" in record.identity]
    upload.warn(
        "Canvas takes feedback files only for files in its own download, so there is none for",
        (record.result.student for record in upload.records if "attachment" not in record.identity),
    )
    upload.warn(
        "Canvas shows the feedback under the name of the file handed in, which these students "
        "must open in a text editor",
        (r.result.student for r in reached if not _opens_as_text(r.identity["attachment_name"])),
    )
    if reached:
        upload.files["canvas-feedback.zip"] = zipped(
            (
                f"{record.identity['prefix']}_{record.identity['attachment']}_feedback.txt",
                without_controls(record.feedback_text()),
            )
            for record in reached
        )
        upload.steps.append(
            "On the assignment's page, choose 'Re-Upload Submissions' and upload "
            "canvas-feedback.zip. Each file becomes a comment on the submission."
        )
