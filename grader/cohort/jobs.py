"""The marking of one student's files: the unit of work for a thread or a cluster."""

from dataclasses import dataclass, field, replace

from ..errors import GraderError
from ..intake.find import read_submission
from ..intake.submission import Source, Submission
from ..marks.marker import Marker
from ..marks.result import Result


@dataclass(frozen=True, kw_only=True)
class Job:
    student: str
    files: dict[str, bytes] = field(default_factory=dict)
    refusal: str | None = None
    """Why the files could not be read."""
    names: dict[str, str] = field(default_factory=dict)
    file: str | None = None
    only: frozenset[str] | None = None


@dataclass(frozen=True)
class Done:
    result: Result
    sources: tuple[Source, ...] = ()


def do_job(marker: Marker, job: Job) -> Done:
    try:
        if job.refusal is not None:
            submission = Submission(review=(job.refusal,), readable=False)
        else:
            submission = read_submission(job.files, marker.wanted, marker.sandbox.limits, job.file)
        result = marker.mark(submission, job.student, names=job.names, only=job.only)
    except GraderError:
        raise
    except Exception as error:
        # No submission can stop a cohort, and no fault of ours becomes a zero.
        blank = marker.mark(Submission(readable=False), job.student, only=job.only)
        return Done(replace(blank, review=[f"The grader itself failed on this work: {error!r}."]))
    return Done(result, (*submission.main, *submission.helpers))
