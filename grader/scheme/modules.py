"""The modules in an author's folder, and which of them import which."""

import ast
import tokenize
from collections.abc import Iterable, Mapping
from pathlib import Path


def modules_in(folder: Path) -> dict[str, Path]:
    """The file of each module, by the name under which it is imported."""
    return {path.stem: path for path in sorted(folder.glob("*.py"))}


def cells_of(path: Path) -> list[tuple[str, str]]:
    """A module's Python, with the filename that its compiled code bears."""
    with tokenize.open(path) as file:
        return [(str(path), file.read())]


def with_imported(names: Iterable[str], modules: Mapping[str, Path]) -> list[str]:
    """These modules, followed by those that they import, directly or not."""
    found = [name for name in dict.fromkeys(names) if name in modules]
    for name in found:
        for filename, text in cells_of(modules[name]):
            for node in ast.walk(ast.parse(text, filename)):
                match node:
                    case ast.Import(aliases):
                        imported = [alias.name for alias in aliases]
                    case ast.ImportFrom(str(module)):
                        imported = [module]
                    case _:
                        continue
                found += [other for other in imported if other in modules and other not in found]
    return found
