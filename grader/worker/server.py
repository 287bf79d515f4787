"""Forks confined workers from a process that has imported the libraries and nothing secret.

Linux only. A submission's code goes straight to its worker, so the server never holds that either.
"""

from __future__ import annotations

import ctypes
import gc
import os
import shutil
import signal
import socket
import struct
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..model import wire
from ..model.values import as_argument
from .landlock import RENAMES_SINCE, SIGNALS_SINCE, Landlock
from .renaming import move_by_copying
from .requests import Worker
from .resources import apply_limits, resource_limits
from .seccomp import Filter
from .surroundings import preload
from .threads import prepare_for_threads

_PR_SET_PDEATHSIG, _PR_SET_NO_NEW_PRIVS = 1, 38
_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_READ_SEARCH = 1 << 2
_MADV_COLLAPSE = 25
_LARGEST_COLLAPSED = 2**28
_SIGKILL = ctypes.c_ulong(signal.SIGKILL)
_libc = ctypes.CDLL(None, use_errno=True)


def main() -> None:
    control = socket.socket(fileno=os.dup(0))
    # Standard output goes nowhere, and now standard input comes from there.
    os.dup2(1, 0)
    Server(control).serve()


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
            # A grader that was killed cannot tidy up.
            shutil.rmtree(Path.cwd(), ignore_errors=True)
        os._exit(0)

    def _do_start(self, request: Any) -> dict[str, Any]:
        self._sizes = request
        try:
            self._landlock = Landlock(request.hidden, request.scratch, request.landlock)
            self._filter = Filter(signals_are_scoped=self._landlock.version >= SIGNALS_SINCE)
            _drop_privileges()
            self._rehearse(request.scratch)
        except OSError as error:
            return {"refused": error.strerror or str(error)}
        prepare_for_threads()
        if self._landlock.version < RENAMES_SINCE:
            move_by_copying()
        # The first call of each maps its buffers and imports its parts.
        np.linalg.solve(np.eye(3) @ np.eye(3), np.ones(3))
        self._settle()
        return {"landlock": self._landlock.version}

    def _do_learn(self, request: Any) -> None:
        """Decode the requests that every worker will get, and compile their function arguments."""
        for array in request.frames:
            frame = array.tobytes()
            self._known[frame] = wire.unpack(frame, trusted=True)
            as_argument(self._known[frame], lambda name: _unmade)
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
        _use_huge_pages()
        self._limits = resource_limits(memory=self._sizes.memory, disk=self._sizes.disk)

    def _work(self, line: int, scratch: str) -> NoReturn:
        try:
            self._control.close()
            os.chdir(scratch)
            os.environ.update(HOME=scratch, TMPDIR=scratch)
            tempfile.tempdir = scratch
            apply_limits(self._limits)
            self._confine(scratch)
            with os.fdopen(line, "rb") as reader, os.fdopen(os.dup(line), "wb") as writer:
                Worker(reader, writer, self._known).serve()
        finally:
            os._exit(1)

    def _confine(self, scratch: str) -> None:
        _libc.prctl(_PR_SET_PDEATHSIG, _SIGKILL)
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


def _use_huge_pages() -> None:
    """A fork, and a worker's exit, take time for each page. Only Linux 6.1 and later will."""
    with suppress(OSError):
        for mapping in Path("/proc/self/maps").read_text().splitlines():
            addresses, mode, _, _, inode, *_ = mapping.split()
            start, end = (int(address, 16) for address in addresses.split("-"))
            if mode == "rw-p" and inode == "0" and end - start < _LARGEST_COLLAPSED:
                _libc.madvise(ctypes.c_void_p(start), ctypes.c_size_t(end - start), _MADV_COLLAPSE)


def _drop_privileges() -> None:
    """For good, and for every fork. Root keeps only the right to read past file modes."""
    kept = _CAP_DAC_READ_SEARCH if os.geteuid() == 0 else 0
    header = ctypes.create_string_buffer(struct.pack("Ii", _CAPABILITY_VERSION, 0))
    choices = (struct.pack("6I", kept, kept, 0, 0, 0, 0), bytes(24))
    one, zero = ctypes.c_ulong(1), ctypes.c_ulong(0)
    dropped = any(_libc.capset(header, choice) == 0 for choice in choices)
    if not dropped or _libc.prctl(_PR_SET_NO_NEW_PRIVS, one, zero, zero, zero):
        raise OSError(ctypes.get_errno(), "privileges cannot be dropped")


def _unmade(*args: Any) -> None:
    return None
