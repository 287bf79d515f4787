"""Every change that ``grader.decide`` made, in a file that only grows.

A person who has decisions.csv open saves an older copy over those changes. The copy's revision
tells which of them it lacks, so that they can be made again.
"""

import json
import os
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import GraderError
from ..sheets.sheet import Row
from .table import DECIDED, Cells, Table

_OF_THE_STUDENT = ("extension", "submitted_at")
"""These count on any row of theirs."""

Rows = list[tuple[str | None, Row]]
"""One student's rows, each with its item."""


@dataclass(frozen=True, kw_only=True)
class Change:
    """To a student's cells, or with no student to an item's rubric."""

    revision: int
    """Counts the changes to cells."""
    student: str = ""
    item: str
    cells: Cells = field(default_factory=dict)
    replaces: dict[str, list[str]] = field(default_factory=dict)
    """What each of those columns held. Anything else there was typed since, and stays."""
    old_version: str = ""
    rubric: list[dict[str, Any]] = field(default_factory=list)
    old_rubric: list[dict[str, Any]] = field(default_factory=list)
    by: str = ""
    at: str = ""
    """ISO 8601, with its offset."""
    action: int = 0
    """Shared by the changes that were made in one step, and are undone in one."""
    undoes: int = 0

    def made_in(self, table: Table, rows: Rows) -> Rows:
        """Where a person has typed something else meanwhile, this takes a row of its own."""

        def is_free(row: Row, column: str) -> bool:
            value = table.cell(table.changed(None, {column: self.cells[column]}), column)
            known = ("", value, *self.replaces[column])
            return _as_saved(table.cell(row, column)) in map(_as_saved, known)

        def emptied(item: str | None, row: Row) -> Row:
            columns = (c for c in self.replaces if _concerns(c, item, self.item))
            return table.changed(row, {c: "" for c in columns if is_free(row, c)})

        free = [
            place
            for place, (item, row) in enumerate(rows)
            if item == self.item and all(is_free(row, column) for column in self.replaces)
        ]
        fullest = max(
            free, key=lambda p: [bool(table.cell(rows[p][1], c)) for c in DECIDED], default=None
        )
        made = [(item, emptied(item, row)) for item, row in rows]
        if fullest is None:
            whose = {"student": self.student, "item": self.item}
            return [*made, (self.item, table.changed(None, {**whose, **self.cells}))]
        made[fullest] = self.item, table.changed(made[fullest][1], self.cells)
        return made


def replaced(table: Table, rows: Rows, item: str, cells: Cells) -> dict[str, list[str]]:
    """What a change would replace."""
    return {
        column: sorted({table.cell(row, column) for of, row in rows if _concerns(column, of, item)})
        for column in cells
        if column in DECIDED
    }


def is_same(one: str | float | None, other: str | float | None) -> bool:
    """Whether two cells say the same, although the grader or Excel may have rewritten one."""

    def bare(cell: str | float | None) -> str:
        text = _as_saved("" if cell is None else str(cell))
        text = text.removeprefix("until ").removeprefix("at ")
        return text.rstrip("0").rstrip(".") if re.fullmatch(r"\d+\.\d+", text) else text

    return bare(one) == bare(other)


def _concerns(column: str, rows_item: str | None, item: str) -> bool:
    return rows_item == item or column in _OF_THE_STUDENT


def _as_saved(cell: str) -> str:
    """Excel may save a number with the other decimal mark."""
    return cell.replace(",", ".")


class Journal:
    """Use it under the lock on the decisions."""

    def __init__(self, path: Path) -> None:
        self._path, self._size = path, 0
        self.changes: list[Change] = []
        self.rubrics: dict[str, list[dict[str, Any]]] = {}
        """The latest of each item that has one here."""

    def since(self, revision: int) -> list[Change]:
        """Read what is new, and give the later changes to cells."""
        size = self._path.stat().st_size if self._path.exists() else 0
        if size < self._size:
            self._size, self.changes, self.rubrics = 0, [], {}
        if size > self._size:
            with self._path.open("rb") as file:
                file.seek(self._size)
                # A line with no end was cut short by a crash, and nobody was told it was kept.
                *lines, _ = file.read().split(b"\n")
            try:
                new = [Change(**json.loads(line)) for line in lines]
            except (ValueError, TypeError):
                raise GraderError(
                    f"{self._path} is damaged: restore it, or delete it if decisions.csv is whole."
                ) from None
            self._size += sum(len(line) + 1 for line in lines)
            self.changes += new
            self.rubrics = self.rubrics | {c.item: c.rubric for c in new if not c.student}
        first = bisect_right(self.changes, revision, key=lambda change: change.revision)
        return [change for change in self.changes[first:] if change.student]

    def append(self, changes: Sequence[Change]) -> None:
        """Returns once they are on the disk. Call ``since`` first."""
        try:
            with self._path.open("ab") as file:
                if file.tell() > self._size:
                    file.truncate(self._size)
                file.write("".join(f"{_line(change)}\n" for change in changes).encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise GraderError(
                f"Cannot write {self._path} ({error.strerror}), so the decision was not recorded."
            ) from error


def _line(change: Change) -> str:
    return json.dumps({k: v for k, v in vars(change).items() if v or k in ("revision", "item")})
