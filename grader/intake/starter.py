"""The starter's modules by name, and the places that a student's files take among them."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from .code import Code
from .paths import base_name, folder_of, loose, stem, tidy_stem
from .submission import Cell, Source, Submission


def module_at(path: str) -> str:
    """``pkg.one`` for ``pkg/one.py``, and ``pkg`` for ``pkg/__init__.py``."""
    return re.sub(r"(/__init__)?\.(py|ipynb)$", "", path).replace("/", ".")


def starter_sources(starter: Mapping[str, str]) -> dict[str, Source]:
    """Those that can be imported, by name. A script comes before a notebook."""
    return {
        module: Source(path, module, (Cell(starter[path]),), path.endswith(".ipynb"))
        for path in sorted(starter, key=lambda path: path.endswith(".py"))
        if all(map(str.isidentifier, (module := module_at(path)).split(".")))
    }


@lru_cache(maxsize=128)
def code_of(source: Source) -> Code:
    return Code(source.path, source.cells, source.is_notebook)


def in_their_packages(
    submission: Submission, given: Mapping[str, Source], wanted: Collection[str]
) -> Submission:
    """Give a student's modules the names that they have in the starter's packages.

    An upload may lose or rename a package's folder, and many hand in only what they changed.
    """
    names = _new_names(submission, given, frozenset(map(loose, wanted)))
    beside = dict(submission.beside)
    for source, name in names.items():
        if name != source.module and "__file__" in code_of(source).text:
            old, new = (n.rpartition(".")[0].replace(".", "/") for n in (source.module, name))
            inside = (path for path in submission.beside if not old or path.startswith(f"{old}/"))
            moved = {f"{new}/{path[len(old) :].lstrip('/')}": beside[path] for path in inside}
            beside = moved | beside if new else beside
    main, helpers = (
        tuple(replace(source, module=names.get(source, source.module)) for source in part)
        for part in (submission.main, submission.helpers)
    )
    return replace(submission, main=main, helpers=helpers, beside=beside)


def _new_names(
    submission: Submission, given: Mapping[str, Source], wanted: frozenset[str]
) -> dict[Source, str]:
    scripts = [source for source in submission.sources if not source.is_notebook]
    fits = [
        ((source in submission.main, *fit), source, place)
        for source in scripts
        for place in given.values()
        if not place.is_notebook and (fit := _fit(source, place, given, wanted))
    ]
    settled: dict[Source, str] = {}
    for _, source, place in sorted(fits, key=lambda each: each[0], reverse=True):
        if source not in settled and place.module not in settled.values():
            settled[source] = place.module
    names = {source: name for source, name in settled.items() if "." in name}
    for source, name in _neighbours(scripts, settled):
        if source not in names and name not in names.values():
            names[source] = name
    # A lone file is given the name of the package that the brief asks for.
    packages = {name.partition(".")[0] for name in given if "." in name}
    for source in submission.sources:
        is_own = source.module == tidy_stem(source.path) or _is_init(source)
        if source not in names and source.module in packages and not is_own:
            names[source] = re.sub(r"\W|^(?=\d)", "_", tidy_stem(source.path))
    for source in submission.sources:
        if source not in names and source.module in names.values():  # An older copy, say.
            names[source] = f"{source.module}_{len(names)}"
    return names


def _fit(
    source: Source, place: Source, given: Mapping[str, Source], wanted: frozenset[str]
) -> tuple[int, ...] | None:
    """How surely the file is the student's version of this module of the starter."""
    if _is_init(source) or _is_init(place):
        return None
    own, due = code_of(source), code_of(place)
    folders = zip(source.path.split("/")[-2::-1], place.path.split("/")[-2::-1], strict=False)
    alike = sum(first == second for first, second in folders)
    if tidy_stem(source.path) == stem(place.path):
        shared = len(own.names & due.names)
        return (1, shared, alike) if shared or alike or "." not in place.module else None
    # Under another name, it has the work of this module alone, and does not build on it.
    work = own.names & wanted
    is_imported = any(stem(place.path) in name.split(".") for name in own.imports)
    others = (code_of(other).names for other in given.values() if other is not place)
    if work and work <= due.names and not is_imported and not any(work & n for n in others):
        return 0, len(work), alike
    return None


def _neighbours(scripts: list[Source], settled: dict[Source, str]) -> Iterator[tuple[Source, str]]:
    """The student's further modules go wherever those beside them have gone."""
    for member, name in sorted(settled.items(), key=lambda pair: pair[1].count(".")):
        home, package = folder_of(member.path), name.split(".")[:-1]
        while package:
            for source in scripts:
                if source not in settled and source.path.startswith(home):
                    inner = module_at(f"/{source.path[len(home) :]}").split(".")[1:]
                    if all(map(str.isidentifier, inner)):
                        yield source, ".".join([*package, *inner])
            if len(package) < 2 or base_name(home[:-1]) != package[-1]:
                break
            home, package = folder_of(home[:-1]), package[:-1]


def _is_init(source: Source) -> bool:
    return stem(source.path) == "__init__"
