"""Marks one student again on the stored cases: for an appeal, or once a person names their work."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ..cases.plan import Plan
from ..errors import GraderError
from ..execution.jobs import Done, do_job
from ..execution.machines import ThisMachine
from ..model.result import Result
from ..platforms.downloads import open_download
from ..scheme.folder import AssignmentFolder
from .basis import Basis, job_for
from .folder import ResultsFolder
from .manifest import Manifest
from .publishing import Publisher
from .stored_cases import read_cases


def replay_student(
    path: Path, student: str, *, submissions: Path | None, assignment: str | Path | None
) -> tuple[Result, Result]:
    """The stored result, and the new one."""
    folder = ResultsFolder(path)
    with folder.running():
        publisher = Publisher(folder, manifest := folder.finished_manifest())
        student = _find(student, publisher)
        stored, decisions = folder.require_stored(student), publisher.decisions.read(student)
        plan = read_cases(folder).plan
    if not stored.automatic.handed_in:
        raise GraderError(f"{student} handed in nothing, so there is nothing to replay.")
    hints = any(item.suspects is not None for item in stored.automatic.items)
    again = mark_again(
        folder, manifest, plan, student, stored.basis, submissions, assignment, hints=hints
    )
    replayed = replace(stored, automatic=again.result)
    return publisher.final(stored, decisions), publisher.final(replayed, decisions)


def mark_again(
    folder: ResultsFolder,
    manifest: Manifest,
    plan: Plan,
    student: str,
    basis: Basis,
    submissions: Path | None = None,
    assignment: str | Path | None = None,
    *,
    protection: str = "",
    hints: bool = False,
) -> Done:
    """Mark the work that ``basis`` names, and only under this ``protection`` if one is given.

    Give the paths only if they have moved.
    """
    options, place = manifest.options, Path(manifest.assignment_at)
    if assignment is None and len(place.parts) > 1 and not place.exists():
        raise GraderError(f"The assignment is no longer at {place}: give --assignment.")
    scheme = AssignmentFolder(assignment or place)
    source = submissions or Path(manifest.submissions)
    if not source.exists():
        raise GraderError(f"The submissions are no longer at {source}: give --submissions.")
    book = Path(options.gradebook) if options.gradebook else None
    book = book if book and book.exists() else None
    last = manifest.last[student].basis
    with open_download(source, options.limits, gradebook=book, ignore=[folder.path]) as download:
        own = (hand_in for hand_in in download.hand_ins if hand_in.student == student)
        found = [job_for(hand_in, basis.setup, basis.names, basis.file, last) for hand_in in own]
    if not found or found[0][1].work != basis.work:
        raise GraderError(
            f"{source} no longer holds the work of {student} that was marked: "
            "give the original download with --submissions."
        )
    with closing(ThisMachine(scheme, options, hidden=[source, folder.path])) as machine:
        engine = machine.engine(plan)
        if protection not in ("", engine.sandbox.protection):
            raise GraderError("Student code cannot be confined here as it was when it was marked.")
        return do_job(engine, found[0][0], hints=hints)


def _find(student: str, publisher: Publisher) -> str:
    """Any id that decisions.csv takes, or else a part of one."""
    students = publisher.manifest.students
    like = [known for known in publisher.register.ids.fitting(student) if known in students]
    like = like or [known for known in students if student.casefold() in known.casefold()]
    if len(like) == 1:
        return like[0]
    hint = f"it could be {', '.join(like[:5])}" if like else "take the id from marks.csv"
    raise GraderError(f"There is no student {student!r} in these results: {hint}.")
