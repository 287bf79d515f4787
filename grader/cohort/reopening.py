"""What is done with a results folder after marking: an export, or an appeal."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..decisions.student_ids import StudentIds
from ..errors import GraderError
from ..execution.jobs import do_job
from ..execution.machines import ThisMachine
from ..execution.options import Options
from ..model.result import Result
from ..platforms.downloads import open_download
from ..platforms.export import Exported, ExportRecord, export_marks
from ..reports.text import format_result
from ..scheme.folder import AssignmentFolder
from .folder import ResultsFolder
from .grading import job_for
from .publishing import Publisher
from .records import StoredResult
from .stored_cases import read_cases


def export_folder(path: Path, *, gradebook: Path | None, **export: Any) -> Exported:
    """Take up what people have entered since the last run, and write the platform's files."""
    folder = ResultsFolder(path)
    with folder.locked() as manifest:
        _require_finished(folder, manifest)
        publisher = Publisher(folder, manifest, read_cases(folder).plan)
        outdated = []
        for student in manifest["students"]:
            record, decisions = _record(folder, student), publisher.decisions
            named = (decisions.names(student), decisions.file(student))
            if named != (record.basis.names, record.basis.file):
                raise GraderError(
                    f"{folder.decisions.name} names other work to mark for {student}: "
                    "run `femgrade grade` again first."
                )
            publisher.keep(student, record)
            outdated += [] if publisher.is_current(student, record) else [student]
        if outdated:
            folder.begin_changes(manifest)
        for student in outdated:
            folder.withdraw(student)
        for student in outdated:
            publisher.publish(student, _record(folder, student))

        def exported(result: Result) -> ExportRecord:
            report = folder.file("feedback", result.student)
            identity = manifest["students"][result.student]["identity"]
            return ExportRecord(
                result,
                identity,
                lambda: report.read_text("utf-8"),
                lambda: format_result(replace(result.for_student(), protection="")),
            )

        cohort = publisher.finish()
        return export_marks(
            [exported(result) for result in cohort.results],
            source_platform=manifest["platform"],
            gradebook=gradebook,
            stranded=cohort.stranded,
            **export,
        )


def replay_student(
    path: Path, student: str, *, submissions: Path | None, assignment: str | Path | None
) -> tuple[Result, Result]:
    """Mark one student again on the stored cases: the stored result, and the new one."""
    folder = ResultsFolder(path)
    with folder.locked() as manifest:
        _require_finished(folder, manifest)
        student = _find(student, manifest)
        plan, record = read_cases(folder).plan, _record(folder, student)
        publisher = Publisher(folder, manifest, plan)
    if not record.automatic.handed_in:
        raise GraderError(f"{student} handed in nothing, so there is nothing to replay.")
    options = Options.from_json(manifest["options"])
    place = Path(manifest["assignment_at"])
    if assignment is None and len(place.parts) > 1 and not place.exists():
        raise GraderError(f"The assignment is no longer at {place}: give --assignment.")
    scheme = AssignmentFolder(assignment or place)
    source = submissions or Path(manifest["submissions"])
    if not source.exists():
        raise GraderError(f"The submissions are no longer at {source}: give --submissions.")
    book = Path(options.gradebook) if options.gradebook else None
    book = book if book and book.exists() else None
    with open_download(source, options.limits, gradebook=book, ignore=[path]) as download:
        entries = (entry for entry in download.entries if entry.student == student)
        found = [job_for(entry, record.basis.names, record.basis.file) for entry in entries]
    if not found or found[0][1] != record.basis.work:
        raise GraderError(
            f"{source} no longer holds the work of {student} that was marked: "
            "give the original download with --submissions."
        )
    with closing(ThisMachine(scheme, options, hidden=[source, path])) as machine:
        again = do_job(machine.engine(plan), found[0][0]).result
    return publisher.final(record), publisher.final(replace(record, automatic=again))


def _require_finished(folder: ResultsFolder, manifest: dict[str, Any]) -> None:
    if not manifest["finished"]:
        raise GraderError(
            f"The last run in {folder.path} did not finish: run `femgrade grade` again."
        )


def _record(folder: ResultsFolder, student: str) -> StoredResult:
    record = folder.record(student)
    if record is None:
        raise GraderError(f"The result of {student} is missing: run `femgrade grade` again.")
    return record


def _find(student: str, manifest: dict[str, Any]) -> str:
    """Any id that decisions.csv takes, or else a part of one."""
    students, ids = manifest["students"], StudentIds(manifest["known"], manifest["renamed"])
    like = [known for known in ids.fitting(student) if known in students]
    like = like or [known for known in students if student.casefold() in known.casefold()]
    if len(like) == 1:
        return like[0]
    hint = f"it could be {', '.join(like[:5])}" if like else "take the id from marks.csv"
    raise GraderError(f"There is no student {student!r} in these results: {hint}.")
