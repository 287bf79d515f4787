"""The name under which each file is imported."""

import re
import sys

from .code import Code
from .paths import base_name, folder_of, stem, tidy_stem

# A file in some other folder must not take the place of one of these.
_LIBRARIES = sys.stdlib_module_names | {"numpy", "scipy", "matplotlib"}


def module_names(main: list[Code], helpers: list[Code], wishes: dict[Code, str]) -> dict[Code, str]:
    """A unique name for each file: its wish where that is free, else what imports call it."""
    codes = [*main, *helpers]
    if len(codes) == 1:
        return {codes[0]: wishes.get(codes[0]) or _identifier(tidy_stem(codes[0].saved_as))}
    root = main[0].folder
    imported = {name for code in codes for name in code.imports}
    packages = {code.folder for code in codes if base_name(code.saved_as) == "__init__.py"}
    own_package = f"{base_name(root.rstrip('/'))}."
    if root and any(name.startswith((".", own_package)) for name in main[0].imports):
        packages.add(root)
        wishes = {code: wish for code, wish in wishes.items() if code.folder != root}
    else:
        packages.discard(root)

    def claim(code: Code) -> tuple[bool, ...]:
        untidy = stem(code.saved_as) != tidy_stem(code.saved_as)
        return code not in wishes, code not in main, code.folder != root, code.is_notebook, untidy

    names: dict[Code, str] = {}
    taken: set[str] = set()
    for code in sorted(codes, key=claim):
        natural = _natural_name(code, root, packages, imported)
        name = wishes.get(code, natural)
        if name in taken:
            name = natural
        while name in taken:
            name = f"{name}_{len(taken)}"
        names[code] = name
        taken.add(name)
    return names


def _natural_name(code: Code, root: str, packages: set[str], imported: set[str]) -> str:
    parts = [_identifier(part) for part in code.folder.split("/")[:-1]]
    if base_name(code.saved_as) != "__init__.py" or code.folder not in packages or not parts:
        own = stem(code.saved_as)
        is_tidied = tidy_stem(code.saved_as) in imported or not own.isidentifier()
        parts.append(_identifier(tidy_stem(code.saved_as) if is_tidied else own))
    if code.folder == root and root not in packages:
        return parts[-1]
    top = code.folder
    while top and top in packages:
        top = folder_of(top[:-1])
    # The student may have put any folder above the file on sys.path.
    for start in range(top.count("/") + 1):
        name = ".".join(parts[start:])
        if name in imported and parts[start] not in _LIBRARIES:
            return name
    start = root.count("/") if top.startswith(root) else top.count("/")
    name = ".".join(parts[start:]) or parts[-1]
    return f"_{name}" if name.partition(".")[0] in _LIBRARIES else name


def _identifier(name: str) -> str:
    name = name if name.isidentifier() else re.sub(r"\W", "_", name, flags=re.ASCII)
    return name if name.isidentifier() and name != "__main__" else f"_{name}"
