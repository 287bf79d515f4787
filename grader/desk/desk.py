"""What all the requests to one desk share."""

import time
from collections.abc import Sequence
from pathlib import Path

from ..cohort.deciding import Decider, Edit
from ..cohort.publishing import awaits_marking
from ..decisions.rubrics import Line
from ..model.result import Result
from .board import Board
from .publishing import Publishing

_PRESENT_SECONDS = 300


class Desk:
    """Every change goes through the ``Decider``, and is on the disk when its method returns."""

    def __init__(self, results: Path) -> None:
        self._decider = Decider(results)
        self.folder = self._decider.folder
        self.board = Board(self._decider)
        self.publishing = Publishing(self._decider.publish, self.board.now)
        self._places: dict[str, tuple[str, str, float]] = {}

    def decide(self, edits: Sequence[Edit], by: str) -> None:
        self._follow_up(self._decider.decide_all(edits, by=by))

    def undo(self, action: int, by: str) -> None:
        self._follow_up(self._decider.undo(action, by=by))

    def change_line(self, item: str, line: Line, seen: str | None, by: str) -> None:
        self._decider.change_line(item, line, seen=seen, by=by)
        self.publishing.is_due()

    def _follow_up(self, results: Sequence[Result]) -> None:
        self.publishing.is_due()
        for result in filter(awaits_marking, results):
            self._decider.mark_named_work(result.student)
            self.board.forget(result.student)

    def sit(self, person: str, item: str, student: str) -> None:
        self._places[person] = item, student, time.monotonic()

    def taken(self, person: str, item: str) -> dict[str, str]:
        """The students whose answer somebody else has open, with that person's name."""
        recently = time.monotonic() - _PRESENT_SECONDS
        return {
            student: other
            for other, (of, student, since) in list(self._places.items())
            if other != person and of == item and since > recently
        }
