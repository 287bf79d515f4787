"""Where jobs run. ``cluster.Cluster`` is the other kind of ``Machines``."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path
from typing import Protocol

from ..cases.plan import Plan
from ..engine.marking import Engine
from ..engine.reference_tutor import ReferenceTutor
from ..sandbox.interpreter import find_python, libraries_in
from ..sandbox.sandbox import Sandbox, cores
from ..scheme.folder import AssignmentFolder
from .digests import digest_of_data
from .environment import absent_from, packages_digest
from .jobs import Done, Job, do_job
from .options import Options


class Machines(Protocol):
    def expect(self, files: Mapping[str, bytes]) -> None:
        """Get ready for work like this, while the cases are drawn."""

    def survey(self) -> str:
        """A digest of what runs the submissions. If they cannot be run, this fails."""

    def lacks(self, modules: Collection[str]) -> set[str]:
        """Those that submissions could not import."""

    def run(self, plan: Plan, jobs: Iterable[Job]) -> Iterator[Done]:
        """Results in any order. Only a few jobs are taken ahead of them."""

    def close(self) -> None: ...


class ThisMachine:
    def __init__(
        self,
        assignment: AssignmentFolder,
        options: Options,
        *,
        hidden: Iterable[Path],
        require_sandbox: bool = False,
        jobs: int | None = None,
    ) -> None:
        secrets = [assignment.path, *hidden]
        self._sandbox = Sandbox(
            options.limits, python=options.python, hidden=secrets, required=require_sandbox
        )
        self._tutor = ReferenceTutor(assignment)
        # One more than the cores, to fill the time in which a worker waits for the grader.
        self._threads = jobs or cores() + 1
        self._python = find_python(options.python)

    def expect(self, files: Mapping[str, bytes]) -> None:
        code = (data for name, data in files.items() if name.endswith((".py", ".ipynb")))
        self._sandbox.preload(libraries_in(data[:200_000].decode("latin-1") for data in code))

    def survey(self) -> str:
        return digest_of_data([packages_digest(self._python), self._sandbox.protection])

    def lacks(self, modules: Collection[str]) -> set[str]:
        return absent_from(self._python, modules)

    def engine(self, plan: Plan) -> Engine:
        return Engine(plan, self._sandbox, self._tutor)

    def run(self, plan: Plan, jobs: Iterable[Job]) -> Iterator[Done]:
        """Threads suffice, since the time goes in the workers' processes."""
        engine, waiting = self.engine(plan), iter(jobs)
        pool = ThreadPoolExecutor(self._threads)
        try:
            running = {pool.submit(do_job, engine, j) for j in islice(waiting, 2 * self._threads)}
            while running:
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                running |= {pool.submit(do_job, engine, j) for j in islice(waiting, len(finished))}
                for future in finished:
                    yield future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def close(self) -> None:
        self._sandbox.close()
