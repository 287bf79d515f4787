"""What runs on a Dask worker: the same engine as on one machine, kept between tasks."""

import io
import json
import shutil
import tempfile
import threading
import time
import zipfile
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..errors import GraderError
from ..limits import Limits
from ..sandbox.interpreter import find_python
from ..sandbox.sandbox import Sandbox
from ..scheme.folder import AssignmentFolder
from ..version import __version__
from .environment import packages_digest, source_digest
from .jobs import Done, Job, do_job
from .machines import ThisMachine
from .options import Options

_SETTINGS = "settings.json"
_ABANDONED_SECONDS = 3600


def pack_setup(settings: str, assignment: AssignmentFolder) -> bytes:
    """The settings and the assignment's files, as a zip."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(_SETTINGS, settings)
        for path in assignment.files():
            archive.write(path, f"assignment/{path.relative_to(assignment.path).as_posix()}")
        for path in assignment.starter.rglob("*") if assignment.starter else ():
            inside = path.relative_to(assignment.starter or "").as_posix()
            if path.is_file() and "__pycache__" not in inside:
                archive.write(path, f"assignment/starter/{inside}")
    return buffer.getvalue()


class _Station:
    """One run's engine on this worker."""

    def __init__(self, setup: bytes) -> None:
        from distributed import get_worker

        with zipfile.ZipFile(io.BytesIO(setup)) as archive:
            settings = json.loads(archive.read(_SETTINGS))
            if settings["version"] != __version__:
                raise GraderError(
                    f"A worker has femgrade {__version__}: install the same version on every "
                    "machine."
                )
            # Dask clears this folder, even after a worker is killed.
            self._folder = Path(tempfile.mkdtemp(dir=get_worker().local_directory))
            archive.extractall(self._folder, [n for n in archive.namelist() if n != _SETTINGS])
        self._machine = ThisMachine(
            AssignmentFolder(self._folder / "assignment"),
            Options.from_json(settings["options"]),
            hidden=[self._folder.parent],
            require_sandbox=settings["require_sandbox"],
        )
        self.engine = self._machine.engine(Plan.from_json(settings["plan"]))
        self.used_at = time.monotonic()

    def close(self) -> None:
        self._machine.close()
        shutil.rmtree(self._folder, ignore_errors=True)


_stations: dict[str, _Station] = {}
_lock = threading.RLock()


def survey(options: dict[str, Any], require_sandbox: bool) -> tuple[str, str, str]:
    """What this worker would mark with."""
    python = Options.from_json(options).python
    with Sandbox(Limits(), python=python, required=require_sandbox) as sandbox:
        return source_digest(), packages_digest(find_python(python)), sandbox.protection


def mark(run: str, setup: bytes, job: Job) -> Done:
    with _lock:
        if run not in _stations:
            # A run that was killed never says goodbye.
            for other, station in list(_stations.items()):
                if time.monotonic() - station.used_at > _ABANDONED_SECONDS:
                    forget(other)
            _stations[run] = _Station(setup)
        station = _stations[run]
        station.used_at = time.monotonic()
    return do_job(station.engine, job)


def forget(run: str) -> None:
    with _lock:
        if run in _stations:
            _stations.pop(run).close()
