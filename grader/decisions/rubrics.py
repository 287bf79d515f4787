"""Rubrics. A row of decisions.csv names lines by their letters, and its mark follows from them.

So one change to a line reaches everybody who has it.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from string import ascii_lowercase
from typing import Any

from ..errors import GraderError
from ..model.result import plain, total
from .versions import tag

SchemeLines = Sequence[tuple[str, float]]
"""The words and marks of each line, as the scheme gives them."""


@dataclass(frozen=True)
class Line:
    letter: str
    """Never given to another line of the item."""
    words: str
    marks: float
    removed: bool = False
    origin: tuple[str, float] | None = None
    """What the scheme said when it was last read, if the line comes from there."""

    @property
    def signed(self) -> str:
        return f"{'+' * (self.marks > 0)}{plain(self.marks)}"

    @property
    def stamp(self) -> str:
        """Tells whether it is still as a person saw it."""
        return tag(f"{self} {self.removed}", 8)

    def __str__(self) -> str:
        return f"{self.words} ({self.signed})"


Rubric = tuple[Line, ...]


def to_json(rubric: Rubric) -> list[dict[str, Any]]:
    return [vars(line) for line in rubric]


def from_json(lines: Iterable[Mapping[str, Any]]) -> Rubric:
    return tuple(
        Line(**{**line, "origin": line["origin"] and tuple(line["origin"])}) for line in lines
    )


def letters_in(cell: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"[^\s,;+]+", cell.lower())))


def applied(rubric: Rubric, cell: str) -> Rubric:
    """The lines that a cell names, in the rubric's order. A removed one counts for nothing."""
    letters = letters_in(cell)
    if unknown := sorted(set(letters) - {line.letter for line in rubric}):
        known = "; ".join(f"{line.letter}: {line}" for line in rubric if not line.removed)
        moved = "If you copied decisions.csv from another folder, copy rubrics.json too."
        advice = f"Its lines are {known}." if known else moved
        raise GraderError(f"the item's rubric has no line {unknown[0]!r}. {advice}")
    return tuple(line for line in rubric if line.letter in letters and not line.removed)


def mark_from(lines: Rubric, maximum: float) -> float:
    return min(max(total(line.marks for line in lines), 0), maximum)


def free_letter(rubric: Iterable[Line]) -> str:
    taken = {line.letter for line in rubric}
    letters = ("".join(p) for size in count(1) for p in product(ascii_lowercase, repeat=size))
    return next(letter for letter in letters if letter not in taken)


def with_line(rubric: Rubric, new: Line) -> Rubric:
    return tuple(({line.letter: line for line in rubric} | {new.letter: new}).values())


def following(rubric: Rubric, scheme: SchemeLines, in_use: Callable[[], Collection[str]]) -> Rubric:
    """The rubric with what has changed in the scheme since. Changes made while marking stay."""
    wanted = dict(scheme)
    old = {line.origin[0]: line for line in rubric if line.origin}
    gone, new = [words for words in old if words not in wanted], wanted.keys() - old.keys()
    for words, marks in wanted.items():
        line = old.get(words)
        # Only where one line went and one came, with equal marks, is it surely a rewording.
        if line is None and len(gone) == len(new) == 1 and _was_worth(old[gone[0]], marks):
            line = replace(old[gone.pop()], words=words)
        line = line or Line(free_letter(rubric), words, marks)
        line = line if _was_worth(line, marks) else replace(line, marks=marks)
        rubric = with_line(rubric, replace(line, origin=(words, marks)))
    for line in (old[words] for words in gone):
        removed = line.removed or line.letter not in in_use()
        rubric = with_line(rubric, replace(line, origin=None, removed=removed))
    return rubric


def _was_worth(line: Line, marks: float) -> bool:
    return line.origin is not None and line.origin[1] == marks
