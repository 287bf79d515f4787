"""Brightspace: an assignment's download, the grade import and "Add Feedback Files"."""

import re
from collections import defaultdict
from datetime import datetime
from functools import partial

from ..limits import Limits
from ..model.messages import Message
from ..sheets.cells import parse_number
from ..sheets.sheet import Dialect
from ..sheets.workbooks import Value
from .dates import parse_time
from .entries import HandIn, labelled, refusing
from .gradebooks import Gradebook, Person
from .listing import Node, gather
from .uploads import GradeColumn, Upload, zipped

# The date is the first field that holds a year and ends in a time, in whatever language.
NAME = re.compile(
    r"(?P<prefix>(?P<id>\d+)-(?P<assignment>\d+) - (?P<who>.+?) ?- "
    r"(?P<when>(?:(?! - |- ).){0,30}?\b\d{4}\b(?:(?! - ).){0,12}?"
    r"\s\d\d?[:_h]?\d\d(?:\s?[AaPp]\.?[Mm]\.?)?))(?: ?- (?P<file>.+))?",
    re.DOTALL,
)
GRADEBOOK = (
    "in Grades choose 'Export', with both key fields, the points grade of this item, "
    "and the first and last name"
)
_ITEM = re.compile(r"(?P<heading>(?P<title>.+?) Points Grade)\s*(?:<(?P<tail>.*)>)?", re.IGNORECASE)


def entries(
    found: list[tuple[re.Match[str], Node]], limits: Limits, book: Gradebook | None
) -> list[HandIn]:
    by_student = defaultdict(list)
    for name, node in found:
        by_student[name["id"], name["assignment"]].append((name, node))
    return [_entry(own, limits) for own in by_student.values()]


def _entry(found: list[tuple[re.Match[str], Node]], limits: Limits) -> HandIn:
    times = {name["when"]: parse_time(name["when"]) for name, _ in found}
    found.sort(key=lambda pair: times[pair[0]["when"]] or datetime.min)
    first, last = found[0][0], found[-1][0]
    latest = [(name, node) for name, node in found if times[name["when"]] == times[last["when"]]]
    places = [("" if node.is_folder else name["file"] or node.name, node) for name, node in latest]
    attempts = {node.name if node.is_folder else name["when"] for name, node in latest}
    unclear = len(attempts) > 1 or (len(times) > 1 and None in times.values())
    # A group's attempts can come from different members. The first one keeps the id as it was.
    identity = {**_who(first["who"]), "id": first["id"], "prefix": last["prefix"]}
    return HandIn(
        student=labelled(identity["name"], first["id"]),
        name=identity["name"],
        read=refusing(
            Message(
                "attempts-unclear",
                f"Cannot tell which attempt is the latest ({'; '.join(times)}).",
                "Remove the others from the download.",
            )
        )
        if unclear
        else partial(gather, places, limits),
        submitted_at=None if unclear else times[last["when"]],
        earlier_attempts=0 if unclear else len(set(times.values())) - 1,
        identity=identity,
    )


def _who(text: str) -> dict[str, str]:
    """Split off a student number, or a username, that some sites put beside the name."""
    fields = [field.strip() for field in text.split(" - ")]
    who = {}
    numbers = [field for field in fields if re.fullmatch(r"\S*\d\S*", field)]
    if len(numbers) == 1 < len(fields):
        who["number"] = numbers[0]
        fields.remove(numbers[0])
    name = " - ".join(fields)
    if parts := re.fullmatch(r"(\S*\d\S*) (\D+)", name):
        who["username"], name = parts.groups()
    return {**who, "name": name}


def absent(person: Person) -> HandIn:
    """A student who handed in nothing. The gradebook lacks the id that a download has."""
    number, username = person.ids.get("OrgDefinedId", ""), person.ids.get("Username", "")
    return HandIn(
        student=labelled(person.name, number or username) if person.name else number or username,
        name=person.name,
        handed_in=False,
        identity={"name": person.name, "number": number, "username": username},
    )


def columns(book: Gradebook) -> list[GradeColumn]:
    found = []
    for index, heading in enumerate(book.sheet.header):
        if item := _ITEM.fullmatch(heading):
            most = re.search(
                r"Max\s*Points:?\s*(\d+(?:[.,]\d+)?)", item["tail"] or "", re.IGNORECASE
            )
            found.append(GradeColumn(index, item["title"], parse_number(most[1]) if most else None))
    return found


def fill(upload: Upload, book: Gradebook) -> None:
    """The import takes the key columns and the item. Other items would be published again."""
    column = upload.choose(book, columns(book))
    marks = upload.marks(book, column)
    keys = {
        name: index
        for name in ("OrgDefinedId", "Username")
        if (index := book.sheet.column(name)) is not None
    }
    rows: list[list[Value]] = [[*keys, f"{column.title} Points Grade", "End-of-Line Indicator"]]
    for row in (person.row for person in book.people):
        old = row.cells[column.index].replace(",", ".")
        mark = marks.get((row.number, column.index), old)
        rows.append([*(row.cells[index] for index in keys.values()), mark, "#"])
    upload.files["brightspace-grades.csv"] = Dialect(bom=False).write(rows)
    upload.steps.append(
        "In Grades, choose 'Import' and upload brightspace-grades.csv. "
        "If the item is linked to the assignment, students see their grades at once."
    )


def feedback(upload: Upload) -> None:
    reached = [
        r for r in upload.records if upload.source == "brightspace" and "prefix" in r.identity
    ]
    if not reached:
        upload.warnings.append(
            "Brightspace takes feedback files only for its own download, so there is no zip."
        )
        return
    upload.files["brightspace-feedback.zip"] = zipped(
        (f"{record.identity['prefix']}/feedback.html", record.feedback_html()) for record in reached
    )
    upload.steps.append(
        "In the assignment's submissions, choose 'Add Feedback Files' and upload "
        "brightspace-feedback.zip. The files arrive as drafts: publish them when you are ready."
    )
