"""decisions.csv together with its journal, for any number of readers and writers at once."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from ..errors import GraderError
from ..files import write_whole
from ..sheets.sheet import Row
from .decided import Decisions
from .journal import Change, Journal, Rows, replaced
from .rows import Register, read_rows
from .table import Cells, Table, read_table


class DecisionsFile:
    """Reads the file again only when it has changed. ``lock`` keeps other writers out."""

    def __init__(
        self, path: Path, register: Register, lock: Callable[[], AbstractContextManager[object]]
    ) -> None:
        self._path, self._register, self._lock = path, register, lock
        self._journal = Journal(path.with_suffix(".log"))
        self._saved: bytes | None = None
        self._table, self._revision = Table(), 0
        self._rows: dict[str | None, Rows] = {}

    def read(self, student: str | None = None) -> Decisions:
        """Everybody's decisions or one student's, or an error that names each faulty row."""
        with self._lock():
            self._catch_up()
            rows = self._all_rows() if student is None else _bare(self._rows.get(student, []))
            table, state = self._table, (self._saved, self._revision)
        decided, faults = read_rows(table, rows, self._register)
        if not faults:
            return Decisions(table, decided, self._register, state)
        if state[1] == table.revision:
            lines = "".join(f"\n  row {number}: {fault}" for number, fault in faults)
            raise GraderError(f"Fix {self._path} and run again. Nothing in it is lost.{lines}")
        # The error must name rows that a person can find, so the file catches up first.
        with self._lock():
            self._catch_up()
            now = Decisions(self._table, [], self._register, (self._saved, self._revision))
            self.save(now, self._all_rows())
        return self.read(student)

    def sound_rows(self, student: str) -> Decisions:
        """One student's decisions without their faulty rows, which a new decision may fix."""
        with self._lock():
            self._catch_up()
            rows = _bare(self._rows.get(student, []))
            return Decisions(
                self._table, read_rows(self._table, rows, self._register)[0], self._register
            )

    def record(
        self, student: str, item: str, cells: Cells, check: Callable[[Decisions], object]
    ) -> Decisions:
        """Keep one change, unless it is faulty or ``check`` raises. Gives the student's decisions.

        This writes only to the journal, so its cost does not grow with the cohort.
        """
        with self._lock():
            self._catch_up()
            table, rows = self._table, self._rows.get(student, [])
            change = Change(
                revision=self._revision + 1,
                student=student,
                item=item,
                cells=cells,
                replaces=replaced(table, rows, item, cells),
            )
            decided, faults = read_rows(table, _bare(change.made_in(table, rows)), self._register)
            if causes := " ".join(dict.fromkeys(fault for _, fault in faults)):
                raise GraderError(f"The decision on {student} was not recorded: {causes}")
            check(decisions := Decisions(table, decided, self._register))
            self._journal.append(change)
            return decisions

    def save(self, decisions: Decisions, rows: list[Row]) -> bool:
        """Write the file, unless somebody has saved it since ``decisions`` were read."""
        saved, revision = decisions.read_from
        content = decisions.table.content(rows, revision)
        with self._lock():
            if (is_unchanged := self._bytes() == saved) and content is not None:
                write_whole(self._path, content)
        return is_unchanged

    def _catch_up(self) -> None:
        if (saved := self._bytes()) != self._saved:
            known = [*self._register.ids.known, *self._register.maxima]
            table = read_table(self._path, known) if saved else Table()
            self._saved, self._table, self._revision, self._rows = saved, table, table.revision, {}
            for row in table.rows:
                student, item = self._register.about(table, row)
                self._rows.setdefault(student, []).append((item, row))
        for change in self._journal.since(self._revision):
            student = self._register.ids.present(change.student)
            self._rows[student] = change.made_in(self._table, self._rows.get(student, []))
            self._revision = change.revision

    def _all_rows(self) -> list[Row]:
        rows = (row for own in self._rows.values() for _, row in own)
        return sorted(rows, key=lambda row: (not row.number, row.number))

    def _bytes(self) -> bytes:
        try:
            return self._path.read_bytes()
        except FileNotFoundError:
            return b""
        except OSError as error:
            raise GraderError(f"Cannot read {self._path}: {error.strerror}.") from None


def _bare(rows: Rows) -> list[Row]:
    return [row for _, row in rows]
