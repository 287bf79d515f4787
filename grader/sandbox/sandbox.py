"""Gives out workers, as well confined as this system allows."""

import os
import sys
import threading
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from ..errors import GraderError
from ..limits import MEGABYTE, Limits
from ..model import wire
from . import interpreter, scratch
from .connection import CANCELLED, Connection, Slow, Stopped
from .processes import Forked, ForkServer, Process, Spawned

_PACKAGE = Path(__file__).resolve().parent.parent
_STARTUP_SECONDS = 120


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Sandbox:
    """Starts warming up at once, so make it early. Threads may share it."""

    def __init__(
        self,
        limits: Limits,
        *,
        python: str | os.PathLike[str] | None = None,
        hidden: Iterable[Path] = (),
        confine: bool = True,
        required: bool = False,
        spares: int = 0,
        landlock: int | None = None,
    ) -> None:
        """With ``landlock``, only the rights of that version are used, as on an older kernel."""
        self.limits = limits
        self.slow: Slow = {}
        """What finished, but took more than half of its time."""
        self._python = interpreter.find_python(python)
        self._required = required
        self._sizes = {"memory": int(limits.memory * MEGABYTE), "disk": int(limits.disk * MEGABYTE)}
        self._spare_count = spares
        self._spares: list[tuple[Spawned, Connection]] = []
        self._spares_are_for: object = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._root = scratch.make_scratch(None, {})
        self._server: ForkServer | None = None
        self._refusal: str | None = None
        if not confine or os.environ.get("FEMGRADE_NO_SANDBOX"):
            self._refusal = "confinement is switched off"
        elif sys.platform != "linux":
            self._refusal = "only Linux can confine it"
        else:
            try:
                self._server = ForkServer(self._python, self._root)
            except OSError:
                self.close()
                raise interpreter.cannot_start(self._python) from None
            # Beside the package lie the bundled references, in a checkout.
            secrets = [_PACKAGE, _PACKAGE.with_name("reference"), *hidden]
            paths = [str(path.resolve()) for path in secrets]
            self._server.tell(
                do="start", hidden=paths, scratch=str(self._root), landlock=landlock, **self._sizes
            )

    @property
    def protection(self) -> str:
        """How workers are confined, in words. Waits until the server is up."""
        with self._lock:
            return self._protection

    @property
    def is_confined(self) -> bool:
        return bool(self.protection) and self._refusal is None

    @cached_property
    def _protection(self) -> str:
        if self._server is not None:
            try:
                reply = self._server.reply()
            except GraderError:
                raise interpreter.cannot_start(self._python) from None
            if "landlock" in reply:
                return f"confined by the kernel (Landlock {reply.landlock}, seccomp, limits)"
            self._server.close()
            self._server, self._refusal = None, reply.refused
            # The server takes its folder with it.
            scratch.remove(self._root)
            self._root = scratch.make_scratch(None, {})
        if self._required:
            raise GraderError(
                f"Student code cannot be confined here ({self._refusal}): mark on Linux 5.13 or "
                "later with Landlock and libseccomp, or leave out --require-sandbox."
            )
        return f"separate process with time limits only ({self._refusal})"

    def preload(self, modules: list[str]) -> None:
        """Have libraries imported while the grader does something else."""
        if self._server is not None:
            self._server.tell(do="preload", modules=modules)

    def learn(self, requests: Iterable[bytes]) -> None:
        """Have the requests that every worker gets decoded once. They hold only inputs."""
        if self._server is not None:
            frames = [np.frombuffer(request, bool) for request in requests]
            self._server.tell(do="learn", frames=frames)

    def start(self, modules: list[str], files: Mapping[str, bytes]) -> Connection:
        """A fresh worker, with these libraries imported and these files in its folder."""
        # Waits for the server, which is dropped if the kernel refuses.
        _ = self.protection
        if self._closed.is_set():
            raise GraderError(CANCELLED)
        if self._server is not None:
            folder = scratch.make_scratch(self._root, files)
            return self._connect(Forked(self._server, folder, modules), folder)
        try:
            process, line = self._spawned(modules, files)
            line.start_clock(_STARTUP_SECONDS)
            process.hold(wire.unpack(line.exchange(b"")), self._sizes["memory"])
        except (OSError, Stopped):
            raise interpreter.cannot_start(self._python) from None
        return line

    def _spawned(
        self, modules: list[str], files: Mapping[str, bytes]
    ) -> tuple[Spawned, Connection]:
        """An interpreter takes long to start, so spare ones are started ahead of their need."""
        with self._lock:
            if self._spares_are_for != (modules, files):
                self._end_spares()
                self._spares_are_for = (modules, files)
            while len(self._spares) <= self._spare_count:
                folder = scratch.make_scratch(self._root, files)
                process = Spawned(self._python, folder)
                process.send(wire.pack({"modules": modules, **self._sizes}))
                self._spares.append((process, self._connect(process, folder)))
            return self._spares.pop(0)

    def _connect(self, process: Process, folder: Path) -> Connection:
        return Connection(process, folder, self.limits, self._closed, self.slow)

    def _end_spares(self) -> None:
        while self._spares:
            self._spares.pop()[1].close()

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self._end_spares()
            if self._server is not None:
                self._server.close()
            scratch.remove(self._root)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
