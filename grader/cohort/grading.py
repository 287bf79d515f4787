"""Marks a cohort into a results folder, running only the students for whom something changed."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..engine.marking import blank_result
from ..errors import GraderError
from ..execution.absent_packages import absent_packages_notice
from ..execution.jobs import Done, Job
from ..execution.machines import Machines, ThisMachine
from ..execution.options import Options, new_seed
from ..files import write_whole
from ..model.result import Result
from ..platforms.downloads import open_download
from ..platforms.hand_ins import HandIn
from ..repair.hints import awaits_search
from ..scheme.folder import AssignmentFolder
from .basis import Basis, job_for, setup_of
from .folder import ResultsFolder, StoredResult
from .hinting import add_hints
from .manifest import Manifest, new_manifest
from .publishing import Publisher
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
    hints: bool = True
    hint_progress: Progress | None = None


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
        old = stack.enter_context(folder.running(create=True))
        if old and old.assignment != assignment.name:
            raise GraderError(f"{out} holds the results of {old.assignment}: choose another --out.")
        defaults = Options(seed=old.own_seed if old else new_seed())
        options = (old.options if old else defaults).updated(defaults, **given)
        options.require_files()
        options.late_policy()
        machines = _machines(assignment, options, run, hidden=[submissions, out])
        stack.callback(machines.close)
        gradebook = Path(options.gradebook) if options.gradebook else None
        download = stack.enter_context(
            open_download(submissions, options.limits, gradebook=gradebook, ignore=[out])
        )
        if not any(hand_in.handed_in for hand_in in download.hand_ins):
            raise GraderError(
                f"{submissions} holds no work: give one subfolder, file or archive per student."
            )
        for hand_in in download.hand_ins[:_SAMPLE] if not old else ():
            machines.expect(job_for(hand_in, {}, {}, None, None)[0].files)

        apart = [submissions, out, *filter(None, [gradebook])]
        cases, are_new = current_cases(
            folder, assignment, options.seed, apart=apart, fresh=run.fresh
        )
        manifest = new_manifest(old, assignment, submissions, options, cases.plan, download)
        manifest = replace(manifest, own_seed=defaults.seed)
        # Whatever can be refused is refused here, before the folder changes.
        setup = setup_of(cases.digest, options, machines.survey())
        grading = _Grading(folder, manifest, setup)

        folder.begin_changes(manifest)
        waiting = grading.sort_out(download.hand_ins, cases.plan, run.fresh)
        if are_new:
            write_whole(folder.cases, cases.to_text())
        if waiting:
            jobs = grading.jobs(waiting)
            if notice := absent_packages_notice(jobs, cases.plan, options, machines.lacks):
                logging.getLogger("femgrade").warning(notice)
            progress = run.progress or (lambda done, count: None)
            progress(0, len(waiting))
            for number, done in enumerate(machines.run(cases.plan, grading.jobs(waiting)), 1):
                grading.collect(done)
                progress(number, len(waiting))
        cohort = grading.publisher.finish()
        if run.hints and (
            wrong := [h for h in download.hand_ins if h.student in grading.unsearched]
        ):
            progress = run.hint_progress or (lambda done, count: None)
            add_hints(wrong, cases.plan, machines, folder, grading.publisher, progress)
            cohort = grading.publisher.finish()
        return replace(cohort, marked=len(waiting))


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


class _Grading:
    def __init__(self, folder: ResultsFolder, manifest: Manifest, setup: dict[str, str]) -> None:
        self._folder, self._setup = folder, setup
        self.publisher = Publisher(folder, manifest)
        self._decisions = self.publisher.decisions.read()
        self.publisher.check_times(self._decisions)
        self._running: dict[str, Basis] = {}
        self.unsearched: set[str] = set()
        """The students whose results lack their hints."""

    def sort_out(self, hand_ins: list[HandIn], plan: Plan, fresh: bool) -> list[HandIn]:
        """Take down every report that is out of date, and return who must be marked."""
        folder, publisher = self._folder, self.publisher
        for student in publisher.manifest.known.keys() - publisher.manifest.students.keys():
            folder.withdraw(student)
        waiting = []
        for hand_in in hand_ins:
            stored = None if fresh else folder.stored(hand_in.student)
            if stored is None or stored.basis != self._job(hand_in)[1]:
                folder.withdraw(hand_in.student)
                waiting.append(hand_in)
            elif not publisher.is_written(final := self._count_in(stored)):
                publisher.write(final)
        for job in self.jobs([hand_in for hand_in in waiting if not hand_in.handed_in]):
            blank = blank_result(plan, job.student, plan.items, "Nothing was handed in.")
            self.collect(Done(replace(blank, handed_in=False)))
        return [hand_in for hand_in in waiting if hand_in.handed_in]

    def jobs(self, hand_ins: list[HandIn]) -> Iterator[Job]:
        """Files are read only as their turn comes, so that memory does not grow with the cohort."""
        for hand_in in hand_ins:
            job, self._running[hand_in.student] = self._job(hand_in)
            yield job

    def collect(self, done: Done) -> None:
        stored = self._folder.store(self._running.pop(done.result.student), done)
        self.publisher.write(self._count_in(stored))

    def _count_in(self, stored: StoredResult) -> Result:
        if any(map(awaits_search, stored.automatic.items)):
            self.unsearched.add(stored.automatic.student)
        return self.publisher.count_in(stored, self._decisions)

    def _job(self, hand_in: HandIn) -> tuple[Job, Basis]:
        student, decisions = hand_in.student, self._decisions
        last = self.publisher.earlier.get(student)
        names, file = decisions.names(student), decisions.file(student)
        return job_for(hand_in, self._setup, names, file, last.basis if last else None)
