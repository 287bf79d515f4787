"""The marking of one student's files: the unit of work for a thread or a cluster."""

from dataclasses import dataclass, field, replace

from ..engine.marking import Engine, grader_failed
from ..engine.rivals import with_rivals_tried
from ..errors import GraderError
from ..intake.find import read_submission
from ..intake.submission import Source, Submission
from ..model.messages import Message
from ..model.result import Result
from ..repair.hints import with_final_marks, with_hints
from .documents import other_files


@dataclass(frozen=True, kw_only=True)
class Job:
    student: str
    files: dict[str, bytes] = field(default_factory=dict)
    refusal: Message | None = None
    """Why the files could not be read."""
    names: dict[str, str] = field(default_factory=dict)
    file: str | None = None
    marked: Result | None = None
    """The result of marking these files, if the job is to add the hints to it."""


@dataclass(frozen=True)
class Done:
    result: Result
    sources: tuple[Source, ...] = ()
    copies: dict[str, bytes] = field(default_factory=dict)
    """Of the documents, by the names in ``result.other_files``, and of whole notebooks."""


def do_job(engine: Engine, job: Job, *, hints: bool = False) -> Done:
    if job.marked is not None:
        submission = read_submission(job.files, engine.wanted, engine.sandbox.limits, job.file)
        return Done(with_hints(job.marked, submission, engine))
    try:
        if job.refusal is not None:
            submission = Submission(review=(job.refusal,), readable=False)
        else:
            submission = read_submission(job.files, engine.wanted, engine.sandbox.limits, job.file)
        submission = with_rivals_tried(submission, job.files, engine)
        result = engine.mark(submission, job.student, names=job.names)
        result = (with_hints if hints else with_final_marks)(result, submission, engine)
    except GraderError:
        raise
    except Exception as error:
        # No submission can stop a cohort, and no fault of ours becomes a zero.
        blank = engine.mark(Submission(readable=False), job.student)
        return Done(replace(blank, review=[grader_failed(error)]))
    sources = submission.sources
    in_notebook = any(cell.number for source in sources for cell in source.cells[:1])
    may_answer = in_notebook and not all(item.is_automatic for item in result.items)
    lists_files = not submission.readable or bool(submission.data) or may_answer
    if not lists_files and not in_notebook:
        return Done(result, sources)
    names, copies = other_files(job.files, {s.path for s in sources}, engine.sandbox.limits)
    return Done(replace(result, other_files=names if lists_files else {}), sources, copies)
