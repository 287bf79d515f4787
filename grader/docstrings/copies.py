"""Whose docstring it is, when two functions have the same one or nearly."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from .words import content, name_parts, stems, words

_ALIKE = 0.75
_SAME = 0.95
_MATHS = re.compile(r"['′″_]+|[-−+]\s*\d|\^")


@dataclass(frozen=True)
class Copy:
    of: str
    """The other function."""
    is_theirs: bool
    """Whether the text describes that function rather than this one. If not, we cannot tell."""
    is_whole: bool


def find_copy(
    doc: str, function: str, others: Mapping[str, str], topic: set[str], *, fits: bool
) -> Copy | None:
    """The other function's text that this one repeats, unless it has a good claim to it.

    ``topic`` holds stems. ``fits`` says whether the text names exactly this function's parameters.
    """
    tokens = set(doc.lower().split())
    found = None
    for other, text in others.items():
        if other == function or not text or not 0.5 < len(text) / len(doc) < 2:
            continue
        if len(tokens.intersection(text.lower().split())) < 0.6 * len(tokens):
            continue
        own, shared = content(doc), content(text)
        likeness = len(own & shared) / max(len(own | shared), 1)
        if likeness < _ALIKE:
            continue
        mine = _evidence(doc, function, other, set())
        theirs = _evidence(doc, other, function, topic)
        adapted = stems(own - shared) & topic or _MATHS.findall(doc) != _MATHS.findall(text)
        if theirs > mine:
            return Copy(other, is_theirs=True, is_whole=likeness >= _SAME and not adapted)
        if not ((mine > theirs and fits) or (adapted and not theirs)):
            found = Copy(other, is_theirs=False, is_whole=False)
    return found


def _evidence(doc: str, function: str, rival: str, expected: set[str]) -> float:
    """How far the text spells out the parts of one name that the other name lacks.

    Earlier parts weigh more, and words that are ``expected`` anyway weigh nothing.
    """
    found = words(doc)
    said = stems(found) - expected
    initials = {
        first[0] + second[0]
        for first, second in pairwise(found)
        if len(first) > 5 and len(second) > 5 and not stems((first, second)) <= expected
    }
    rivals = name_parts(rival)
    parts = [part for part in name_parts(function) if part not in rivals and len(part) > 1]
    return sum(
        0.5**index
        for index, part in enumerate(parts)
        if stems([part]) <= said or (part.upper() in function and part[:2] in initials)
    )
