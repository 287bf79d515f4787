"""All that femgrade asks of a platform."""

import re

from ..sheets.sheet import Sheet
from .gradebooks import Gradebook, Person, read_people
from .hand_ins import HandIn, labelled
from .listing import Found
from .matching import Matching
from .uploads import GradeColumn, Upload


class Platform:
    """A platform's module has a subclass of this, and one instance of it named ``PLATFORM``."""

    name: str
    """That of its module. ``--to`` takes it, and results folders store it."""
    file_name: re.Pattern[str]
    """How its download names a student's file or folder."""
    how_to_get_gradebook: str
    how_to_get_times = ""
    """Advice, where the times of handing in are not in the download."""
    own_files: tuple[str, ...] = ()
    """What it adds to every download."""
    plain_ids = False
    """Whether students go by their usernames, which other systems know too."""
    takes_feedback_files = False

    @property
    def title(self) -> str:
        return self.name.title()

    def is_download(self, found: Found, among: int) -> bool:
        """Whether a folder is its download, where these of so many names fit ``file_name``."""
        return 2 * len(found) >= among

    def read(self, found: Found, book: Gradebook | None) -> list[HandIn]:
        """What each student handed in. No work is read yet."""
        raise NotImplementedError

    def is_anonymous(self, hand_ins: list[HandIn]) -> bool:
        """Whether its gradebook cannot tell whose work this is."""
        return False

    def is_gradebook(self, header: list[str]) -> bool:
        raise NotImplementedError

    def is_translated_gradebook(self, sheet: Sheet) -> bool:
        """Whether the cells show it to be one, where no platform knows the headings."""
        return False

    def people(self, sheet: Sheet) -> list[Person]:
        return read_people(sheet)

    def match(self, matching: Matching) -> None:
        """Find the students of its own download in its own gradebook."""
        matching.by_key()

    def absent(self, person: Person, matching: Matching) -> HandIn:
        """A student who handed in nothing, named as a later download will name them."""
        name = self.name_in_download(person, matching)
        username = {"username": person.key} if self.plain_ids else {}
        return HandIn(
            student=person.key if self.plain_ids else labelled(name, person.key),
            name=person.name or name,
            handed_in=False,
            identity={"name": name, "id": person.key, **username},
        )

    def name_in_download(self, person: Person, matching: Matching) -> str:
        return person.name

    def with_rows(self, hand_in: HandIn, people: list[Person], book: Gradebook) -> HandIn:
        """Add what its gradebook says of a student, or of a group's members."""
        return hand_in

    def with_all_rows(
        self, called: list[tuple[HandIn, list[Person]]], book: Gradebook
    ) -> list[HandIn]:
        """The same, for a platform that must compare the students to understand their rows."""
        return [self.with_rows(hand_in, people, book) for hand_in, people in called]

    def columns(self, book: Gradebook) -> list[GradeColumn]:
        """Those that take points."""
        return []

    def fill(self, upload: Upload, book: Gradebook, column: GradeColumn) -> None:
        """Add the file of grades to the upload, with the step that uploads it."""
        raise NotImplementedError

    def feedback(self, upload: Upload) -> None:
        """Add the feedback likewise, if it ``takes_feedback_files``."""
