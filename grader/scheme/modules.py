"""The modules in an author's folders, read without running them."""

import ast
import inspect
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from ..errors import SchemeError
from ..intake.code import Code
from ..intake.packed import PackedFile
from ..intake.reading import read_code
from ..intake.refusal import Allowance, Refused
from ..intake.starter import module_at
from ..intake.submission import Cell, Source
from ..intake.syntax import parse
from ..limits import Limits

CODE = (".py", ".ipynb")
_NOT_THE_WORK = ("__main__", "conftest", "setup", "test", "tests")


@dataclass(frozen=True, eq=False)
class Module:
    root: Path
    source: Source

    @property
    def name(self) -> str:
        return self.source.module

    @property
    def file(self) -> Path:
        return self.root / self.source.path

    @property
    def is_package(self) -> bool:
        return self.file.name == "__init__.py"

    @cached_property
    def text(self) -> str:
        return "\n".join(cell.text for cell in self.source.cells)

    @property
    def cells(self) -> list[tuple[str, str]]:
        """Its Python, with the filename that the compiled code bears."""
        return [
            (f"{self.file}, cell {cell.number}" if cell.number else str(self.file), cell.text)
            for cell in self.source.cells
        ]

    @cached_property
    def statements(self) -> list[ast.stmt]:
        """At its top level. A cell that does not parse has none, and fails when it is run."""
        trees = (parse(cell.text) for cell in self.source.cells)
        return [node for tree in trees if not isinstance(tree, int) for node in tree.body]

    @cached_property
    def imports(self) -> list[str]:
        """The full names of what may be modules that it imports."""
        package = self.name.split(".")[: None if self.is_package else -1]
        found = set()
        for name in Code(self.source.path, self.source.cells).imports:
            dots = len(name) - len(name.lstrip("."))
            start = package[: len(package) + 1 - dots] if dots else []
            found.add(".".join(filter(None, [*start, name[dots:]])))
        return sorted(found)


class Modules:
    """By the names under which they are imported. The first folder that has a name counts."""

    def __init__(self, roots: Sequence[Path]) -> None:
        self.roots = roots
        self._read: dict[str, Module | None] = {}

    @cached_property
    def tops(self) -> set[str]:
        """The names that start an import of one of them."""
        found = set()
        for root in self.roots:
            for path in root.glob("[!.]*"):
                is_plain = path.suffix == ".py" or any(path.glob("__init__.py"))
                is_code = path.suffix in CODE or any(path.glob("*.py"))
                # Python itself would take only the author's scripts and packages for a library.
                if (is_plain and root == self.roots[0]) or (is_code and not is_library(path.stem)):
                    found.add(path.stem)
        return found - {*sys.builtin_module_names, "__main__", "__init__"}

    def get(self, name: str) -> Module | None:
        if name not in self._read:
            if name.partition(".")[0] not in self.tops:
                return None
            stem = name.replace(".", "/")
            paths = (f"{stem}/__init__.py", f"{stem}.py", f"{stem}.ipynb")
            places = ((root, p) for root in self.roots for p in paths if (root / p).is_file())
            self._read[name] = None
            if place := next(places, None):
                for source in read_sources(*place):
                    self._read[source.module] = Module(place[0], source)
                    self.tops.add(source.module.partition(".")[0])
        return self._read[name]

    def folders(self, name: str) -> list[Path]:
        """Those that make up a package."""
        places = (root.joinpath(*name.split(".")) for root in self.roots)
        return [place for place in places if place.is_dir()]

    def members(self, name: str) -> list[str]:
        """A module, followed by those within it, other than its tests and its program."""
        if not (module := self.get(name)) or not module.is_package:
            return [name]
        paths = (p.relative_to(f) for f in self.folders(name) for p in f.rglob("*.py"))
        inner = {module_at(f"{name}/{path.as_posix()}") for path in paths}
        return [name, *sorted(filter(_is_work, inner - {name}))]

    def reached(self, names: Iterable[str], *, packages: bool = True) -> list[Module]:
        """These modules, followed by those that they import, and the ``packages`` around those."""
        found: list[Module] = []
        waiting = list(names)
        for name in waiting:
            if (module := self.get(name)) and module not in found:
                found.append(module)
                waiting += module.imports
            if packages and "." in name:
                waiting.append(name.rpartition(".")[0])
        return found


def module_of(value: Any) -> str:
    """The name of the module that defines a function or class. A notebook calls itself __main__."""
    spec = getattr(inspect.unwrap(value), "__globals__", {}).get("__spec__")
    name: str = getattr(value, "__module__", None) or ""
    return spec.name if spec and name == "__main__" else name


def read_sources(root: Path, path: str, content: bytes | None = None) -> list[Source]:
    """A script, or a notebook and the modules that its cells write."""
    try:
        content = (root / path).read_bytes() if content is None else content
        if not path.endswith(".ipynb"):
            return [Source(path, module_at(path), (Cell(decode_source(content)),))]
        codes = read_code(path, PackedFile.of(content), (), Allowance(Limits()))
    except (OSError, SyntaxError, UnicodeError, Refused) as error:
        raise unreadable(root / path, error) from None
    return [Source(c.path, module_at(c.saved_as), c.cells, c.is_notebook) for c in codes]


def starter_texts(root: Path, files: Mapping[str, bytes], main: str) -> dict[str, str]:
    """The Python in each of a starter's scripts and notebooks. ``main`` is the module to write."""
    texts = {}
    for path in filter(lambda path: path.endswith(CODE), files):
        try:
            texts[path] = Module(root, read_sources(root, path, files[path])[0]).text
        except SchemeError:
            if module_at(path).partition(".")[0] in (main, path.removesuffix(".py")):
                raise
    return texts


def unreadable(file: Path, error: Exception) -> SchemeError:
    if isinstance(error, Refused):
        return SchemeError(f"In {file.parent}, {error.reason.words} Save it again from Jupyter.")
    if isinstance(error, OSError):
        return SchemeError(f"Cannot read {file}: {error.strerror}.")
    return SchemeError(f"{file} is not text in UTF-8: save it in that encoding.")


def _is_work(name: str) -> bool:
    parts = name.split(".")[1:]
    return all(p.isidentifier() and p not in _NOT_THE_WORK and p[:5] != "test_" for p in parts)


def is_library(name: str) -> bool:
    installed = [entry for entry in sys.path if entry.endswith("-packages")]
    return name in (*sys.stdlib_module_names, "grader") or bool(
        PathFinder.find_spec(name, installed)
    )
