"""Imports a submission: plainly, or else one statement at a time."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, NamedTuple

from ..model.values import Raised
from . import ipython
from .compiling import Transform, compile_code, run_code
from .files import Files
from .finding import Finder
from .inspecting import Step, code_of
from .sparing import spared
from .statements import Statement, keep_needed
from .surroundings import Output, Progress, stand_in_for_numba

_OF_A_MODULE = {"__file__", *vars(ModuleType(""))}


class Loader:
    """Holds a submission's modules, and runs their code."""

    def __init__(self, request: Any, output: Output, progress: Progress) -> None:
        self._request = request
        self._output = output
        self._progress = progress
        self._sources = {source.module: source for source in request.sources}
        self._folder = os.getcwd()
        self._finder = Finder(request.sources, self._folder, self._fill)
        self.files = Files(request.sources, self._folder, self._finder.filename)
        # By the id of a namespace: the files that ran in it, and whether as the main program.
        # The namespace is kept too, so that its id stays its own.
        self._ran: dict[int, tuple[dict[str, Any], dict[str, bool]]] = {}
        self._running: set[str] = set()
        self._script: _Script | None = None
        self._needed: set[int] | None = None
        self._spared: set[int] = set()
        self._first_spared: Any = None
        self.transform: Transform | None = None
        """Applied to all the student's code that runs from now on."""
        self.problems: list[dict[str, Any]] = []
        self.functions: dict[str, Any] = {}
        self.modules: dict[str, ModuleType] = {}

    def load(self) -> dict[str, Any]:
        """Import the main modules. A plain import that fails is reported, not patched up."""
        self.files.write()
        sys.meta_path.insert(0, self._finder)
        sys.path.insert(0, self._folder)
        has_notebook = any(source.notebook for source in self._request.sources)
        ipython.set_up(self.files.text, self._run_magic, has_notebook=has_notebook)
        if self._request.sparing:
            self._spared = self._statements_to_spare()
        if self._request.only_needed:
            self._needed = keep_needed(self.files.statements(), self._request.wanted)
        numba = self._is_careful and "numba" in self.files.text and stand_in_for_numba()
        try:
            for source in self._request.sources:
                if source.main:
                    self._import(source.module)
        except BaseException:
            return {"loaded": False}
        self.functions = self._functions()
        if self._spared and not self._first_spared:
            return {"loaded": False}  # Nothing was saved, so it had better be imported plainly.
        found = {"functions": list(self.functions), "problems": self.problems}
        return {"loaded": True, **found, "numba": numba, "spared": self._first_spared}

    @property
    def _is_careful(self) -> bool:
        return bool(self._request.careful or self._spared)

    def _statements_to_spare(self) -> set[int]:
        may_run = [
            statement
            for filename, piece in self.files.pieces.items()
            for statement in self.files.statements(filename)
            if piece.source.notebook or not statement.guarded
        ]
        return spared(may_run, self._request.wanted, one_file=len(self._sources) == 1)

    def _functions(self) -> dict[str, Any]:
        """The student's own functions by name, those of the likeliest file first."""
        found: dict[str, Any] = {}
        borrowed = set()
        mains = [source.module for source in self._request.sources if source.main]
        for module in dict.fromkeys([*mains, *self.modules]):
            for name, value in list(vars(self.modules[module]).items()):
                if not callable(value) or (name in found and name not in borrowed):
                    continue
                is_own_class = isinstance(value, type) and value.__module__ in self.module_names()
                if code_of(value, self.files.is_own) or (
                    is_own_class and name in self._request.wanted
                ):
                    # One main file may import from a library a name that another defines.
                    if name not in found or module in mains:
                        found[name] = value
                        borrowed.discard(name)
                elif name in self._request.wanted and name not in found:
                    found[name] = value
                    borrowed.add(name)
        return found

    def module_names(self) -> set[str]:
        """What the ``__module__`` of the student's classes may be."""
        return {"__main__", *self._sources}

    def history(self, namespace: dict[str, Any]) -> list[Step]:
        """The statements of the files that filled a namespace, in their order."""
        return [
            Step(
                statement,
                self.files.place(filename, statement.line)[:3],
                as_main or not statement.guarded,
            )
            for filename, as_main in self._files_in(namespace).items()
            for statement in self.files.statements(filename)
        ]

    def explain(self, error: BaseException) -> Raised:
        return self.files.explain(error, self._output.take())

    def run_script(self, module: str, stand_ins: dict[str, Any]) -> BaseException | None:
        """Run a file as ``python file.py`` would, but go on after errors. Returns the first."""
        source = self._sources[module]
        script = self._script = _Script(stand_ins, [])
        program = self._new_module(source)
        try:
            with ipython.showing_values(), _as_main(program):
                self._run(source, vars(program))
        finally:
            self._script = None
        return next(iter(script.errors), None)

    def _new_module(self, source: Any) -> ModuleType:
        module = ModuleType("__main__")
        module.__file__ = self._finder.filename(source)
        module.__package__ = source.module.rpartition(".")[0]
        return module

    def _import(self, name: str) -> None:
        if name not in self.modules:
            # The student's file may bear the name of a module that we have imported.
            top = name.partition(".")[0]
            if getattr(sys.modules.get(top), "__loader__", None) is not self._finder:
                sys.modules.pop(top, None)
            importlib.import_module(name)

    def _fill(self, source: Any, module: ModuleType) -> None:
        self.modules[source.module] = module
        module.__file__ = self._finder.filename(source)
        if source.notebook and source.main:
            module.__name__ = "__main__"
            sys.modules["__main__"] = module
        # What a script imports is loaded as at any other time.
        script, self._script = self._script, None
        try:
            self._run(source, vars(module))
        finally:
            self._script = script

    def _run_magic(self, path: str, *arguments: str, options: str = "") -> None:
        """IPython's ``%run``: ``-i`` shares the caller's names, and ``-n`` skips the main guard."""
        caller = sys._getframe(1).f_globals
        path, *rest = (ipython.expanded(word, caller) for word in (path, *arguments))
        source = self._finder.source_at(path)
        if source is None:
            raise FileNotFoundError(f"%run cannot find {path}")
        if source.module in self._running:
            raise RuntimeError(f"%run cannot start {path} from within itself")
        module = self._new_module(source)
        is_shared = "i" in options or source.notebook or path.endswith(".ipy")
        namespace = caller if is_shared else vars(module)
        before = sys.argv, namespace.get("__name__")
        sys.argv = [path, *rest]
        namespace["__name__"] = source.module if "n" in options else "__main__"
        try:
            with _as_main(sys.modules["__main__"] if is_shared else module):
                self._run(source, namespace, caller)
        finally:
            sys.argv, namespace["__name__"] = before
            if not is_shared:
                caller.update({k: v for k, v in namespace.items() if k not in _OF_A_MODULE})
                if self._script is None:
                    self.modules[f"%run {source.module}"] = module

    def _run(self, source: Any, namespace: dict[str, Any], *copied_to: dict[str, Any]) -> None:
        self._running.add(source.module)
        try:
            for filename in self.files.of(source):
                if self._script is not None:
                    self._run_in_script(filename, namespace, self._script)
                    continue
                for filled in (namespace, *copied_to):
                    self._files_in(filled)[filename] = _is_main(namespace)
                if self._is_careful:
                    self._run_carefully(filename, namespace)
                else:
                    text = self.files.pieces[filename].text
                    run_code(compile_code(text, filename, self.transform), namespace)
        finally:
            self._running.discard(source.module)

    def _run_in_script(self, filename: str, namespace: dict[str, Any], script: _Script) -> None:
        for statement in self.files.statements(filename):
            try:
                self._execute(statement, filename, namespace)
            except (Exception, SystemExit) as error:
                script.errors[1:] = [error]
            namespace.update(script.stand_ins)

    def _run_carefully(self, filename: str, namespace: dict[str, Any]) -> None:
        index = self.files.pieces[filename].position
        for position, statement in enumerate(self.files.statements(filename)):
            if statement.guarded and not _is_main(namespace):
                continue
            if id(statement) in self._spared:
                place = self.files.place(filename, statement.line)[:3]
                self._first_spared = self._first_spared or place
            elif self._needed is not None and id(statement) not in self._needed:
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
        if statement.guarded and not _is_main(namespace):
            return
        code, node = statement.code, statement.node
        if isinstance(code, SyntaxError):
            raise code
        shows = self.files.pieces[filename].source.notebook and _is_main(namespace)
        shows = shows and (statement.is_result or ipython.shows_every_value())
        if node is not None and (shows or self.transform is not None):
            code = compile_code(node, filename, self.transform, shows=shows)
        run_code(code, namespace)

    def _note(self, why: str, statement: Statement, filename: str, error: Any = None) -> None:
        names = sorted(statement.sets)
        place = self.files.place(filename, statement.line)[:3]
        if len(self.problems) < 2000:
            self.problems.append({"why": why, "names": names, "place": place, "error": error})

    def _files_in(self, namespace: dict[str, Any]) -> dict[str, bool]:
        return self._ran.setdefault(id(namespace), (namespace, {}))[1]


class _Script(NamedTuple):
    """A run as the main program, which goes on after errors."""

    stand_ins: dict[str, Any]
    errors: list[BaseException]


def _is_main(namespace: dict[str, Any]) -> bool:
    return bool(namespace.get("__name__") == "__main__")


@contextmanager
def _as_main(module: ModuleType) -> Iterator[None]:
    """Pickling and ``from __main__ import f`` look for the program there."""
    before, sys.modules["__main__"] = sys.modules["__main__"], module
    try:
        yield
    finally:
        sys.modules["__main__"] = before
