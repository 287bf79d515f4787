"""The name under which each file is imported."""

import re
import sys
from collections.abc import Mapping
from typing import TypeVar

from .code import Code
from .imports import imported_as_packages, is_init, outermost_packages
from .paths import base_name, stem, tidy_stem

# A file in some other folder must not take the place of one of these.
_LIBRARIES = sys.stdlib_module_names | {"numpy", "scipy", "matplotlib"}
T = TypeVar("T")


def module_names(main: list[Code], helpers: list[Code], wishes: dict[Code, str]) -> dict[Code, str]:
    """A unique name for each file: its place in its package, its wish, or what imports call it.

    The worker also answers to the other names that a file's path allows.
    """
    codes = [*main, *helpers]
    if len(codes) == 1:
        return {codes[0]: wishes.get(codes[0]) or _identifier(tidy_stem(codes[0].saved_as))}
    root = main[0].folder
    imported = {name for code in codes for name in code.imports}
    tops = outermost_packages(codes)
    is_alone = list(tops.values()).count(root) == 1
    if is_alone and root not in imported_as_packages(codes):
        del tops[root]  # An editor left an __init__.py there.
    taken: set[str] = set()

    def take(name: str) -> str:
        while name in taken:
            name = f"{name}_{len(taken)}"
        taken.add(name)
        return name

    def claim(code: Code) -> tuple[bool, ...]:
        untidy = stem(code.saved_as) != tidy_stem(code.saved_as)
        return code not in wishes, code not in main, code.folder != root, code.is_notebook, untidy

    outermost = dict.fromkeys(tops[code.folder] for code in codes if code.folder in tops)
    packages = {top: take(_unlike_library(base_name(top[:-1]) or "package")) for top in outermost}
    names: dict[Code, str] = {}
    for code in sorted(codes, key=claim):
        own = _own_name(code, imported)
        if (top := tops.get(code.folder)) is None:
            is_free = code in wishes and wishes[code] not in taken
            names[code] = take(wishes[code] if is_free else _plain_name(code, own, root, imported))
        elif not is_init(code) or (top == code.folder and packages[top] in names.values()):
            names[code] = take(".".join([packages[top], *_folders(code.folder[len(top) :]), own]))
        elif top == code.folder:
            names[code] = packages[top]
        else:
            names[code] = take(".".join([packages[top], *_folders(code.folder[len(top) :])]))
    return names


def beside_modules(data: Mapping[str, T], names: Mapping[Code, str]) -> dict[str, T]:
    """The data files by the paths at which modules that start from ``__file__`` look for them."""
    found: dict[str, T] = {}
    for code, name in names.items():
        if "__file__" in code.text:
            folders = name.split(".")[: None if is_init(code) else -1]
            # All of its package's data, not only that in its own folder.
            top = "".join(f"{part}/" for part in code.folder.split("/")[: -max(len(folders), 1)])
            start = f"{folders[0]}/" if folders else ""
            found |= {start + path[len(top) :]: data[path] for path in data if path.startswith(top)}
    return found


def _own_name(code: Code, imported: set[str]) -> str:
    own, tidy = stem(code.saved_as), tidy_stem(code.saved_as)
    return _identifier(tidy if tidy in imported or not own.isidentifier() else own)


def _plain_name(code: Code, own: str, root: str, imported: set[str]) -> str:
    """For a file outside any package. The student may have put any folder above it on sys.path."""
    if code.folder == root:
        return own
    parts = [*_folders(code.folder), own]
    for start in range(len(parts)):
        name = ".".join(parts[start:])
        if name in imported and parts[start] not in _LIBRARIES:
            return name
    first, *rest = parts[root.count("/") if code.folder.startswith(root) else -1 :]
    return ".".join([_unlike_library(first), *rest])


def _folders(path: str) -> list[str]:
    return [_identifier(part) for part in path.split("/")[:-1]]


def _unlike_library(name: str) -> str:
    name = _identifier(name)
    return f"_{name}" if name in _LIBRARIES else name


def _identifier(name: str) -> str:
    name = name if name.isidentifier() else re.sub(r"\W", "_", name, flags=re.ASCII)
    return name if name.isidentifier() and name != "__main__" else f"_{name}"
