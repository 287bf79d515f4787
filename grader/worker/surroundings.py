"""What student code finds around it: a screen that is not there, and libraries made ready."""

from __future__ import annotations

import importlib
import importlib.util
import io
import mmap
import os
import struct
import sys
import types
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

PROGRESS_FILE = ".progress"
PROGRESS = struct.Struct("<qq")
_KEPT_OUTPUT = 200_000


class EndlessOutput(BaseException):
    """Not an Exception, so that a student's ``except Exception`` does not keep the loop going."""


class Output(io.RawIOBase):
    """Takes the place of standard output and error: keeps the start, and stops a flood."""

    def __init__(self, limit: float) -> None:
        self._limit = self._allowed = limit
        self.count = 0
        self._kept = bytearray()
        self._stream: Any = None
        self._errors = sys.stderr

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1

    def close(self) -> None:
        """Stay open, even where student code wraps or closes the stream."""

    def write(self, data: Any) -> int:
        if len(self._kept) < _KEPT_OUTPUT:
            self._kept += bytes(data[:_KEPT_OUTPUT])
        self.count += len(data)
        if self.count > self._allowed:
            raise EndlessOutput
        return len(data)

    def start(self) -> None:
        """Begin afresh, whatever the last function did to the streams."""
        self.count, self._allowed = 0, self._limit
        self._kept.clear()
        self._stream = io.TextIOWrapper(self, "utf-8", "replace", "\n", write_through=True)
        sys.stdout, sys.stderr = self._stream, self._errors

    def refuse_more(self) -> None:
        """Treat whatever is printed before the next ``start`` as a flood."""
        self._allowed = 0

    def take(self) -> str:
        """What was printed since the last call."""
        if not self._kept:
            return ""
        text = self._kept.decode("utf-8", "replace")
        self._kept.clear()
        return text


class Progress:
    """Says what is running, in a place that the grader can read after a crash or a timeout."""

    def __init__(self) -> None:
        file = os.open(PROGRESS_FILE, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o644)
        os.write(file, PROGRESS.pack(-1, -1))
        self._memory = mmap.mmap(file, PROGRESS.size)
        os.close(file)

    def set(self, first: int, second: int = 0) -> None:
        PROGRESS.pack_into(self._memory, 0, first, second)


def preload(modules: Iterable[str]) -> None:
    """Import libraries before the clock starts, and, in a fork server, once for everybody."""
    for name in modules:
        if name not in sys.modules:
            with suppress(Exception):
                importlib.import_module(name)
                if name == "matplotlib.pyplot":
                    _without_screen(sys.modules["matplotlib"], sys.modules[name])
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed(0)


def _without_screen(matplotlib: Any, pyplot: Any) -> None:
    def nothing(*args: Any, **kwargs: Any) -> None:
        return None

    pyplot.switch_backend("agg")
    matplotlib.use = pyplot.switch_backend = nothing
    pyplot.show = pyplot.pause = pyplot.waitforbuttonpress = nothing


def stand_in_for_numba() -> bool:
    """Where Numba is absent, let its decorators leave functions as the Python that they are."""
    if "numba" in sys.modules or importlib.util.find_spec("numba"):
        return False
    import numpy as np

    class Type:
        """Numba's types, which appear in signatures such as ``float64[:](int64)``."""

        def __init__(self, name: str) -> None:
            self.dtype = np.dtype(name)

        def __getitem__(self, axes: Any) -> Type:
            return self

        def __call__(self, *args: Any) -> Any:
            is_cast = len(args) == 1 and not isinstance(args[0], Type)
            return self.dtype.type(args[0]) if is_cast else self

    def jit(first: Any = None, *args: Any, **options: Any) -> Any:
        return first if isinstance(first, types.FunctionType) else jit

    def vectorize(first: Any = None, *args: Any, **options: Any) -> Any:
        return np.vectorize(first) if isinstance(first, types.FunctionType) else vectorize

    numba = types.ModuleType("numba")
    names = ("float32", "float64", "int32", "int64", "uint32", "uint64", "complex128", "intp")
    vars(numba).update({name: Type(name) for name in names}, void=Type("float64"))
    vars(numba).update(jit=jit, njit=jit, vectorize=vectorize, prange=range, types=numba)
    vars(numba).update(set_num_threads=lambda count: None, get_num_threads=lambda: 1)
    sys.modules["numba"] = sys.modules["numba.types"] = numba
    return True
