"""Drafts an assignment's files from its solution, which it reads and never runs."""

import ast
import keyword
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from ..errors import GraderError
from ..intake.paths import is_junk, listing
from ..intake.syntax import parse
from ..sandbox.replies import Place
from ..scheme.effects import path_patterns, writes_a_file
from ..scheme.modules import CODE, Module, Modules, is_library, read_sources
from .behaviour import words_reached
from .blanking import Blanker, is_public
from .scheme_text import SchemeText

_OURS = ("scheme", "checks", "starter")


def drafted_files(solution: Path, folder: Path) -> dict[str, bytes]:
    try:
        # Such as for \int in a docstring.
        with warnings.catch_warnings(action="ignore"):
            return _drafted(
                solution.resolve() if solution.is_dir() else solution, folder.resolve().name
            )
    except OSError as error:
        raise GraderError(f"Cannot read {error.filename}: {error.strerror}.") from error
    except RecursionError:
        raise GraderError(
            f"{solution} nests too deeply to be read: write its scheme by hand."
        ) from None


def _drafted(solution: Path, title: str) -> dict[str, bytes]:
    modules = Modules([solution.parent])
    answers = _answers(solution, modules)
    file = answers[0].name + ("" if solution.is_dir() else solution.suffix)
    paths = {m: m.source.path if solution.is_dir() else file for m in answers}
    imported = modules.reached(name for module in answers for name in module.imports)
    others = [m for m in imported if m.file.is_file() and m.file not in (a.file for a in answers)]
    for module in others:
        if (
            top := module.name.partition(".")[0]
        ) in _OURS or f"{top}{solution.suffix}" == file != solution.name:
            raise GraderError(
                f"An assignment needs the name {top} for itself: rename {module.file}."
            )

    data = dict(_data_named(solution, [*answers, *others]))
    files = {paths.get(m, m.source.path): m.file.read_bytes() for m in (*answers, *others)}
    blanker = Blanker(answers, {module.name.partition(".")[0] for module in others})
    files |= {f"starter/{paths[module]}": blanker.file(module) for module in answers}
    files |= {f"starter/{name}": content for name, content in data.items()}
    if any("__file__" in module.text for module in (*answers, *others)):
        files |= data

    text = SchemeText(title, file, list(_notes(file, others, list(data))))
    names = {name: node for module in answers for name, node in _definitions(module).items()}
    for module in answers:
        for name, node in _definitions(module).items():
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and is_public(node):
                if names[name] is node:
                    text.add(module, node, names)
                else:
                    text.notes.append(
                        f"There is no item for {module.name}.{name}, whose name is used twice."
                    )
    if results := _results(names):
        text.notes.append(
            f"There is no item for the top-level {listing(results)}, and the starter leaves out "
            "such code. To mark a variable, add Variable(…) and give the starter its inputs."
        )
    if text.is_empty:
        raise GraderError(
            f"{solution} has no public function or class whose results could be compared. "
            "Start with `femgrade new NAME`, and mark its variables with Variable, its plots with "
            "Figure, or its output with Printed."
        )
    return files | text.files()


def _answers(solution: Path, modules: Modules) -> list[Module]:
    """The solution's modules, the main one first, under names that can be imported."""
    if not solution.exists():
        raise GraderError(f"There is no {solution}: give your solution's script or notebook.")
    if solution.is_dir():
        if not (solution / "__init__.py").is_file() or _importable(solution.name) != solution.name:
            raise GraderError(
                f"{solution} is a folder, but not a package that can be imported: give a script, "
                "a notebook, or a folder that has an __init__.py and a name like "
                f"`{_importable(solution.name)}`."
            )
        found = list(filter(None, map(modules.get, modules.members(solution.name))))
    elif solution.suffix in CODE:
        source = read_sources(solution.parent, solution.name)[0]
        found = [Module(solution.parent, replace(source, module=_importable(solution.stem)))]
        around = solution.resolve().parent
        tops = {name.partition(".")[0] for name in found[0].imports}
        is_member = (around / "__init__.py").is_file() and around.name in tops
        if is_member or any(getattr(node, "level", 0) for node in found[0].statements):
            raise GraderError(
                f"{solution} imports from the package around it: give that package's folder."
            )
    else:
        raise GraderError(
            f"{solution} is neither a script nor a notebook: give a .py or .ipynb file."
        )
    for module in found:
        for cell in module.source.cells:
            if isinstance(line := parse(cell.text), int):
                place = Place(str(module.file), cell.number, line)
                raise GraderError(f"There is a syntax error in {place}: fix it, and try again.")
    return found


def _importable(name: str) -> str:
    name = name if name.isidentifier() else re.sub(r"\W+", "_", name).strip("_")
    is_free = (
        name.isidentifier()
        and name[:2] != "__"
        and name not in _OURS
        and not keyword.iskeyword(name)
    )
    return name if is_free and not is_library(name) else "solution"


def _definitions(module: Module) -> dict[str, ast.stmt]:
    """Of two with one name, the last counts."""
    found: dict[str, ast.stmt] = {}
    for node in module.statements:
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name):
                found[name] = node
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                found[name] = node
    return found


def _results(names: dict[str, ast.stmt]) -> list[str]:
    """The variables that are computed for their own sake, since no function or class uses them."""
    code = (node for node in names.values() if isinstance(node, ast.FunctionDef | ast.ClassDef))
    used = {word for node in code for word in words_reached(node, {})}
    return [
        name
        for name, node in names.items()
        if isinstance(node, ast.Assign) and words_reached(node.value, {}) - {""}
        if name[0] != "_" and name not in used
    ]


def _data_named(solution: Path, modules: list[Module]) -> Iterator[tuple[str, bytes]]:
    """The files beside the solution that it names, but not those that it writes."""
    statements = [node for module in modules for node in module.statements]
    calls = (n for node in statements for n in ast.walk(node) if isinstance(n, ast.Call))
    patterns = path_patterns(statements) - path_patterns(c for c in calls if writes_a_file(c))
    starts = {solution.name, *(pattern.partition("/")[0] for pattern in patterns)}
    ends = {end for pattern in patterns if "." in (end := pattern.rpartition("/")[2])}
    for entry in sorted(solution.parent.iterdir()):
        is_opened = entry.is_dir() and entry.name in starts
        # Beside a solution may lie anything, so "*.txt" counts only in a folder that it names.
        fitting = [end for end in ends if is_opened or not end.startswith("*")]
        for path in sorted(entry.rglob("*")) if is_opened else [entry]:
            name = path.relative_to(solution.parent).as_posix()
            is_data = path.suffix not in CODE and not is_junk(name) and path.is_file()
            if is_data and any(fnmatchcase(path.name, end) for end in fitting):
                yield name, path.read_bytes()


def _notes(file: str, others: list[Module], data: list[str]) -> Iterator[str]:
    kept = ", docstrings and text cells" if file.endswith(".ipynb") else " and docstrings"
    yield (
        f"starter/{file} keeps your imports, signatures{kept}. Take out what gives an answer "
        "away, and add any code that students are given."
    )
    if others:
        names = listing([module.source.path for module in others])
        yield (
            f"The solution imports {names}, which students do not get. Move to starter/ whatever "
            "they should have."
        )
    if data:
        yield (
            f"Students get {listing(data)}, which the solution names. Move out of starter/ "
            "whatever they should not see."
        )
    yield "Add the brief's examples and its total=, and any Docstring or Written items."
