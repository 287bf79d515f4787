"""Marks a cohort into a results folder, running only what has changed."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..engine.marking import blank_result
from ..errors import GraderError
from ..execution.jobs import Done, Job
from ..execution.machines import Machines, ThisMachine
from ..execution.options import Options
from ..files import write_whole
from ..intake.refusal import Refused
from ..model.result import Result
from ..platforms.downloads import HandIn, open_download
from ..reports.source import source_page
from ..scheme.folder import AssignmentFolder
from .folder import ResultsFolder
from .manifest import new_manifest
from .publishing import Publisher
from .records import Basis, StoredResult, digest_of
from .stored_cases import current_cases
from .summary import Cohort

Progress = Callable[[int, int], None]
_SAMPLE = 8


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """How to run. Unlike ``Options``, none of it changes a mark or is remembered."""

    jobs: int | None = None
    require_sandbox: bool = False
    fresh: bool = False
    scheduler: str | None = None
    progress: Progress | None = None


def grade_cohort(
    assignment: AssignmentFolder,
    submissions: Path,
    out: Path,
    given: dict[str, Any],
    run: RunSettings,
) -> Cohort:
    if not submissions.exists():
        raise GraderError(f"{submissions} does not exist: give the submissions' folder or zip.")
    if out.resolve() == submissions.resolve():
        raise GraderError("The results cannot go among the submissions: choose another --out.")
    folder = ResultsFolder(out)
    with ExitStack() as stack:
        old = stack.enter_context(folder.locked(create=True))
        if old and old["assignment"] != assignment.name:
            raise GraderError(
                f"{out} holds the results of {old['assignment']}: choose another --out."
            )
        options = Options.from_json(old.get("options", {})).updated(**given)
        options.require_files()
        options.late_policy()
        machines = _machines(assignment, options, run, hidden=[submissions, out])
        stack.callback(machines.close)
        gradebook = Path(options.gradebook) if options.gradebook else None
        download = stack.enter_context(
            open_download(submissions, options.limits, gradebook=gradebook, ignore=[out])
        )
        if not any(entry.handed_in for entry in download.entries):
            raise GraderError(
                f"{submissions} holds no work: it needs one subfolder, file or archive a student."
            )
        for entry in download.entries[:_SAMPLE] if not old else ():
            machines.expect(job_for(entry, {}, None)[0].files)

        cases, are_new = current_cases(folder, assignment, options.seed)
        manifest = new_manifest(old, assignment, submissions, options, cases.plan, download)
        manifest["setup"]["the Python environment"] = machines.environment
        publisher = Publisher(folder, manifest, cases.plan)
        grading = _Grading(folder, manifest, cases.plan, publisher, run)
        machines.require_ready()

        folder.begin_changes(manifest)
        waiting = grading.sort_out(download.entries)
        if are_new:
            write_whole(folder.cases, cases.to_text())
        if waiting:
            grading.collect(machines.run(cases.plan, grading.jobs(waiting)), len(waiting))
        return replace(publisher.finish(), marked=len(waiting))


def _machines(
    assignment: AssignmentFolder, options: Options, run: RunSettings, *, hidden: list[Path]
) -> Machines:
    required = run.require_sandbox
    if run.scheduler is None:
        return ThisMachine(
            assignment, options, hidden=hidden, require_sandbox=required, jobs=run.jobs
        )
    from ..execution.cluster import Cluster

    return Cluster(run.scheduler, assignment, options, require_sandbox=required)


def job_for(entry: HandIn, names: dict[str, str], file: str | None) -> tuple[Job, str]:
    """An entry's job, and the digest of its work."""
    try:
        files = entry.read()
    except Refused as refusal:
        return Job(student=entry.student, refusal=refusal.reason), digest_of({str(refusal): b""})
    return Job(student=entry.student, files=files, names=names, file=file), digest_of(files)


class _Grading:
    def __init__(
        self,
        folder: ResultsFolder,
        manifest: dict[str, Any],
        plan: Plan,
        publisher: Publisher,
        run: RunSettings,
    ) -> None:
        self._folder, self._manifest, self._plan = folder, manifest, plan
        self._publisher, self._run = publisher, run
        self._running: dict[str, tuple[Basis, StoredResult | None]] = {}

    def sort_out(self, entries: list[HandIn]) -> list[HandIn]:
        """Take down every report that is out of date, and return who must be marked."""
        folder, publisher = self._folder, self._publisher
        present = {entry.student for entry in entries}
        for student in {*self._manifest["known"]} - present:
            folder.withdraw(student)
        waiting: list[HandIn] = []
        outdated: list[HandIn] = []
        for entry in entries:
            student, record = entry.student, folder.record(entry.student)
            if record is None or self._run.fresh or record.basis != self._job(entry)[1]:
                (waiting if entry.handed_in else outdated).append(entry)
            elif publisher.is_current(student, record):
                publisher.keep(student, record)
                continue
            else:
                outdated.append(entry)
            if student in self._manifest["last"]["students"] or record is not None:
                folder.withdraw(student)
        for entry in outdated:
            record = folder.record(entry.student) if entry.handed_in else self._absent(entry)
            assert record is not None
            publisher.publish(entry.student, record)
        return waiting

    def jobs(self, entries: list[HandIn]) -> Iterator[Job]:
        """Files are read only as their turn comes, so that memory does not grow with the cohort."""
        for entry in entries:
            job, basis = self._job(entry)
            old = None if self._run.fresh else self._folder.record(entry.student)
            if old is not None and basis.changes_from(old.basis):
                old = None
            self._running[entry.student] = basis, old
            yield job if old is None else replace(job, only=self._to_redo(basis, old))

    def collect(self, finished: Iterator[Done], count: int) -> None:
        report = self._run.progress or (lambda done, count: None)
        report(0, count)
        for number, done in enumerate(finished, 1):
            student, result = done.result.student, done.result
            basis, old = self._running.pop(student)
            if old is not None:
                items = {item.name: item for item in (*old.automatic.items, *result.items)}
                result = replace(result, items=[items[name] for name in basis.items])
                result = _with_earlier_notes(result, old.automatic)
            self._folder.write_documents(student, done.copies)
            if done.sources or result.other_files:
                page = source_page(student, done.sources, result.other_files)
                write_whole(self._folder.file("sources", student), page)
            self._publisher.publish(student, StoredResult(basis=basis, automatic=result))
            report(number, count)

    def _to_redo(self, basis: Basis, old: StoredResult) -> frozenset[str]:
        changed = basis.changed_items(old.basis)
        functions = {
            planned.name: planned.function for planned in self._plan.items if planned.cases
        }
        if any(functions.get(name) for name in changed) or old.basis.items.keys() - basis.items:
            # Follow-through ties together the functions that went wrong.
            tied = (i for i in old.automatic.items if i.follows or i.status in ("failed", "error"))
            changed |= {item.name for item in tied if functions.get(item.name)}
        return frozenset(changed)

    def _job(self, entry: HandIn) -> tuple[Job, Basis]:
        decisions = self._publisher.decisions
        names, file = decisions.names(entry.student), decisions.file(entry.student)
        job, work = job_for(entry, names, file)
        common = {name: self._manifest[name] for name in ("setup", "items")}
        return job, Basis(work=work if entry.handed_in else "", names=names, file=file, **common)

    def _absent(self, entry: HandIn) -> StoredResult:
        blank = blank_result(self._plan, entry.student, self._plan.items, "Nothing was handed in.")
        return StoredResult(basis=self._job(entry)[1], automatic=replace(blank, handed_in=False))


def _with_earlier_notes(result: Result, earlier: Result) -> Result:
    notes = list(dict.fromkeys([*earlier.notes, *result.notes]))
    return replace(
        result, notes=notes, review=list(dict.fromkeys([*earlier.review, *result.review]))
    )
