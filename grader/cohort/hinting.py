"""Adds the hints to a results folder whose marks have been written."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..cases.plan import Plan
from ..execution.jobs import Job
from ..execution.machines import Machines
from ..model.result import Result
from ..platforms.hand_ins import HandIn
from .basis import Basis, job_for
from .folder import ResultsFolder, StoredResult
from .publishing import Publisher


def add_hints(
    hand_ins: Sequence[HandIn],
    plan: Plan,
    machines: Machines,
    folder: ResultsFolder,
    publisher: Publisher,
    progress: Callable[[int, int], None],
) -> None:
    """Each student's hints are stored as they come, so a run that is stopped loses none."""
    running: dict[str, Basis] = {}

    def jobs() -> Iterator[Job]:
        for hand_in in hand_ins:
            stored = folder.require_stored(hand_in.student)
            old = stored.basis
            job, basis = job_for(hand_in, old.setup, old.names, old.file, old)
            if basis == old:  # Otherwise the files have changed since they were marked.
                running[job.student] = basis
                yield replace(job, marked=stored.automatic)

    progress(0, len(hand_ins))
    for number, done in enumerate(machines.run(plan, jobs()), 1):
        student = done.result.student
        # People may be deciding meanwhile, and a cluster may have lost the job.
        with folder.deciding():
            stored = folder.require_stored(student)
            if stored.basis == running.pop(student) and _marks(done.result) == _marks(
                stored.automatic
            ):
                folder.keep(stored := StoredResult(stored.basis, done.result))
                publisher.write(publisher.count_in(stored, publisher.decisions.read(student)))
        progress(number, len(hand_ins))


def _marks(result: Result) -> list[float | None]:
    return [item.score for item in result.items]
