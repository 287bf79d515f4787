"""Marks one submission, with no results folder."""

from contextlib import closing
from pathlib import Path

from ..intake.files import read_files
from ..intake.refusal import Refused
from ..model.result import Result
from ..scheme.folder import AssignmentFolder
from .jobs import Job, do_job
from .machines import ThisMachine
from .options import Options


def check_one(
    assignment: AssignmentFolder,
    path: Path,
    options: Options,
    *,
    require_sandbox: bool,
    hints: bool,
) -> Result:
    student = path.resolve().name if path.is_dir() else path.stem.removesuffix(".tar")
    try:
        job = Job(student=student, files=read_files(path, options.limits))
    except Refused as refusal:
        job = Job(student=student, refusal=refusal.reason)
    machine = ThisMachine(assignment, options, hidden=[path], require_sandbox=require_sandbox)
    with closing(machine):
        machine.expect(job.files)
        # Imported only now, so that the workers' server starts meanwhile.
        from ..engine.planning import make_plan

        return do_job(machine.engine(make_plan(assignment, options.seed)), job, hints=hints).result
