"""Every change that ``grader.decide`` made, in a file that only grows.

A person who has decisions.csv open saves an older copy over those changes. The copy's revision
tells which of them it lacks, so that they can be made again.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from ..errors import GraderError
from ..sheets.sheet import Row
from .table import DECIDED, Cells, Table

_OF_THE_STUDENT = ("extension", "submitted_at")
"""These count on any row of theirs."""

Rows = list[tuple[str | None, Row]]
"""One student's rows, each with its item."""


@dataclass(frozen=True, kw_only=True)
class Change:
    revision: int
    student: str
    item: str
    cells: Cells
    replaces: dict[str, list[str]]
    """What each of those columns held. Anything else there was typed since, and stays."""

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


def _concerns(column: str, rows_item: str | None, item: str) -> bool:
    return rows_item == item or column in _OF_THE_STUDENT


def _as_saved(cell: str) -> str:
    """Excel may save a number with the other decimal mark."""
    return cell.replace(",", ".")


class Journal:
    """Use it under the lock on the decisions."""

    def __init__(self, path: Path) -> None:
        self._path, self._size = path, 0
        self._changes: list[Change] = []

    def since(self, revision: int) -> list[Change]:
        size = self._path.stat().st_size if self._path.exists() else 0
        if size < self._size:
            self._size, self._changes = 0, []
        if size > self._size:
            with self._path.open("rb") as file:
                file.seek(self._size)
                # A line with no end was cut short by a crash, and nobody was told it was kept.
                *lines, _ = file.read().split(b"\n")
            try:
                self._changes += [Change(**json.loads(line)) for line in lines]
            except (ValueError, TypeError):
                raise GraderError(
                    f"{self._path} is damaged: restore it, or delete it if decisions.csv is whole."
                ) from None
            self._size += sum(len(line) + 1 for line in lines)
        return [change for change in self._changes if change.revision > revision]

    def append(self, change: Change) -> None:
        """Returns once the change is on the disk. Call ``since`` first."""
        try:
            with self._path.open("ab") as file:
                if file.tell() > self._size:
                    file.truncate(self._size)
                file.write(json.dumps(vars(change)).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise GraderError(
                f"Cannot write {self._path} ({error.strerror}), so the decision was not recorded."
            ) from error
