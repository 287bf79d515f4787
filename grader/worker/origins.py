"""Tells whether an exception was raised by an installed library's own code."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from types import FrameType

# The student's own indexing and spelling, although a library's code reports on them.
_SYNTAX = ("__getitem__", "__setitem__", "__getattr__")


def origin_of(error: BaseException, is_ours: Callable[[str], bool]) -> tuple[str | None, bool]:
    """The package that raised it, and whether that was being imported.

    ``is_ours`` tells by its name a file of the student's, or of the worker's.
    """
    inside: list[FrameType] = []
    for frame, _ in traceback.walk_tb(error.__traceback__):
        inside = [] if is_ours(frame.f_code.co_filename) else [*inside, frame]
    for frame in inside:
        if frame.f_code.co_name == "<module>" and not frame.f_code.co_filename.startswith("<"):
            return _package(frame.f_globals.get("__name__")), True
        # The package was found, and its file could not be read.
        if frame.f_code.co_name == "_find_and_load" and isinstance(error, OSError):
            return _package(frame.f_locals.get("name")), True
    # Code from a string, as `eval` and dataclasses make it, belongs to no library.
    if not inside or inside[0].f_code.co_filename[:1] == "<" or inside[0].f_code.co_name in _SYNTAX:
        return None, False
    return _package(inside[0].f_globals.get("__name__")), False


def _package(module: object) -> str | None:
    return module.partition(".")[0][:80] if isinstance(module, str) else None
