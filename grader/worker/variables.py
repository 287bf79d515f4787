"""Works out a script's variable again, with other values for some of those that lead to it."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from types import CodeType
from typing import Any

from .compiling import run_code
from .statements import Statement, names_in

VARIABLE = "variable:"
"""What a call names is this, and the variable's name."""


class Script:
    """``compiled`` gives the code to run for a statement."""

    def __init__(
        self,
        statements: Sequence[Statement],
        compiled: Callable[[Statement], CodeType | SyntaxError] = lambda statement: statement.code,
    ) -> None:
        self.statements = statements
        self._compiled = compiled
        self._reads = {id(statement): _reads(statement) for statement in statements}
        self._routes: dict[Any, list[tuple[Statement, Any, set[str]]]] = {}

    def value(
        self,
        name: str,
        inputs: Mapping[str, Any],
        after: Callable[[Statement, dict[str, Any]], bool] = lambda statement, names: False,
    ) -> Any:
        """``after`` may change the names after each statement, and says if it made up for it."""
        key = (name, *sorted(inputs))
        if key not in self._routes:
            route = self.leading_to(name, inputs)
            given = _own_assignments(route, inputs)
            self._routes[key] = [(s, self._compiled(s), given.get(id(s), set())) for s in route]
        namespace = {"__name__": "__main__", **inputs}
        harmless: list[BaseException] = []
        for statement, code, replaced in self._routes[key]:
            # "from m import *" does not say that it sets the variable, so the student's stands.
            is_starred = statement.imports and "*" in statement.binds
            own = {name: namespace[name]} if is_starred and name in namespace else {}
            error = None if replaced and replaced >= statement.binds else _run(code, namespace)
            namespace.update(own | {variable: inputs[variable] for variable in replaced})
            if after(statement, namespace) or error is None:
                continue
            # A failed import or plot matters only if something then lacks a name.
            if not statement.imports and not isinstance(statement.node, ast.Expr):
                raise harmless[0] if harmless and isinstance(error, NameError) else error
            harmless.append(error)
        if name not in namespace:
            raise NameError(f"name {name!r} is not defined")
        return namespace[name]

    def with_others(self, old: Sequence[Statement], new: Sequence[Statement]) -> Script:
        """A script in which ``new`` stands in place of a run of statements."""
        start = next(place for place, s in enumerate(self.statements) if s is old[0])
        for statement in new:
            statement.changes.update(*(s.changes for s in old if s.uses & statement.uses))
        return Script([*self.statements[:start], *new, *self.statements[start + len(old) :]])

    def leading_to(self, name: str, inputs: Collection[str]) -> list[Statement]:
        """The statements on which the variable's last value depends, in their order."""
        needed = {name}
        kept: list[Statement] = []
        for statement in reversed(self.statements):
            is_seed = "seed" in statement.uses and isinstance(statement.node, ast.Expr)
            if statement.sets & needed or (kept and (is_seed or "*" in statement.binds)):
                kept.append(statement)
                if _is_plain(statement):
                    needed -= statement.binds
                if not (_is_own(statement) and statement.binds <= set(inputs)):
                    needed |= self._with_callees(self._reads[id(statement)])
        return kept[::-1]

    def _with_callees(self, names: set[str]) -> set[str]:
        """A function reads its global names when it is called, not where it is defined."""
        functions = [s for s in self.statements if _holds_a_function(s)]
        names = set(names)
        while more := [s for s in functions if s.binds & names]:
            functions = [s for s in functions if not s.binds & names]
            names.update(*(self._reads[id(statement)] for statement in more))
        return names


def _run(code: CodeType | SyntaxError, namespace: dict[str, Any]) -> BaseException | None:
    if isinstance(code, SyntaxError):
        return code
    try:
        run_code(code, namespace)
    except (Exception, SystemExit) as error:
        return error
    return None


def _reads(statement: Statement) -> set[str]:
    names = _survey(statement.node)[0]
    # A function's parameters and local names are its own.
    return names & names_in(statement.code) if isinstance(statement.code, CodeType) else set(names)


def _holds_a_function(statement: Statement) -> bool:
    return _survey(statement.node)[1]


@lru_cache(maxsize=2000)
def _survey(node: ast.stmt | None) -> tuple[set[str], bool]:
    """The names that it reads, and whether it holds a function. Each variant of a script asks."""
    nodes = list(ast.walk(node)) if node else []
    names = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    names |= {getattr(n.target, "id", "") for n in nodes if isinstance(n, ast.AugAssign)}
    return names, any(isinstance(n, (ast.FunctionDef, ast.Lambda)) for n in nodes)


def _is_plain(statement: Statement) -> bool:
    """Whether it always binds its names, so that what they held before does not matter."""
    return isinstance(statement.node, (ast.Assign, ast.FunctionDef, ast.ClassDef)) or bool(
        isinstance(statement.node, ast.AnnAssign) and statement.node.value
    )


def _is_own(statement: Statement) -> bool:
    """Whether it gives its names values that do not come from their old ones."""
    return _is_plain(statement) and not statement.binds & _reads(statement)


def _own_assignments(route: Sequence[Statement], inputs: Collection[str]) -> dict[int, set[str]]:
    """The inputs that each statement assigns: the first to do so, and any that repeat it."""
    replaced: dict[int, set[str]] = {}
    for name in inputs:
        own = [s for s in route if name in s.binds and _is_own(s)]
        texts = [ast.dump(s.node) for s in own if s.node]
        for statement, text in zip(own, texts):
            if text == texts[0]:
                replaced.setdefault(id(statement), set()).add(name)
    return replaced


def assignments(statements: Sequence[Statement], name: str) -> list[Statement]:
    """Those that give a variable a new meaning."""
    return [s for s in statements if name in s.binds and (_is_own(s) or _takes_over(s, name))]


def _takes_over(statement: Statement, name: str) -> bool:
    """Whether an import, a ``for`` or a ``with`` in it uses the name for something of its own."""
    for node in ast.walk(statement.node) if statement.node else ():
        if isinstance(node, ast.alias) and (node.asname or node.name.partition(".")[0]) == name:
            return True
        target = node.target if isinstance(node, ast.For) else getattr(node, "optional_vars", None)
        if target and any(getattr(part, "id", None) == name for part in ast.walk(target)):
            return True
    return False
