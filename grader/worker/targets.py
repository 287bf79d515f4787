"""What a request may name: a function, a method, a scenario or a variable."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import cached_property, partial, reduce
from typing import Any

from .compiling import compile_code
from .inspecting import describe
from .loader import Loader
from .scenarios import SCENARIO, Code, code_of_modules, function_in
from .statements import Statement
from .variables import VARIABLE, Script, assignments

EFFECTS = "effects:"
"""Put before a function or ``Cls.method``, it gives the result and the arguments as they end."""


def name_in(target: str) -> str:
    """The name that the student knows it by."""
    return target.split(":")[1] if ":" in target else target


class Targets:
    def __init__(self, loader: Loader) -> None:
        self.loader = loader
        self.functions = loader.functions
        self.stand_ins: dict[str, Any] = {}
        """By the student's names: what replaces their functions in a script that runs again."""
        self.asked: dict[str, Callable[..., Any]] = {}
        """What replaces each of these variables, given the inputs."""
        self.edited: list[tuple[list[Statement], list[Statement]]] = []
        """Statements of the script, and what a variant has in their place."""

    @property
    def code(self) -> Code:
        return code_of_modules(self.functions, self.loader.modules.values())

    def find(self, target: str) -> Any:
        name = name_in(target)
        if target.startswith(SCENARIO):
            return partial(function_in(name, target.split(":", 2)[2]), self.code)
        if target.startswith(VARIABLE):
            return partial(self._variable, name)
        if target.startswith(EFFECTS):
            function = self.find(name)
            return lambda *args, **kwargs: (function(*args, **kwargs), args)
        try:
            found = reduce(getattr, name.split("."), self.code)
        except AttributeError:
            raise NameError(f"name {name!r} is not defined") from None
        return found.fget if isinstance(found, property) else found

    def is_own_class(self, kind: type) -> bool:
        return kind.__module__ in self.loader.module_names()

    def describe(self, target: str) -> dict[str, Any]:
        if not target.startswith(VARIABLE):
            try:
                return describe(self.find(target), self.loader)
            except NameError:
                return describe(None, self.loader)
        name, script = name_in(target), self._script_with(name_in(target))
        route = script.leading_to(name, ())
        mentioned = set().union(*(statement.uses for statement in route))
        called = [
            describe(self.functions[n], self.loader) for n in mentioned & self.functions.keys()
        ]
        last = [statement for statement in route if name in statement.binds][-1:]
        return {
            **describe(None, self.loader),
            "uses": sorted(mentioned.union(*(other["uses"] for other in called)) - {name}),
            "variables": sorted(set().union(*(statement.binds for statement in script.statements))),
            "rebound": [name] * (len(assignments(script.statements, name)) > 1),
            "place": self.loader.files.place(self._files[id(last[0])], last[0].line)[:3]
            if last
            else (None,) * 3,
        }

    def _variable(self, name: str, /, **inputs: Any) -> Any:
        def after(statement: Statement, namespace: dict[str, Any]) -> bool:
            namespace.update(self.stand_ins)
            asked = statement.sets & self.asked.keys()
            namespace.update({other: self.asked[other](**inputs) for other in asked})
            return bool(asked)

        script = self._script_with(name)
        for old, new in self.edited:
            script = script.with_others(old, new)
        return script.value(name, inputs, after)

    def _script_with(self, name: str) -> Script:
        having = (s for s in self._scripts if any(name in part.binds for part in s.statements))
        return next(having, self._scripts[0])

    @cached_property
    def _files(self) -> dict[int, str]:
        files = self.loader.files
        return {
            id(statement): name for name in files.pieces for statement in files.statements(name)
        }

    @cached_property
    def _scripts(self) -> list[Script]:
        """One for each source that is marked. Another file may be an old version."""
        files, transform = self.loader.files, self.loader.transform

        def compiled(statement: Statement) -> Any:
            if transform is None or statement.node is None or not inspect.iscode(statement.code):
                return statement.code
            return compile_code(statement.node, self._files[id(statement)], transform)

        sources: dict[str, list[Statement]] = {}
        has_main = any(piece.source.main for piece in files.pieces.values())
        for name, piece in files.pieces.items():
            if piece.source.main or not has_main:
                sources.setdefault(piece.source.module, []).extend(files.statements(name))
        return [Script(statements, compiled) for statements in sources.values()] or [Script([])]
