"""From automatic results to the files that people read."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..cases.plan import Plan
from ..decisions.sheet import Decisions, read_decisions
from ..execution.options import Options
from ..files import write_whole
from ..lateness.evidence import HandingIn
from ..model.result import Result
from ..reports.cohort import cohort_page
from ..reports.sheet import marks_csv
from ..reports.student import student_page
from .folder import ResultsFolder
from .records import Basis, StoredResult, without_pictures
from .summary import Cohort, move_of, standing


class Publisher:
    """Applies lateness and people's decisions, and writes only the reports that change.

    It needs no submission, so that an export can take up marks entered since the last run.
    """

    def __init__(self, folder: ResultsFolder, manifest: dict[str, Any], plan: Plan) -> None:
        self._folder, self._manifest, self._plan = folder, manifest, plan
        self._options = Options.from_json(manifest["options"])
        self._policy = self._options.late_policy()
        self._students: Mapping[str, Any] = manifest["students"]
        self._last: dict[str, Any] = manifest.get("last", {"students": {}})
        self._renamed: dict[str, str] = manifest["renamed"]
        self._earlier = _under_present_ids(self._last["students"], self._renamed)
        self._before_decisions: dict[str, Result] = {}
        self._final: dict[str, Result] = {}
        self._bases: dict[str, Basis] = {}
        self.decisions = self._read_decisions()
        # A time that cannot be read stops the run now, before anything has changed.
        blank = Result(assignment=plan.assignment, student="", items=[])
        for student in self._students if self._policy else ():
            self._with_facts(replace(blank, student=student), "")

    def is_current(self, student: str, record: StoredResult) -> bool:
        return record.published == self._key(student) and self._folder.is_published(student)

    def final(self, record: StoredResult) -> Result:
        work = record.basis.work
        return self.decisions.apply(self._with_facts(record.automatic, work), work=work)

    def publish(self, student: str, record: StoredResult) -> None:
        """Keep the record and write the student's report."""
        final = self.keep(student, record)
        self._folder.write_record(student, replace(record, published=self._key(student)))
        write_whole(self._folder.file("results", student), json.dumps(final.to_json()))
        write_whole(self._folder.file("feedback", student), student_page(final))

    def keep(self, student: str, record: StoredResult) -> Result:
        """Count a student in, whose report stands as it is."""
        automatic = self._with_facts(record.automatic, record.basis.work)
        final = self.decisions.apply(automatic, work=record.basis.work)
        self._before_decisions[student] = light = without_pictures(automatic)
        self._final[student] = light if final is automatic else without_pictures(final)
        self._bases[student] = record.basis
        return final

    def finish(self) -> Cohort:
        """Write what speaks for the whole cohort, and only then call the run finished."""
        results = [self._final[student] for student in self._students]
        # Read again, so that what a person typed during the run is not overwritten.
        typed = self._read_decisions()
        work = {student: basis.work for student, basis in self._bases.items()}
        sheet = typed.updated([self._before_decisions[student] for student in self._students], work)
        if sheet is not None:
            write_whole(self._folder.decisions, sheet)
        unplaced, about = self._manifest["unplaced"], self._about(results)
        stranded = typed.stranded(self._students)
        page = cohort_page(results, unplaced=unplaced, about=about, stranded=stranded)
        write_whole(self._folder.path / "index.html", page)
        write_whole(self._folder.path / "marks.csv", marks_csv(results))

        now = {r.student: standing(r, self._bases[r.student]) for r in results}
        for student, entry in now.items():
            entry["work_at"] = self._handing_in(student, work[student]).work_at_now
        earlier, common = self._earlier, {k: self._manifest[k] for k in ("setup", "items")}
        moves = []
        for student in (student for student in now if student in earlier):
            old = Basis(**earlier[student]["basis"], **{k: self._last[k] for k in common})
            moves.append(
                move_of(student, earlier[student], now[student], old, self._bases[student])
            )
        last = {**common, "students": {**earlier, **now}}
        self._folder.write_manifest({**self._manifest, "last": last, "finished": True})
        return Cohort(
            folder=self._folder.path,
            results=results,
            moved=[move for move in moves if move],
            unplaced=unplaced,
            gone=sorted(earlier.keys() - now.keys()),
            stranded=stranded,
            renamed={
                old: new for old, new in self._renamed.items() if old in self._last["students"]
            },
            protection=about["Protection"],
            about=about,
        )

    def _read_decisions(self) -> Decisions:
        earlier = self._last["students"] | self._earlier
        return read_decisions(
            self._folder.decisions,
            students=self._manifest["known"],
            renamed=self._renamed,
            items={planned.name: planned.marks for planned in self._plan.items},
            seen={student: entry["basis"]["work"] for student, entry in earlier.items()},
        )

    def _handing_in(self, student: str, work: str) -> HandingIn:
        return HandingIn(
            platform=self._manifest["platform"],
            facts=self._students[student],
            entered=self.decisions.submitted_at(student),
            extension=self.decisions.extension(student),
            work=work,
            work_at=self._earlier[student]["work_at"] if student in self._earlier else {},
        )

    def _with_facts(self, automatic: Result, work: str) -> Result:
        return self._handing_in(automatic.student, work).applied(automatic, self._policy)

    def _key(self, student: str) -> str:
        options = self._options
        lateness = (options.deadline, options.late, options.timezone)
        text = ascii((self._students[student], lateness, self.decisions.key(student)))
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def _about(self, results: list[Result]) -> dict[str, str]:
        options = self._options.to_json()
        about = {
            "Seed": str(options["seed"]),
            "Protection": "; ".join(sorted({r.protection for r in results if r.protection})),
            "Python": options["python"],
            "Limits": ", ".join(f"{name}={value:g}" for name, value in options["limits"].items()),
            "Gradebook": options["gradebook"],
            "Deadline": options["deadline"]
            and f"{options['deadline']} {options['timezone'] or ''}",
            "Late work": options["late"],
        }
        return {k: value.strip() for k, value in about.items() if value or k == "Protection"}


def _under_present_ids(last: Mapping[str, Any], renamed: Mapping[str, str]) -> dict[str, Any]:
    earlier = {student: entry for student, entry in last.items() if student not in renamed}
    return {new: last[old] for old, new in renamed.items() if old in last} | earlier
