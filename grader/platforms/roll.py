"""Reading a gradebook, and holding a download against it to see who handed in nothing."""

from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..errors import GraderError
from ..model.messages import Message
from ..sheets.sheet import NoHeader, read_sheet
from .gradebooks import CLASS_LIST, LIST_HEADINGS, PIN, Gradebook, Person, has_columns
from .hand_ins import HandIn, labelled
from .matching import Identity, Matching
from .protocol import Platform
from .registry import all_platforms, platform_named

_WIDTH = 6
"""The fewest headings of a translated gradebook. A title row has fewer cells."""


def read_gradebook(path: Path, known: Collection[str]) -> Gradebook:
    """``known`` holds names of students, which tell one legacy code page from another."""
    try:
        sheet = read_sheet(
            path,
            lambda cells: bool(_writer(cells)),
            expected="a column such as 'student', 'id', 'username' or 'name', "
            "or a gradebook's columns",
            known=known,
        )
    except NoHeader:
        if book := _translated(path, known):
            return book
        raise
    writer = _writer(sheet.header)
    if writer == CLASS_LIST and len(sheet.header) >= _WIDTH and (book := _translated(path, known)):
        return book
    return Gradebook(writer, sheet, platform_named(writer).people(sheet))


def _translated(path: Path, known: Collection[str]) -> Gradebook | None:
    """A platform's gradebook under headings that we do not know."""
    with suppress(NoHeader):
        sheet = read_sheet(path, lambda cells: sum(map(bool, cells)) >= _WIDTH, known=known)
        for platform in all_platforms():
            if platform.is_translated_gradebook(sheet):
                return Gradebook(platform.name, sheet, platform.people(sheet))
    return None


def _writer(header: list[str]) -> str:
    fitting = (platform.name for platform in all_platforms() if platform.is_gradebook(header))
    return next(fitting, CLASS_LIST if has_columns(header, LIST_HEADINGS) else "")


def require_gradebook_of(platform: Platform, book: Gradebook) -> None:
    if book.platform != platform.name:
        writer = platform_named(book.platform)
        kind = "a class list" if book.platform == CLASS_LIST else f"{writer.title}'s gradebook"
        raise GraderError(
            f"{book.sheet.path} reads as {kind}, not as {platform.title}'s. "
            f"To get that for --gradebook, {platform.how_to_get_gradebook}."
        )


def match(students: Mapping[str, Identity], source: Platform, book: Gradebook) -> Matching:
    """Find the rows of students from this source. A pin outranks all other evidence."""
    matching = Matching(students, book)
    matching.attempt(lambda p: [p.pinned.casefold()], lambda s, _: [s.casefold()], several=True)
    if book.platform == source.name:
        source.match(matching)
    else:
        writer = platform_named(book.platform)
        matching.by_ids_and_names(plain_students=source.plain_ids, plain_keys=writer.plain_ids)
    return matching


def call_roll(
    hand_ins: list[HandIn], source: Platform, book: Gradebook
) -> tuple[list[HandIn], list[Message]]:
    """The hand-ins, with one more for each absent student, and the rows that stay in doubt."""
    path, writer = book.sheet.path, platform_named(book.platform)
    matching = match({hand_in.student: hand_in.identity for hand_in in hand_ins}, source, book)
    if hand_ins and not matching.people and not matching.doubtful:
        if source.is_anonymous(hand_ins):
            advice = f"{path.name}: not used, because the work is anonymous"
            return hand_ins, [Message("gradebook-unused", "", advice, name=path.name)]
        raise GraderError(
            f"No student of the download, such as {hand_ins[0].student}, is in {path}. Check that "
            "it belongs to this assignment and has the students' names and ids."
        )
    called, unmatched, problems = [], [], matching.problems
    for hand_in in hand_ins:
        if people := matching.people.get(student := hand_in.student):
            if len(people) == 1 and student not in matching.groups:
                name = people[0].name or hand_in.name
                hand_in = replace(hand_in, name=name, person=_told_by(people[0], book))
            called.append((hand_in, people))
        else:
            words = "This work could not be matched to the gradebook."
            advice = (
                f"There, this student {problems[student]}. To say which row is theirs, "
                f"put {student} in a new column headed {PIN!r}."
            )
            unmatched.append(hand_in.to_review(Message("not-in-gradebook", words, advice)))

    present = {person for people in matching.people.values() for person in people}
    doubts, heading = [], _id_heading(matching)
    for person in book.people:
        if person in matching.doubtful:
            advice = f"{path.name}: cannot tell whether {person} handed in"
            doubts.append(Message("row-unclear", "", advice, row=person.row.number))
        elif person not in present:
            own = book.platform == source.name
            absent = source.absent(person, matching) if own else _absent(person, source, heading)
            absent = replace(absent, person=_told_by(person, book))
            called.append((absent, [person]))
    # Those who handed in come first, and so keep an id that an absent student shares.
    return [*unmatched, *writer.with_all_rows(called, book)], doubts


def _told_by(person: Person, book: Gradebook) -> str:
    """A platform's id for the row. A class list's may be a mere count, so its name must fit too."""
    ids = {"key": person.key, **person.ids}
    # Excel may have dropped the zeros.
    told = [f"{heading}: {text.casefold().lstrip('0')}" for heading, text in ids.items() if text]
    return " ".join([*told[:1], person.name] if book.platform == CLASS_LIST else told[:1])


def _id_heading(matching: Matching) -> str:
    """The column that the students who handed in are named after."""
    headings = Counter(
        heading
        for student, people in matching.people.items()
        for heading, text in _spellings(people[0]).items()
        if text.casefold() == student.casefold()
    )
    return max(headings, key=headings.__getitem__, default="")


def _spellings(person: Person) -> dict[str, str]:
    mailboxes = {f"{h}@": text.partition("@")[0] for h, text in person.ids.items() if "@" in text}
    return {**person.ids, **mailboxes, "key": person.key, "name": person.name}


def _absent(person: Person, source: Platform, heading: str) -> HandIn:
    """Where the gradebook cannot say how a later download will name them."""
    spellings = _spellings(person)
    key = spellings.get(heading) or next(filter(None, spellings.values()), "")
    plain = source.plain_ids or key == person.name
    return HandIn(
        student=person.pinned or (key if plain else labelled(person.name, key)),
        name=person.name,
        handed_in=False,
        identity={"name": person.name, "number": key},
    )
