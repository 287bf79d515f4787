"""Lets pools of threads work in a worker, which has no other process and no shared memory."""

from __future__ import annotations

import os
import threading
from contextlib import suppress

_CORES = 4
"""A pool has a thread for each core, and a large machine's would pass the worker's limits."""
_RECURSIVE = 0


def prepare_for_threads() -> None:
    """Let ``multiprocessing.pool.ThreadPool``, and that package's locks and queues, work."""
    for name in ("cpu_count", "process_cpu_count"):
        if hasattr(os, name):
            setattr(os, name, lambda: _CORES)
    with suppress(ImportError):
        vars(__import__("_multiprocessing"))["SemLock"] = _Semaphore


class _Semaphore:
    """Takes the place of ``_multiprocessing.SemLock``, a file in the machine's shared memory."""

    SEM_VALUE_MAX = 2**31 - 1
    # With a name, multiprocessing would start a process to remove the file.
    name = None
    handle = 0

    def __init__(self, kind: int, value: int, maxvalue: int, name: str, unlink: bool) -> None:
        self.kind, self.maxvalue = kind, maxvalue
        self._value = value
        self._held = 0
        self._holder: int | None = None
        self._changed = threading.Condition()

    def acquire(self, block: bool = True, timeout: float | None = None) -> bool:
        with self._changed:
            if self.kind != _RECURSIVE or not self._is_mine():
                if not self._changed.wait_for(self._get_value, timeout if block else 0):
                    return False
                self._value -= 1
                self._holder = threading.get_ident()
            self._held += 1
            return True

    def release(self) -> None:
        with self._changed:
            if self.kind == _RECURSIVE and not self._is_mine():
                raise AssertionError("attempt to release recursive lock not owned by thread")
            if self._value >= self.maxvalue:
                raise ValueError("semaphore or lock released too many times")
            self._held -= 1
            if self.kind != _RECURSIVE or not self._held:
                self._value += 1
                self._changed.notify()

    def __enter__(self) -> bool:
        return self.acquire()

    def __exit__(self, *exception: object) -> None:
        self.release()

    def _count(self) -> int:
        return self._held

    def _is_mine(self) -> bool:
        return self._held > 0 and self._holder == threading.get_ident()

    def _get_value(self) -> int:
        return self._value

    def _is_zero(self) -> bool:
        return not self._value
