"""The text of a submission's files and cells, by the file names that its compiled code bears."""

from __future__ import annotations

import linecache
import os
import sys
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any, NamedTuple

from ..model.values import Raised
from .origins import origin_of
from .statements import Statement, add_effects_of_calls, split_statements

_LONGEST_MESSAGE = 400
_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_Place = tuple[Any, Any, Any, Any]
_NOWHERE: _Place = (None, None, None, None)


class Piece(NamedTuple):
    """A script, or one cell of a notebook."""

    source: Any
    cell: int | None
    text: str
    position: int


class Files:
    def __init__(self, sources: Sequence[Any], folder: str, path_of: Callable[[Any], str]) -> None:
        self.pieces: dict[str, Piece] = {}
        for source in sources:
            for cell, text in source.cells:
                filename = path_of(source) if cell is None else f"<{source.module}, cell {cell}>"
                self.pieces[filename] = Piece(source, cell, text, len(self.pieces))
        self.text = "\n".join(piece.text for piece in self.pieces.values())
        self._folder = folder
        self._lines: dict[str, list[str]] = {}
        self._statements: dict[str, list[Statement]] = {}

    def write(self) -> None:
        """For code that reads its own source, as Numba's cache does."""
        for filename, (_, cell, text, _) in self.pieces.items():
            if cell is None:
                _write(filename, text)
            else:
                linecache.cache[filename] = (len(text), None, text.splitlines(True), filename)

    def of(self, source: Any) -> list[str]:
        return [name for name, piece in self.pieces.items() if piece.source is source]

    def is_own(self, code: CodeType) -> bool:
        return code.co_filename in self.pieces

    def statements(self, filename: str | None = None) -> list[Statement]:
        """Those of one file or cell, or else of all."""
        if not self._statements:
            self._statements = {
                name: split_statements(piece.text, name) for name, piece in self.pieces.items()
            }
            add_effects_of_calls([s for own in self._statements.values() for s in own])
        if filename is not None:
            return self._statements[filename]
        return [statement for own in self._statements.values() for statement in own]

    def place(self, filename: str, line: int | None) -> _Place:
        source, cell, text, _ = self.pieces[filename]
        lines = self._lines.get(filename) or self._lines.setdefault(filename, text.split("\n"))
        code = lines[line - 1].strip()[:200] if line and line <= len(lines) else None
        return source.path, cell, line, code

    def explain(self, error: BaseException, printed: str) -> Raised:
        """An exception with the last line of the student's own, and none of our frames."""
        last, trace = None, error.__traceback__
        while trace is not None:
            if trace.tb_frame.f_code.co_filename in self.pieces:
                last = trace
            trace = trace.tb_next
        place = self.place(last.tb_frame.f_code.co_filename, last.tb_lineno) if last else _NOWHERE
        try:
            message = str(error)
        except Exception:
            message = ""
        if isinstance(error, SyntaxError) and error.filename in self.pieces:
            place, message = self.place(error.filename, error.lineno), error.msg
        message, printed = (self._without_paths(text) for text in (message, printed))
        # NumPy raises a private subclass.
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        return Raised(kind, message, *place, printed or None, *origin_of(error, self._is_ours))

    def _is_ours(self, filename: str) -> bool:
        return filename in self.pieces or filename.startswith(
            (self._folder + os.sep, _PACKAGE + os.sep)
        )

    def _without_paths(self, text: str) -> str:
        """The start of a text, without the folders of the machine that marks."""
        text = _with_folder_as(".", self._folder, text[: 10 * _LONGEST_MESSAGE])
        if os.sep in text:
            homes = (sys.prefix, sys.base_prefix, os.path.dirname(self._folder), _PACKAGE)
            for folder in sorted({*sys.path, *homes} - {"", os.sep}, key=len, reverse=True):
                text = _with_folder_as("…", folder, text)
        return text[:_LONGEST_MESSAGE]


def _with_folder_as(short: str, folder: str, text: str) -> str:
    # An error quotes a file's name with repr, which doubles the backslashes of a Windows path.
    return text.replace(folder, short).replace(repr(folder)[1:-1], short)


def _write(filename: str, text: str) -> None:
    folder = os.path.dirname(filename)
    if not os.path.isdir(folder):
        os.makedirs(folder)
    with open(filename, "wb", buffering=0) as file:
        file.write(text.encode("utf-8", "replace"))
