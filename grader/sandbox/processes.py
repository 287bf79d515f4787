"""The two ways to get a worker: forked and confined, or spawned."""

import os
import queue
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from ..errors import GraderError
from ..model import wire
from . import interpreter
from .windows import JobObject

_CHUNK = 2**18
_LONGEST_SEND = 120
_LONGEST_ENDING = 2


class Process(Protocol):
    pid: int

    def send(self, frame: bytes) -> None:
        """Never fails: a worker that has gone shows as the end of its replies."""

    def receive(self, timeout: float) -> bytes | None:
        """Some bytes; None if there are none yet; empty at the end."""

    def processor_time(self) -> float | None:
        """The seconds that it has computed, where Windows tells. Linux tells more, in /proc."""

    def end(self, *, wait: bool) -> int | None:
        """Kill it. With ``wait``, return its exit code."""


class ForkServer:
    """The grader's handle on ``worker.server``. Threads may share it."""

    def __init__(self, python: str, folder: Path) -> None:
        self._control, theirs = socket.socketpair()
        self._replies = self._control.makefile("rb")
        self._lock = threading.Lock()
        with theirs:
            self._process = subprocess.Popen(
                interpreter.command(python, "server"),
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cwd=folder,
                env=interpreter.environment(python),
                start_new_session=True,
            )

    def tell(self, **request: Any) -> None:
        with self._lock, suppress(OSError):
            self._control.sendall(wire.pack(request))

    def ask(self, *lines: int, **request: Any) -> Any:
        with self._lock:
            with suppress(OSError):
                socket.send_fds(self._control, [wire.pack(request)], lines)
            return self.reply()

    def reply(self) -> Any:
        with suppress(OSError, ValueError):
            if frame := wire.read_frame(self._replies.read):
                return wire.unpack(frame)
        raise GraderError(
            "The process that starts the workers has stopped, perhaps for lack of memory: "
            "run again to go on from here."
        )

    def close(self) -> None:
        with suppress(OSError):
            self._control.shutdown(socket.SHUT_RDWR)
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._replies.close()
        self._control.close()


class Forked:
    def __init__(self, server: ForkServer, scratch: Path, modules: list[str]) -> None:
        self._server = server
        self._line, theirs = socket.socketpair()
        with theirs:
            self.pid = server.ask(theirs.fileno(), do="fork", scratch=str(scratch), modules=modules)
        self._line.settimeout(_LONGEST_SEND)
        self._poll = select.poll()
        self._poll.register(self._line, select.POLLIN)

    def send(self, frame: bytes) -> None:
        with suppress(OSError):
            self._line.sendall(frame)

    def receive(self, timeout: float) -> bytes | None:
        if not self._poll.poll(timeout * 1000):
            return None
        try:
            return os.read(self._line.fileno(), _CHUNK)
        except OSError:
            return b""

    def processor_time(self) -> None:
        return None

    def end(self, *, wait: bool) -> int | None:
        with self._line:
            tell = self._server.ask if wait else self._server.tell
            code: int | None = tell(do="end", worker=self.pid, wait=wait)
        return code


class Spawned:
    """Windows cannot wait on a pipe with a timeout, so threads do the reading and writing."""

    def __init__(self, python: str, scratch: Path) -> None:
        # One spelling, by which the worker keeps it out of messages. On macOS, /var is a link.
        scratch = scratch.resolve()
        temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch))
        self._process = subprocess.Popen(
            interpreter.command(python, "spawned"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=scratch,
            env={**interpreter.environment(python), **temporary},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.pid = self._process.pid
        self._job: JobObject | None = None
        self._ended = False
        self._incoming: queue.Queue[bytes] = queue.Queue(maxsize=64)
        self._outgoing: queue.Queue[bytes] = queue.Queue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, daemon=True).start()

    def hold(self, pid: int, memory: int) -> None:
        """Limit the worker, once it has imported its libraries and said which process it is.

        On Windows, a virtual environment's python.exe only launches the real one, and waits.
        Until now the worker has run no student code, and would have left if its input had closed.
        """
        if sys.platform == "win32":
            self._job = JobObject(pid, memory)

    def processor_time(self) -> float | None:
        return self._job.processor_time() if self._job else None

    def send(self, frame: bytes) -> None:
        self._outgoing.put(frame)

    def receive(self, timeout: float) -> bytes | None:
        try:
            return self._incoming.get(timeout=timeout)
        except queue.Empty:
            return None

    def end(self, *, wait: bool) -> int | None:
        self._ended = True
        self._outgoing.put(b"")
        job, self._job = self._job, None
        code = job.end() if job else None
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        self._process.kill()
        while self.receive(0):
            pass
        self._process.wait()
        if sys.platform == "win32":
            # A spare follows its launcher a moment later, and until then its folder is in use.
            self._reader.join(_LONGEST_ENDING)
        return self._process.returncode if code is None else code

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as stream, suppress(OSError):
            while not self._ended and (chunk := os.read(stream.fileno(), _CHUNK)):
                self._incoming.put(chunk)
        self._incoming.put(b"")

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as stream:
            while frame := self._outgoing.get():
                stream.write(frame)
                stream.flush()
