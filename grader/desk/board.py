"""Where the whole cohort stands. Only the students for whom something changed are read again."""

import threading
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..cohort.deciding import Decider
from ..cohort.folder import ResultsFolder
from ..cohort.manifest import Manifest
from ..cohort.publishing import Publisher
from ..cohort.strays import unsettled
from ..decisions.snapshot import Snapshot
from ..decisions.versions import tag
from ..model.messages import Message
from ..model.result import Result
from .paper import Paper


@dataclass(frozen=True)
class Entry:
    """The little that the lists need of a ``Paper``."""

    marked_at: object
    """Changes when the student is marked again."""
    made_from: object
    total: float | None
    handed_in: bool
    scores: Mapping[str, float | None]
    unmarked: frozenset[str]
    reviews: Mapping[str, tuple[Message, ...]]
    stamps: Mapping[str, str]
    """Of what is under review."""
    faults: list[str]
    tallies: list[Hashable]

    @classmethod
    def of(cls, paper: Paper, marked_at: object, made_from: object) -> "Entry":
        final, rows = paper.final, paper.decisions.on(paper.student)
        tallies: list[Hashable] = [("unmarked", item) for item in paper.unmarked]
        tallies += [("review", item) for item in paper.reviews]
        tallies += {("line", row.item, line.letter) for row in rows for line in row.lines}
        tallies += ["handed in"] * final.handed_in + ["review"] * bool(paper.reviews)
        tallies += ["unmarked"] * len(paper.unmarked) + ["fault"] * bool(paper.faults)
        return cls(
            marked_at,
            made_from,
            final.score if final.has_total else None,
            final.handed_in,
            {item.name: item.score for item in final.items},
            paper.unmarked,
            paper.reviews,
            {item: paper.stamp(item) for item in paper.reviews},
            paper.faults,
            tallies,
        )

    def awaits(self, item: str) -> bool:
        return item in self.unmarked or item in self.reviews


@dataclass(frozen=True)
class Roll:
    """Addresses hold a handle in place of the student's id, so that they give no name away."""

    students: list[str]
    shuffled: list[str]
    """The order while names are hidden."""
    numbers: dict[str, int]
    handles: dict[str, str]
    by_handle: dict[str, str]

    @classmethod
    def of(cls, manifest: Manifest) -> "Roll":
        handles = {s: tag(f"{manifest.own_seed} {s}", 16) for s in manifest.students}
        shuffled = sorted(handles, key=handles.__getitem__)
        numbers = {student: number for number, student in enumerate(shuffled, 1)}
        return cls(list(handles), shuffled, numbers, handles, {h: s for s, h in handles.items()})


@dataclass(frozen=True)
class State:
    """The cohort at one moment. Nothing in it changes afterwards."""

    folder: ResultsFolder
    publisher: Publisher
    sheet: Snapshot
    roll: Roll
    entries: dict[str, Entry] = field(default_factory=dict)
    """None yet for a student whom a run is still to mark."""
    counts: Counter[Hashable] = field(default_factory=Counter)
    outline: Result | None = None
    """Somebody's result, for the questions and items that everybody's has."""

    @property
    def manifest(self) -> Manifest:
        return self.publisher.manifest

    @property
    def strays(self) -> list[str]:
        """The files of no student that are not settled yet."""
        each = self.manifest.strays.items()
        return [s for s, is_there in each if unsettled({s: is_there}, self.sheet.sound_rows(s)[0])]

    @property
    def stranded(self) -> list[str]:
        """Those who have decisions, but are no longer in the download."""
        gone = self.sheet.rows.keys() - self.manifest.students.keys() - self.manifest.strays.keys()
        return sorted(s for s in gone if s and self.sheet.sound_rows(s)[0].stranded(()))

    def paper(self, student: str) -> Paper:
        return Paper.of(self.folder.require_stored(student), self.publisher, self.sheet)


class Board:
    def __init__(self, decider: Decider) -> None:
        self._decider, self._lock = decider, threading.Lock()
        self._state: State | None = None
        self._forgotten: set[str] = set()

    def forget(self, student: str) -> None:
        with self._lock:
            self._forgotten.add(student)

    def now(self) -> State:
        with self._lock:
            publisher, old = self._decider.publisher(), self._state
            sheet, manifest = publisher.decisions.snapshot(), publisher.manifest
            if old and old.publisher is publisher and old.sheet.rubrics == sheet.rubrics:
                rows, before = sheet.rows.get, old.sheet.rows.get
                suspects = [s for s in manifest.students if rows(s) is not before(s)]
                state, suspects = replace(old, sheet=sheet), [*suspects, *self._forgotten]
            else:
                state = State(self._decider.folder, publisher, sheet, Roll.of(manifest))
                kept = (
                    {s: e for s, e in old.entries.items() if s in manifest.students} if old else {}
                )
                counts = Counter(tally for entry in kept.values() for tally in entry.tallies)
                state, suspects = replace(state, entries=kept, counts=counts), state.roll.students
            self._state = _updated(state, suspects)
            self._forgotten.clear()
            return self._state


def _updated(state: State, suspects: list[str]) -> State:
    if not suspects:
        return state
    entries, counts, outline = dict(state.entries), state.counts.copy(), state.outline
    for student in suspects:
        old, made_from = entries.get(student), _made_from(state, student)
        marked_at = _written_at(state.folder.file("automatic", student))
        if old and (old.marked_at, old.made_from) == (marked_at, made_from) and outline:
            continue
        if (stored := state.folder.stored(student)) is not None:
            outline = outline or stored.automatic
            paper = Paper.of(stored, state.publisher, state.sheet)
            entries[student] = Entry.of(paper, marked_at, made_from)
            counts.subtract(old.tallies if old else ())
            counts.update(entries[student].tallies)
    return replace(state, entries=entries, counts=counts, outline=outline)


def _made_from(state: State, student: str) -> object:
    sheet, manifest = state.sheet, state.manifest
    rows = [
        (row.cells, sheet.table.cell(row, "rubric_lines") and sheet.rubrics.get(item or ""))
        for item, row in sheet.rows.get(student, [])
    ]
    return rows, manifest.students[student], manifest.options, manifest.finished


def _written_at(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
