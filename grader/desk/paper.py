"""One student's result, with what people have decided about it so far."""

from dataclasses import dataclass
from functools import cached_property

from ..cohort.folder import StoredResult
from ..cohort.publishing import Publisher
from ..decisions.conflicts import stamp
from ..decisions.decided import Decisions
from ..decisions.line_comments import LineComment
from ..decisions.snapshot import Snapshot
from ..decisions.subjects import Subject
from ..errors import GraderError
from ..model.messages import Message
from ..model.result import Result


@dataclass(frozen=True)
class Paper:
    """The item "" is the whole submission."""

    student: str
    stored: StoredResult
    sheet: Snapshot
    decisions: Decisions
    undecided: Result
    final: Result
    faults: list[str]
    """What is wrong with their rows of decisions.csv."""

    @classmethod
    def of(cls, stored: StoredResult, publisher: Publisher, sheet: Snapshot) -> "Paper":
        student = stored.automatic.student
        decisions, numbered = sheet.sound_rows(student)
        faults = [f"Row {number}: {fault}" if number else fault for number, fault in numbered]
        try:
            undecided = publisher.undecided(stored, decisions)
            final = publisher.final(stored, decisions)
        except GraderError as error:
            # A time that cannot be read must not take away the page on which to fix it.
            undecided, faults = stored.automatic, [*faults, str(error)]
            final = decisions.apply(undecided, work=stored.basis.work)
        return cls(student, stored, sheet, decisions, undecided, final, faults)

    def subject(self, item: str) -> Subject:
        own = self.undecided.item(item) if item else None
        return self.decisions.subject(self.undecided, own, self.stored.basis.work)

    def cells(self, item: str) -> dict[str, str]:
        return self.sheet.cells(self.student, item)

    def stamp(self, item: str) -> str:
        return stamp(self.subject(item).version, self.cells(item))

    def letters(self, item: str) -> list[str]:
        """Those of the rubric's lines that they have."""
        return [line.letter for row in self.decisions.on(self.student, item) for line in row.lines]

    def line_comments(self, item: str | None = None) -> list[LineComment]:
        return [c for row in self.decisions.on(self.student, item) for c in row.line_comments]

    @cached_property
    def unmarked(self) -> frozenset[str]:
        return frozenset(item.name for item in self.final.unmarked if self.final.handed_in)

    @cached_property
    def reviews(self) -> dict[str, tuple[Message, ...]]:
        """The open reasons, by item."""
        whole = {"": tuple(self.final.review)} if self.final.review else {}
        return whole | {i.name: i.review.parts for i in self.final.items if i.review}
