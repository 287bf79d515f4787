"""Which of a student's files an ``import`` or a ``%run`` means."""

from __future__ import annotations

import importlib
import os
import re
import sys
from collections.abc import Callable, Collection, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_ENDING = re.compile(r"\.(pyw?|ipy|ipynb)$", re.IGNORECASE)
_DOTTED_IMPORT = re.compile(r"(?:from|import) +(\w+)\.(\w+)")
_Path = tuple[str, ...]


class Finder:
    """Serves each file under its module's name, and under any other that its path allows.

    ``src/fem/mesh.py`` may be ``mesh``, ``fem.mesh`` or ``src.fem.mesh``, depending on where the
    student started Python. They are all one module, and an installed library comes before them.
    """

    def __init__(
        self, sources: Sequence[Any], folder: str, execute: Callable[[Any, ModuleType], None]
    ) -> None:
        self._sources = {source.module: source for source in sources}
        self._folder = folder
        self._execute = execute
        self._home = _parts(sources[0].path)[:-1] if sources else []
        self._packages = {s.module for s in sources if _parts(s.path)[-1] == "__init__"}
        for name in self._sources:
            self._packages.update(name[:at] for at, sign in enumerate(name) if sign == ".")
        self._aliases = self._other_names(sources) if len(sources) > 1 else {}

    def filename(self, source: Any) -> str:
        parts = source.module.split(".") + ["__init__"] * (source.module in self._packages)
        return f"{os.sep.join([self._folder, *parts])}.py"

    def source_at(self, path: str) -> Any:
        """The file that fits a path best. Uploading may have changed its folders or its name."""
        wanted = _parts(path.replace("\\", "/"))
        exact = os.path.normpath("/".join([*self._home, *wanted])).split(os.sep)
        is_notebook = path.lower().endswith(".ipynb")

        def fit(source: Any) -> tuple[Any, ...]:
            parts = _parts(source.path)
            alike = _in_common(parts[-2::-1], wanted[-2::-1])
            return source.notebook == is_notebook, parts == exact, alike, self._nearness(source)

        def names(source: Any) -> tuple[str, str]:
            return _parts(source.path)[-1].lower(), source.module.rpartition(".")[2].lower()

        fitting = [s for s in self._sources.values() if wanted[-1].lower() in names(s)]
        return max(fitting, key=fit, default=None)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in self._sources or name in self._packages:
            return ModuleSpec(name, self, is_package=name in self._packages)  # type: ignore[arg-type]
        if name in self._aliases and not self._is_installed(name, path):
            return ModuleSpec(name, self, loader_state=self._aliases[name], is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        # Done before the alias is in sys.modules, where a circular import would find it empty.
        if spec.loader_state:
            importlib.import_module(spec.loader_state)

    def exec_module(self, module: Any) -> None:
        name, meant = module.__name__, module.__spec__.loader_state
        if meant:
            sys.modules[name] = sys.modules[meant]
        elif name in self._sources:
            self._execute(self._sources[name], module)

    def _other_names(self, sources: Sequence[Any]) -> dict[str, str | None]:
        """The module that each name means, or None for a folder with no ``__init__.py``."""
        scripts = sorted((s for s in sources if not s.notebook), key=self._nearness)
        places: dict[_Path, str | None] = {}
        for source in scripts:
            parts = _parts(source.path)
            for end in range(len(parts)):
                places.setdefault(tuple(parts[:end]), None)
            places[tuple(parts[:-1] if parts[-1] == "__init__" else parts)] = source.module
        found = {place[start:]: place for place in places for start in range(len(place))}
        for name, top in _lost_names(sources, places).items():
            if (name,) not in found:
                found.update({(name, *p[len(top) :]): p for p in places if p[: len(top)] == top})
        return {".".join(name): places[place] for name, place in found.items()}

    def _nearness(self, source: Any) -> int:
        return _in_common(_parts(source.path)[:-1], self._home)

    def _is_installed(self, name: str, path: Any) -> bool:
        others = (f for f in sys.meta_path if f is not self and hasattr(f, "find_spec"))
        spec = next(filter(None, (finder.find_spec(name, path) for finder in others)), None)
        return bool(spec and spec.origin and not spec.origin.startswith(self._folder + os.sep))


def _lost_names(sources: Sequence[Any], places: Collection[_Path]) -> dict[str, _Path]:
    """What the code calls its own folder, whose name may have been lost or changed in uploading.

    Most of what is imported from that name must be in the folder, or it is an absent library.
    """
    members: dict[tuple[str, _Path], set[str]] = {}
    for source in sources:
        folder = tuple(_parts(source.path)[:-1])
        for name, member in _DOTTED_IMPORT.findall("\n".join(text for _, text in source.cells)):
            members.setdefault((name, folder), set()).add(member)
    return {
        name: folder
        for (name, folder), named in members.items()
        if 2 * sum((*folder, member) in places for member in named) > len(named)
    }


def _parts(path: str) -> list[str]:
    return _ENDING.sub("", path).split("/")


def _in_common(first: list[str], second: list[str]) -> int:
    """How many parts they share at the start."""
    shortest = min(len(first), len(second))
    return next((n for n in range(shortest) if first[n] != second[n]), shortest)
