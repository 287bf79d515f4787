"""decisions.csv with its journal and rubrics, for any number of readers and writers at once."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from ..errors import GraderError
from ..files import write_whole
from ..sheets.sheet import Row
from . import rubrics
from .decided import Decisions
from .journal import Change, Journal, Rows, replaced
from .rows import Register, read_rows
from .rubrics import Rubric
from .snapshot import Snapshot
from .table import Cells, Table, read_table

THE_SCHEME = "the scheme"
"""In the journal, who changed a rubric that follows the scheme."""


class DecisionsFile:
    """Reads the file again only when it has changed. ``lock`` keeps other writers out."""

    def __init__(
        self, path: Path, register: Register, lock: Callable[[], AbstractContextManager[object]]
    ) -> None:
        self._path, self._register, self._lock = path, register, lock
        self._journal = Journal(path.with_suffix(".log"))
        self._rubrics_path = path.with_name("rubrics.json")
        self._saved: bytes | None = None
        self._table, self._revision = Table(), 0
        self._rows: dict[str | None, Rows] = {}
        self._logged_rubrics: object = None
        self._kept_rubrics: dict[str, Rubric] = {}

    def read(self, student: str | None = None) -> Decisions:
        """Everybody's decisions or one student's, or an error that names each faulty row."""
        with self._lock():
            now, state = self.snapshot(), (self._saved, self._revision)
            rows = self._all_rows() if student is None else now.rows_of(student)
        decided, faults = read_rows(now.table, rows, self._register, now.rubrics)
        if not faults:
            return Decisions(now.table, decided, self._register, state)
        if state[1] == now.table.revision:
            lines = "".join(f"\n  row {number}: {fault}" for number, fault in faults)
            raise GraderError(f"Fix {self._path} and run again. Nothing in it is lost.{lines}")
        # The error must name rows that a person can find, so the file catches up first.
        with self._lock():
            self._catch_up()
            whole = Decisions(self._table, [], self._register, (self._saved, self._revision))
            self.save(whole, self._all_rows())
        return self.read(student)

    def snapshot(self) -> Snapshot:
        with self._lock():
            self._catch_up()
            return Snapshot(self._table, dict(self._rows), self._rubrics(), self._register)

    def history(self) -> list[Change]:
        """The oldest first."""
        with self._lock():
            self._journal.since(self._revision)
            return list(self._journal.changes)

    def record(
        self,
        edits: Sequence[tuple[str, str, Cells]],
        check: Callable[[str, str, Decisions], object],
        *,
        by: str,
        undoes: int = 0,
    ) -> dict[str, Decisions]:
        """Keep the cells of each student and item, or none if one is faulty or ``check`` raises.

        This writes only to the journal, so its cost does not grow with the cohort.
        """
        with self._lock():
            before = self.snapshot()
            table, rows = before.table, dict(before.rows)
            after, changes, decided = replace(before, rows=rows), [], {}
            for revision, (student, item, cells) in enumerate(edits, self._revision + 1):
                own = rows.get(student, [])
                change = Change(
                    revision=revision,
                    student=student,
                    item=item,
                    cells=cells,
                    replaces=replaced(table, own, item, cells),
                    old_version=after.version(student, item) if "version" in cells else "",
                )
                rows[student] = change.made_in(table, own)
                decided[student], faults = after.sound_rows(student)
                # With faults in two items, a person must be able to fix one at a time.
                old = before.sound_rows(student)[1] if faults else []
                elsewhere = {row.number for of, row in own if of != item}
                faults = [f for f in faults if f not in old or f[0] not in elsewhere]
                if causes := " ".join(dict.fromkeys(fault for _, fault in faults)):
                    raise GraderError(f"The decision on {student} was not recorded: {causes}")
                check(student, item, decided[student])
                changes.append(change)
            self._append(changes, by, undoes)
            return decided

    def record_rubric(self, item: str, rubric: Rubric, *, by: str, undoes: int = 0) -> None:
        with self._lock():
            self._keep_the_schemes_rubrics()
            self._log_rubrics({item: rubric}, by, undoes)

    def save(self, decisions: Decisions, rows: list[Row]) -> bool:
        """Write the file, unless somebody has saved it since ``decisions`` were read."""
        saved, revision = decisions.read_from
        content = decisions.table.content(rows, revision)
        with self._lock():
            if is_unchanged := self._bytes() == saved:
                self._keep_the_schemes_rubrics()
                if content is not None:
                    write_whole(self._path, content)
        return is_unchanged

    def _keep_the_schemes_rubrics(self) -> None:
        """From here on their letters stay, however the scheme is edited."""
        self._catch_up()
        if new := {i: r for i, r in self._rubrics().items() if r != self._kept_rubrics.get(i)}:
            self._log_rubrics(new, THE_SCHEME, 0)

    def _log_rubrics(self, new: Mapping[str, Rubric], by: str, undoes: int) -> None:
        changes = (
            Change(
                revision=self._revision,
                item=item,
                rubric=rubrics.to_json(rubric),
                old_rubric=rubrics.to_json(self._kept_rubrics.get(item, ())),
            )
            for item, rubric in new.items()
        )
        self._append(changes, by, undoes)
        self._catch_up()
        # The journal outranks this copy, which goes with decisions.csv where the journal does not.
        data = {item: rubrics.to_json(rubric) for item, rubric in self._kept_rubrics.items()}
        write_whole(self._rubrics_path, json.dumps(data, indent=1))

    def _append(self, changes: Iterable[Change], by: str, undoes: int) -> None:
        at = datetime.now().astimezone().isoformat(timespec="seconds")
        action = len(self._journal.changes) + 1
        self._journal.append(
            [replace(change, by=by, at=at, action=action, undoes=undoes) for change in changes]
        )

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
        if (logged := self._journal.rubrics) is not self._logged_rubrics:
            self._kept_rubrics, self._logged_rubrics = self._read_rubrics(), logged

    def _read_rubrics(self) -> dict[str, Rubric]:
        path = self._rubrics_path
        try:
            data = (json.loads(path.read_bytes()) if path.exists() else {}) | self._journal.rubrics
            return {item: rubrics.from_json(lines) for item, lines in data.items()}
        except (OSError, ValueError, LookupError, TypeError):
            raise GraderError(
                f"{path} is damaged: restore it, or delete it if decisions.log is whole."
            ) from None

    def _rubrics(self) -> dict[str, Rubric]:
        kept, scheme = self._kept_rubrics, self._register.rubrics
        return {
            item: rubrics.following(
                kept.get(item, ()), scheme.get(item, ()), partial(self._letters_in_use, item)
            )
            for item in {**kept, **scheme}
        }

    def _letters_in_use(self, item: str) -> list[str]:
        rows = (row for own in self._rows.values() for of, row in own if of == item)
        return rubrics.letters_in(" ".join(self._table.cell(row, "rubric_lines") for row in rows))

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
