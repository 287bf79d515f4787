"""The journal in words, and as the steps that people took."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from . import rubrics
from .file import THE_SCHEME
from .journal import Change
from .rubrics import Line, Rubric
from .table import DECIDED, Cells


@dataclass(frozen=True)
class Action:
    changes: list[Change]
    is_undone: bool

    @property
    def first(self) -> Change:
        return self.changes[0]

    @property
    def can_be_undone(self) -> bool:
        return bool(self.first.action) and not self.is_undone and self.first.by != THE_SCHEME


def actions(changes: Sequence[Change], by: str | None = None) -> Iterator[Action]:
    """The latest first. Undoing an undo brings its action back."""
    undone: set[int] = set()
    # Others' actions count only for what they undo.
    bearing = (c for c in reversed(changes) if c.undoes or by is None or c.by == by)
    for _, own in groupby(bearing, lambda change: change.action or -change.revision):
        steps = [*own][::-1]
        action = Action(steps, steps[0].action in undone)
        if by in (None, action.first.by):
            yield action
        if action.first.undoes and not action.is_undone:
            undone.add(action.first.undoes)


def changed_lines(change: Change) -> list[tuple[Line | None, Line]]:
    """Each line that differs, as it was and as it became."""
    old = {line.letter: line for line in rubrics.from_json(change.old_rubric)}
    new = rubrics.from_json(change.rubric)
    return [(old.get(line.letter), line) for line in new if old.get(line.letter) != line]


def who_and_when(change: Change) -> str:
    if not change.at:
        return "somebody"
    moment = datetime.fromisoformat(change.at)
    return f"{change.by}, {moment.day} {moment:%b %H:%M}"


def cells_in_words(cells: Cells, rubric: Rubric) -> str:
    """What they hold. If that is nothing, which of them are empty."""
    said = {column: cells[column] for column in DECIDED if column in cells}
    if letters := rubrics.letters_in(str(said.get("rubric_lines") or "")):
        said["rubric_lines"] = ", ".join(str(line) for line in rubric if line.letter in letters)
    named = {column.replace("_", " "): value for column, value in said.items()}
    filled = [f"{name}: {value}" for name, value in named.items() if value not in ("", None)]
    return "; ".join(filled) or ", ".join(f"no {name}" for name in named)


def in_words(change: Change, rubric_of: Mapping[str, Rubric]) -> str:
    if change.student:
        return cells_in_words(change.cells, rubric_of.get(change.item, ()))
    return "; ".join(_of_lines(changed_lines(change)))


def _of_lines(pairs: Iterable[tuple[Line | None, Line]]) -> Iterable[str]:
    for old, new in pairs:
        if new.removed:
            yield f"rubric line removed: {new}"
        elif old is None or old.removed:
            yield f"rubric line added: {new}"
        else:
            yield f"rubric line changed from {old} to {new}"
