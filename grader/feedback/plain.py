"""Numbers, text and short collections, shown as Python prints them and with no talk of shapes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..compare.runs import Run
from ..compare.values import Leaf, kind_of
from ..model import wire
from ..model.values import Opaque

_SHORT = 120
_LONGEST = 200
_CONTEXT = 40
_HUGE = 10**4000
"""Python refuses to print a whole number that is much longer."""
_KINDS = {bool: "True or False", str: "a string", dict: "a dict"}


def is_plain(value: Any) -> bool:
    """Whether it is a number, a text, or a short collection that holds no array."""
    if value is None or isinstance(value, int | float | complex | str | np.generic):
        return True
    if not isinstance(value, list | tuple | set | frozenset | dict) or len(value) > _SHORT:
        return False
    elements = dict.values(value) if isinstance(value, dict) else value
    return all(map(is_plain, elements)) and len(printed(value)) <= _SHORT


def printed(value: Any) -> str:
    """As at Python's prompt, but clipped, and with a set in order."""
    return _clipped(_printed(value, _LONGEST))


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


def _printed(value: Any, room: int) -> str:
    def joined(elements: Iterable[Any]) -> str:
        text = ""
        for element in elements:
            if len(text) > room:
                break
            text += ", " * bool(text)
            if isinstance(value, dict):
                text += f"{_printed(element[0], room - len(text) - 1)}: "
                element = element[1]
            text += _printed(element, room - len(text) - 1)
        return text

    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        return f"array({_printed(value.tolist(), room) if value.size <= _LONGEST else '…'})"
    if isinstance(value, dict):
        return f"{{{joined(dict.items(value))}}}"
    if isinstance(value, list):
        return f"[{joined(value)}]"
    if isinstance(value, tuple):
        return f"({joined(value)}{',' * (len(value) == 1)})"
    if isinstance(value, set | frozenset):
        in_order = sorted(value, key=lambda e: (0, e) if type(e) in (int, float) else (1, repr(e)))
        return f"{{{joined(in_order)}}}" if value else "set()"
    if isinstance(value, int) and abs(value) >= _HUGE:
        return "<a number with thousands of digits>"
    if value is None or isinstance(value, int | float | complex | str | bytes):
        return repr(value)
    return f"<{_kind(value)}>"


def side_by_side(got: Any, expected: Any) -> tuple[str, str]:
    """Long texts and numbers are shown from just before they differ."""
    one, other = printed(got), printed(expected)
    are_texts = isinstance(got, str) and isinstance(expected, str)
    are_whole = type(got) is type(expected) is int and (abs(got) | abs(expected)) < _HUGE
    if not (are_texts or are_whole) or max(len(one), len(other)) <= _LONGEST:
        return one, other
    texts = str(got), str(expected)
    differing = (n for n, (a, b) in enumerate(zip(*texts, strict=False)) if a != b)
    if (start := next(differing, min(map(len, texts))) - _CONTEXT) <= 0:
        return one, other
    one, other = (printed(t[start:]) if are_texts else _clipped(t[start:]) for t in texts)
    return f"…{one}", f"…{other}"


def plain_reason(run: Run, leaf: Leaf, name: str) -> str:
    """What is wrong with a leaf, which is called ``name``."""
    if (fault := _fault(leaf)) is not None:
        sentence = f"{'Right values, but ' * leaf.right_values}{name} {fault}."
        return sentence if leaf.path and not leaf.right_values else _capital(sentence)
    outcomes = [trial.outcome for trial in run.trials]
    no_marks = ", which earns no marks" * (run.returns_only_zeros and not run.share)
    is_whole = len(outcomes) == len(run.cases) > 2 and all(t.returned for t in run.trials)
    if is_whole and all(map(is_plain, outcomes)) and len(set(map(wire.pack, outcomes))) == 1:
        return f"The result is {printed(outcomes[0])} for every input{no_marks}."
    if no_marks:
        return f"Every result contains only zeros or False{no_marks}."
    return f"Wrong value in {name}." if leaf.path else "The result is wrong."


def first_difference(leaf: Leaf, name: str) -> str | None:
    """Points into a collection, where the eye would have to search for the fault."""
    got, expected = leaf.got, leaf.expected
    if _fault(leaf) is not None:
        return None
    if isinstance(got, list) and isinstance(expected, list) and (leaf.path or len(got) > 4):
        with np.errstate(all="ignore"):
            wrong = np.argwhere(~(abs(np.subtract(got, expected, dtype=complex)) <= leaf.tolerance))
        if not len(wrong):
            return None
        name = name if leaf.path else "result"
        for index in wrong[0]:
            got, expected, name = got[index], expected[index], f"{name}[{index}]"
    elif not leaf.path:
        return None
    return f"{name} is {printed(got)}, not {printed(expected)}."


def _fault(leaf: Leaf) -> str | None:
    """In its type or its length, as words that follow its name."""
    got, expected = leaf.got, leaf.expected
    if not (leaf.wrong_type or leaf.wrong_shape):
        return None
    if leaf.wrong_type and _kind(got) != _kind(expected):
        return f"is {printed(got) if isinstance(got, bool) else _kind(got)}, not {_kind(expected)}"
    if isinstance(got, list | tuple) and isinstance(expected, list | tuple):
        if len(got) != len(expected):
            return f"has {len(got)} element{'s' * (len(got) != 1)}, not {len(expected)}"
        for index, (own, right) in enumerate(zip(got, expected, strict=True)):
            if _kind(own) != _kind(right):
                return f"holds {_kind(own)} at [{index}], not {_kind(right)}"
        return "holds lists of the wrong length, or with elements of the wrong type"
    return leaf.wrong_shape or leaf.wrong_type


def _kind(value: Any) -> str:
    if isinstance(value, Opaque):
        return f"{'an' if value.type_name[:1].lower() in 'aeiou' else 'a'} {value.type_name}"
    if isinstance(value, complex):
        return "a complex number"
    value = value.item() if isinstance(value, np.generic) else value
    kinds = (words for kind, words in _KINDS.items() if isinstance(value, kind))
    return next(kinds, None) or kind_of(value)


def _capital(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]
