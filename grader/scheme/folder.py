"""An assignment's folder: the reference solution, ``scheme.py`` and the starter."""

import ast
import hashlib
import importlib
import os
import re
import runpy
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from types import ModuleType

from ..errors import GraderError, SchemeError
from ..intake.paths import ENVIRONMENT_MARKS, is_junk
from ..intake.starter import module_at
from .assignment import Assignment
from .effects import calls_on_import, leaves_a_trace, path_patterns
from .importing import Importer
from .modules import CODE, Module, Modules, module_of
from .workplace import Workplace

_PACKAGE = Path(__file__).resolve().parent.parent
_IN_A_WHEEL = _PACKAGE / "_bundled"
_BUNDLED = (_IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _PACKAGE.parent) / "reference"
_SCHEME = "scheme.py"

AUTHORS_CODE = threading.RLock()
"""Held while an author's code runs: it may change the import path and the working directory,
and print, plot or draw."""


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
        self._importable = False

    @cached_property
    def scheme(self) -> Assignment:
        with self.running("Loading the scheme"):
            scheme = runpy.run_path(str(self.path / _SCHEME)).get("scheme")
        if not isinstance(scheme, Assignment):
            raise SchemeError(f"{self.path / _SCHEME} must define `scheme = Assignment(…)`.")
        self._check_main(scheme)
        return scheme

    def _check_main(self, scheme: Assignment) -> None:
        due = f"{scheme.file}/__init__.py" if scheme.is_package else scheme.file
        module = self.modules.get(scheme.module)
        found = module.source.path if module and module.root == self.path else None
        if found == due:
            return
        if not (self.path / due).is_file():
            fix = f"give file={found.partition('/')[0]!r}, or " if found else ""
            raise SchemeError(f"{self.path} has no {due}: {fix}put the reference solution there.")
        raise SchemeError(
            f"In {self.path}, `import {scheme.module}` would find {found or 'a library'} in place "
            f"of {due}: rename {'one of the two' if found else due}."
        )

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

    @cached_property
    def modules(self) -> Modules:
        """The author's own, and then those that only the starter has."""
        return Modules([self.path, *filter(None, [self.starter])])

    @cached_property
    def answers(self) -> list[Module]:
        """What students write: the main file or package, and the marked functions' modules."""
        scheme = self.scheme
        marked = (i.function for i in scheme.items if getattr(i, "is_in_the_brief", True))
        names = [*self.modules.members(scheme.module), *(module_of(f) for f in marked if f)]
        return list(filter(None, map(self.modules.get, dict.fromkeys(names))))

    @cached_property
    def reference(self) -> list[Module]:
        """The answers, followed by what they import."""
        return self.modules.reached(module.name for module in self.answers)

    def reference_modules(self) -> list[ModuleType]:
        """The reference's imported modules, the main one first. Call it within ``running``."""
        for module in self.answers:
            try:
                importlib.import_module(module.name)
            except ImportError:
                # A course's own tools may need packages that no marked code does.
                if module is self.answers[0] or self.is_reference(module.file):
                    raise
        return [sys.modules[module.name] for module in self.reference if module.name in sys.modules]

    def reference_cells(self) -> list[tuple[str, str]]:
        """The filename and the Python of the main script, or of each cell of the main notebook."""
        return self.answers[0].cells

    def is_reference(self, path: str | os.PathLike[str]) -> bool:
        """Whether a file, or a cell's filename, is part of the model solution, and so secret."""
        file = self.path / re.sub(r", cell \d+$", "", os.fspath(path))
        if not file.is_relative_to(self.path):
            return False
        name = file.relative_to(self.path).as_posix()
        own = (module for module in self.reference if module.root == self.path)
        is_module = (
            any(file == m.file or module_at(name) == m.name for m in own) and file.suffix in CODE
        )
        if not is_module and not file.is_relative_to(self.path / self.scheme.file):
            return False
        given = self.starter_files().get(name)
        if given is None:
            return True
        return file.is_file() and given.read_bytes().splitlines() != file.read_bytes().splitlines()

    def environment(self) -> dict[str, str]:
        """The variables by which an instructor can point a scheme at other data."""
        return {
            k: v for k, v in os.environ.items() if k.startswith("FEMGRADE_") and "SANDBOX" not in k
        }

    def files(self) -> list[Path]:
        """What the scheme is made of, leaving out any cohort or results kept in its folder."""
        statements = [node for module in self._used for node in module.statements]
        names = {"data", *(module.name.partition(".")[0] for module in self._used)}
        names |= {pattern.partition("/")[0] for pattern in path_patterns(statements)}
        found: list[Path] = []
        for path in self.path.glob("[!.]*"):
            is_part = (path.name in names or any(path.glob("__init__.py"))) and path != self.starter
            found += path.rglob("*") if is_part and path.is_dir() and _may_be_read(path) else [path]
        return sorted(p for p in found if p.is_file() and p.suffix not in (".pyc", ".zip"))

    def starter_files(self) -> dict[str, Path]:
        """By their relative paths, without what tools leave in a folder."""
        found: dict[str, Path] = {}
        waiting = [self.starter] if self.starter else []
        for folder in waiting:
            for path in sorted(folder.glob("[!.]*")):
                name = path.relative_to(waiting[0]).as_posix()
                if is_junk(name) or any((path / mark).exists() for mark in ENVIRONMENT_MARKS):
                    continue
                if path.is_file():
                    found[name] = path
                elif not folder.resolve().is_relative_to(path.resolve()):
                    waiting.append(path)
        return dict(sorted(found.items()))

    def data_files(self, *, given: bool = True) -> dict[str, Path]:
        """By the names that the reference uses. Those ``given`` in the starter come first."""
        files = {path.relative_to(self.path).as_posix(): path for path in self.files()}
        files |= self.starter_files() if given else {}
        return {name: path for name, path in files.items() if path.suffix not in CODE}

    @cached_property
    def changes_directory(self) -> bool:
        """Whether the author's code names a data file by a relative path, or may leave a file."""
        for module in self._used:
            if module.source.is_notebook or any(
                map(leaves_a_trace, calls_on_import(module.statements))
            ):
                return True
        entries = (path for root in self.modules.roots for path in root.glob("[!.]*"))
        names = {path.name for path in entries if path.suffix not in CODE and path != self.starter}
        statements = [node for module in self._used for node in module.statements]
        patterns = path_patterns(statements, relative=True) - {m.name for m in self._used}
        starts = {pattern.partition("/")[0] for pattern in patterns} - {"*"}
        return any(
            fnmatchcase(name, start.replace("[", "[[]")) for name in names for start in starts
        )

    @cached_property
    def _used(self) -> list[Module]:
        """All that scheme.py leads to, known before it runs. It may only name the main file."""
        scheme = self.modules.get("scheme")
        texts = {text.rstrip("/") for text in path_patterns(scheme.statements if scheme else [])}
        named = sorted(path for path in self.path.iterdir() if path.name in texts)
        mains = (
            path.stem for path in named if path.suffix in CODE or any(path.glob("__init__.py"))
        )
        return self.modules.reached(
            ["scheme", *(m for n in mains for m in self.modules.members(n))]
        )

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
        roots = self.modules.roots
        own = [(file, line) for file, line in places if any(map(Path(file).is_relative_to, roots))]
        place = "{}, line {}".format(*own[-1]) if own else place or str(self.path / _SCHEME)
        if isinstance(error, GraderError):
            placed = SchemeError(f"{place}: {cause}.")
        else:
            fix = f"fix {place}" + ", or that input's strategy" * ("input " in doing)
            placed = SchemeError(f"{doing} raised {type(error).__name__} ({cause}): {fix}.")
        placed.is_placed = True  # type: ignore[attr-defined]
        return placed

    @contextmanager
    def importable(self) -> Iterator[None]:
        with AUTHORS_CODE, ExitStack() as stack:
            if not self._importable:
                if self.changes_directory:
                    stack.enter_context(self._workplace.entered())
                stack.enter_context(self._importer.installed())
                stack.callback(setattr, self, "_importable", False)
                self._importable = True
            yield

    def undisturbed(self, callback: Callable[..., None]) -> Callable[..., None]:
        """A caller's function, made to wait until the working directory is the caller's."""

        def waiting(*arguments: object) -> None:
            with AUTHORS_CODE:
                callback(*arguments)

        return waiting if self.changes_directory else callback

    @cached_property
    def _importer(self) -> Importer:
        return Importer(self.modules, self._used)

    @cached_property
    def _workplace(self) -> Workplace:
        return Workplace(self.data_files())
