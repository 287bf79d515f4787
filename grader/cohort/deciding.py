"""Records people's decisions one at a time, beside any other program that uses the folder."""

import getpass
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path

from ..decisions import history
from ..decisions.conflicts import Conflict, changed_since, stamp
from ..decisions.decided import Decisions
from ..decisions.journal import Change, is_same
from ..decisions.line_comments import one_line
from ..decisions.rows import DecisionRow
from ..decisions.rubrics import Line, free_letter, with_line
from ..decisions.snapshot import Snapshot
from ..decisions.student_ids import closest
from ..decisions.subjects import Subject
from ..decisions.table import Cells
from ..errors import GraderError
from ..model.result import Result, plain
from ..sheets.cells import trimmed
from .folder import ResultsFolder, StoredResult
from .publishing import Publisher, awaits_marking
from .replaying import mark_again
from .stored_cases import read_cases
from .strays import as_results


@dataclass(frozen=True)
class Edit:
    student: str
    item: str
    given: Mapping[str, object]
    """Values by the columns of decisions.csv."""
    seen: str | None = None
    """The ``stamp`` of what the person saw. With none, the edit replaces whatever is there."""


def decide_and_publish(
    path: Path, student: str, item: str, given: Mapping[str, object], by: str | None = None
) -> Result:
    decider = Decider(path)
    result = decider.decide(student, item, given, by=by)
    try:
        if awaits_marking(result):
            result = decider.mark_named_work(result.student)
        decider.publish()
    except GraderError as error:
        raise GraderError(
            f"The decision is recorded, but the cohort's pages do not show it yet. {error}"
        ) from error
    return result


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "somebody"


class Decider:
    """Keep one for many decisions: it reads only what has changed. Threads may share it.

    While a run is under way, decisions are kept and the run publishes them at its end.
    """

    def __init__(self, path: Path) -> None:
        self.folder = ResultsFolder(path)
        self._cached = Publisher(self.folder, self.folder.manifest())

    def decide(
        self, student: str, item: str, given: Mapping[str, object], *, by: str | None = None
    ) -> Result:
        """Quick: keep a decision safely, and write that student's report."""
        return self.decide_all([Edit(student, item, given)], by=by or login_name())[0]

    def decide_all(self, edits: Sequence[Edit], *, by: str) -> list[Result]:
        """Keep all of them as one action, or none. Gives each student's new result."""
        with self.folder.deciding():
            publisher = self.publisher()
            now, changes = publisher.decisions.snapshot(), []
            for edit in edits:
                if edit.student in publisher.manifest.strays:
                    changes.append((edit.student, "", _of_a_stray(edit, publisher, now)))
                    continue
                cells, student = _checked(edit.given), _find(edit.student, publisher)
                stored, before = self.folder.require_stored(student), now.sound_rows(student)[0]
                item = _item(publisher, stored, edit.item)
                subject = _subject(publisher, stored, before, item)
                if edit.seen is not None:
                    current = stamp(subject.version, now.cells(student, item))
                    if columns := changed_since(edit.seen, current, cells):
                        words = _what_changed(publisher, now, student, item, columns)
                        raise Conflict(words, current)
                # Only a mark or a settlement confirms an earlier one. A comment does not.
                stands = any(r.mark is not None or r.settled for r in before.on(student, item))
                confirms = any(cells.get(c, "") != "" for c in ("mark", "rubric_lines", "settled"))
                version = {} if stands and not confirms else {"version": str(subject.version)}
                if "mark" in cells and len(before.on(student, item)) > 1:
                    # Lines in another row would contradict the mark, so they come into its row.
                    lines = now.cells(student, item)["rubric_lines"]
                    cells = {"rubric_lines": "" if "\n" in lines else lines, **cells}
                changes.append((student, item, cells | version))
            return self._record(publisher, changes, by)

    def change_line(self, item: str, line: Line, *, seen: str | None, by: str) -> None:
        """Change a line of a rubric for everybody, or add one that has no letter yet.

        ``seen`` is the line's ``stamp`` as the person saw it. ``publish`` writes the reports again.
        """
        with self.folder.deciding():
            publisher = self.publisher()
            rubric = publisher.decisions.snapshot().rubrics.get(item, ())
            line = _checked_line(line, publisher.manifest.maxima.get(item) if item else None)
            if not line.letter:
                line = replace(line, letter=free_letter(rubric))
            elif (old := next((o for o in rubric if o.letter == line.letter), None)) is None:
                raise GraderError(f"The rubric of {item} has no line {line.letter!r}.")
            elif seen != old.stamp:
                fate = "has been removed" if old.removed else f"now reads: {old}"
                raise Conflict(f"Somebody has changed this rubric line. It {fate}.", old.stamp)
            else:
                line = replace(line, origin=old.origin)
            if line not in rubric:
                publisher.decisions.record_rubric(item, with_line(rubric, line), by=by)

    def undo(self, number: int, *, by: str) -> list[Result]:
        """Take an action back, as a new one, unless something has replaced it since."""
        with self.folder.deciding():
            publisher = self.publisher()
            now, taken = publisher.decisions.snapshot(), publisher.decisions.history()
            action = next((a for a in history.actions(taken) if a.first.action == number), None)
            if action is None or not action.can_be_undone:
                raise GraderError("That change cannot be undone, or has been undone already.")
            if action.first.student:
                inverses = [_inverse(publisher, now, change) for change in action.changes]
                return self._record(publisher, inverses, by, number)
            rubric = now.rubrics[action.first.item]
            for old, new in history.changed_lines(action.first):
                if new not in rubric:
                    raise Conflict(
                        "That rubric line has changed again since, so it stays as it is."
                    )
                rubric = with_line(rubric, old or replace(new, removed=True))
            publisher.decisions.record_rubric(action.first.item, rubric, by=by, undoes=number)
            return []

    def _record(
        self,
        publisher: Publisher,
        changes: Sequence[tuple[str, str, Cells]],
        by: str,
        undoes: int = 0,
    ) -> list[Result]:
        strays = {result.student: result for result in as_results(publisher.manifest.strays)}
        stored = {s: self.folder.require_stored(s) for s, _, _ in changes if s not in strays}

        def check(student: str, item: str, after: Decisions) -> None:
            if student in stored:
                _check(_subject(publisher, stored[student], after, item), after.on(student, item))

        decided = publisher.decisions.record(changes, check, by=by, undoes=undoes)
        return [
            self._report(publisher, stored[s], own)
            if s in stored
            else own.apply(strays[s], work="")
            for s, own in decided.items()
        ]

    def publish(self) -> None:
        """Slow: write decisions.csv, marks.csv and index.html. Decisions can go on meanwhile."""
        with self.folder.writing_pages():
            if (manifest := self.folder.manifest()).finished:
                Publisher(self.folder, manifest).finish()

    def mark_named_work(self, student: str) -> Result:
        """Slow: run what a person named. Where that cannot be done, the next run does it."""
        folder = self.folder
        with folder.writing_pages():
            publisher, stored = self.publisher(), folder.require_stored(student)
            manifest, decisions = publisher.manifest, publisher.decisions.read(student)
            names, file = decisions.names(student), decisions.file(student)
            # The scheme may have been edited since the last run, so the next one marks it again.
            basis = replace(stored.basis, setup={}, names=names, file=file)
            with suppress(GraderError):
                if manifest.finished and stored.automatic.handed_in:
                    plan, protection = read_cases(folder).plan, stored.automatic.protection
                    done = mark_again(folder, manifest, plan, student, basis, protection=protection)
                    with folder.deciding():
                        stored = folder.store(basis, done)
            with folder.deciding():
                return self._report(publisher, stored, publisher.decisions.read(student))

    def publisher(self) -> Publisher:
        """The very same one for as long as run.json stays as it is."""
        publisher, manifest = self._cached, self.folder.manifest()
        if publisher.manifest is not manifest:
            publisher = self._cached = Publisher(self.folder, manifest)
        return publisher

    def _report(self, publisher: Publisher, stored: StoredResult, decisions: Decisions) -> Result:
        final = publisher.final(stored, decisions)
        if publisher.manifest.finished:
            publisher.write(final)
        return final


def _checked(given: Mapping[str, object]) -> dict[str, str | float]:
    """The values as cells. The sheet's own rules check the rest."""
    if not given:
        raise GraderError(
            "There is nothing to decide: give an argument such as mark=, comment= or settled=."
        )
    cells: dict[str, str | float] = {}
    for column, value in given.items():
        if value is None or value == "":
            cells[column] = ""
        elif column == "settled":
            if not isinstance(value, bool):
                raise GraderError(f"settled={value!r} must be True or False.")
            cells[column] = "yes" if value else ""
        elif column == "mark":
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise GraderError(f"mark={value!r} must be a number, or None to clear the mark.")
            cells[column] = plain(float(value))
        elif isinstance(value, str):
            cells[column] = trimmed(value)
        else:
            raise GraderError(f"{column}={value!r} must be text, or None to clear it.")
    # A reason that outlived its mark would seem to justify the next one.
    return {"reason": "", **cells} if cells.get("mark") == "" else cells


def _find(student: str, publisher: Publisher) -> str:
    students, text = publisher.manifest.students, str(student)
    like = [known for known in publisher.register.ids.fitting(text) if known in students]
    if len(like) == 1:
        return like[0]
    hint = f" (it could be {' or '.join(like)})" if like else closest(text, students)
    raise GraderError(f"There is no student {text!r}{hint}. Give the id as in marks.csv.")


def _of_a_stray(edit: Edit, publisher: Publisher, now: Snapshot) -> Cells:
    if edit.item or edit.given.keys() != {"settled"}:
        raise GraderError(
            f"{edit.student} is a file that belongs to no student, so it can only be settled."
        )
    [result] = as_results({edit.student: publisher.manifest.strays[edit.student]})
    subject = now.sound_rows(edit.student)[0].subject(result, None, "")
    return _checked(edit.given) | {"version": str(subject.version)}


def _item(publisher: Publisher, stored: StoredResult, text: str) -> str:
    """The item's full name."""
    name, items = text, {item.name for item in stored.automatic.items}
    with suppress(GraderError):
        name = publisher.register.item(str(text))
    if name and name not in items:
        hint = closest(str(text), items)
        raise GraderError(f"There is no item {text!r}{hint}. Give its name as in the report.")
    return name


def _subject(publisher: Publisher, stored: StoredResult, made: Decisions, item: str) -> Subject:
    result = publisher.undecided(stored, made)
    return made.subject(result, result.item(item) if item else None, stored.basis.work)


def _check(subject: Subject, rows: Sequence[DecisionRow]) -> None:
    """Refuse now what the sheet would only flag."""
    for row in rows:
        is_override = row.mark is not None and subject.automatic not in (None, row.mark)
        if is_override and not row.explanation and not subject.outdates(row):
            raise GraderError(
                f"The mark {row.mark} overrides an automatic {subject.automatic}. "
                "Give a reason, which the student will read."
            )


def _checked_line(line: Line, maximum: float | None) -> Line:
    if maximum is None:
        raise GraderError("A rubric belongs to one item of the scheme.")
    if not line.words.strip():
        raise GraderError("A rubric line needs a description, which the student will read.")
    if not line.removed and not abs(line.marks) <= maximum:
        raise GraderError(f"A line of this rubric can give or take at most {maximum} marks.")
    return replace(line, words=one_line(line.words), marks=plain(line.marks))


def _inverse(publisher: Publisher, now: Snapshot, change: Change) -> tuple[str, str, Cells]:
    student, item = publisher.register.ids.present(change.student), change.item
    manifest = publisher.manifest
    if (
        not (student in manifest.students or student in manifest.strays)
        or item not in manifest.maxima
    ):
        raise GraderError("That change is about a student or an item that is no longer here.")
    held = now.cells(student, item)
    if columns := [c for c in change.replaces if not is_same(held[c], change.cells[c])]:
        words = _what_changed(publisher, now, student, item, columns)
        raise Conflict(f"{words} So the earlier change was not undone.")
    cells = {column: "\n".join(filter(None, old)) for column, old in change.replaces.items()}
    return student, item, cells | ({"version": change.old_version} if change.old_version else {})


def _what_changed(
    publisher: Publisher, now: Snapshot, student: str, item: str, columns: Sequence[str]
) -> str:
    what = f"{item} of {student}" if item else f"the submission of {student}"
    if "version" in columns:
        return f"The work, its automatic mark or its reasons for review have changed for {what}."
    held = {column: text for column, text in now.cells(student, item).items() if column in columns}
    own = (c for c in reversed(publisher.decisions.history()) if c.student == student)
    last = next((c for c in own if c.item == item and c.cells.keys() & held.keys()), None)
    source = "in decisions.csv"
    if last and all(is_same(last.cells.get(column, text), text) for column, text in held.items()):
        source = f"by {history.who_and_when(last)}"
    words = history.cells_in_words(held, now.rubrics.get(item, ()))
    return f"Meanwhile, {what} was changed ({source}). It now has {words.rstrip('.')}."
