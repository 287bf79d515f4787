"""Imports a submission: plainly, or else one statement at a time."""

from __future__ import annotations

import importlib
import linecache
import os
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from ..model.values import Raised
from .compiling import Transform, compile_code
from .inspecting import code_of
from .origins import origin_of
from .statements import Statement, add_effects_of_calls, keep_needed, split_statements
from .surroundings import Output, Progress, stand_in_for_numba

_LONGEST_MESSAGE = 400
_PACKAGE = os.path.dirname(os.path.dirname(__file__))


class Loader:
    """Holds a submission's modules, and serves as their finder for ``import``."""

    def __init__(self, request: Any, output: Output, progress: Progress) -> None:
        self._request = request
        self._output = output
        self._progress = progress
        self._sources = {source.module: source for source in request.sources}
        self._folder = os.getcwd()
        self._cells = {
            self._filename(source, number): (source, number, text)
            for source in request.sources
            for number, text in source.cells
        }
        self._statements: dict[str, list[Statement]] = {}
        self._needed: set[int] | None = None
        self.transform: Transform | None = None
        """Applied to all the student's code that runs from now on."""
        self.problems: list[dict[str, Any]] = []
        self.functions: dict[str, Any] = {}
        self.modules: dict[str, ModuleType] = {}

    def load(self) -> dict[str, Any]:
        """Import the main modules. A plain import that fails is reported, not patched up."""
        for filename, (_, number, text) in self._cells.items():
            if number is None:
                _write(filename, text)
            else:
                linecache.cache[filename] = (len(text), None, text.splitlines(True), filename)
        sys.meta_path.insert(0, self)
        sys.path.insert(0, self._folder)
        numba = False
        if self._request.careful:
            numba = any("numba" in cell[2] for cell in self._cells.values())
            numba = numba and stand_in_for_numba()
            if self._request.only_needed:
                self._needed = keep_needed(self.statements(), self._request.wanted)
        try:
            for source in self._request.sources:
                if source.main:
                    self._import(source.module)
        except BaseException:
            return {"loaded": False}
        self.functions = dict(self._functions())
        functions = list(self.functions)
        return {"loaded": True, "functions": functions, "problems": self.problems, "numba": numba}

    def _functions(self) -> Iterator[tuple[str, Any]]:
        """The student's own functions by name, those of the likeliest file first."""
        seen = set()
        mains = [source.module for source in self._request.sources if source.main]
        for module in dict.fromkeys([*mains, *self.modules]):
            for name, value in list(vars(self.modules[module]).items()):
                is_candidate = name not in seen and callable(value)
                if is_candidate and (name in self._request.wanted or code_of(value, self.is_own)):
                    seen.add(name)
                    yield name, value

    def is_own(self, code: CodeType) -> bool:
        return code.co_filename in self._cells

    def statements(self) -> list[Statement]:
        """Those of every file and cell."""
        if not self._statements:
            self._statements = {
                filename: split_statements(text, filename)
                for filename, (_, _, text) in self._cells.items()
            }
            add_effects_of_calls([s for own in self._statements.values() for s in own])
        return [statement for own in self._statements.values() for statement in own]

    def explain(self, error: BaseException) -> Raised:
        """An exception with the last line of the student's own, and none of our frames."""
        place = _NOWHERE
        trace = error.__traceback__
        while trace is not None:
            if trace.tb_frame.f_code.co_filename in self._cells:
                place = self.place(trace.tb_frame.f_code.co_filename, trace.tb_lineno)
            trace = trace.tb_next
        try:
            message = str(error)
        except Exception:
            message = ""
        if isinstance(error, SyntaxError) and error.filename in self._cells:
            place, message = self.place(error.filename, error.lineno), error.msg
        message, printed = (self._without_paths(text) for text in (message, self._output.take()))
        # NumPy raises a private subclass.
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        return Raised(kind, message, *place, printed or None, *origin_of(error, self._is_ours))

    def _is_ours(self, filename: str) -> bool:
        return filename in self._cells or filename.startswith(
            (self._folder + os.sep, _PACKAGE + os.sep)
        )

    def _without_paths(self, text: str) -> str:
        """The start of a text, without the folders of the machine that marks."""
        text = text[: 10 * _LONGEST_MESSAGE].replace(self._folder, ".")
        if os.sep in text:
            homes = (sys.prefix, sys.base_prefix, os.path.dirname(self._folder), _PACKAGE)
            for folder in sorted({*sys.path, *homes} - {"", os.sep}, key=len, reverse=True):
                text = text.replace(folder, "…")
        return text[:_LONGEST_MESSAGE]

    def run_script(self, module: str, stand_ins: dict[str, Any]) -> BaseException | None:
        """Run a file as ``python file.py`` would, but go on after errors. Returns the first."""
        first = None
        namespace = {
            "__name__": "__main__",
            "__file__": self._filename(self._sources[module], None),
        }
        for filename in self._filenames(module):
            for statement in self._split(filename):
                try:
                    self._execute(statement, filename, namespace)
                except (Exception, SystemExit) as error:
                    first = first or error
                namespace.update(stand_ins)
        return first

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_package = any(module.startswith(name + ".") for module in self._sources)
        if name not in self._sources and not is_package:
            return None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name not in self._sources:
            return
        self.modules[name] = module
        module.__file__ = self._filename(self._sources[name], None)
        for filename in self._filenames(name):
            if self._request.careful:
                self._run_statements(filename, vars(module))
            else:
                text = self._cells[filename][2]
                exec(compile_code(text, filename, self.transform), vars(module))

    def _import(self, name: str) -> None:
        if name not in self.modules:
            # The student's file may bear the name of a module that we have imported.
            sys.modules.pop(name, None)
            importlib.import_module(name)

    def _run_statements(self, filename: str, namespace: dict[str, Any]) -> None:
        index = list(self._cells).index(filename)
        for position, statement in enumerate(self._split(filename)):
            if self._needed is not None and id(statement) not in self._needed:
                self._note("unneeded", statement, filename)
            elif (index, position) in self._request.skip:
                self._note("runaway", statement, filename)
            else:
                self._progress.set(index, position)
                self._output.start()
                try:
                    self._execute(statement, filename, namespace)
                except BaseException as error:
                    self._note("failed", statement, filename, self.explain(error))
                    if statement.defines and not statement.imports:
                        # The last definition counts, even a broken one.
                        for name in statement.binds:
                            namespace.pop(name, None)

    def _execute(self, statement: Statement, filename: str, namespace: dict[str, Any]) -> None:
        code = statement.code
        if isinstance(code, SyntaxError):
            raise code
        if self.transform is not None and statement.node is not None:
            code = compile_code(statement.node, filename, self.transform)
        exec(code, namespace)

    def _note(self, why: str, statement: Statement, filename: str, error: Any = None) -> None:
        names = sorted(statement.sets)
        place = self.place(filename, statement.line)[:3]
        if len(self.problems) < 2000:
            self.problems.append({"why": why, "names": names, "place": place, "error": error})

    def _split(self, filename: str) -> list[Statement]:
        self.statements()
        return self._statements[filename]

    def _filename(self, source: Any, cell: int | None) -> str:
        if cell is not None:
            return f"<{source.module}, cell {cell}>"
        return f"{self._folder}{os.sep}{source.module.replace('.', os.sep)}.py"

    def _filenames(self, module: str) -> list[str]:
        return [name for name, (source, _, _) in self._cells.items() if source.module == module]

    def place(self, filename: str, line: int | None) -> _Place:
        source, cell, text = self._cells[filename]
        lines = text.split("\n")
        code = lines[line - 1].strip()[:200] if line and line <= len(lines) else None
        return source.path, cell, line, code


_Place = tuple[Any, Any, Any, Any]
_NOWHERE: _Place = (None, None, None, None)


def _write(filename: str, text: str) -> None:
    """For code that reads its own file, as Numba's cache does."""
    folder = os.path.dirname(filename)
    if not os.path.isdir(folder):
        os.makedirs(folder)
    with open(filename, "wb", buffering=0) as file:
        file.write(text.encode("utf-8", "replace"))
