"""Checks the types and shapes that a docstring states against real calls of the function."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, leaves
from ..model.values import is_sparse
from .coverage import result_in_prose
from .layout import Layout
from .shapes import Shape, stated_shapes, tidied
from .stated_types import NUMBERS, in_words, is_of, kind_of, stated_type
from .subject import RESULT, Call, Subject
from .words import words

# After one of these words a description may have turned to something else, as in "the inverse of
# the n x n matrix".
_ASIDE = re.compile(
    r"""\b(?: from | for | on | in | at | if | when | where | whose | which | that | each | every
        | per | not | using | to | or | and | plus | times | containing | holding
        | (?:with|of) (?![ ](?:shape|size|length|dimen|float|\S+[ ]rows)) )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_SEVERAL = re.compile(
    r"\b(?:and|tuple|pair|both|two|three|object|list)\b|\w, ?\w+\b(?![ ]\w)|\), \w|\n.*\n",
    re.IGNORECASE,
)
_PROPERTIES: dict[str, Callable[[Any], Any]] = {
    "upper triangular": np.triu,
    "lower triangular": np.tril,
    "tridiagonal": lambda a: np.tril(np.triu(a, -1), 1),
    "diagonal matrix": lambda a: np.tril(np.triu(a)),
    "symmetric": np.transpose,
}
"""What leaves a matrix with the property as it is."""
_RANKS = {"single number": (0, 0), "vector": (1, 1), "matrix": (2, 2), "arrays": (1, 64)}
"""The fewest and the most axes that a word allows."""
_MOST_ROWS = 200
_SEQUENCES = {"array", "sparse", "list", "tuple"}
"""A function that takes one of these may well take the others."""


@dataclass(frozen=True)
class Falsehood:
    part: str
    words: str
    is_certain: bool


def falsehoods(layout: Layout, subject: Subject) -> list[Falsehood]:
    """At most one for each part."""
    found: dict[str, Falsehood] = {}
    for falsehood in sorted(_Checker(layout, subject).all(), key=lambda f: not f.is_certain):
        found.setdefault(falsehood.part, falsehood)
    return list(found.values())


_Seen = Sequence[tuple[Call, Any]]
"""Calls, each with its value of the thing described."""


def _against(seen: _Seen, holds: Callable[[Call, Any], bool]) -> tuple[Call, Any] | None:
    """A call that refutes a claim. One odd case, such as an empty input, does not."""
    refuting = [pair for pair in seen if not holds(*pair)]
    return refuting[0] if 3 * len(refuting) > len(seen) else None


def _shape(value: Any) -> tuple[int, ...] | None:
    if type(value) is float or (type(value) is int and abs(value) < 2**63):
        return ()
    numbers = as_numbers(value)
    return None if numbers is None else tuple(numbers.shape)


class _Checker:
    def __init__(self, layout: Layout, subject: Subject) -> None:
        self._layout, self._subject = layout, subject
        self._listed = {
            parameter: name
            for parameter, aliases in subject.aliases.items()
            if (name := layout.name_for(aliases))
        }
        self._names = {*subject.names, *self._listed.values()}
        self._shapes = {
            parameter: self._main_shapes(layout.entries[name])
            for parameter, name in self._listed.items()
            if name not in layout.grouped
        }

    def all(self) -> Iterator[Falsehood]:
        calls = self._subject.calls
        for parameter in self._listed:
            seen = [(c, c.arguments[parameter]) for c in calls if parameter in c.arguments]
            yield from self._of_parameter(parameter, [s for s in seen if kind_of(s[1])])
        if seen := [(call, call.result) for call in calls if kind_of(call.result)]:
            yield from self._of_results(seen)

    def _of_parameter(self, parameter: str, seen: _Seen) -> Iterator[Falsehood]:
        name = self._listed[parameter]
        stated, kinds = stated_type(self._layout.entries[name])
        kinds |= _SEQUENCES if kinds & _SEQUENCES else set()
        is_count = "int" in self._subject.meanings.get(parameter, ())
        says = f"The docstring gives the type of {name} as {stated}"
        if kinds and (refuted := _against(seen, lambda _, value: is_of(value, kinds))):
            # A function may well take both numbers and arrays, whichever the cases try.
            real = kind_of(refuted[1])
            is_certain = "function" in {real, *kinds} or {real, *kinds} <= {*NUMBERS, "text"}
            yield Falsehood(parameter, f"{says}, but it is {in_words(refuted[1])}.", is_certain)
        elif kinds == {"float"} and is_count and {kind_of(value) for _, value in seen} == {"int"}:
            yield Falsehood(parameter, f"{says}, but it is always a whole number.", False)
        arrays = [pair for pair in seen if _shape(pair[1])]  # Of a size, "n x n" tells its use.
        if why := self._against_shapes(self._shapes.get(parameter, []), arrays):
            yield Falsehood(parameter, f"The docstring says {why.format(name)}", False)

    def _of_results(self, seen: _Seen) -> Iterator[Falsehood]:
        texts = self._layout.results or [result_in_prose(self._layout)]
        counts = {len(value) if isinstance(value, tuple) else 0 for _, value in seen}
        if counts == {len(texts)} and len(texts) > 1:
            for index, text in enumerate(texts):
                part = [(call, value[index]) for call, value in seen]
                # The list may be in another order.
                is_certain = not any(
                    not list(self._of_result(text, [(c, v[other]) for c, v in seen], ""))
                    for other in range(len(texts))
                )
                for found in self._of_result(text, part, f"result {index + 1}"):
                    yield Falsehood(RESULT, found.words, found.is_certain and is_certain)
        elif counts == {0} and len(texts) == 1:
            yield from self._of_result(texts[0], seen, "the result")
        elif len(texts) == 1 and min(counts) > 1:
            if self._layout.results and not _SEVERAL.search(texts[0]):
                says = f"The docstring may describe only one of the {min(counts)} results."
                yield Falsehood(RESULT, says, False)
            for shape in stated_shapes(tidied(texts[0]), self._names):
                if _against(seen, lambda c, v, s=shape: self._fits_any(s, c, v)):  # type: ignore[misc]
                    says = f"The docstring says {shape.text}, which fits nothing that is returned."
                    yield Falsehood(RESULT, says, False)

    def _of_result(self, text: str, seen: _Seen, name: str) -> Iterator[Falsehood]:
        is_listed = bool(self._layout.results)
        stated, kinds = stated_type(text) if is_listed else ("", set())
        if kinds and (refuted := _against(seen, lambda _, value: is_of(value, kinds))):
            call, value = refuted
            is_certain = not self._may_vary(call, value, kinds)
            says = (
                f"The docstring gives the type of {name} as {stated}, but it is {in_words(value)}."
            )
            yield Falsehood(RESULT, says, is_certain)
        text = tidied(text)
        main = self._main_shapes(text)
        shapes = main or [s for s in stated_shapes(text, self._names) if s.is_whole]
        if not shapes and not is_listed:
            shapes = self._main_shapes(tidied(self._layout.summary))
        if found := self._against_shapes(shapes, seen, others=not main):
            every = stated_shapes(text, self._names)
            is_certain = bool(main and self._against_shapes(every, seen, others=not is_listed))
            yield Falsehood(RESULT, f"The docstring says {found.format(name)}", is_certain)
        yield from _of_rank(text, seen, name)
        # With no matrix among the arguments, the summary's matrix is the result.
        is_made = all(len(_shape(a) or ()) < 2 for a in seen[0][0].arguments.values())
        yield from _of_structure([text, self._layout.summary if is_made else ""], seen, name)

    def _may_vary(self, call: Call, value: Any, kinds: set[str]) -> bool:
        """Whether a number here could be an array in another call, or the reverse.

        It could if the function works entry by entry, or has an option that the call leaves out.
        """
        both = {*kinds, kind_of(value)}
        arguments = [a for a in call.arguments.values() if kind_of(a) != "int"]
        shapes = set(map(_shape, arguments))
        is_mapped = _shape(value) in shapes if _shape(value) else shapes == {()}
        has_options = len(call.arguments) < len(self._subject.parameters)
        return "array" in both and not both.isdisjoint(NUMBERS) and (is_mapped or has_options)

    def _main_shapes(self, text: str) -> list[Shape]:
        """Those that are surely about the thing itself."""
        text = tidied(text)
        first = text.partition("\n")[0]
        if re.search(r"\bor\b", first):
            return []
        aside = _ASIDE.search(text)
        end = aside.start() if aside else len(text)
        return [
            shape
            for shape in stated_shapes(text, self._names)
            if shape.start <= end
            or re.search(r"[,.\n] ?(?:of|has|with) shape $", text[: shape.start], re.I)
        ]

    def _against_shapes(self, shapes: list[Shape], seen: _Seen, *, others: bool = False) -> str:
        """Why none of the shapes is right, with ``{}`` for the thing's name.

        With ``others``, a shape may be that of an argument.
        """

        def holds(call: Call, value: Any) -> bool:
            if others and any(self._fits_any(s, call, dict(call.arguments)) for s in shapes):
                return True
            real = _shape(value)
            return real is None or any(shape.fits(real, self._sizes(call)) for shape in shapes)

        if not shapes or not (refuted := _against(seen, holds)):
            return ""
        call, value = refuted
        used = set(re.findall(r"[A-Za-z_]\w*", " ".join(shapes[0].axes)))
        given = ", ".join(f"{n} = {size}" for n, size in self._sizes(call).items() if n in used)
        real = f"has shape {_shape(value)}" if _shape(value) else "is one number"
        text = shapes[0].text.replace("{", "{{").replace("}", "}}")
        return f"{text}, but {{}} {real}{f' when {given}' if given else ''}."

    def _fits_any(self, shape: Shape, call: Call, value: Any) -> bool:
        reals = [_shape(value), *(_shape(leaf) for _, leaf in leaves(value))]
        return any(shape.fits(real, self._sizes(call)) for real in reals if real)

    def _sizes(self, call: Call) -> dict[str, int]:
        """What the letters in a shape stand for, in one call."""
        sizes: dict[str, int] = {}
        for parameter, value in call.arguments.items():
            real = _shape(value)
            for shape in self._shapes.get(parameter, [])[:1]:
                if real and shape.is_whole and len(real) == len(shape.axes):
                    sizes |= {a: n for a, n in zip(shape.axes, real, strict=True) if a.isalpha()}
        for parameter, aliases in self._subject.aliases.items():
            value = call.arguments.get(parameter)
            for name in (*aliases, self._listed.get(parameter, parameter)):
                if kind_of(value) == "int":
                    sizes[name] = int(value)  # type: ignore[arg-type]
                elif real := _shape(value):
                    sizes[f"len({name})"] = real[0]
        return sizes


def _head(text: str) -> str:
    """The first words of a description, which are about the thing itself."""
    return " ".join(words(_ASIDE.split(text)[0].replace("1D", "vector").replace("2D", "matrix")))


def _of_rank(text: str, seen: _Seen, name: str) -> Iterator[Falsehood]:
    """Words such as "vector" are used loosely, so a person decides."""
    nouns = re.findall(rf"\b(?:{'|'.join(_RANKS)})\b", _head(text))
    nouns = nouns or re.findall(r"\((float|int)\)\.?$", text)
    if not nouns:
        return
    fewest, most = _RANKS.get(nouns[-1], (0, 0))

    def has_rank(_: Call, value: Any) -> bool:
        real = _shape(value)
        return real is None or (len(real) >= fewest and sum(n > 1 for n in real) <= most)

    if refuted := _against(seen, has_rank):
        says = f'The docstring says "{nouns[-1]}", but {name} is {in_words(refuted[1])}.'
        yield Falsehood(RESULT, says, False)


def _is_kept(kept: Any, matrix: Any) -> bool:
    if (kept == matrix).all():
        return True
    return bool(np.allclose(kept, matrix, atol=1e-7 * np.abs(matrix + 0.0).max()))


def _of_structure(texts: list[str], seen: _Seen, name: str) -> Iterator[Falsehood]:
    head = ". ".join(map(_head, texts))
    squares = [
        (call, value.toarray() if is_sparse(value) else np.asarray(value))
        for call, value in seen
        if (real := _shape(value)) and len(real) == 2 and 2 < real[0] == real[1] <= _MOST_ROWS
    ]
    for word, keep in _PROPERTIES.items():
        if re.search(rf"(?<!non )(?<!block )(?<!skew )(?<!anti )\b{word}", head) and _against(
            squares,
            lambda _, a, keep=keep: _is_kept(keep(a), a),  # type: ignore[misc]
        ):
            yield Falsehood(RESULT, f'The docstring says "{word}", which {name} is not.', False)
