"""An assignment's folder: the reference solution, ``scheme.py`` and the starter."""

import ast
import hashlib
import importlib
import os
import runpy
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import ModuleType

from ..errors import GraderError, SchemeError
from .assignment import Assignment
from .modules import cells_of, modules_in, with_imported

_PACKAGE = Path(__file__).resolve().parent.parent
_IN_A_WHEEL = _PACKAGE / "_bundled"
_BUNDLED = (_IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _PACKAGE.parent) / "reference"
_SCHEME = "scheme.py"

AUTHORS_CODE = threading.RLock()
"""Held while an author's code runs: it changes the import path and may print, plot or draw."""


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in _BUNDLED.glob(f"*/{_SCHEME}"))


def _may_be_read(path: Path) -> bool:
    """Not what tools leave in a folder, nor a Python environment or a results folder."""
    if path.name.startswith(".") or path.name == "__pycache__":
        return False
    is_results = (path / "run.json").exists() and (path / "automatic").exists()
    return not is_results and not (path / "pyvenv.cfg").exists()


class AssignmentFolder:
    """Nothing of the author's runs until ``scheme`` is read."""

    def __init__(self, assignment: str | os.PathLike[str], *, bundled: bool = False) -> None:
        path = _BUNDLED / assignment if bundled else Path(assignment)
        if path.name == _SCHEME and path.is_file():
            path = path.parent
        if not (path / _SCHEME).is_file():
            if str(assignment) in bundled_names():
                path = _BUNDLED / assignment
            elif path.is_dir():
                raise GraderError(
                    f"{path} holds no {_SCHEME}: give an assignment's folder, "
                    "or start one with `femgrade new NAME`."
                )
            else:
                raise GraderError(
                    f"There is no assignment {str(assignment)!r}: give its folder, "
                    f"or one of {', '.join(bundled_names())}."
                )
        self.path = path.resolve()
        self.name = self.path.name
        self.is_bundled = self.path.parent == _BUNDLED
        self._modules: dict[str, ModuleType] = {}
        self._importable = False

    @cached_property
    def scheme(self) -> Assignment:
        with self.running("Loading the scheme"):
            scheme = runpy.run_path(str(self.path / _SCHEME)).get("scheme")
        if not isinstance(scheme, Assignment):
            raise SchemeError(f"{self.path / _SCHEME} must define `scheme = Assignment(…)`.")
        if not (self.path / scheme.file).is_file():
            raise SchemeError(
                f"{self.path} has no {scheme.file}: put the reference solution there."
            )
        return scheme

    @property
    def starter(self) -> Path | None:
        """``starter/`` within the folder, or ``student_template/NAME`` beside its parent."""
        places = (self.path / "starter", self.path.parent.parent / "student_template" / self.name)
        return next((place for place in places if place.is_dir()), None)

    @property
    def summary(self) -> str:
        """The first line of the scheme's docstring."""
        docstring = ast.get_docstring(ast.parse((self.path / _SCHEME).read_bytes()))
        return (docstring or "").partition("\n")[0]

    def reference_modules(self) -> list[ModuleType]:
        """The reference's modules, the main one first. Call it within ``running``."""
        return [importlib.import_module(name) for name in self._reference]

    def reference_cells(self) -> list[tuple[str, str]]:
        """The filename and the Python of the main script, or of each cell of the main notebook."""
        return cells_of(next(iter(self._reference.values())))

    def is_reference(self, path: str | os.PathLike[str]) -> bool:
        """Whether a file is part of the model solution, and so secret."""
        file = self.path / path
        if file not in self._reference.values():
            return False
        given = self.starter and self.starter / file.relative_to(self.path)
        return not (given and given.is_file() and given.read_bytes() == file.read_bytes())

    @cached_property
    def _reference(self) -> dict[str, Path]:
        """The main module, those that define the marked functions, and what they import."""
        scheme, modules = self.scheme, modules_in(self.path)
        marked = (i.function for i in scheme.items if getattr(i, "is_in_the_brief", True))
        names = [scheme.file[:-3], *(function.__module__ for function in marked if function)]
        with self.running("Reading the reference"):
            return {name: modules[name] for name in with_imported(names, modules)}

    def environment(self) -> dict[str, str]:
        """The variables by which an instructor can point a scheme at other data."""
        return {
            k: v for k, v in os.environ.items() if k.startswith("FEMGRADE_") and "SANDBOX" not in k
        }

    def files(self) -> list[Path]:
        """What the scheme is made of, leaving out any cohort or results kept in its folder."""
        packages = (path.parent for path in self.path.glob("*/__init__.py"))
        folders = [*packages, self.path / "data"]
        inner = (path for folder in folders for path in folder.rglob("*"))
        found = (path for path in (*self.path.glob("[!.]*"), *inner) if path.is_file())
        return sorted(path for path in found if path.suffix not in (".pyc", ".zip"))

    def digest(self, depends_on: Iterable[str | Path] = (), apart: Iterable[Path] = ()) -> str:
        """Changes with any file that the scheme can be made from.

        ``apart`` names what may lie in its folder without being part of it, such as a cohort.
        """
        digest, passed = hashlib.sha256(), {path.resolve() for path in apart} - {self.path}

        def add(name: str, path: Path) -> None:
            if (real := path.resolve()) in passed:
                return
            passed.add(real)
            if path.is_file():
                with suppress(PermissionError), path.open("rb") as file:
                    digest.update(
                        ascii(name).encode() + hashlib.file_digest(file, "sha256").digest()
                    )
            elif path.is_dir():
                with suppress(PermissionError):
                    for inner in filter(_may_be_read, sorted(path.iterdir())):
                        add(f"{name}/{inner.name}", inner)

        for number, root in enumerate((self.path, self.starter, *depends_on)):
            if root is not None:
                add(str(number), self.path / root)
        return digest.hexdigest()

    @contextmanager
    def running(self, doing: str | Callable[[], str], place: str | None = None) -> Iterator[None]:
        """Let the author's files import each other, and turn their errors into ours.

        An error names ``place`` ("FILE, line N") if its traceback has no line of the author's.
        """
        with self.importable():
            try:
                yield
            except (Exception, SystemExit) as error:
                if getattr(error, "is_placed", False):
                    raise
                raise self._placed(error, doing() if callable(doing) else doing, place) from error

    def _placed(self, error: BaseException, doing: str, place: str | None) -> SchemeError:
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno) for frame in frames]
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        if isinstance(error, SyntaxError):
            places, cause = [(error.filename or "", error.lineno)], error.msg
        own = [(file, line) for file, line in places if Path(file).is_relative_to(self.path)]
        place = "{}, line {}".format(*own[-1]) if own else place or str(self.path / _SCHEME)
        if isinstance(error, GraderError):
            placed = SchemeError(f"{place}: {cause}.")
        else:
            mend = f"mend {place}" + ", or that input's strategy" * ("input " in doing)
            placed = SchemeError(f"{doing} raised {type(error).__name__} ({cause}): {mend}.")
        placed.is_placed = True  # type: ignore[attr-defined]
        return placed

    @contextmanager
    def importable(self) -> Iterator[None]:
        with AUTHORS_CODE, self._on_the_path():
            yield

    @contextmanager
    def _on_the_path(self) -> Iterator[None]:
        """Two assignments may both have a ``mistakes.py``, so each keeps its modules to itself."""
        if self._importable:
            yield
            return
        names = [*self._module_names, *self._modules]
        others = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        sys.modules.update(self._modules)
        loaded = set(sys.modules)
        sys.path.insert(0, str(self.path))
        # Python takes a compiled file for current if an edit keeps its size and second.
        wrote_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        self._importable = True
        try:
            yield
        finally:
            self._importable = False
            sys.dont_write_bytecode = wrote_bytecode
            names += filter(self._is_in_a_subfolder, sys.modules.keys() - loaded)
            sys.path.remove(str(self.path))
            sys.path_importer_cache.pop(str(self.path), None)
            self._modules = {name: sys.modules.pop(name) for name in names if name in sys.modules}
            sys.modules.update(others)

    def _is_in_a_subfolder(self, module: str) -> bool:
        package = module.partition(".")[0]
        return str(self.path / package) in getattr(sys.modules.get(package), "__path__", ())

    @cached_property
    def _module_names(self) -> list[str]:
        return [path.stem for path in self.path.glob("*.py")]
