"""Checks that the starter has the reference's functions and methods, with their parameters."""

import ast
import inspect
from collections.abc import Iterator
from typing import Any

from ..intake.submission import Source
from ..intake.syntax import parse
from ..scheme.modules import read_sources
from .bench import Bench
from .findings import NO_STARTER
from .report import Finding


def check_signatures(bench: Bench) -> Finding:
    folder = bench.folder
    if folder.starter is None:
        return Finding("signatures", NO_STARTER)
    sources = [read_sources(folder.starter, path)[0] for path in bench.plan.starter]
    answers = {module.name for module in folder.answers}
    faults = [fault for source in sources for fault in _syntax_faults(source)]
    # The files that students complete come last, so that their definitions count.
    sources.sort(
        key=lambda source: (source.module in answers, source.module == folder.scheme.module)
    )
    by_module = {source.module: _signatures(source) for source in sources}
    anywhere = {name: found for own in by_module.values() for name, found in own.items()}

    unnamed = {planned.function for planned in bench.plan.items if planned.any_name}
    compared = dict(_due(bench, set(anywhere)))
    for name, function in compared.items():
        parameters = inspect.signature(function).parameters.values()
        due = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        given = by_module.get(function.__module__, {}).get(name) or anywhere.get(name)
        if given is None and name not in unnamed:
            faults.append(f"The starter has no {name}: add `def {name}{due}:` to it.")
        elif given is not None and not _matches(given, due):
            own = f"{name}({ast.unparse(given)})"
            faults.append(f"The starter has {own}: make it {name}{due}, as in the reference.")
    summary = f"{len(compared)} compared between the starter and the reference."
    return Finding("signatures", summary, tuple(faults))


def _due(bench: Bench, given: set[str]) -> Iterator[tuple[str, Any]]:
    """The marked functions, and whatever else a scenario may call that the starter has."""
    items = bench.folder.scheme.items
    marked = (item.function for item in items if getattr(item, "is_in_the_brief", True))
    yield from ((function.__name__, function) for function in marked if function)
    if all(getattr(item, "scenario", None) is None for item in items):
        return
    with bench.folder.running("Reading the reference's signatures"):
        modules = bench.folder.reference_modules()[: len(bench.folder.answers)]
    for name in sorted(given):
        owner, _, method = name.partition(".")
        for value in (vars(module)[owner] for module in modules if owner in vars(module)):
            member = inspect.getattr_static(value, method, None) if method else value
            if inspect.isfunction(function := getattr(member, "__func__", member)):
                yield name, function
                break


def _syntax_faults(source: Source) -> Iterator[str]:
    for cell in source.cells:
        # A notebook's cell may hold a line for students to complete, and spoils no other.
        is_gap = source.is_notebook and "def " not in cell.text
        if not is_gap and isinstance(line := parse(cell.text), int):
            place = f"cell {cell.number}, line {line}" if cell.number else f"line {line}"
            yield f"The starter's {source.path} has a syntax error: fix {place}."


def _signatures(source: Source) -> dict[str, ast.arguments]:
    found: dict[str, ast.arguments] = {}
    for tree in (parse(cell.text) for cell in source.cells):
        for node in () if isinstance(tree, int) else tree.body:
            prefix, members = (
                (f"{node.name}.", node.body) if isinstance(node, ast.ClassDef) else ("", [node])
            )
            found |= {prefix + m.name: m.args for m in members if isinstance(m, ast.FunctionDef)}
    return found


def _matches(given: ast.arguments, due: inspect.Signature) -> bool:
    positional = [*given.posonlyargs, *given.args]
    fixed = [p for p in due.parameters.values() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    if len(due.parameters) - len(fixed) != bool(given.vararg) + bool(given.kwarg):
        return False
    due = inspect.Signature(fixed)
    defaults = [*[None] * (len(positional) - len(given.defaults)), *given.defaults]
    names = [argument.arg for argument in (*positional, *given.kwonlyargs)]
    by_position = sum(p.kind is not p.KEYWORD_ONLY for p in due.parameters.values())
    if names != list(due.parameters) or len(positional) < by_position:
        return False
    pairs = zip([*defaults, *given.kw_defaults], due.parameters.values(), strict=True)
    return all(_is_default(node, parameter.default) for node, parameter in pairs)


def _is_default(node: ast.expr | None, due: Any) -> bool:
    if node is None or due is inspect.Parameter.empty:
        return node is None and due is inspect.Parameter.empty
    try:
        return bool(ast.literal_eval(node) == due)
    except ValueError:
        return True  # A name or a formula, which only running the starter could work out.
