"""Which of a student's files import which, and which form packages, going by their names."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from .code import Code
from .paths import base_name, folder_of, stem, tidy_stem

Graph = Mapping[Code, set[Code]]


def import_graph(codes: list[Code]) -> Graph:
    by_name: dict[str, set[Code]] = {}
    for code in codes:
        name = tidy_stem(code.saved_as)
        if name == "__init__":
            name = base_name(code.folder.rstrip("/"))
        by_name.setdefault(name, set()).add(code)
    graph: dict[Code, set[Code]] = {}
    for code in codes:
        graph[code] = set()
        for name in {part for module in code.imports for part in module.split(".")}:
            fits = by_name.get(name, set()) - {code}
            graph[code] |= {other for other in fits if other.folder == code.folder} or fits
    return graph


def reached_from(codes: Iterable[Code], graph: Graph) -> set[Code]:
    """What these files import, directly or not."""
    reached: set[Code] = set()
    waiting = list(codes)
    while waiting:
        new = graph[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached


def is_init(code: Code) -> bool:
    return base_name(code.saved_as) == "__init__.py"


def imported_as_packages(codes: list[Code]) -> set[str]:
    """The folders that some import treats as a package."""
    found = {code.folder for code in codes if is_init(code) and code.imports}
    pairs: set[tuple[str, str]] = set()
    for code in codes:
        for name in code.imports:
            folder = code.folder
            for _ in range(len(name) - len(name.lstrip("."))):
                found.add(folder)
                folder = folder_of(folder[:-1])
            pairs.update(pairwise(name.split(".")))
    places = {(code.folder, stem(code.saved_as)) for code in codes}
    for folder, module in places:
        name = base_name(folder[:-1])
        # With phi/phi.py, "from phi import phi" means the file.
        if name and (name, module) in pairs and (folder, name) not in places:
            found.add(folder)
    return found


def outermost_packages(codes: list[Code]) -> dict[str, str]:
    """For each folder that is a package, the folder at which its dotted name starts."""
    if len(codes) < 2:
        return {}
    packages = imported_as_packages(codes) | {code.folder for code in codes if is_init(code)}
    tops: dict[str, str] = {}
    for folder in sorted(packages, key=len):
        tops[folder] = tops.get(folder_of(folder[:-1]), folder)
    return tops
