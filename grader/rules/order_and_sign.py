"""The freedoms for roots, nodes, eigenvalues and eigenvectors, as an author writes them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from ..errors import SchemeError
from .base import Freedom
from .forms import COLUMNS, ROWS, Form, axis_of_entries, axis_of_vectors
from .ordering import Order
from .signs import Signs

Name = str | int
Axis = str | int
_WHOLE = "whole"
_AXES = {"rows": ROWS, "columns": COLUMNS, _WHOLE: None}
_Chosen = list[tuple[Form, Axis | None]]


@dataclass(frozen=True)
class _OfParts(Freedom):
    """Planning works out the parts and axes, and stores the rule that ``fitted`` gives."""

    axis_words: ClassVar[tuple[str, ...]]

    parts: Name | Sequence[Name] | Mapping[Any, Axis] | None = None
    _: KW_ONLY
    axis: Axis | None = None

    def __post_init__(self) -> None:
        rule, named = type(self).__name__, self._named()
        if self.parts is not None and not (named and all(type(n) in (str, int) for n, _ in named)):
            raise SchemeError(
                f"{rule} has parts={self.parts!r}: give a part's name or position, a list of "
                'them, or a dict such as {"Q": "columns", "R": "rows"}.'
            )
        for axis in (self.axis, *(axis for _, axis in named)):
            if axis not in (None, *self.axis_words) and not (type(axis) is int and axis >= 0):
                words = ", ".join(f'"{word}"' for word in self.axis_words)
                raise SchemeError(f"{rule} has the axis {axis!r}: give {words} or a number from 0.")

    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        try:
            return self.fitted([expected]).align(got, expected, rtol)
        except SchemeError:
            return got

    def _named(self) -> list[tuple[Any, Axis | None]]:
        if isinstance(self.parts, Mapping):
            return list(self.parts.items())
        names = self.parts if isinstance(self.parts, list | tuple) else [self.parts]
        return [] if self.parts is None else [(name, self.axis) for name in names]

    def _lacks(self, result: Form) -> str | None:
        return next(filter(None, (result.lacks(name) for name, _ in self._named())), None)

    def _leaves(self, result: Form) -> _Chosen:
        """Those that the author named, or else all, each with the axis given for it."""
        named = [(result.part(name), axis) for name, axis in self._named()]
        if leaves := [(leaf, axis) for part, axis in named for leaf in part.leaves()]:
            return leaves
        leaves = [(leaf, None if leaf.ndim < 2 else self.axis) for leaf in result.leaves()]
        # Where no part is a matrix, an axis can only be one of the whole result.
        has_matrix = any(leaf.ndim >= 2 for leaf, _ in leaves)
        is_whole = self.axis is not None and not has_matrix and not result.is_dict
        return [(result, self.axis)] if is_whole else leaves

    def _number(self, form: Form, axis: Axis) -> int | None:
        number = _AXES[axis] if isinstance(axis, str) else axis
        if number is not None and number >= form.ndim:
            raise SchemeError(
                f"{_called(form)} has no axis {axis!r}: give another axis, or leave it out"
            )
        return number

    def _unsure(self, forms: Sequence[Form], matrix: Form) -> SchemeError:
        rule = type(self).__name__
        example = f'{rule}(axis="rows")'
        if matrix.name is not None:
            axes = {form.name: "columns" if form.ndim > 1 else "rows" for form in forms}
            example = f"{rule}({axes})"
        return SchemeError(
            f"it cannot tell whether the rows or the columns of {_called(matrix)} are meant: "
            f"say which, as in {example}"
        )


@dataclass(frozen=True)
class AnyOrder(_OfParts):
    """Entries may come in any order: numbers, texts, the points of a table, or eigenvectors.

    The parts of a tuple or dict share one order, so weights must move with their nodes. ``parts``
    names those that do, if not all. ``axis`` is "rows" or "columns", and a dict of parts gives
    each its own.

    >>> from grader import AnyOrder
    >>> nodes, weights = [0.0, 1.0], [0.25, 0.75]
    >>> AnyOrder().align(([1.0, 0.0], [0.75, 0.25]), (nodes, weights), rtol=1e-7)
    ([0.0, 1.0], [0.25, 0.75])
    """

    axis_words = ("rows", "columns")

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        result = Form.of(expected, names)
        if (why := self._lacks(result)) or self._lists(result)[1]:
            return why
        where = "the result" if self.parts is None else repr(self.parts)
        return f"{where} holds no list or dense array to reorder: remove it"

    def fitted(self, expected: Sequence[Any], names: Sequence[str] = ()) -> Freedom:
        result = Form.of(expected, names)
        each, chosen = self._lists(result)
        forms = [form for form, _ in chosen]
        if not chosen:
            return Order([])
        if any(leaf.is_sparse for leaf, _ in self._leaves(result)):
            raise SchemeError(
                "it cannot reorder a sparse matrix: name the other parts, or use AnyNumbering()"
            )
        # A vector, or a part whose axis is given, says how many entries there are.
        key, given = min(chosen, key=lambda pair: (pair[1] is None, pair[0].ndim))
        first = axis_of_entries(key) if given is None else self._number(key, given)
        if first is None:
            raise self._unsure(forms, key)
        parts = []
        for form, given in chosen:
            axes = [first] if form is key else form.axes_as_long_as(key.lengths(first))
            axes = [axis for axis in axes if given is None or axis == self._number(form, given)]
            if not axes:
                raise SchemeError(
                    f"{_called(key)} and {_called(form)} differ in length, so they cannot share an "
                    f"order: name the parts that do, as in AnyOrder({key.name!r})"
                )
            # Of two square factors, such as U and Vt, one may hold rows and the other columns.
            is_clear = form.is_list_of_vectors or sum(other.ndim > 1 for other in forms) == 1
            axis = axes[0] if len(axes) == 1 else axis_of_entries(form) if is_clear else None
            if axis is None:
                raise self._unsure(forms, form)
            parts.append((form.path, axis))
        return Order(parts, each)

    def _lists(self, result: Form) -> tuple[tuple[Any, ...] | None, _Chosen]:
        leaves, each = self._leaves(result), None
        if len(leaves) == 1 and (mapping := leaves[0][0]).is_mapping:
            each, leaves = mapping.path, AnyOrder(axis=leaves[0][1])._leaves(mapping.elements())
        return each, [(leaf, axis) for leaf, axis in leaves if leaf.ndim]


@dataclass(frozen=True)
class UpToSign(_OfParts):
    """A vector, or each column of a matrix, may have either sign or any complex phase.

    In (eigenvalues, eigenvectors), only the eigenvectors are free. ``parts`` names the free part,
    or several that share their signs: ``UpToSign({"Q": "columns", "R": "rows"})``. ``axis`` is
    "rows", "columns" or "whole". With ``phase=False``, only the factor -1 is allowed.

    >>> from grader import UpToSign
    >>> UpToSign().align((2.0, [-0.6, 0.8]), (2.0, [0.6, -0.8]), rtol=1e-7)
    (2.0, [0.6, -0.8])
    """

    axis_words = ("rows", "columns", _WHOLE)

    _: KW_ONLY
    phase: bool = True

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        result = Form.of(expected, names)
        if (why := self._lacks(result)) or self._numbers(result)[1]:
            return why
        where = "the result" if self.parts is None else repr(self.parts)
        return f"{where} holds no number or dense array that has a sign: remove it"

    def fitted(self, expected: Sequence[Any], names: Sequence[str] = ()) -> Freedom:
        each, numbers = self._numbers(Form.of(expected, names))
        # One name may stand for a whole (eigenvalues, eigenvectors).
        is_exact = len(self._named()) == len(numbers) or len(self._named()) > 1
        chosen = numbers if is_exact or not numbers else [_eigenvectors(numbers)]
        forms = [form for form, _ in chosen]
        others = [form for form, _ in numbers if form.ndim and not any(form is f for f in forms)]
        values = others[0] if len(others) == 1 and others[0].ndim == 1 else None
        fitting = forms[0].axes_as_long_as(values.lengths(0)) if values else []
        parts = []
        for form, given in chosen:
            axis = None if given is None else self._number(form, given)
            if given is None and form.ndim > 1:
                axis = fitting[0] if len(fitting) == 1 else axis_of_vectors(form)
                if axis is None or len(chosen) > 1:
                    raise self._unsure(forms, form)
            parts.append((form.path, axis))
        if len({axis is None for _, axis in parts}) > 1:
            raise SchemeError(
                "one part has a single sign and another has a sign for each row or column, so "
                "they cannot share them: give each part its axis, or an UpToSign of its own"
            )
        # A phase would leave nothing of a single number but its size.
        has_vectors = any(
            form.ndim > (axis is not None) for form, (_, axis) in zip(forms, parts, strict=True)
        )
        is_eigenpair = (
            values is not None
            and values.arrays[0].dtype.kind in "fc"
            and parts[0][1] in fitting
            and forms[0].ndim == 2
        )
        eigenvalues = values.path if values and is_eigenpair else None
        return Signs(parts, each, self.phase and has_vectors, eigenvalues)

    def _numbers(self, result: Form) -> tuple[tuple[Any, ...] | None, _Chosen]:
        leaves, each = self._leaves(result), None
        form = leaves[0][0] if len(leaves) == 1 else None
        # Such as a list of pairs (eigenvalue, eigenvector).
        if form and not form.arrays and (form.is_mapping or form.is_list):
            each, leaves = form.path, UpToSign(axis=leaves[0][1])._leaves(form.elements())
        return each, [(f, axis) for f, axis in leaves if f.arrays and f.arrays[0].dtype != bool]


def _eigenvectors(numbers: _Chosen) -> tuple[Form, Axis | None]:
    """The one part that can be meant: the one made of unit vectors, or else the largest."""

    def is_unit(form: Form) -> bool:
        if form.ndim == 2:
            return form.has_unit(ROWS) or form.has_unit(COLUMNS)
        return form.ndim == 1 and form.has_unit(None)

    most = max(form.ndim for form, _ in numbers)
    largest = [pair for pair in numbers if pair[0].ndim == most]
    if most > 1 and len(largest) > 1:
        first, second = (form.name for form, _ in largest[:2])
        raise SchemeError(
            "the result has several matrices: name the one that is free, or those that share "
            f"their signs, as in UpToSign({ {first: 'columns', second: 'rows'} })"
        )
    likely = [pair for pair in numbers if is_unit(pair[0])] or largest
    if len(likely) > 1:
        names = [form.name for form, _ in likely]
        raise SchemeError(
            f"it cannot tell which part is free: name it, as in UpToSign({names[0]!r}), or those "
            f"that share one sign, as in UpToSign({names})"
        )
    return likely[0]


def _called(form: Form) -> str:
    return "the result" if form.name is None else f"part {form.name!r}"
