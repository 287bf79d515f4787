"""Records people's decisions one at a time, beside any other program that uses the folder."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from pathlib import Path

from ..decisions.decided import Decisions
from ..decisions.student_ids import closest
from ..errors import GraderError
from ..model.result import Result, plain
from ..sheets.cells import trimmed
from .folder import ResultsFolder, StoredResult
from .publishing import Publisher, awaits_marking
from .replaying import mark_again
from .stored_cases import read_cases


def decide_and_publish(path: Path, student: str, item: str, given: Mapping[str, object]) -> Result:
    decider = Decider(path)
    result = decider.decide(student, item, given)
    try:
        if awaits_marking(result):
            result = decider.mark_named_work(result.student)
        decider.publish()
    except GraderError as error:
        raise GraderError(
            f"The decision is recorded, but the cohort's pages do not show it yet. {error}"
        ) from error
    return result


class Decider:
    """Keep one for many decisions: it reads only what has changed. Threads may share it.

    While a run is under way, decisions are kept and the run publishes them at its end.
    """

    def __init__(self, path: Path) -> None:
        self._folder = ResultsFolder(path)
        self._cached = Publisher(self._folder, self._folder.manifest())

    def decide(self, student: str, item: str, given: Mapping[str, object]) -> Result:
        """Quick: keep a decision safely, and write that student's report."""
        cells = _checked(given)
        with self._folder.deciding():
            publisher = self._publisher()
            student = _find(student, publisher)
            stored = self._folder.require_stored(student)
            item, version = _what_was_seen(publisher, stored, item, cells)
            decisions = publisher.decisions.record(
                student, item, cells | version, lambda after: _check(publisher, stored, after, item)
            )
            return self._report(publisher, stored, decisions)

    def publish(self) -> None:
        """Slow: write decisions.csv, marks.csv and index.html. Decisions can go on meanwhile."""
        with self._folder.writing_pages():
            if (manifest := self._folder.manifest()).finished:
                Publisher(self._folder, manifest).finish()

    def mark_named_work(self, student: str) -> Result:
        """Slow: run what a person named. Where that cannot be done, the next run does it."""
        folder = self._folder
        with folder.writing_pages():
            publisher, stored = self._publisher(), folder.require_stored(student)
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

    def _publisher(self) -> Publisher:
        publisher, manifest = self._cached, self._folder.manifest()
        if publisher.manifest is not manifest:
            publisher = self._cached = Publisher(self._folder, manifest)
        return publisher

    def _report(self, publisher: Publisher, stored: StoredResult, decisions: Decisions) -> Result:
        final = publisher.final(stored, decisions)
        if publisher.manifest.finished:
            publisher.write(final)
        return final


def _checked(given: Mapping[str, object]) -> dict[str, str | float]:
    """The values as cells. The sheet's own rules check the rest."""
    if not given:
        raise GraderError("There is nothing to decide: give mark=, comment= or settled=, say.")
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


def _what_was_seen(
    publisher: Publisher, stored: StoredResult, item: str, cells: Mapping[str, object]
) -> tuple[str, dict[str, str]]:
    """The item's full name, and the version cell if this decision renews it."""
    student, items = stored.automatic.student, {i.name for i in stored.automatic.items}
    name = item
    with suppress(GraderError):
        name = publisher.register.item(str(item))
    if name and name not in items:
        hint = closest(str(item), items)
        raise GraderError(f"There is no item {item!r}{hint}. Give its name as in the report.")
    before = publisher.decisions.sound_rows(student)
    result = publisher.undecided(stored, before)
    subject = before.subject(result, result.item(name) if name else None, stored.basis.work)
    # Only a mark or a settlement confirms an earlier one. A comment does not.
    stands = any(row.mark is not None or row.settled for row in before.on(student, name))
    confirms = cells.get("mark", "") != "" or cells.get("settled")
    return name, {} if stands and not confirms else {"version": str(subject.version)}


def _check(publisher: Publisher, stored: StoredResult, after: Decisions, item: str) -> None:
    """Refuse now what the sheet would only flag. A time that cannot be read raises too."""
    result = publisher.undecided(stored, after)
    subject = after.subject(result, result.item(item) if item else None, stored.basis.work)
    for row in after.on(result.student, item):
        is_override = row.mark is not None and subject.automatic not in (None, row.mark)
        if is_override and not row.reason and not subject.outdates(row):
            raise GraderError(
                f"The mark {row.mark} overrides an automatic {subject.automatic}. "
                "Give a reason, which the student will read."
            )
