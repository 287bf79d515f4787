"""The cells of decisions.csv at one moment, for looking at one student at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..sheets.sheet import Row
from .decided import Decisions
from .journal import Rows, replaced
from .rows import Register, read_rows
from .rubrics import Rubric
from .table import DECIDED, Table


@dataclass(frozen=True)
class Snapshot:
    table: Table
    rows: Mapping[str | None, Rows]
    """A student's list is the very same object until their rows change."""
    rubrics: Mapping[str, Rubric]
    register: Register

    def rows_of(self, student: str) -> list[Row]:
        return [row for _, row in self.rows.get(student, [])]

    def sound_rows(self, student: str) -> tuple[Decisions, list[tuple[int, str]]]:
        """Their decisions without the faulty rows, which a new decision may fix, and the faults."""
        decided, faults = read_rows(self.table, self.rows_of(student), self.register, self.rubrics)
        return Decisions(self.table, decided, self.register), faults

    def cells(self, student: str, item: str) -> dict[str, str]:
        """What people have filled in. Where several rows differ, each value has a line."""
        held = replaced(self.table, self.rows.get(student, []), item, dict.fromkeys(DECIDED))
        return {column: "\n".join(filter(None, values)) for column, values in held.items()}

    def version(self, student: str, item: str) -> str:
        """The version cell of the row that holds their mark or settlement."""
        rows = (self.table.cells(row) for of, row in self.rows.get(student, []) if of == item)
        deciding = (row for row in rows if row["mark"] or row["rubric_lines"] or row["settled"])
        return next((row["version"] for row in deciding), "")
