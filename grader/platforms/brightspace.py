"""Brightspace: an assignment's download, the grade import and "Add Feedback Files"."""

import re
from datetime import datetime

from ..model.messages import Message
from ..sheets.cells import parse_number
from ..sheets.sheet import Dialect
from ..sheets.workbooks import Value
from .dates import parse_time
from .gradebooks import Gradebook, Person, has_columns
from .hand_ins import HandIn, labelled, refusing
from .listing import Found, gather, grouped
from .matching import Matching
from .protocol import Platform
from .uploads import GradeColumn, Upload, zipped

# The date is the first field that holds a year and ends in a time, in whatever language.
_NAME = re.compile(
    r"(?P<prefix>(?P<id>\d+)-(?P<assignment>\d+) - (?P<who>.+?) ?- "
    r"(?P<when>(?:(?! - |- ).){0,30}?\b\d{4}\b(?:(?! - ).){0,12}?"
    r"\s\d\d?[:_h]?\d\d(?:\s?[AaPp]\.?[Mm]\.?)?))(?: ?- (?P<file>.+))?",
    re.DOTALL,
)
_ITEM = re.compile(r"(?P<title>.+?) Points Grade\s*(?:<(?P<tail>.*)>)?", re.IGNORECASE)
_MAXIMUM = re.compile(r"Max\s*Points:?\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_KEYS, _END = ("OrgDefinedId", "Username"), "End-of-Line Indicator"


class Brightspace(Platform):
    name = "brightspace"
    file_name = _NAME
    how_to_get_gradebook = (
        "in Grades choose 'Export', with both key fields, the points grade of this item, "
        "and the first and last name"
    )
    own_files = ("index.html",)
    takes_feedback_files = True

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        by_student = grouped(found, lambda pair: pair[0].group("id", "assignment"))
        return [_hand_in(own) for own in by_student.values()]

    def is_gradebook(self, header: list[str]) -> bool:
        return has_columns(header, _KEYS, [_END])

    def match(self, matching: Matching) -> None:
        matching.by_ids_and_names()  # the gradebook lacks the id that a download has

    def absent(self, person: Person, matching: Matching) -> HandIn:
        number, username = (person.ids.get(heading, "") for heading in _KEYS)
        key = number or username
        return HandIn(
            student=labelled(person.name, key) if person.name else key,
            name=person.name,
            handed_in=False,
            identity={"name": person.name, "number": number, "username": username},
        )

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        found = []
        for index, heading in enumerate(book.sheet.header):
            if item := _ITEM.fullmatch(heading):
                most = _MAXIMUM.search(item["tail"] or "")
                found.append(GradeColumn(index, item["title"], most and parse_number(most[1])))
        return found

    def fill(self, upload: Upload, book: Gradebook, column: GradeColumn) -> None:
        """The import takes the key columns and the item. Other items would be published again."""
        marks = upload.marks(book, column)
        keys = {name: index for name in _KEYS if (index := book.sheet.column(name)) is not None}
        rows: list[list[Value]] = [[*keys, f"{column.title} Points Grade", _END]]
        for row in (person.row for person in book.people):
            old = row.cells[column.index].replace(",", ".")
            mark = marks.get((row.number, column.index), old)
            rows.append([*(row.cells[index] for index in keys.values()), mark, "#"])
        upload.add(
            "brightspace-grades.csv",
            Dialect(bom=False).write(rows),
            "In Grades, choose 'Import' and upload brightspace-grades.csv. "
            "If the item is linked to the assignment, students see their grades at once.",
        )
        upload.steps.append(upload.check_step(column))

    def feedback(self, upload: Upload) -> None:
        reached = [r for r in upload.records if "prefix" in r.identity]
        if upload.source != self.name or not reached:
            text = "Brightspace takes feedback files only for its own download, so there is no zip"
            upload.warn("no-feedback", text)
            return
        upload.add(
            "brightspace-feedback.zip",
            zipped((f"{r.identity['prefix']}/feedback.html", r.feedback_html()) for r in reached),
            "In the assignment's submissions, choose 'Add Feedback Files' and upload "
            "brightspace-feedback.zip. The files arrive as drafts: publish them when you are "
            "ready.",
        )


PLATFORM = Brightspace()


def _hand_in(found: Found) -> HandIn:
    times = {name["when"]: parse_time(name["when"]) for name, _ in found}
    found.sort(key=lambda pair: times[pair[0]["when"]] or datetime.min)
    first, last = found[0][0], found[-1][0]
    latest = [(name, node) for name, node in found if times[name["when"]] == times[last["when"]]]
    places = [("" if node.is_folder else name["file"] or node.name, node) for name, node in latest]
    attempts = {node.name if node.is_folder else name["when"] for name, node in latest}
    unclear = len(attempts) > 1 or (len(times) > 1 and None in times.values())
    # A group's attempts can come from different members. The first one keeps the id as it was.
    identity = {**_who(first["who"]), "id": first["id"], "prefix": last["prefix"]}
    words = f"Cannot tell which attempt is the latest ({'; '.join(times)})."
    advice = "Remove the others from the download."
    doubt = Message("attempts-unclear", words, advice, times=list(times))
    return HandIn(
        student=labelled(identity["name"], first["id"]),
        name=identity["name"],
        read=refusing(doubt) if unclear else lambda: gather(places),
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
