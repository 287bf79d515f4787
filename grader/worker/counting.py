"""Counts the lines of the student's own that run, and stops a run that takes too many."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Collection
from types import FrameType, ModuleType
from typing import Any

import numpy as np

INTEGER, NUMBER, VECTOR, MATRIX, FUNCTION = "integer", "number", "vector", "matrix", "function"
_MOST_FRAMES_READ = 200


class TooManySteps(BaseException):
    """Raising it ends the counting, so it starts that again if a bare ``except`` swallows it."""

    def __init__(self, counter: Counter) -> None:
        self._counter = counter

    def __del__(self) -> None:
        self._counter.resume(sys._getframe(1))


class Counter:
    """``files`` are the names that the student's compiled code bears."""

    def __init__(self, files: Collection[str]) -> None:
        self._files = files
        self._is_running = False
        self._left = 0
        self._on_line: Any = self._count
        self._frames_read = 0
        self.lines: set[tuple[str, int]] = set()
        self.kinds: dict[str, set[str]] = {}
        """What each name held when a function returned."""

    def run(
        self, call: Callable[[], bytes], steps: int, seconds: float, *, observe: bool = False
    ) -> tuple[bytes, int]:
        """The call's reply, and its steps. With ``observe``, the lines and kinds are kept too.

        The ``seconds`` of processor time are for one step that never ends, such as 9 ** 9 ** 9.
        """
        self._left, self._on_line = steps, self._observe if observe else self._count
        self.lines, self._frames_read = set(), 0
        self._set_alarm(seconds)
        self._is_running = True
        sys.settrace(self._on_call)
        try:
            reply = call()
        finally:
            self._is_running = False
            sys.settrace(None)
            self._set_alarm(0)
        return reply, steps - max(self._left, 0)

    def resume(self, frame: FrameType) -> None:
        if self._is_running and frame.f_code.co_filename in self._files:
            sys.settrace(self._on_call)
            frame.f_trace = self._on_line

    def _on_call(self, frame: FrameType, event: str, value: Any) -> Any:
        return self._on_line if frame.f_code.co_filename in self._files else None

    def _count(self, frame: FrameType, event: str, value: Any) -> Any:
        self._left -= 1
        if self._left < 0 and event == "line":
            raise TooManySteps(self)
        return self._on_line

    def _observe(self, frame: FrameType, event: str, value: Any) -> Any:
        code = frame.f_code
        is_new = (code.co_filename, frame.f_lineno) not in self.lines
        if event == "line":
            self.lines.add((code.co_filename, frame.f_lineno))
        elif event == "return" and (is_new or self._frames_read < _MOST_FRAMES_READ):
            self._frames_read += 1
            self.note_kinds(frame.f_locals)
        return self._count(frame, event, value)

    def note_kinds(self, names: dict[str, Any]) -> None:
        for name, value in list(names.items()):
            self.kinds.setdefault(name, set()).add(_kind_of(value))

    def _set_alarm(self, seconds: float) -> None:
        if hasattr(signal, "setitimer"):
            if seconds:
                signal.signal(signal.SIGVTALRM, self._on_alarm)
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        # An import that was cut short would spoil every later run.
        while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
            if self._is_running and frame.f_code.co_filename in self._files:
                self._left = -1
                raise TooManySteps(self)
            frame = frame.f_back


def _kind_of(value: Any) -> str:
    if isinstance(value, (int, np.integer)):
        return INTEGER
    if isinstance(value, (float, complex, np.number)):
        return NUMBER
    if isinstance(value, np.ndarray):
        return (NUMBER, VECTOR, MATRIX)[min(value.ndim, 2)]
    if isinstance(value, (list, tuple, range)):
        return VECTOR
    if isinstance(value, ModuleType):
        return "module"
    return FUNCTION if callable(value) else MATRIX if hasattr(type(value), "tocoo") else "other"
