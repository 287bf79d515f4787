"""What marking may ask of somebody who knows the answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ..cases.plan import Case, PlannedItem
from ..sandbox.session import Answerer, Session


class Undecided(Exception):
    """The tutor cannot say what a function should have returned."""


@dataclass(frozen=True)
class KnownMistake:
    name: str
    sentence: str
    results: Callable[[Case], Case | None]
    """The case as it would be if the mistake were right; None where the mistake raises."""


class Tutor:
    """Knows nothing but the plan. ``ReferenceTutor`` has the scheme, and the kit has a table."""

    def mistakes(self, planned: PlannedItem) -> Sequence[KnownMistake]:
        return ()

    def shrink(
        self, planned: PlannedItem, fails: Callable[[Case], bool], *, degenerate: bool
    ) -> None:
        """Show ever smaller cases to ``fails``; degenerate ones only if asked for."""

    @contextmanager
    def answering(self, student: Session, functions: Sequence[str]) -> Iterator[Answerer]:
        """Answer the student's calls of these functions, and no others, like the reference."""

        def undecided(*question: object) -> None:
            raise Undecided

        yield undecided
