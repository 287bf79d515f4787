"""Whose docstring it is, when it fits another function better or two functions share it."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from .subject import Subject
from .words import content, name_parts, stem, stems, words

_MATHS = re.compile(r"['′″_]+|[-−+]\s*\d|\^")


@dataclass(frozen=True)
class Copy:
    of: str
    """The other function."""
    is_theirs: bool
    """Whether the text describes that function rather than this one. If not, we cannot tell."""


def find_copy(doc: str, subject: Subject) -> Copy | None:
    """The other function whose docstring says just the same, unless the text fits this one best."""
    function, found = subject.function, None
    for other, text in subject.others.items():
        if not 0.8 < len(text) / len(doc) < 1.25 or _MATHS.findall(doc) != _MATHS.findall(text):
            continue
        if content(doc) != content(text):
            continue
        mine = _Text(doc, set()).evidence(function, other)
        theirs = _Text(doc, stems(subject.topic)).evidence(other, function)
        if theirs > mine:
            return Copy(other, is_theirs=True)
        if theirs == mine:
            found = Copy(other, is_theirs=False)
    return found


def better_fit(summary: str, doc: str, subject: Subject) -> str | None:
    """Another function of the brief whose name the summary spells out, in place of this one's."""
    function = subject.function
    whole, start = _Text(doc, set()), _Text(summary, stems(subject.topic))
    for other in subject.siblings:
        is_unsaid = _own_parts(function, other) and not whole.evidence(function, other)
        if is_unsaid and start.evidence(other, function) >= 1:
            return other
    return None


@lru_cache(maxsize=4096)
def _own_parts(function: str, rival: str) -> list[str]:
    return [
        part for part in name_parts(function) if part not in name_parts(rival) and len(part) > 1
    ]


class _Text:
    """What a text spells out. Words that are ``expected`` anyway weigh nothing."""

    def __init__(self, text: str, expected: set[str]) -> None:
        found = words(text)
        self._said = stems(found) - expected
        self._initials = {
            first[0] + second[0]
            for first, second in pairwise(found)
            if len(first) > 5 and len(second) > 5 and not stems((first, second)) <= expected
        }

    def evidence(self, function: str, rival: str) -> float:
        """How far it spells out the parts of one name that the other name lacks.

        The first part weighs 1 and later ones less.
        """
        return sum(
            0.5**index
            for index, part in enumerate(_own_parts(function, rival))
            if stem(part) in self._said or (part.upper() in function and part[:2] in self._initials)
        )
