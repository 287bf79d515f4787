"""Forks confined workers from a process that has imported the libraries and nothing secret.

Linux only. A submission's code goes straight to its worker, so the server never holds that either.
"""

from __future__ import annotations

import ctypes
import gc
import os
import signal
import socket
import struct
import sys
import tempfile
from contextlib import suppress
from typing import Any, NoReturn

import numpy as np

from . import wire
from .landlock import SIGNALS_SINCE, Landlock
from .requests import Worker
from .resources import address_space, limit_resources
from .seccomp import Filter
from .surroundings import preload
from .values import as_argument

_PR_SET_PDEATHSIG, _PR_SET_NO_NEW_PRIVS = 1, 38
_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_READ_SEARCH = 1 << 2
_libc = ctypes.CDLL(None, use_errno=True)


def main() -> None:
    Server(socket.socket(fileno=os.dup(0))).serve()


class Server:
    def __init__(self, control: socket.socket) -> None:
        self._control = control
        self._known: dict[bytes, Any] = {}
        self._workers: set[int] = set()
        self._dying: set[int] = set()

    def serve(self) -> None:
        """Obey the grader until it closes the line or dies. No worker outlives that."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            while True:
                lengths, lines, _, _ = socket.recv_fds(self._control, wire.LENGTHS.size, 1)
                if not lengths:
                    break
                rest = self._control.recv(sum(wire.LENGTHS.unpack(lengths)), socket.MSG_WAITALL)
                request = wire.unpack(lengths + rest, trusted=True)
                reply = getattr(self, f"_do_{request.do}")(request, *lines)
                if reply is not None:
                    self._control.sendall(wire.pack(reply))
        finally:
            for worker in self._workers:
                os.kill(worker, signal.SIGKILL)
            for worker in self._workers | self._dying:
                os.waitpid(worker, 0)
        os._exit(0)

    def _do_start(self, request: Any) -> dict[str, Any]:
        self._limits = request
        try:
            self._landlock = Landlock(request.hidden, request.scratch)
            self._filter = Filter(signals_are_scoped=self._landlock.version >= SIGNALS_SINCE)
            self._rehearse(request.scratch)
        except OSError as error:
            return {"refused": error.strerror or str(error)}
        # The first call of each maps its buffers and imports its parts.
        np.linalg.solve(np.eye(3) @ np.eye(3), np.ones(3))
        preload(["numpy.polynomial", "numpy.random", "numpy.ma"])
        np.random.seed(0)
        self._settle()
        return {"landlock": self._landlock.version}

    def _do_learn(self, request: Any) -> None:
        """Decode the requests that every worker will get, and compile their function arguments."""
        for array in request.frames:
            frame = array.tobytes()
            self._known[frame] = wire.unpack(frame, trusted=True)
            as_argument(self._known[frame].cases, lambda name: _unmade)
        self._settle()

    def _do_preload(self, request: Any) -> None:
        if any(name not in sys.modules for name in request.modules):
            preload(request.modules)
            self._settle()

    def _do_fork(self, request: Any, line: int) -> int:
        self._do_preload(request)
        self._dying = {worker for worker in self._dying if not os.waitpid(worker, os.WNOHANG)[0]}
        worker = os.fork()
        if worker == 0:
            self._work(line, request.scratch)
        os.close(line)
        self._workers.add(worker)
        return worker

    def _do_end(self, request: Any) -> int | None:
        """Kill a worker. With ``wait``, reply with its exit code, negative for a signal."""
        self._workers.remove(request.worker)
        os.kill(request.worker, signal.SIGKILL)
        if request.wait:
            return os.waitstatus_to_exitcode(os.waitpid(request.worker, 0)[1])
        self._dying.add(request.worker)
        return None

    def _settle(self) -> None:
        # A collection in a worker would otherwise touch, and so copy, every page of ours.
        gc.freeze()
        self._mapped = address_space()

    def _work(self, line: int, scratch: str) -> NoReturn:
        try:
            self._control.close()
            nowhere = os.open(os.devnull, os.O_RDWR)
            for stream in (0, 1, 2):
                os.dup2(nowhere, stream)
            os.chdir(scratch)
            os.environ.update(HOME=scratch, TMPDIR=scratch)
            tempfile.tempdir = scratch
            limit_resources(mapped=self._mapped, memory=self._limits.memory, disk=self._limits.disk)
            self._confine(scratch)
            with os.fdopen(line, "rb") as reader, os.fdopen(os.dup(line), "wb") as writer:
                Worker(reader, writer, self._known).serve()
        finally:
            os._exit(1)

    def _confine(self, scratch: str) -> None:
        # Root keeps only the right to read past file modes, within what Landlock allows.
        kept = _CAP_DAC_READ_SEARCH if os.geteuid() == 0 else 0
        header = ctypes.create_string_buffer(struct.pack("Ii", _CAPABILITY_VERSION, 0))
        one, zero = ctypes.c_ulong(1), ctypes.c_ulong(0)
        if (
            (_libc.capset(header, struct.pack("6I", kept, kept, 0, 0, 0, 0)) != 0)
            and (_libc.capset(header, bytes(24)) != 0)
        ) or _libc.prctl(_PR_SET_NO_NEW_PRIVS, one, zero, zero, zero):
            raise OSError(ctypes.get_errno(), "privileges cannot be dropped")
        _libc.prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        self._landlock.enter(scratch)
        self._filter.enter()

    def _rehearse(self, scratch: str) -> None:
        """Confine an empty process, so that a kernel's refusal is never blamed on a student."""
        worker = os.fork()
        if worker == 0:
            with suppress(BaseException):
                self._confine(scratch)
                os._exit(0)
            os._exit(1)
        if os.waitpid(worker, 0)[1]:
            raise OSError("the kernel refuses to confine a process")


def _unmade(*args: Any) -> None:
    return None
