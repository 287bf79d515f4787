"""Which of a student's files import which, going by their names."""

from collections.abc import Iterable, Mapping

from .code import Code
from .paths import base_name, tidy_stem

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
