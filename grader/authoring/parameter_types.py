"""What a function's text says of its parameters' types."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..docstrings.layout import read_layout
from ..docstrings.shapes import stated_shapes, tidied
from ..intake.syntax import called_name, parse

_WORDS = {
    "bool": "bool|boolean",
    "int": "int|integer|int32|int64|number of|degree|dimension|order|index|count",
    "complex": "complex$|complex number",
    "float": "float|float64|floating|double|real$|scalar|number",
    "text": "str|string",
    "function": "function|callable",
    "array": "array|ndarray|array_?like|matrix|vector",
    "list": "list|sequence|iterable",
    "tuple": "tuple",
    "other": "dict|dictionary|mapping|set|sparse|dataframe",
}
_KIND = re.compile("|".join(rf"\b(?P<{k}>{words})\b" for k, words in _WORDS.items()), re.I | re.M)
_WHAT_IT_IS = re.compile(r"(?<!number)\s(?:of|for|to|at|in|on|that|which|whose|with|by)\b|\.\s")
_WHOLE_ENTRIES = re.compile(r"\b(?:int\d*|integers?|ints|indices|labels)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Type:
    kind: str
    """A key of ``_WORDS``, "choice", or "object" for one of the solution's own classes."""
    source: str = ""
    """Where it was read, as it follows "from" in a sentence."""
    parts: tuple["Type | None", ...] = ()
    """A container's elements, or a function's parameters."""
    values: tuple[object, ...] = ()
    """The choices, or the name of the class."""


class Types:
    """``names`` are the solution's top-level definitions, and ``doc`` is any further docstring."""

    def __init__(self, node: ast.FunctionDef, names: Mapping[str, ast.stmt], doc: str = "") -> None:
        self._node, self._names = node, names
        self.parameters = [part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)]
        text = "\n\n".join([ast.get_docstring(node) or "", doc])
        self._layout = read_layout(text, self.parameters)

    def of(self, parameter: ast.arg, default: ast.expr | None) -> Type | None:
        name = parameter.arg
        readings = (
            (self.annotated(parameter.annotation), "the annotation"),
            (
                None if isinstance(literal(default), bool) else self._documented(name),
                "the docstring",
            ),
            (_of_default(default), "the default"),
            (self._used(name), "its use"),
        )
        found = next((replace(kind, source=source) for kind, source in readings if kind), None)
        if found and found.kind == "text" and (values := self._choices(name)):
            return replace(found, kind="choice", values=values)
        if found and found.kind == "function" and not found.parts:
            return replace(found, parts=(None,) * max(self._arities(name), default=1))
        return found

    def annotated(self, node: ast.expr | None, depth: int = 0) -> Type | None:
        if node is None or depth > 8:
            return None
        inner = _inside(node)
        match node:
            case ast.Constant(str(text)) if not isinstance(tree := parse(text), int):
                return self.annotated(
                    getattr(next(iter(tree.body), None), "value", None), depth + 1
                )
            case ast.BinOp(left, ast.BitOr(), right):
                return self.annotated(left, depth + 1) or self.annotated(right, depth + 1)
        outer = node.value if isinstance(node, ast.Subscript) else node
        name = getattr(outer, "attr", None) or getattr(outer, "id", "")
        own = self._names.get(name) if isinstance(outer, ast.Name) else None
        if isinstance(own, ast.ClassDef):
            return Type("object", values=(name,))
        if isinstance(own, ast.Assign | ast.AnnAssign):
            return self.annotated(own.value, depth + 1)
        if name == "Literal":
            return Type(
                "choice", values=tuple(p.value for p in inner if isinstance(p, ast.Constant))
            )
        if name == "Callable":
            inner = list(getattr(inner[0], "elts", [])) if inner else []
        parts = tuple(self.annotated(part, depth + 1) for part in inner)
        if name in ("Optional", "Union", "Annotated"):
            return next(filter(None, parts), None)
        found = _KIND.fullmatch(name)
        if any(getattr(part, "value", None) is ... for part in inner) and name.lower() == "tuple":
            return Type("tuple", parts=parts[:1] * 3)
        return Type(str(found.lastgroup), parts=parts) if found else None

    def said_of(self, name: str) -> str:
        """Its entry in the docstring, or else the few words of the prose that introduce it."""
        if name in self._layout.entries:
            return tidied(self._layout.entries[name])
        nouns = "matrix|vector|array|function|integer"
        before = rf"\b(?:an?|the) ((?:[\w()+-]+ ){{0,3}}(?:{nouns})) `*{name}\b"
        found = re.search(before, " ".join(self._layout.prose.split()))
        return tidied(found[1]) if found else ""

    def shape(self, parameter: ast.arg) -> tuple[str, ...]:
        """An array's axes, as formulas. One is empty where nothing is said of its length."""
        name, text = parameter.arg, self.said_of(parameter.arg)
        for shape in stated_shapes(text, self.parameters):
            if shape.is_whole or self._axes(parameter) == 1:
                return shape.axes
        if found := re.search(r"(?<![-\w])([A-Za-z])[- ](?:dimensional|vector)\b", text):
            return (found[1],) if found[1] != "a" else ("",)
        return ("",) * self._axes(parameter, name)

    def has_whole_entries(self, parameter: ast.arg) -> bool:
        annotation = ast.unparse(parameter.annotation) if parameter.annotation else ""
        return bool(
            _WHOLE_ENTRIES.search(f"{annotation} {self.said_of(parameter.arg).partition('.')[0]}")
        )

    def indexes(self, name: str, arrays: Collection[str]) -> bool:
        """Whether it is used as an index into one of these."""
        subscripts = (node for node in self._body if isinstance(node, ast.Subscript))
        own = (node.slice for node in subscripts if getattr(node.value, "id", None) in arrays)
        return any(getattr(part, "id", None) == name for index in own for part in ast.walk(index))

    def _axes(self, parameter: ast.arg, name: str = "") -> int:
        """With a ``name``, a capital letter is taken for a matrix."""
        annotation = ast.unparse(parameter.annotation) if parameter.annotation else ""
        text = f"{annotation} {_WHAT_IT_IS.split(self.said_of(parameter.arg))[0]}".lower()
        if found := re.search(r"\b([123])-?d\b|(matrix)|vector", text):
            return int(found[1] or (2 if found[2] else 1))
        return max(self._indexings(parameter.arg), default=2 if name[:1].isupper() else 1)

    def _documented(self, name: str) -> Type | None:
        text = self.said_of(name)
        first = _WHAT_IT_IS.split(text)[0]
        classes = [
            word
            for word in re.findall(r"\w+", first)
            if isinstance(self._names.get(word), ast.ClassDef)
        ]
        if classes:
            return Type("object", values=(classes[0],))
        if re.match(r"\{['\"]", text):
            return Type("text")
        kinds = [str(found.lastgroup) for found in _KIND.finditer(first.partition("\n")[0])]
        kinds = kinds or [str(found.lastgroup) for found in _KIND.finditer(first)]
        is_listed = re.search(r"\bor\b|number of", first) is not None
        # In "an integer array" and "the sparse matrix", the first word is not the whole type.
        if "array" in kinds and "other" not in kinds and not is_listed:
            return Type("array")
        if kinds:
            return Type(kinds[0])
        return Type("array") if re.search(r"\bshape\b", text) else None

    def _used(self, name: str) -> Type | None:
        """Only what is certain."""
        if any(True for _ in self._arities(name)):
            return Type("function")
        for node in self._body:
            match node:
                case ast.Attribute(ast.Name(used), "shape" | "T") if used == name:
                    return Type("array")
                case ast.Call(_, arguments) if called_name(node) == "range":
                    terms = (t for a in arguments for t in (a, getattr(a, "left", None)))
                    if any(getattr(term, "id", None) == name for term in terms):
                        return Type("int")
        return Type("text") if self._choices(name) else None

    def _choices(self, name: str) -> tuple[str, ...]:
        listed = re.match(r"\{[^{}]*\}", self.said_of(name))
        found = re.findall(r"['\"]([^'\"]*)['\"]", listed[0]) if listed else []
        for node in self._body:
            if isinstance(node, ast.Compare) and getattr(node.left, "id", None) == name:
                found += [p.value for p in ast.walk(node) if isinstance(p, ast.Constant)]
        return tuple(dict.fromkeys(value for value in found if isinstance(value, str)))

    def _arities(self, name: str) -> Iterator[int]:
        calls = (node for node in self._body if isinstance(node, ast.Call))
        return (len(call.args) for call in calls if getattr(call.func, "id", None) == name)

    def _indexings(self, name: str) -> Iterator[int]:
        """How many axes each use of an array needs."""
        for node in self._body:
            match node:
                case ast.Subscript(ast.Name(used), ast.Tuple(parts)) if used == name:
                    yield sum(ast.unparse(part) not in ("None", "np.newaxis") for part in parts)
                case ast.Assign([ast.Tuple(parts)], ast.Attribute(ast.Name(used), "shape")):
                    yield from [len(parts)] * (used == name)
                case ast.Subscript(ast.Attribute(ast.Name(used), "shape"), ast.Constant(1)):
                    yield from [2] * (used == name)

    @cached_property
    def _body(self) -> list[ast.AST]:
        return [node for statement in self._node.body for node in ast.walk(statement)]


def _inside(annotation: ast.expr | None) -> list[ast.expr]:
    if not isinstance(annotation, ast.Subscript):
        return []
    return annotation.slice.elts if isinstance(annotation.slice, ast.Tuple) else [annotation.slice]


def _of_default(default: ast.expr | None) -> Type | None:
    kinds = {bool: "bool", int: "int", float: "float", complex: "complex", str: "text"}
    kind = kinds.get(type(literal(default)))
    return Type(kind) if kind else None


def literal(node: ast.expr | None) -> object:
    """Its value, or ``...`` if only running the code could tell."""
    try:
        return ast.literal_eval(node) if node else ...
    except (ValueError, TypeError):
        return ...
