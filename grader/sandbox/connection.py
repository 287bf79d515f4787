"""The connection to a worker. Whatever that does, a request ends in a frame or in ``Stopped``."""

import signal
import struct
import threading
from pathlib import Path
from typing import NoReturn

from ..errors import GraderError
from ..limits import MEGABYTE, Limits
from ..model import wire
from ..worker.surroundings import PROGRESS, PROGRESS_FILE
from . import scratch
from .meter import TICK, Meter
from .processes import Process
from .replies import Place, read_endless

CANCELLED = "Marking was stopped: run again to go on from here."
GARBLED = "interfered with the process that runs it"
_LARGEST_TREE = 16 * MEGABYTE
"""JSON takes many times its length once it is read."""
_ENDLESS = b'["record",{"endless":'
_WINDOWS_ERRORS = range(0xC0000000, 0xD0000000)
_WINDOWS_CRASHES = {0xC0000005: "a segmentation fault", 0xC00000FD: "a stack overflow"}
Slow = dict[tuple[str | None, float], float]
"""The seconds taken, by the function's name (None for importing) and the seconds allowed."""


class Stopped(Exception):
    """The worker is gone: it crashed, or passed a limit and was killed."""

    def __init__(
        self, cause: str, detail: str, progress: tuple[int, int], loop: Place | None = None
    ) -> None:
        super().__init__(detail)
        self.cause = cause
        """One of "time", "threads", "disk", "size", "garbled" and "exit"."""
        self.detail = detail
        """What happened, to follow "It" in a sentence."""
        self.progress = progress
        self.loop = loop
        """The loop that was seen to be endless, if that is why the worker had no more time."""


class Connection:
    def __init__(
        self, process: Process, folder: Path, limits: Limits, cancelled: threading.Event, slow: Slow
    ) -> None:
        self._process = process
        self._folder = folder
        self._limits = limits
        self._cancelled = cancelled
        self._slow = slow
        self._meter = Meter(process, folder, limits)
        self._received = bytearray()
        self.is_open = True

    def start_clock(self, seconds: float) -> None:
        self._seconds = seconds
        self._meter.start(seconds)

    def exchange(self, request: bytes) -> bytes:
        """Send a frame, if any, and wait for one, on the clock that is running."""
        if not self.is_open:
            self.stop("garbled")
        if request:
            self._process.send(request)
        received = self._received
        largest = self._limits.result_size * MEGABYTE + MEGABYTE
        while True:
            if len(received) >= wire.LENGTHS.size:
                head, body = wire.LENGTHS.unpack_from(received)
                if head > _LARGEST_TREE or head + body > largest:
                    self.stop("size" if received[16:17] == b"[" else "garbled")
                end = wire.LENGTHS.size + head + body
                if len(received) >= end:
                    frame = bytes(memoryview(received)[:end])
                    del received[:end]
                    if frame.startswith(_ENDLESS, wire.LENGTHS.size):
                        self._stop_endless(frame)
                    self._note_if_slow(request)
                    return frame
            chunk = self._process.receive(TICK)
            if self._cancelled.is_set():
                raise GraderError(CANCELLED)
            if chunk == b"":
                self.stop("exit")
            received += chunk or b""
            if cause := self._meter.exceeded():
                self.stop(cause)

    def _note_if_slow(self, request: bytes) -> None:
        if request and self._meter.used > self._seconds / 2:
            asked = wire.unpack(request, trusted=True)
            if asked.do in ("load", "call"):
                name = str(asked.function) if asked.do == "call" else None
                self._slow[name, self._seconds] = self._meter.used

    def _stop_endless(self, frame: bytes) -> NoReturn:
        try:
            loop = read_endless(wire.unpack(frame))
        except (wire.Garbled, TypeError, ValueError, LookupError, AttributeError):
            self.stop("garbled")
        self.stop("time", loop)

    def stop(self, cause: str, loop: Place | None = None) -> NoReturn:
        code = self._process.end(wait=True) if self.is_open else None
        self.is_open = False
        try:
            with (self._folder / PROGRESS_FILE).open("rb") as file:
                progress = PROGRESS.unpack(file.read(PROGRESS.size))
        except (OSError, struct.error):
            progress = (-1, -1)
        scratch.remove(self._folder)
        scratch.require_room(self._folder.parent)
        limits = self._limits
        detail = {
            "time": f"did not finish within {self._seconds:g} s",
            "threads": "started hundreds of threads",
            "disk": f"wrote more than {limits.disk:g} MB, or thousands of files",
            "size": "returned far more data than a right answer has",
            "garbled": GARBLED,
            "exit": _exit_in_words(code),
        }[cause]
        if loop is not None:
            detail = f"did not finish, because the loop at {str(loop)[:200]} can never end"
        raise Stopped(cause, detail, progress, loop)

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            self._process.end(wait=False)
            scratch.remove(self._folder)


def _exit_in_words(code: int | None) -> str:
    if code is not None and code in _WINDOWS_ERRORS:
        return f"crashed Python ({_WINDOWS_CRASHES.get(code, f'Windows error 0x{code:X}')})"
    if code is None or code >= 0:
        return f"ended the Python process (exit code {code})"
    try:
        name = signal.Signals(-code).name
    except ValueError:
        name = f"signal {-code}"
    return f"crashed Python ({'a segmentation fault' if name == 'SIGSEGV' else name})"
