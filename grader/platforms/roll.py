"""Holding a download against the gradebook, to see who handed in nothing."""

from collections import Counter
from dataclasses import replace

from ..errors import GraderError
from ..model.messages import Message
from . import blackboard, brightspace, canvas, moodle
from .entries import HandIn, labelled
from .gradebooks import PIN, Gradebook, Person
from .matching import Matches, match

WHERE_TO_GET = {
    "moodle": moodle.GRADEBOOK,
    "brightspace": brightspace.GRADEBOOK,
    "canvas": canvas.GRADEBOOK,
    "blackboard": blackboard.GRADEBOOK,
}


def require_gradebook_of(platform: str, book: Gradebook) -> None:
    if book.platform != platform:
        kind = "a class list" if book.platform == "list" else f"{book.platform.title()}'s gradebook"
        raise GraderError(
            f"{book.sheet.path} reads as {kind}, not as {platform.title()}'s. "
            f"To get that for --gradebook, {WHERE_TO_GET[platform]}."
        )


def call_roll(
    entries: list[HandIn], platform: str, book: Gradebook
) -> tuple[list[HandIn], list[str]]:
    """The entries, with one more for each absent student, and the rows that stay in doubt."""
    path = book.sheet.path
    matches = match({entry.student: entry.identity for entry in entries}, platform, book)
    if entries and not matches.people and not matches.doubtful:
        if platform == "canvas" and all(entry.name == "anon" for entry in entries):
            return entries, [f"{path.name}: not used, because the work is anonymous"]
        raise GraderError(
            f"No student of the download, such as {entries[0].student}, is in {path}. Check that "
            "it belongs to this assignment and has the students' names and ids."
        )
    called = []
    for entry in entries:
        if people := matches.people.get(entry.student):
            if len(people) == 1 and entry.student not in matches.groups:
                entry = replace(
                    entry, name=people[0].name or entry.name, person=_told_by(people[0], book)
                )
            if book.platform == "moodle":
                entry = moodle.with_worksheet(entry, people, book)
        else:
            reason = Message(
                "not-in-gradebook",
                "This work could not be matched to the gradebook.",
                f"There, this student {matches.problems[entry.student]}. To say which "
                f"row is theirs, put {entry.student} in a new column headed {PIN!r}.",
            )
            entry = replace(entry, review=(*entry.review, reason))
        called.append(entry)

    present = {person for people in matches.people.values() for person in people}
    heading = _id_heading(matches)
    doubts = []
    for person in book.people:
        if person in matches.doubtful:
            doubts.append(f"{path.name}: cannot tell whether {person} handed in")
        elif person not in present:
            absent = _absent(person, platform, book, matches, heading)
            called.append(replace(absent, person=_told_by(person, book)))
    return called, doubts


def _told_by(person: Person, book: Gradebook) -> str:
    """A platform's id for the row. A class list's may be a mere count, so its name must fit too."""
    ids = {"key": person.key, **person.ids}
    # Excel may have dropped the zeros.
    told = [f"{heading}: {text.casefold().lstrip('0')}" for heading, text in ids.items() if text]
    return " ".join([*told[:1], person.name] if book.platform == "list" else told[:1])


def _id_heading(matches: Matches) -> str:
    """The column that the students who handed in are named after."""
    headings = Counter(
        heading
        for student, people in matches.people.items()
        for heading, text in _spellings(people[0]).items()
        if text.casefold() == student.casefold()
    )
    return max(headings, key=headings.__getitem__, default="")


def _spellings(person: Person) -> dict[str, str]:
    mailboxes = {f"{h}@": text.partition("@")[0] for h, text in person.ids.items() if "@" in text}
    return {**person.ids, **mailboxes, "key": person.key, "name": person.name}


def _absent(
    person: Person, platform: str, book: Gradebook, matches: Matches, heading: str
) -> HandIn:
    if platform == book.platform:
        if platform == "moodle":
            return moodle.absent(person, book, whole_groups=bool(matches.groups))
        if platform == "canvas":
            return canvas.absent(person, book)
        return (
            brightspace.absent(person) if platform == "brightspace" else blackboard.absent(person)
        )
    spellings = _spellings(person)
    key = spellings.get(heading) or next(filter(None, spellings.values()), "")
    named_by_id = platform in ("folder", "blackboard") or key == person.name
    entry = HandIn(
        student=person.pinned or (key if named_by_id else labelled(person.name, key)),
        name=person.name,
        handed_in=False,
        identity={"name": person.name, "number": key},
    )
    return moodle.with_worksheet(entry, [person], book) if book.platform == "moodle" else entry
