"""Finding each student's row in a gradebook, without ever choosing between two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from .gradebooks import Gradebook, Person

Identity = Mapping[str, str]


class Matching:
    """Each attempt places whom it can of those who are left, so the surest evidence goes first."""

    def __init__(self, students: Mapping[str, Identity], book: Gradebook) -> None:
        self.students, self.book = students, book
        self.people: dict[str, list[Person]] = {}
        """The row of each student, or the rows of a group."""
        self.doubtful: set[Person] = set()
        """Rows that may belong to a student who could not be placed."""
        self.groups: set[str] = set()
        """The students that are whole groups."""
        self._doubts: dict[str, str] = {}

    @property
    def problems(self) -> dict[str, str]:
        """Why each student who has no row has none. It names others, so it is for staff alone."""
        left = sorted(self.students.keys() - self.people.keys())
        return {student: self._doubts.get(student, "has no row of their own") for student in left}

    def attempt(
        self,
        of_person: Callable[[Person], Iterable[str]],
        of_student: Callable[[str, Identity], Iterable[str]],
        *,
        several: bool = False,
    ) -> None:
        """Pair the students and rows that share a text. ``several`` lets one have many rows."""
        taken = self.doubtful.union(*self.people.values())
        index: dict[str, list[Person]] = defaultdict(list)
        for person in self.book.people:
            if person not in taken:
                for key in set(filter(None, of_person(person))):
                    index[key].append(person)
        found = {
            student: list(dict.fromkeys(p for key in of_student(student, who) for p in index[key]))
            for student, who in self.students.items()
            if student not in self.people and student not in self._doubts
        }
        claims: dict[Person, list[str]] = defaultdict(list)
        for student, people in found.items():
            for person in people:
                claims[person].append(student)
        for student, people in found.items():
            rivals = [other for person in people for other in claims[person] if other != student]
            if len(people) > 1 and not several:
                self._doubts[student] = f"could be {' or '.join(map(str, people))}"
            elif rivals:
                self._doubts[student] = f"fits {people[0]}, but so does {rivals[0]}"
            elif people:
                self.people[student] = people
                continue
            self.doubtful.update(people)

    def by_key(self) -> None:
        """By the id that a platform's download and gradebook share."""
        self.attempt(
            lambda p: [p.key.casefold()],
            lambda s, who: [] if s in self.groups else [who.get("id", "").casefold()],
        )

    def by_ids_and_names(self, *, plain_students: bool = False, plain_keys: bool = False) -> None:
        """By what other systems know too. A plain student's id or row's key is such a thing."""

        def ids(person: Person) -> list[str]:
            return [text.casefold() for text in (*person.ids.values(), person.key * plain_keys)]

        def given_ids(student: str, who: Identity) -> list[str]:
            own = who.get("username", ""), who.get("number", ""), student * plain_students
            return [text.casefold() for text in own]

        def given_names(student: str, who: Identity) -> list[str]:
            return _name_keys(who.get("name", student))

        self.attempt(ids, given_ids)
        self.attempt(lambda p: [p.key, *(text.partition("@")[0] for text in ids(p))], given_ids)
        # Excel drops the zeros of 00123.
        self.attempt(lambda p: _unpadded(ids(p)), lambda s, who: _unpadded(given_ids(s, who)))
        self.attempt(_person_keys, given_names)
        self.attempt(
            lambda p: map(_unaccented, _person_keys(p)),
            lambda s, who: map(_unaccented, given_names(s, who)),
        )


def _person_keys(person: Person) -> list[str]:
    usernames = [person.ids[heading] for heading in ("Username",) if heading in person.ids]
    # Brightspace can put the username before the name. A list's "student" column can hold names.
    names = [person.name, *(f"{user} {person.name}" for user in usernames)]
    names += [text for text in [person.ids.get("Student", "")] if not re.search(r"\d", text)]
    return [key for name in names for key in _name_keys(name)]


def _name_keys(name: str) -> list[str]:
    """Equal for "O'Neil, Zoë", "Zoë ONeil" and Canvas's "oneilzoë"."""
    name = re.sub("['’`]", "", unicodedata.normalize("NFC", name).casefold())
    # In Hindi and Thai, a vowel is a mark that can tell two names apart.
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in name).split()
    return [" ".join(sorted(words)), "".join(words), "".join(words[-1:] + words[:-1])]


def _unpadded(ids: list[str]) -> list[str]:
    return [text.lstrip("0") for text in ids if text.isdecimal()]


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
