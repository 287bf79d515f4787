"""The marking of one student's files: the unit of work for a thread or a cluster."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from itertools import islice

from ..errors import GraderError
from ..intake.find import read_submission
from ..intake.submission import Source, Submission
from ..marks.marker import Marker
from ..marks.result import Result
from ..sandbox.interpreter import libraries_in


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


def libraries_of(files: Mapping[str, bytes]) -> list[str]:
    """A first guess at what some work imports, for the server to load while cases are drawn."""
    code = (data for name, data in files.items() if name.endswith((".py", ".ipynb")))
    return libraries_in(data[:200_000].decode("latin-1") for data in code)


def in_threads(marker: Marker, jobs: Iterable[Job], count: int) -> Iterator[Done]:
    """Threads suffice: the time goes in the workers' processes."""
    pool = ThreadPoolExecutor(count)
    try:
        yield from _a_few_at_a_time(lambda job: pool.submit(do_job, marker, job), jobs, 2 * count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _a_few_at_a_time(
    submit: Callable[[Job], Future[Done]], jobs: Iterable[Job], most: int
) -> Iterator[Done]:
    waiting = iter(jobs)
    running = {submit(job) for job in islice(waiting, most)}
    while running:
        finished, running = wait(running, return_when=FIRST_COMPLETED)
        running |= {submit(job) for job in islice(waiting, len(finished))}
        for future in finished:
            yield future.result()
