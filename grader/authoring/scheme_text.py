"""Writes drafted items as scheme.py and checks.py, and lists what their author has left to do."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..intake.paths import listing
from ..scheme.items import Function
from ..scheme.modules import Module
from .behaviour import Names
from .guessing import HELPERS, quoted, size_line
from .items import Drafted, Input, items_for

_GUESS, _DECIDE, _GOES_ON = "# GUESS", "# DECIDE:", "#   "
_FROM_GRADER = ["Assignment", "Formula", "Function", "Question", "Scenario"]
_FROM_GRADER += ["functions_on", "matrices", "numbers"]
_TAKEN = {*_FROM_GRADER, *HELPERS, "checks", "complex", "fill_in", "int", "np", "scheme", "st"}
_ABOUT_CHECKS = '''\
"""Scenarios: each uses the module, `code`, as its user would, and returns plain data.

Students get this file, so keep the answers out of it.
"""
'''


class SchemeText:
    """``notes`` are further things for the author to decide."""

    def __init__(self, title: str, file: str, notes: Sequence[str]) -> None:
        self._title, self._file, self.notes = title, file, list(notes)
        self._questions: list[str] = []
        self._scenarios: list[str] = []
        self._imports: dict[str, list[str]] = {}
        self._item_names: set[str] = set()

    @property
    def is_empty(self) -> bool:
        return not self._questions

    def add(self, module: Module, node: ast.FunctionDef | ast.ClassDef, names: Names) -> None:
        lines = []
        for item in items_for(node, names):
            if item.left_out:
                self.notes.append(f"There is no item for {item.name}. It {item.left_out}.")
            else:
                lines += self._item(item, module)
        if lines:
            summary = re.split(r"(?<!\.)\.\s|\n\n|$", ast.get_docstring(node) or node.name)[
                0
            ].rstrip(".")
            title = " ".join(summary.split()) if len(summary) <= 70 else node.name
            head = [f'"Q{len(self._questions) + 1}",', f"{quoted(title or node.name)},"]
            self._questions.append("\n".join(_call("Question", [*head, *lines])))

    def _item(self, item: Drafted, module: Module) -> list[str]:
        name = item.name
        while name.casefold() in self._item_names:
            name += "_"
        self._item_names.add(name.casefold())
        if item.scenario:
            parameters = ", ".join(["code", *(given.name for given in item.inputs)])
            body = textwrap.indent("\n".join(item.scenario), "    ")
            self._scenarios.append(f"def {name}({parameters}):  {_GUESS}\n{body}\n")
            lines = [f"checks.{name},"]
        else:
            is_taken = item.name in _TAKEN or item.name.startswith("size_")
            alias = f"my_{item.name}" if is_taken else item.name
            self._imports.setdefault(module.name, []).append(
                f"{item.name} as {alias}" if is_taken else alias
            )
            lines = [f"{alias},", *([f"name={quoted(name)},"] if name != item.name else [])]
        lines.append(f"marks=1,  {_GUESS}")
        if any(given.name in inspect.signature(Function).parameters for given in item.inputs):
            inner = (_input(given, item.name, f"{quoted(given.name)}: ") for given in item.inputs)
            lines += ["inputs={", *(f"    {line}" for line in inner), "},"]
        else:
            lines += [_input(given, item.name, f"{given.name}=") for given in item.inputs]
        if item.is_random and all(given.name != "random" for given in item.inputs):
            lines.append(f"random=True,  {_GUESS}, since it draws random numbers")
        if item.defaults:
            lines.append(
                f"{_GUESS}: the default is enough for {', '.join(dict.fromkeys(item.defaults))}"
            )
        return _call("Scenario" if item.scenario else "Function", lines)

    def files(self) -> dict[str, bytes]:
        questions = "\n".join(self._questions).split("\n")
        lines = [f"{quoted(self._title)},", *questions, f"file={quoted(self._file)},"]
        scheme = "\n".join(_call("scheme = Assignment", lines))[:-1]
        helpers = [text for name, text in HELPERS.items() if name in _names_in(scheme)]
        used = _names_in("\n".join([*helpers, scheme]))
        sizes = [
            f"{size_line(name)}  {_GUESS}" for name in sorted(used) if name.startswith("size_")
        ]
        used |= {"st"} if sizes else set()
        libraries = {
            "checks": "import checks",
            "np": "import numpy as np",
            "st": "from hypothesis import strategies as st",
        }
        imports = [line for name, line in libraries.items() if name in used]
        imports += [_import(module, names) for module, names in self._imports.items()]
        imports += ["", _import("grader", [name for name in _FROM_GRADER if name in used])]
        imports += ["from grader.scheme.drafts import fill_in"] * ("fill_in" in used)
        parts = [
            f'"""Drafted from {self._file}."""',
            "\n".join(imports),
            "\n".join(map(_comment, self.notes)),
            "\n".join(["# Arguments that share a size get the same one.", *sizes] if sizes else []),
            *(f"\n{helper}" for helper in helpers),
            scheme,
        ]
        files = {"scheme.py": "\n\n".join(filter(None, parts)) + "\n"}
        if self._scenarios:
            needs = "\nfrom itertools import islice\n" * any(
                "islice(" in s for s in self._scenarios
            )
            files["checks.py"] = "\n\n".join([_ABOUT_CHECKS + needs, *self._scenarios])
        return {name: text.encode(errors="replace") for name, text in files.items()}


def _call(function: str, arguments: list[str]) -> list[str]:
    return [f"{function}(", *(f"    {line}" for line in arguments), "),"]


def _comment(note: str) -> str:
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(f"{_DECIDE} {note}", 100, subsequent_indent=_GOES_ON, **options)


def _import(module: str, names: list[str]) -> str:
    line = f"from {module} import {', '.join(names)}"
    return (
        line
        if len(line) <= 100
        else "\n".join(_call(f"from {module} import ", [f"{n}," for n in names]))[:-1]
    )


def _input(given: Input, item: str, start: str) -> str:
    if given.strategy is None:
        return f"{start}fill_in({quoted(f'{given.name} in {item}')}),"
    return f"{start}{given.strategy},  {_GUESS}, from {given.source}"


def _names_in(code: str) -> set[str]:
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}


def still_to_do(folder: Path) -> Iterator[str]:
    """The lines to print about a draft, each with the place that it concerns."""
    gaps, notes, guesses = [], [], []
    for path in filter(Path.is_file, (folder / "scheme.py", folder / "checks.py")):
        guessed: dict[str, list[str]] = {}
        for number, line in enumerate(path.read_text("utf-8").split("\n"), 1):
            if gap := re.fullmatch(r' +"?\w+(?:=|": )fill_in\("(.*)"\),', line):
                gaps.append(f"  {path}, line {number}: a strategy for {gap[1]}")
            elif line.startswith(_DECIDE):
                notes.append(f"  {path}, line {number}: {line.removeprefix(_DECIDE).strip()}")
            elif line.startswith(_GOES_ON) and notes:
                notes[-1] += f" {line.removeprefix(_GOES_ON)}"
            elif f"  {_GUESS}" in line:
                what = (
                    "marks" if "marks=" in line else "scenarios" if line[:4] == "def " else "inputs"
                )
                guessed.setdefault(what, []).append(str(number))
        for what, numbers in sorted(guessed.items()):
            guesses.append(
                f"  The {what}: {path}, line{'s' * (len(numbers) > 1)} {listing(numbers, 12)}"
            )
    for heading, lines in (
        ("Fill in these. The scheme does not load until you do.", gaps),
        ("Check these guesses against your brief. Each is marked GUESS.", guesses),
        ("Decide these.", notes),
    ):
        yield from ["", heading, *lines] if lines else []
