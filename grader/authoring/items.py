"""Drafts the items for one function or class: a ``Function`` where that will do, else scenarios."""

import ast
import keyword
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from . import behaviour
from .behaviour import Names, constructor_of, decorators_of, methods_of, result_of
from .guessing import Guesser, is_best_left
from .parameter_types import Type, Types, literal

_RANDOM = {"random", "default_rng", "rand", "randn", "rng"}
_PLOTS = {"plt", "pyplot", "pylab"}
_FIGURES = {*_PLOTS, "fig", "figure", "ax", "axes"}
_CHANGEABLE = ("array", "list", "other", None)
_FIRST_VALUES = 8


@dataclass(frozen=True)
class Input:
    name: str
    strategy: str | None
    """None if the author must give one."""
    source: str = ""


@dataclass
class Drafted:
    name: str
    inputs: list[Input] = field(default_factory=list)
    scenario: list[str] = field(default_factory=list)
    """The lines of its body. Empty for a ``Function``."""
    defaults: list[str] = field(default_factory=list)
    """The parameters that are left at their defaults."""
    is_random: bool = False
    left_out: str = ""
    """Why there is no item, as it follows the name in a sentence."""


def items_for(node: ast.FunctionDef | ast.ClassDef, names: Names) -> Iterator[Drafted]:
    if isinstance(node, ast.FunctionDef):
        yield _Drafter(node.name, names).function(node)
        return
    methods = methods_of(node, names)
    is_abstract = any(
        map(behaviour.is_unwritten, (m for m in methods.values() if m.name != "__init__"))
    )
    if is_abstract and any(
        isinstance(n, ast.ClassDef) and node in behaviour.family_of(n, names)[1:]
        for n in names.values()
    ):
        return  # Its subclasses stand for it.
    public = [method for name, method in methods.items() if name[0] != "_" or name == "__call__"]
    for method in public:
        yield _Drafter(f"{node.name}_{method.name.strip('_')}", names).method(node, method)
    if not public:
        yield _Drafter(f"{node.name}_made", names).method(node, None)
    others = [
        n
        for n in methods
        if n.endswith("__") and n.strip("_") not in ("init", "post_init", "call", "repr", "str")
    ]
    for name in others:
        yield Drafted(
            f"{node.name}.{name}", left_out="needs a scenario that uses it, written by you"
        )


class _Drafter:
    def __init__(self, name: str, names: Names) -> None:
        self._item, self._names = Drafted(name), names
        self._renamed = {name: name for name in ("code", "result", "islice", "list")}
        """The scenario's variables, each with the name that it would have had if that were free."""
        self._lines: list[str] = []
        self._changed: list[str] = []
        """What shows the state of the arguments that the last call changes."""
        self._making: list[str] = []

    def function(self, node: ast.FunctionDef) -> Drafted:
        call = self._call(f"code.{node.name}", node)
        is_plain = not self._lines and _is_plain(self._result(node))
        if is_plain:
            # Only a scenario may rename a parameter.
            self._item.inputs = [replace(i, name=self._renamed[i.name]) for i in self._item.inputs]
        return self._finished(node, call, [], is_plain=is_plain)

    def method(self, owner: ast.ClassDef, node: ast.FunctionDef | None) -> Drafted:
        decorators = decorators_of(node) if node else set()
        if node and decorators & {"staticmethod", "classmethod"}:
            call = self._call(
                f"code.{owner.name}.{node.name}", node, int("classmethod" in decorators)
            )
            return self._finished(node, call, [], owner=owner)
        made = self._made(owner, owner.name.lower())
        if node is None:
            return self._finished(constructor_of(owner, self._names), "", self._state(made, owner))
        for earlier in self._needed_before(owner, node):
            self._lines.append(self._call(f"{made}.{earlier.name}", earlier, 1))
        callee = made if node.name == "__call__" else f"{made}.{node.name}"
        call = callee if _is_property(node) else self._call(callee, node, 1)
        reached = behaviour.words_reached(node, methods := methods_of(owner, self._names))
        used = (method for name, method in methods.items() if method is node or name in reached)
        is_changed = any("self" in behaviour.changed_by(method, self._names) for method in used)
        is_silent = is_changed and self._result(node, owner) is None
        return self._finished(
            node, call, self._effect(made, owner, node) if is_silent else [], owner=owner
        )

    def _effect(self, made: str, owner: ast.ClassDef, node: ast.FunctionDef) -> list[str]:
        """What shows a method's work: as with ``fit`` and ``predict``, it may take arguments."""
        changed, methods = self._changed, methods_of(owner, self._names)
        readers = (
            method
            for name, method in methods.items()
            if (name[0] != "_" or name == "__call__")
            and len(method.args.args) > 1
            and _is_plain(self._result(method, owner))
            and node in self._needed_before(owner, method)
        )
        if (reader := next(readers, None)) is None:
            return self._state(made, owner, node)
        call = self._call(f"{made}.{reader.name}".removesuffix(".__call__"), reader, 1)
        self._changed = changed
        return [call]

    def _finished(
        self,
        node: ast.FunctionDef,
        call: str,
        state: list[str],
        *,
        is_plain: bool = False,
        owner: ast.ClassDef | None = None,
    ) -> Drafted:
        item, result = self._item, self._result(node, owner)
        words = behaviour.words_reached(node, self._names)
        item.is_random = bool(words & _RANDOM) and "seed" not in words
        seen = [*self._changed, *state]
        is_figure = result is not None and bool(behaviour.words_reached(result, {}) & _FIGURES)
        if call and behaviour.is_unwritten(node):
            item.left_out = "has no solution yet"
        elif words & _PLOTS and (result is None or is_figure):
            item.left_out = "draws a figure, which Figure(…) can mark"
        elif is_plain:
            return item
        elif isinstance(result, ast.FunctionDef | ast.Lambda):
            seen = [self._call(call, _as_function(result), points=True)]
        elif isinstance(result, ast.ClassDef):
            self._lines.append(f"result = {call}")
            seen = self._state("result", result)
        elif isinstance(result, ast.Yield | ast.YieldFrom):
            seen = [f"list(islice({call}, {_FIRST_VALUES}))"]
        elif result is not None:
            seen = [call]
        else:
            self._lines += filter(None, [call])
        if not seen and not item.left_out:
            item.left_out = "gives nothing to compare. If it prints, Printed(…) can mark it"
        item.scenario = [*self._lines, f"return {', '.join(seen)}"]
        return item

    def _result(self, node: ast.FunctionDef, owner: ast.ClassDef | None = None) -> ast.AST | None:
        result = result_of(node, {**self._names, "cls": owner} if owner else self._names)
        stated = Types(node, self._names).annotated(node.returns)
        if stated and stated.kind == "object" and result is not None:
            return self._names[str(stated.values[0])]
        if stated and stated.kind == "function" and _is_plain(result):
            parameters = ", ".join(f"x{n or ''}" for n in range(len(stated.parts) or 1))
            return ast.parse(f"lambda {parameters}: 0", mode="eval").body
        return result

    def _call(
        self,
        callee: str,
        node: ast.FunctionDef,
        skip: int = 0,
        *,
        doc: str = "",
        points: bool = False,
    ) -> str:
        """The call. Its arguments become inputs; with ``points``, untyped ones are numbers."""
        types = Types(node, self._names, doc)
        positional = [*node.args.posonlyargs, *node.args.args]
        defaults = [*[None] * (len(positional) - len(node.args.defaults)), *node.args.defaults]
        every = zip(
            [*positional, *node.args.kwonlyargs], [*defaults, *node.args.kw_defaults], strict=True
        )
        number = Type("float", "what such a function usually takes") if points else None
        typed = [(p, default, types.of(p, default) or number) for p, default in list(every)[skip:]]
        guesser = Guesser(
            types, [(p, kind) for p, default, kind in typed if not is_best_left(default)]
        )
        changed, arguments, by_name, is_stuck = (
            behaviour.changed_by(node, self._names),
            [],
            False,
            False,
        )
        states: list[str] = []
        for parameter, default, kind in typed:
            is_left = is_best_left(default) or (default is not None and is_stuck)
            strategy = guesser.strategy(parameter, kind, default) if kind and not is_left else None
            if default is not None and strategy is None:
                self._item.defaults.append(parameter.arg)
                # Later arguments go by position, so this default would have to be plain data.
                by_name, is_stuck = True, is_stuck or literal(default) is ...
                continue
            own = self._names[str(kind.values[0])] if kind and kind.kind == "object" else None
            if isinstance(own, ast.ClassDef) and own.name not in self._making:
                name = self._made(own, parameter.arg)
                states += self._state(name, own) if parameter.arg in changed else []
            else:
                name = self._free(parameter.arg)
                self._item.inputs.append(Input(name, strategy, kind.source if kind else ""))
                states += [name] * (
                    parameter.arg in changed and (kind and kind.kind) in _CHANGEABLE
                )
            is_named = by_name or parameter in node.args.kwonlyargs
            arguments.append(f"{parameter.arg}={name}" if is_named else name)
        self._changed = states
        return f"{callee}({', '.join(arguments)})"

    def _made(self, owner: ast.ClassDef, name: str) -> str:
        self._making.append(owner.name)
        doc = ast.get_docstring(owner) or ""
        call = self._call(f"code.{owner.name}", constructor_of(owner, self._names), 1, doc=doc)
        self._making.pop()
        self._changed = []
        self._lines.append(f"{(name := self._free(name))} = {call}")
        return name

    def _state(
        self, made: str, owner: ast.ClassDef, after: ast.FunctionDef | None = None
    ) -> list[str]:
        """What an object's users can read of it. Students may name its attributes as they like."""
        methods = methods_of(owner, self._names)
        getters = [
            f"{made}.{name}{'' if _is_property(method) else '()'}"
            for name, method in methods.items()
            if name[0] != "_"
            and len(method.args.args) == 1
            and _is_plain(self._result(method, owner))
            and "self" not in behaviour.changed_by(method, self._names)
        ]
        setting = (constructor_of(owner, self._names), *filter(None, [after]))
        attributes = (name for method in setting for name in behaviour.attributes_set(method))
        public = [f"{made}.{name}" for name in dict.fromkeys(attributes) if name[0] != "_"]
        # The starter shows a dataclass's fields.
        return (getters if "__init__" in methods else []) or public or getters

    def _needed_before(
        self, owner: ast.ClassDef, node: ast.FunctionDef
    ) -> Iterator[ast.FunctionDef]:
        """As ``fit`` is before ``predict``: the methods that first set what this one reads.

        So is ``add`` before ``mean``, and before itself: an empty object shows too little.
        """
        methods = methods_of(owner, self._names)
        private = (method for name, method in methods.items() if name[0] == "_")
        ready = {name for method in (*private, node) for name in behaviour.attributes_set(method)}
        needed = behaviour.words_reached(node, methods)
        for name, method in methods.items():
            sets = set(behaviour.attributes_set(method)) - ready
            if self._result(method, owner) is None:
                sets |= behaviour.attributes_built_up(method)
            if name[0] != "_" and sets & needed:
                needed -= sets
                yield method

    def _free(self, wish: str) -> str:
        name = wish
        while name in self._renamed or keyword.iskeyword(name):
            name += "_"
        self._renamed[name] = wish
        return name


def _is_plain(result: ast.AST | None) -> bool:
    return isinstance(result, ast.expr) and not isinstance(
        result, ast.Lambda | ast.Yield | ast.YieldFrom
    )


def _is_property(method: ast.FunctionDef) -> bool:
    return bool(decorators_of(method) & {"property", "cached_property"})


def _as_function(node: ast.FunctionDef | ast.Lambda) -> ast.FunctionDef:
    if isinstance(node, ast.FunctionDef):
        return node
    made = ast.parse(f"def f({ast.unparse(node.args)}): return ({ast.unparse(node.body)})").body[0]
    assert isinstance(made, ast.FunctionDef)
    return made
