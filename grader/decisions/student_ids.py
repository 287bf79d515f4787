"""Telling which student a person means, from an id as they typed it or Excel saved it."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from decimal import Decimal
from difflib import get_close_matches

from ..errors import GraderError
from ..platforms.hand_ins import name_and_key
from .versions import student_tag


class StudentIds:
    """``renamed`` gives the present id for some of the ``known`` ones."""

    def __init__(self, known: Collection[str], renamed: Mapping[str, str]) -> None:
        self.known, self._renamed = known, renamed
        self._alike: dict[str, list[str]] = {}
        self._keyed: dict[str, list[str]] = {}
        self._tagged: dict[str, list[str]] = {}
        for student in known:
            self._alike.setdefault(loosely(student), []).append(student)
            self._tagged.setdefault(student_tag(student), []).append(student)
            if key := name_and_key(student)[1]:
                self._keyed.setdefault(loosely(key), []).append(student)

    def fitting(self, text: str, tag: str = "") -> list[str]:
        """The present ids that fit best: in full, or by the number in their brackets."""
        alike = self._alike.get(key := loosely(text)) or self._keyed.get(key, [])
        for found in (
            [student for student in alike if tag and student_tag(student) == tag],
            [student for student in alike if student == text],
            alike,
            [student for student in self._tagged.get(tag, ()) if _damaged(student, text)],
        ):
            if len(present := self._present(found)) == 1:
                return present
        return self._present(alike)

    def find(self, text: str, tag: str, *, explain: bool) -> str:
        """``tag`` is from the row's version."""
        if len(found := self.fitting(text, tag)) == 1:
            return found[0]
        if not text:
            raise GraderError("it names no student.")
        if found:
            raise GraderError(f"{text!r} could be {' or '.join(found)}. Write the id in full.")
        # The search for a close id is slow, and the blank rows of a whole class may come here.
        raise GraderError(
            f"there is no student {text!r}{closest(text, self.known) if explain else ''}. "
            "Write the id as in marks.csv, in a cell formatted as text, or delete the row."
        )

    def present(self, student: str) -> str:
        return self._renamed.get(student, student)

    def _present(self, students: list[str]) -> list[str]:
        return list(dict.fromkeys(map(self.present, students)))


def loosely(name: str) -> str:
    """What stays of a name in another letter case, or after Excel took it for a number."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().replace("’", "'").split())
    match = re.fullmatch(r"'?0*(\d+)", name)
    return match[1] if match else name


def _damaged(student: str, text: str) -> bool:
    """Whether Excel could have saved an id so: as 1.23457E+11, or with ? for a foreign letter."""
    if match := re.fullmatch(r"\d(?:[.,](\d+))?E\+\d\d", text, re.IGNORECASE):
        shown = Decimal(text.replace(",", "."))
        error = Decimal(10) ** (shown.adjusted() - len(match[1] or ""))
        return student.isdecimal() and abs(Decimal(student) - shown) <= error
    return len(student) == len(text) and all(
        ours == theirs or (theirs == "?" and not ours.isascii())
        for ours, theirs in zip(student, text, strict=True)
    )


def closest(text: str, names: Collection[str]) -> str:
    close = get_close_matches(text, names, n=1)
    return f" (the closest is {close[0]!r})" if close else ""
