"""Charges a worker for the time, threads and disk that it uses."""

import sys
import time
from contextlib import suppress
from pathlib import Path

from ..limits import MEGABYTE, Limits
from .processes import Process
from .scratch import is_larger

TICK = 0.05
_PROC = Path("/proc")
_CLOCK_TICKS = 100
_MOST_THREADS = 200
_BUSIEST = 30
"""However busy the machine, a worker is stopped after this many times its limit."""
_BLIND_PATIENCE = 3
"""Where sleep cannot be told from waiting for a core, both get this many times the limit."""


class Meter:
    """Time is what a worker spends computing or asleep, not what it spends waiting for a core."""

    def __init__(self, process: Process, scratch: Path, limits: Limits) -> None:
        self._process = process
        self._proc = _PROC / str(process.pid)
        self._scratch = scratch
        self._disk = limits.disk * MEGABYTE
        self._read_at = time.monotonic()

    def start(self, seconds: float) -> None:
        self._allowed = seconds
        self._started = time.monotonic()
        self._asleep = 0.0
        self._computed_before = self._process.processor_time()
        self.used = 0.0
        """The seconds since ``start``, as last read: by the wall clock, except on Linux."""

    def exceeded(self) -> str | None:
        """The limit that the worker has passed: "time", "threads" or "disk". Cheap to call."""
        now = time.monotonic()
        if now - self._read_at < TICK:
            return None
        # If we were held up ourselves, we cannot say what the worker did meanwhile.
        interval = min(now - self._read_at, 2 * TICK)
        self._read_at = now
        if is_larger(self._scratch, self._disk - self._deleted_but_open()):
            return "disk"
        fields = self._status()
        if not fields:
            self.used = now - self._started
            return "time" if self._is_late_by_the_clocks() else None
        if int(fields[17]) > _MOST_THREADS:
            return "threads"
        computed = (int(fields[11]) + int(fields[12])) / _CLOCK_TICKS
        if self._computed_before is None:
            self._computed_before = computed
        elif fields[0] == b"S" and not self._any_thread_runs(int(fields[17])):
            self._asleep += interval
        self.used = computed - self._computed_before + self._asleep
        late = self.used > self._allowed or now - self._started > self._allowed * _BUSIEST
        return "time" if late else None

    def _status(self) -> list[bytes]:
        if sys.platform == "linux":
            with suppress(OSError):
                return (self._proc / "stat").read_bytes().rpartition(b")")[2].split()
        return []

    def _is_late_by_the_clocks(self) -> bool:
        """Windows tells what was computed. Elsewhere all of the time may have been waiting."""
        computed = (self._process.processor_time() or 0) - (self._computed_before or 0)
        return computed > self._allowed or self.used - computed > self._allowed * _BLIND_PATIENCE

    def _any_thread_runs(self, threads: int) -> bool:
        if threads > 1:
            with suppress(OSError):
                states = ((task / "stat").read_bytes() for task in (self._proc / "task").iterdir())
                return any(state.rpartition(b")")[2].split()[0] == b"R" for state in states)
        return False

    def _deleted_but_open(self) -> int:
        with suppress(OSError):
            files = (descriptor.stat() for descriptor in (self._proc / "fd").iterdir())
            return sum({file.st_ino: file.st_size for file in files if not file.st_nlink}.values())
        return 0
