"""A function or script, judged by what it prints."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .script import ScriptKind

if TYPE_CHECKING:
    pass


class PrintedKind(ScriptKind):
    blank = "1.5"
