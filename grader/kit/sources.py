"""The files that a release copies: the grader's own, and the assignment's."""

import ast
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..intake.paths import ENVIRONMENT_MARKS

_PACKAGE = Path(__file__).resolve().parent.parent
_LITTER = frozenset(
    ".git __pycache__ .pytest_cache .mypy_cache .ruff_cache .hypothesis .ipynb_checkpoints "  # noqa: SIM905
    ".DS_Store Thumbs.db desktop.ini".split()
)


def given(name: str, **values: str) -> bytes:
    """One of the files in ``files/``, with each ``@NAME@`` filled in."""
    text = (Path(__file__).with_name("files") / name).read_text("utf-8")
    for key, value in values.items():
        text = text.replace(f"@{key}@", value)
    return text.encode()


def paths_in(top: Path, *, environments: bool = False) -> Iterator[Path]:
    """The files below a folder, and its links to folders, without what tools leave about."""
    for folder, folders, files in os.walk(top):
        if not environments and ENVIRONMENT_MARKS.intersection([*folders, *files]):
            folders.clear()
            continue
        folders[:] = sorted(set(folders) - _LITTER)
        links = [name for name in folders if Path(folder, name).is_symlink()]
        yield from (Path(folder, name) for name in sorted({*files, *links} - _LITTER))


def files_in(top: Path) -> dict[str, bytes]:
    """By relative path. What a link leads to is copied."""
    files = {}
    for path in paths_in(top):
        name = path.relative_to(top).as_posix()
        if not path.is_dir():
            files[name] = path.read_bytes()
        elif not path.parent.resolve().is_relative_to(path.resolve()):
            files |= {f"{name}/{inner}": data for inner, data in files_in(path).items()}
    return files


def whole_grader() -> dict[str, bytes]:
    """The code of the package, without the assignments that a wheel bundles in it."""
    paths = (path.relative_to(_PACKAGE) for path in paths_in(_PACKAGE))
    code = (path for path in paths if path.suffix == ".py" and path.parts[0] != "_bundled")
    return {path.as_posix(): (_PACKAGE / path).read_bytes() for path in code}


def modules_needed(entries: Iterable[str]) -> dict[str, bytes]:
    """The modules at these paths within the package, and all that they import from it."""
    files: dict[str, bytes] = {}
    waiting = [_PACKAGE / entry for entry in entries]
    while waiting:
        path = waiting.pop()
        name = path.relative_to(_PACKAGE).as_posix()
        # The package's own __init__ offers the instructor's API, which stays behind.
        if name not in files and name != "__init__.py" and path.is_file():
            files[name] = path.read_bytes()
            waiting += [path.with_name("__init__.py"), *_imported_by(path, files[name])]
    return files


def _imported_by(path: Path, source: bytes) -> Iterator[Path]:
    tree = ast.parse(source)
    tree.body = [s for s in tree.body if not _is_for_types(s)]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            if start.is_dir():
                yield from (
                    start / f"{name}.py" for name in ("__init__", *(a.name for a in node.names))
                )
            else:
                yield start.with_suffix(".py")


def _is_for_types(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING"
