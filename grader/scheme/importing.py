"""Imports an author's scripts, packages and notebooks, and keeps them apart from any others."""

import builtins
import importlib.util
import io
import linecache
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from ..intake.starter import module_at
from ..intake.syntax import called_name
from ..worker import ipython
from ..worker.compiling import compile_code, run_code
from .effects import calls_on_import
from .modules import Module, Modules

_PLOTTING = re.compile(r"matplotlib|pylab|seaborn|\.plot\b")
_PLOTS = re.compile(r"plot|show|fig", re.IGNORECASE)


class Importer:
    """Two assignments may both have a ``mistakes.py``, so each keeps its modules to itself."""

    def __init__(self, modules: Modules, used: list[Module]) -> None:
        self._modules = modules
        self._has_notebook = any(module.source.is_notebook for module in used)
        is_wanted = any(name.startswith("IPython") for module in used for name in module.imports)
        self._lacks_ipython = is_wanted and importlib.util.find_spec("IPython") is None
        self._loaded: dict[str, ModuleType] = {}

    @contextmanager
    def installed(self) -> Iterator[None]:
        others = self._take_out()
        sys.modules.update(self._loaded)
        # Python takes a compiled file for current if an edit keeps its size and second.
        wrote_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            with ExitStack() as stack:
                stack.enter_context(_in_front("path", str(self._modules.roots[0])))
                stack.enter_context(_in_front("meta_path", self))
                if self._has_notebook:
                    stack.enter_context(self._as_in_jupyter())
                yield
        finally:
            sys.dont_write_bytecode = wrote_bytecode
            sys.path_importer_cache.pop(str(self._modules.roots[0]), None)
            self._loaded = self._take_out()
            sys.modules.update(others)

    def _take_out(self) -> dict[str, ModuleType]:
        tops = self._modules.tops | ({"IPython"} if self._lacks_ipython else set())
        names = [top for top in tops if top in sys.modules]
        if starts := tuple(f"{n}." for n in names if hasattr(sys.modules[n], "__path__")):
            names += [name for name in list(sys.modules) if name.startswith(starts)]
        return {name: sys.modules.pop(name) for name in names}

    @contextmanager
    def _as_in_jupyter(self) -> Iterator[None]:
        given = {"display": ipython.display, "get_ipython": ipython.Shell, ipython.RUN: self._run}
        added = {name: value for name, value in given.items() if not hasattr(builtins, name)}
        vars(builtins).update(added)
        try:
            yield
        finally:
            for name in added:
                delattr(builtins, name)

    def _run(self, path: str, *arguments: str, options: str = "") -> None:
        """IPython's ``%run``."""
        module = self._modules.get(module_at(path.removeprefix("./")))
        if module is None:
            raise FileNotFoundError(f"%run cannot find {path} in the assignment's folder")
        caller = sys._getframe(1).f_globals
        name = caller["__name__"]
        caller["__name__"] = module.name if "n" in options else "__main__"
        try:
            _run_cells(module, caller)
        finally:
            caller["__name__"] = name

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name == "IPython" and self._lacks_ipython:
            return ModuleSpec(name, _WithoutIPython())  # type: ignore[arg-type]
        if name.partition(".")[0] not in self._modules.tops:
            return None
        folders = [str(folder) for folder in self._modules.folders(name)]
        if module := self._modules.get(name):
            is_given = module.root != self._modules.roots[0] and path is None
            if is_given and getattr(PathFinder.find_spec(name), "origin", None):
                return None  # The scheme has put a folder of its own on the path.
            return importlib.util.spec_from_file_location(
                name,
                module.file,
                loader=_Loader(module, self._modules),
                submodule_search_locations=folders if module.is_package else None,
            )
        if not folders:
            return None
        # A folder without an __init__.py.
        spec = ModuleSpec(name, None)
        spec.submodule_search_locations = folders
        return spec


class _Loader(SourceFileLoader):
    def __init__(self, module: Module, modules: Modules) -> None:
        super().__init__(module.name, str(module.file))
        self._module, self._modules = module, modules

    def exec_module(self, module: ModuleType) -> None:
        """Top-level code may print and plot, but nobody is there to see it."""
        import numpy as np

        with ExitStack() as stack:
            stack.enter_context(redirect_stdout(io.StringIO()))
            stack.callback(setattr, sys, "stdin", sys.stdin)
            sys.stdin = io.StringIO()
            if self._may_plot():
                from ..worker.figures import watch_figures

                stack.enter_context(watch_figures(0))
            if self._module.source.is_notebook:
                module.__name__ = "__main__"  # As in Jupyter, and in a worker.
                stack.enter_context(warnings.catch_warnings(action="ignore"))
                stack.enter_context(np.errstate())
                stack.enter_context(np.printoptions())
            _run_cells(self._module, vars(module))

    def _may_plot(self) -> bool:
        """Watching figures means importing Matplotlib, which is slow."""
        names = map(called_name, calls_on_import(self._module.statements))
        if not self._module.source.is_notebook and not any(map(_PLOTS.search, names)):
            return False
        return any(_PLOTTING.search(m.text) for m in self._modules.reached([self._module.name]))


class _WithoutIPython:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        ipython.stand_in()


def _run_cells(module: Module, namespace: dict[str, Any]) -> None:
    for filename, text in module.cells:
        linecache.cache[filename] = (len(text), None, text.splitlines(True), filename)
        run_code(compile_code(text, filename), namespace)


@contextmanager
def _in_front(name: str, entry: Any) -> Iterator[None]:
    """Of a list in ``sys``. A change in place could make another thread skip an entry."""
    before = getattr(sys, name)
    setattr(sys, name, [entry, *before])
    try:
        yield
    finally:
        after = list(getattr(sys, name))
        if entry in after:
            after.remove(entry)
        setattr(sys, name, before if after == before else after)
