"""The names that a statement could have used, and what each of them holds."""

import ast
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ..worker.counting import FUNCTION, INTEGER, MATRIX, NUMBER, VECTOR

NUMBERS = frozenset([INTEGER, NUMBER])
ARRAYS = frozenset([VECTOR, MATRIX])
_ANY_ARITY = range(256)
_OWN_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp)


@dataclass(frozen=True)
class Vocabulary:
    """What holds throughout a submission."""

    kinds: Mapping[str, frozenset[str]]
    """What each name was seen to hold while the code ran."""
    shared: tuple[str, ...]
    """Its top-level functions and variables."""
    arities: Mapping[str, range]
    """How many arguments each of its plain functions takes."""
    fields: tuple[str, ...]
    """The attributes and keys of its own making."""
    numpy: str
    """Python for NumPy."""


class Scope:
    """Of one function, or of a stretch of top-level code."""

    def __init__(self, body: list[ast.stmt], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        nodes = self._nodes = [node for statement in body for node in ast.walk(statement)]
        bindings = (found for statement in body for found in _bindings(statement, 1 << 30))
        self._bindings = sorted(bindings)
        self._own = {name for *_, name in self._bindings}
        names = (n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load))
        self.reads = Counter(name.id for name in names)
        constants = (n.value for n in nodes if isinstance(n, ast.Constant))
        self.numbers = list(dict.fromkeys(c for c in constants if isinstance(c, int | float)))

    @cached_property
    def phrases(self) -> list[ast.expr]:
        """The entries of arrays that it reads, and its calls of the student's own functions."""
        found: dict[str, ast.expr] = {}
        for node in self._nodes:
            match node:
                case ast.Subscript(_, _, ast.Load()):
                    found.setdefault(ast.dump(node), node)
                case ast.Call(ast.Name(name)) if (
                    self.is_own(name) or name in self.vocabulary.shared
                ):
                    found.setdefault(ast.dump(node), node)
        return list(found.values())

    def names(self, first: int, last: int) -> list[str]:
        """Those that may have a value within these lines, in the order of their binding."""
        own = (name for line, _, end, name in self._bindings if line <= last and first <= end)
        return [name for name in dict.fromkeys([*own, *self.vocabulary.shared]) if name != "_"]

    def kinds(self, name: str) -> frozenset[str]:
        return self.vocabulary.kinds.get(name, frozenset())

    def may_be(self, name: str, kinds: frozenset[str] | set[str]) -> bool:
        """A variable that the code never reached may be anything but a function."""
        seen = self.kinds(name)
        return bool(seen & kinds) if seen else name in self._own and FUNCTION not in kinds

    def holds_only(self, name: str, kinds: frozenset[str] | set[str]) -> bool:
        return bool(self.kinds(name)) and self.kinds(name) <= kinds

    def is_number(self, node: ast.AST) -> bool:
        """Whether it is known to be a single one."""
        match node:
            case ast.Name(name):
                return self.holds_only(name, NUMBERS)
            case ast.BinOp(left, _, right):
                return self.is_number(left) and self.is_number(right)
            case ast.UnaryOp(_, operand):
                return self.is_number(operand)
        return isinstance(node, ast.Constant) and isinstance(node.value, int | float)

    def arity(self, name: str) -> range:
        return _ANY_ARITY if name in self._own else self.vocabulary.arities.get(name, _ANY_ARITY)

    def is_own(self, name: str) -> bool:
        return name in self._own

    def is_idle(self, name: str) -> bool:
        """Whether it is given a value and never read, as a forgotten factor is."""
        return name in self._own and not self.reads[name] and FUNCTION not in self.kinds(name)


def _bindings(node: ast.AST, end: int) -> Iterator[tuple[int, int, int, str]]:
    """The line and column from which each name is bound, and the last line on which it is."""
    if isinstance(node, ast.FunctionDef) and node.col_offset:
        yield node.lineno, node.col_offset, end, node.name
    if isinstance(node, (*_OWN_SCOPES, ast.GeneratorExp)):
        end = node.end_lineno or end
    if isinstance(node, ast.arg):
        yield node.lineno, node.col_offset, end, node.arg
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.lineno, node.col_offset, end, node.id
    for child in ast.iter_child_nodes(node):
        yield from _bindings(child, end)
