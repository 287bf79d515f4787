"""The shapes that a text states, such as "(N - 1, N - 1)", "m x n" and "of length 2N"."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ..intake.syntax import expression_in

_GROUP = r"\((?:[^()\n]|\([^()\n]{1,30}\)){1,60}\)"
_ARRAY = r"(?:(?:numpy|np)[ .])?(?:(?:nd)?arrays?|matrix|matrices|vector)\b"
_TUPLE = re.compile(
    rf"(?:(?P<said>\b(?:shape|size|dimensions?)d?\b)|(?P<after>^|{_ARRAY}))?"
    rf"[ ,:=`]{{0,5}}(?:of |is )?(?P<axes>{_GROUP})(?P<before>[ `]{{1,2}}{_ARRAY})?",
    re.IGNORECASE | re.MULTILINE,
)
_TIMES = r"[ ]?(?:[x×]|-?by-?|\\times)[ ]?"
_SIGNS = str.maketrans({"−": "-", "–": "-", "²": "^2", "$": None, "`": None})
_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: lambda base, power: float(base) ** power,
}
_ANY_SHAPE = re.compile(
    r"(?:\b\w|\d|\))[ ]?(?:[x×*]|-?by-?|\\times)[ ]?(?:\(|\w\b)"
    r"|[(\[][\w +−-]{1,20},[\w +−-]{0,20}[)\]]"
)


@dataclass(frozen=True)
class Shape:
    text: str
    start: int
    axes: tuple[str, ...]
    is_whole: bool = True
    """If not, it gives one length, which may be that of any axis or of them all."""

    def fits(self, shape: tuple[int, ...], sizes: Mapping[str, Any]) -> bool:
        """A letter that ``sizes`` lacks stands for any length. A column counts as a vector."""
        lengths = [_length(axis, sizes) for axis in self.axes]
        if not self.is_whole:
            return lengths[0] in (None, *shape, math.prod(shape))
        stated = list(zip(self.axes, lengths, strict=True))
        if len(stated) != len(shape):
            stated, shape = [s for s in stated if s[1] != 1], tuple(n for n in shape if n != 1)
        seen: dict[str, int] = {}
        return len(stated) == len(shape) and all(
            real == (seen.setdefault(axis, real) if length is None else length)
            for (axis, length), real in zip(stated, shape, strict=True)
        )


def has_shape(text: str) -> bool:
    return bool(_ANY_SHAPE.search(text))


def tidied(text: str) -> str:
    return text.translate(_SIGNS)


def stated_shapes(text: str, names: Collection[str]) -> list[Shape]:
    """``text`` is tidied, and ``names`` are the parameters, which may stand for lengths."""
    return sorted([*_tuples(text, names), *_products(text, names)], key=lambda shape: shape.start)


def _tuples(text: str, names: Collection[str]) -> Iterator[Shape]:
    for match in _TUPLE.finditer(text):
        node = _parsed(match["axes"])
        if not isinstance(node, ast.Tuple) or not node.elts or "..." in match["axes"]:
            continue
        axes = tuple(map(ast.unparse, node.elts))
        # "(x, y)" and "(0, 1)" are more often a point and an interval.
        is_sized = "0" not in axes and any(
            word in names or word.isdigit() for word in re.findall(r"\w+", match["axes"])
        )
        if match["said"] or match["before"] or (match["after"] is not None and is_sized):
            yield Shape(match["axes"], match.start("axes"), axes)


def _products(text: str, names: Collection[str]) -> Iterator[Shape]:
    longer = "".join(f"{re.escape(n)}|" for n in sorted(names, key=len)[::-1] if len(n) > 1)
    atom = rf"(?:{_GROUP}|len\(\w+\)|\d{{0,4}}\*?(?:{longer}[A-Za-z])|\d{{1,9}})(?:(?:\^|\*\*)\d)?"
    axis = rf"{atom}(?:[ ]?[-+][ ]?\d{{1,4}})?"
    # What goes on as a formula is not a length.
    start, end = r"(?<![\w^*/+.-])(?<![-+*/] )", r"(?![\w(^]|[ ]?[*/+]|[ ]?-[ ]?\w\b|\.\w)"
    product = re.compile(rf"{start}({axis}){_TIMES}({axis})(?:{_TIMES}({axis}))?{end}")
    for match in product.finditer(text):
        axes = tuple(filter(None, match.groups()))
        if match[0].isalpha() and match[0] in ("axe", "exp", "ext"):
            continue
        if all(_parsed(a) and not isinstance(_parsed(a), ast.Tuple) for a in axes):
            yield Shape(match[0], match.start(), axes)
    length = rf"\b(?:length|(?<=of )size)[ ]({axis}){end}(?!{_TIMES}\S)"
    for match in re.finditer(rf"{length}|{start}({axis})[ ](?:rows|columns)\b", text):
        if not isinstance(_parsed(one := match[1] or match[2]), ast.Tuple):
            yield Shape(match[0], match.start(), (one,), is_whole=False)


@lru_cache(maxsize=1024)
def _parsed(text: str) -> ast.expr | None:
    if not re.fullmatch(r"[\w\s,.()\[\]^*/+-]+", text, re.ASCII) or re.search(r"\d\.|\d_", text):
        return None
    source = re.sub(r"(\b\d+|\))(?=[A-Za-z(])", r"\1*", text).replace("^", "**")
    try:
        return expression_in(source)
    except SyntaxError:
        return None


def _length(axis: str, sizes: Mapping[str, Any]) -> Any:
    """None if it cannot be worked out."""

    def value(node: ast.expr | None) -> Any:
        match node:
            case ast.Constant(value=int(number)):
                return number
            case ast.BinOp(left=left, op=op, right=right):
                return _OPERATIONS[type(op)](value(left), value(right))
            case ast.Name(id=name):
                return sizes[name]
            case ast.Call():
                return sizes[ast.unparse(node)]
        raise LookupError

    try:
        length = value(_parsed(axis))
        return length if length == int(length) else None
    except (LookupError, ArithmeticError, TypeError, ValueError):
        return None
