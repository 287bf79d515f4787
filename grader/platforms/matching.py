"""Finding each student's row in a gradebook, without ever choosing between two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from .gradebooks import Gradebook, Person

Identity = Mapping[str, str]


@dataclass
class Matches:
    people: dict[str, list[Person]] = field(default_factory=dict)
    """The row of each student, or the rows of a group."""
    problems: dict[str, str] = field(default_factory=dict)
    """Why a student has none."""
    doubtful: set[Person] = field(default_factory=set)
    """Rows that may belong to one of those students."""
    groups: set[str] = field(default_factory=set)
    """The students that are whole Moodle groups."""


def match(students: Mapping[str, Identity], source: str, book: Gradebook) -> Matches:
    """Go by the surest evidence first: a pin, the platform's id, other ids, then the name."""
    matches = Matches()
    taken: dict[Person, str] = {}

    def attempt(
        of_person: Callable[[Person], Iterable[str]],
        of_student: Callable[[str, Identity], Iterable[str]],
        *,
        several: bool = False,
    ) -> None:
        index: dict[str, list[Person]] = defaultdict(list)
        for person in book.people:
            if person not in taken and person not in matches.doubtful:
                for key in set(filter(None, of_person(person))):
                    index[key].append(person)
        found = {
            student: list(
                dict.fromkeys(
                    p for key in of_student(student, identity) for p in index.get(key, ())
                )
            )
            for student, identity in students.items()
            if student not in matches.people and student not in matches.problems
        }
        claims: dict[Person, list[str]] = defaultdict(list)
        for student, people in found.items():
            for person in people:
                claims[person].append(student)
        for student, people in found.items():
            rivals = [other for person in people for other in claims[person] if other != student]
            if len(people) > 1 and not several:
                matches.problems[student] = f"could be {' or '.join(map(str, people))}"
            elif rivals:
                matches.problems[student] = f"fits {people[0]}, but so does {rivals[0]}"
            elif people:
                matches.people[student] = people
                taken.update(dict.fromkeys(people, student))
                continue
            matches.doubtful.update(people)

    def ids(person: Person) -> list[str]:
        own = [*person.ids.values(), person.key if book.platform == "blackboard" else ""]
        return [text.casefold() for text in own]

    def other_ids(person: Person) -> list[str]:
        return [person.key, *(text.partition("@")[0] for text in ids(person))]

    def given_ids(student: str, identity: Identity) -> list[str]:
        own = [identity.get("username", ""), identity.get("number", "")]
        return [text.casefold() for text in (*own, student if source == "folder" else "")]

    def given_names(student: str, identity: Identity) -> list[str]:
        return _name_keys(identity.get("name", student))

    attempt(lambda p: [p.pinned.casefold()], lambda s, _: [s.casefold()], several=True)
    if source == book.platform == "moodle":
        # A group's number may equal a participant's, so the number alone must never decide.
        groups = {moodle_name(person.group) for person in book.people} - {""}
        own = {(person.key, moodle_name(person.name)) for person in book.people}
        matches.groups = {
            student
            for student, who in students.items()
            if who.get("name") in groups and (who.get("id"), who.get("name")) not in own
        }
        attempt(
            lambda p: [moodle_name(p.group)],
            lambda s, who: [who["name"]] if s in matches.groups else [],
            several=True,
        )
    if source == book.platform != "brightspace":
        attempt(
            lambda p: [p.key.casefold()],
            lambda s, who: [] if s in matches.groups else [who.get("id", "").casefold()],
        )
    else:
        attempt(ids, given_ids)
        attempt(other_ids, given_ids)
        # Excel drops the zeros of 00123.
        attempt(lambda p: map(_unpadded, ids(p)), lambda s, who: map(_unpadded, given_ids(s, who)))
        attempt(_person_keys, given_names)
        attempt(
            lambda p: map(_unaccented, _person_keys(p)),
            lambda s, who: map(_unaccented, given_names(s, who)),
        )
    for student in students.keys() - matches.people.keys() - matches.problems.keys():
        matches.problems[student] = "has no row of their own"
    return matches


def moodle_name(name: str) -> str:
    """A name as Moodle writes it in a download."""
    name = unicodedata.normalize("NFC", name).replace("_", " ")
    return " ".join(re.sub(r"""[\x00-\x1f\x7f&<>"`|':\\/]""", "", name).split())


def _person_keys(person: Person) -> list[str]:
    usernames = [person.ids[heading] for heading in ("Username",) if heading in person.ids]
    # Brightspace can put the username before the name. A list's "student" column can hold names.
    names = [person.name, *(f"{user} {person.name}" for user in usernames)]
    names += [text for text in [person.ids.get("Student", "")] if not re.search(r"\d", text)]
    return [key for name in names for key in _name_keys(name)]


def _name_keys(name: str) -> list[str]:
    """Equal for "O'Neil, Zoë", "Zoë ONeil" and Canvas's "oneilzoë"."""
    name = re.sub("['’`]", "", unicodedata.normalize("NFC", name).casefold())
    words = re.findall(r"[^\W_]+", name)
    return [" ".join(sorted(words)), "".join(words), "".join(words[-1:] + words[:-1])]


def _unpadded(text: str) -> str:
    return text.lstrip("0") if text.isdecimal() else ""


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
