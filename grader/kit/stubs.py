"""A starter made from the reference's signatures, for an assignment that has none."""

import ast
import inspect
import math
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np

from ..edits.notebooks import code_cell, notebook_of, text_cell
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, SchemeItem
from ..worker.statements import names_in

_IMPORTS = "import numpy as np\n"


def made_starter(folder: AssignmentFolder) -> dict[str, bytes]:
    scheme = folder.scheme
    with folder.running("Reading the reference's signatures"):
        modules = folder.reference_modules()
    seen: set[str] = set()
    questions = []
    for question in scheme.questions:
        asked = {n: value for item in question.items for n, value in _asked_by(item, modules)}
        questions.append((question, {n: value for n, value in asked.items() if n not in seen}))
        seen.update(asked)
    everything = {name: value for _, asked in questions for name, value in asked.items()}
    if scheme.is_package:
        return _package(folder, everything, modules)
    if not scheme.file.endswith(".ipynb"):
        return {scheme.file: _script(everything).encode()}
    cells = [text_cell(f"# {scheme.title}"), code_cell(_IMPORTS)]
    for question, asked in questions:
        cells.append(text_cell(f"## {question.label} {question.title}"))
        cells += (code_cell(_stub(*named)) for named in asked.items())
    return {scheme.file: notebook_of(cells)}


def _asked_by(item: SchemeItem, modules: list[ModuleType]) -> Iterator[tuple[str, Any]]:
    """Each function or class that students must write, and each variable with None."""
    if scenario := getattr(item, "scenario", None):
        own = {module.__name__ for module in modules}
        used = _names_used(scenario)
        for name, value in (pair for module in modules for pair in vars(module).items()):
            is_code = inspect.isfunction(value) or inspect.isclass(value)
            if name in used and is_code and value.__module__ in own:
                yield name, value
    elif variable := getattr(item, "variable", None):
        yield from dict.fromkeys([*inspect.signature(item.function).parameters, variable]).items()
    elif item.function:
        yield item.function.__name__, item.function


def _names_used(scenario: AnyFunction) -> set[str]:
    """By itself, or by the functions beside it that it calls."""
    names = list(names_in(scenario.__code__))
    for name in names:
        helper = scenario.__globals__.get(name)
        if inspect.isfunction(helper) and helper.__globals__ is scenario.__globals__:
            names += names_in(helper.__code__) - set(names)
    return set(names)


def _package(
    folder: AssignmentFolder, asked: dict[str, Any], modules: list[ModuleType]
) -> dict[str, bytes]:
    """Each definition is in the reference's module, and in every package that offers it."""
    top = folder.scheme.module
    homes = {name: getattr(value, "__module__", top) for name, value in asked.items()}
    loaded = {module.__name__: vars(module) for module in modules}
    files = {}
    for module in folder.reference:
        own = {name: value for name, value in asked.items() if homes[name] == module.name}
        text = _script(own) if own else ""
        inner = [name for name, home in homes.items() if home.startswith(f"{module.name}.")]
        offered = (name for name in inner if loaded[module.name].get(name) is asked[name])
        lines = "".join(f"from {homes[n].removeprefix(module.name)} import {n}\n" for n in offered)
        if own or inner:
            files[module.source.path] = "\n".join(filter(None, [lines, text])).encode()
    return {f"{top}/__init__.py": b""} | files


def _script(asked: dict[str, Any]) -> str:
    return "\n\n".join([_IMPORTS, *(_stub(*named) for named in asked.items())])


def _stub(name: str, value: Any) -> str:
    if value is None:
        return f"{name} = None\n"
    if not inspect.isclass(value):
        return _function(name, value)
    members = {n: member for base in value.__mro__[-2::-1] for n, member in vars(base).items()}
    parts = []
    for own, member in members.items():
        function = (
            member.fget if isinstance(member, property) else getattr(member, "__func__", member)
        )
        if not inspect.isfunction(function) or (own[0] == "_" and not own.endswith("__")):
            continue
        # A dataclass writes methods of its own, of which students need only the first.
        if own == "__init__" or not inspect.unwrap(function).__code__.co_filename.startswith("<"):
            decorator = "" if function is member else f"@{type(member).__name__}\n"
            parts.append(decorator + _function(own, function))
    body = "\n".join(parts) or "pass\n"
    lines = (f"    {line}" if line.strip() else line for line in body.splitlines(True))
    return f"class {name}:\n{''.join(lines)}"


def _function(name: str, function: AnyFunction) -> str:
    """No annotation, docstring or body, and no default that is code."""
    parameters, comments = [], []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is not parameter.empty:
            source = _as_source(default)
            default = _Source(source or "None")
            if source is None:
                comments.append(f"    # The brief says what {parameter.name} is by default.\n")
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    signature = inspect.Signature(parameters)
    return f"def {name}{signature}:\n{''.join(comments)}    raise NotImplementedError\n"


class _Source(str):
    def __repr__(self) -> str:
        return str(self)


def _as_source(value: Any) -> str | None:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        inner = _as_source(value.tolist())
        return inner and f"np.array({inner})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        return None
    return repr(value)
