"""From automatic results to the files that people read."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..decisions.decided import Decisions
from ..decisions.file import DecisionsFile
from ..decisions.rows import DecisionRow
from ..decisions.to_do import updated_rows
from ..files import require_encodable, write_whole
from ..lateness.evidence import HandingIn
from ..model.messages import Message
from ..model.result import Result
from ..platforms.registry import platform_named
from ..reports.cohort import cohort_page
from ..reports.sheet import marks_csv
from ..reports.student import student_page
from .basis import Basis
from .folder import ResultsFolder, StoredResult
from .manifest import Manifest
from .strays import as_results, unsettled
from .summary import Cohort, Standing

_NOT_YET_MARKED = Message(
    "named-work-unmarked",
    "A person chose what to mark, and it has not been marked yet.",
    "Run `femgrade grade` again.",
)


class _Published(NamedTuple):
    basis: Basis
    rows: list[DecisionRow]
    undecided: Result
    final: Result


class Publisher:
    """Applies lateness and people's decisions, and writes only the reports that change.

    It needs no submission and no scheme.
    """

    def __init__(self, folder: ResultsFolder, manifest: Manifest) -> None:
        require_encodable(manifest.known)
        self._folder, self.manifest = folder, manifest
        self._policy = manifest.options.late_policy()
        self._platform = platform_named(manifest.platform)
        self.earlier = manifest.last_under_present_ids()
        self.register = manifest.register()
        self.decisions = DecisionsFile(folder.decisions, self.register, folder.deciding)
        self._published: dict[str, _Published] = {}

    def check_times(self, decisions: Decisions) -> None:
        """Fail now if a time cannot be read, before anything has changed."""
        for student in self.manifest.students if self._policy else ():
            blank = Result(assignment="", student=student, items=[])
            self._handing_in(student, "", decisions).applied(blank, self._policy)

    def undecided(self, stored: StoredResult, decisions: Decisions) -> Result:
        """With what the download says, and lateness."""
        handing_in = self._handing_in(stored.automatic.student, stored.basis.work, decisions)
        return handing_in.applied(stored.automatic, self._policy)

    def final(self, stored: StoredResult, decisions: Decisions) -> Result:
        return self._decided(self.undecided(stored, decisions), stored.basis, decisions)

    def count_in(self, stored: StoredResult, decisions: Decisions) -> Result:
        """The final result, which is kept in mind for the cohort's pages."""
        undecided, student = self.undecided(stored, decisions), stored.automatic.student
        final = self._decided(undecided, stored.basis, decisions)
        light = map(_without_pictures, (undecided, final))
        self._published[student] = _Published(stored.basis, decisions.on(student), *light)
        return final

    def is_written(self, final: Result) -> bool:
        with suppress(OSError):
            written = self._folder.file("results", final.student).read_bytes()
            has_page = self._folder.file("feedback", final.student).exists()
            return has_page and written == json.dumps(final.to_json()).encode()
        return False

    def write(self, final: Result) -> None:
        # The JSON comes last, since it vouches for the page.
        write_whole(self._folder.file("feedback", final.student), student_page(final))
        write_whole(self._folder.file("results", final.student), json.dumps(final.to_json()))

    def finish(self) -> Cohort:
        """Take up every decision, write what speaks for the whole cohort, and end the run."""
        folder, manifest = self._folder, self.manifest
        with folder.writing_pages():
            while (decisions := self._take_up_decisions()) is None:
                pass
            results = [self._published[student].final for student in manifest.students]
            stranded = decisions.stranded({*manifest.students, *manifest.strays})
            strays, about = unsettled(manifest.strays, decisions), self._about(results)
            page = cohort_page(
                results, unplaced=manifest.unplaced, about=about, stranded=stranded, strays=strays
            )
            write_whole(folder.path / "index.html", page)
            write_whole(folder.path / "marks.csv", marks_csv(results))
            now = {result.student: self._standing(result, decisions) for result in results}
            last = self.earlier | now
            folder.write_manifest(
                replace(manifest, last=last, last_maxima=manifest.maxima, finished=True)
            )
        moves = (now[s].move_from(self.earlier[s], s) for s in now if s in self.earlier)
        return Cohort(
            folder=folder.path,
            results=results,
            moved=[move for move in moves if move],
            unplaced=list(manifest.unplaced),
            strays=strays,
            gone=sorted(self.earlier.keys() - now.keys()),
            stranded=stranded,
            renamed={old: new for old, new in manifest.renamed.items() if old in manifest.last},
            protection=about["Protection"],
            about=about,
        )

    def _take_up_decisions(self) -> Decisions | None:
        """Update the reports and decisions.csv. None if a person saved that file meanwhile."""
        decisions, students = self.decisions.read(), self.manifest.students
        for student in students:
            published = self._published.get(student)
            if published is None or published.rows != decisions.on(student):
                stored = self._folder.require_stored(student)
                if not self.is_written(self.count_in(stored, decisions)):
                    with self._folder.deciding():
                        # The report may already show a later decision than these.
                        self.write(self.final(stored, self.decisions.read(student)))
        undecided = [self._published[student].undecided for student in students]
        work = {student: self._published[student].basis.work for student in students}
        undecided += as_results(self.manifest.strays)
        work |= dict.fromkeys(self.manifest.strays, "")
        is_saved = self.decisions.save(decisions, updated_rows(decisions, undecided, work))
        return decisions if is_saved else None

    def _decided(self, undecided: Result, basis: Basis, decisions: Decisions) -> Result:
        final, student = decisions.apply(undecided, work=basis.work), undecided.student
        if (decisions.names(student), decisions.file(student)) != (basis.names, basis.file):
            return replace(final, review=[*final.review, _NOT_YET_MARKED], settled=False)
        return final

    def _handing_in(self, student: str, work: str, decisions: Decisions) -> HandingIn:
        return HandingIn(
            platform=self._platform,
            receipt=self.manifest.students[student],
            entered=decisions.submitted_at(student),
            extension=decisions.extension(student),
            work=work,
            work_at=self.earlier[student].work_at if student in self.earlier else {},
        )

    def _standing(self, result: Result, decisions: Decisions) -> Standing:
        basis = self._published[result.student].basis
        work_at = self._handing_in(result.student, basis.work, decisions).work_at_now
        return Standing.of(result, basis, work_at)

    def _about(self, results: list[Result]) -> dict[str, str]:
        options = self.manifest.options
        limits = options.to_json()["limits"]
        about = {
            "Seed": str(options.seed),
            "Protection": "; ".join(sorted({r.protection for r in results if r.protection})),
            "Python": options.python,
            "Limits": ", ".join(f"{name}={value:g}" for name, value in limits.items()),
            "Gradebook": options.gradebook,
            "Deadline": options.deadline and f"{options.deadline} {options.timezone or ''}",
            "Late work": options.late,
        }
        return {k: (text or "").strip() for k, text in about.items() if text or k == "Protection"}


def awaits_marking(result: Result) -> bool:
    """Whether decisions.csv names other work than was marked."""
    return any(reason.code == _NOT_YET_MARKED.code for reason in result.review)


def _without_pictures(result: Result) -> Result:
    """Thousands of results fit in memory only so."""
    if not any(item.arrays or item.curves or item.figures for item in result.items):
        return result
    items = [replace(item, arrays=None, curves=None, figures=None) for item in result.items]
    return replace(result, items=items)
