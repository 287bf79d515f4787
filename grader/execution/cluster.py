"""Runs jobs on a Dask cluster. Everything travels with the tasks: no file system is shared."""

import json
import logging
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ..cases.plan import Plan
from ..engine.marking import blank_result
from ..errors import GraderError
from ..model.messages import Message
from ..scheme.folder import AssignmentFolder
from ..version import __version__
from . import cluster_tasks
from .digests import digest_of_data
from .environment import absent_from
from .jobs import Done, Job
from .options import Options

_CONNECT_SECONDS = 4
_LEAST_AHEAD = 32


class Cluster:
    def __init__(
        self, address: str, assignment: AssignmentFolder, options: Options, *, require_sandbox: bool
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise GraderError(
                "--scheduler needs Dask: install femgrade with its `dask` extra, here and on "
                "every worker."
            ) from None
        self._dask: Any = distributed
        self._address, self._assignment, self._options = address, assignment, options
        self._require_sandbox = require_sandbox
        self._run = uuid.uuid4().hex
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            cause = str(error).partition("\n")[0].rstrip(".")
            raise GraderError(
                f"Cannot reach a Dask scheduler at {address} ({cause}): check the address, and "
                "that `dask scheduler` runs there."
            ) from None

    def expect(self, files: Mapping[str, bytes]) -> None:
        """Each worker imports libraries as it meets them."""

    def survey(self) -> str:
        if not self._client.nthreads():
            logging.getLogger("femgrade").warning(
                "The cluster has no workers yet, so femgrade is waiting for one."
            )
            self._client.wait_for_workers(1)
        probe = "__import__('grader').__version__"
        for worker, version in self._client.run(eval, probe, on_error="return").items():
            if version != __version__:
                raise GraderError(
                    f"The worker {worker} does not have femgrade {__version__}: install it there."
                )
        options, required = self._options.to_json(), self._require_sandbox
        surveys = self._client.run(cluster_tasks.survey, options, required)
        return digest_of_data(sorted(set(surveys.values())))

    def lacks(self, modules: Collection[str]) -> set[str]:
        answers = self._client.run(absent_from, self._options.python, list(modules))
        return set().union(*answers.values())

    def run(self, plan: Plan, jobs: Iterable[Job]) -> Iterator[Done]:
        client, waiting = self._client, iter(jobs)
        # A task's result, unlike scattered data, is made again if its worker dies.
        setup = client.submit(bytes, self._setup(plan), key=f"femgrade-setup-{self._run}")
        running = self._dask.as_completed(loop=client.loop)
        submitted: dict[str, str] = {}
        threads = sum(client.nthreads().values())

        def top_up() -> None:
            for job in islice(waiting, max(0, max(_LEAST_AHEAD, 4 * threads) - len(submitted))):
                future = client.submit(cluster_tasks.mark, self._run, setup, job, pure=False)
                submitted[future.key] = job.student
                running.add(future)

        try:
            top_up()
            for number, future in enumerate(running):
                yield self._result(future, submitted.pop(future.key), plan)
                if number % _LEAST_AHEAD == 0:
                    threads = sum(client.nthreads().values())
                top_up()
        except (CancelledError, self._dask.core.CommClosedError) as error:
            raise GraderError(
                f"The scheduler at {self._address} no longer answers. Run the same command again "
                "to continue."
            ) from error

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._client.run(cluster_tasks.forget, self._run, on_error="ignore")
        self._client.close()

    def _result(self, future: Any, student: str, plan: Plan) -> Done:
        try:
            done: Done = future.result()
        except self._dask.KilledWorker:
            reason = Message(
                "workers-died",
                "Several workers died while marking this work.",
                "Mark it again with --fresh.",
            )
            blank = blank_result(plan, student, plan.items, "It could not be marked.")
            done = Done(replace(blank, review=[reason]))
        return done

    def _setup(self, plan: Plan) -> bytes:
        settings = {
            "version": __version__,
            "options": self._options.to_json(),
            "require_sandbox": self._require_sandbox,
            "plan": plan.to_json(),
        }
        return cluster_tasks.pack_setup(json.dumps(settings), self._assignment)
