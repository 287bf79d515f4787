"""Marks one submission, with no results folder."""

import os
from pathlib import Path

from ..intake.files import read_files
from ..intake.refusal import Refused
from ..limits import Limits
from ..marks.marker import Marker
from ..marks.reference_tutor import ReferenceTutor
from ..marks.result import Result
from ..sandbox.sandbox import Sandbox
from ..scheme.folder import AssignmentFolder
from .jobs import Job, do_job, libraries_of


def check_one(
    assignment: AssignmentFolder,
    path: Path,
    seed: int,
    python: str | os.PathLike[str] | None,
    limits: Limits,
    require_sandbox: bool,
) -> Result:
    student = path.resolve().name if path.is_dir() else path.stem.removesuffix(".tar")
    try:
        job = Job(student=student, files=read_files(path, limits))
    except Refused as refusal:
        job = Job(student=student, refusal=str(refusal))
    hidden = [assignment.path, path]
    with Sandbox(limits, python=python, hidden=hidden, required=require_sandbox) as sandbox:
        sandbox.preload(libraries_of(job.files))
        from ..cases.planning import make_plan

        marker = Marker(make_plan(assignment, seed), sandbox, ReferenceTutor(assignment))
        return do_job(marker, job).result
