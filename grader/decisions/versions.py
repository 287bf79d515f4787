"""The ``version`` cell of decisions.csv: what a person had before them when they decided."""

import hashlib
import json
import re
from typing import NamedTuple

from ..errors import GraderError
from ..model.messages import Message

# Excel turns digits into numbers and dates, and counts them up in a cell that is dragged.
_LETTERS = "bcdfghjkmnpqrstz"
_FORM = re.compile(r"w([a-z]{4})([a-z]{8})([a-z]{4})([a-z]{6})((?:[a-z]{6})*)")
_FIRST_FORM = re.compile(r"v([a-z]{4})([a-z]{8})([a-z]{6})([a-z]{4})")


class Version(NamedTuple):
    """Short digests, or tags. One that is empty or None is not known yet."""

    student: str = ""
    work: str = ""
    automatic: str = ""
    maximum: str = ""
    reasons: frozenset[str] | None = None
    """A tag for each reason for review."""
    wording: str = ""
    """What the first release wrote instead: one tag for the text of them all."""

    @classmethod
    def parse(cls, text: str) -> "Version":
        if match := _FORM.fullmatch(text.lower()):
            reasons = frozenset(re.findall(".{6}", match[5]))
            return cls(match[1], match[2], match[3], match[4], reasons)
        if match := _FIRST_FORM.fullmatch(text.lower()):
            return cls(match[1], match[2], automatic=match[4], wording=match[3])
        raise GraderError(f"{text!r} is not a version that femgrade wrote. Clear the cell.")

    def __str__(self) -> str:
        return "w" + "".join([*self[:4], *sorted(self.reasons or ())])


def student_tag(student: str) -> str:
    """Tells whose row it is after Excel has damaged the id."""
    return tag(student, 4)


def work_tag(work: str) -> str:
    return tag(work, 8)


def mark_tag(mark: float | None, length: int = 6) -> str:
    return tag("" if mark is None else f"{mark:.4f}", length)


def reason_tag(reason: Message) -> str:
    """Outlasts a change of wording. Plain text has only its words to tell it by."""
    words = reason.words if reason.code == "text" else ""
    return tag(json.dumps([reason.code, reason.facts, words], sort_keys=True), 6)


def tag(text: str, length: int) -> str:
    digits = hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:length]
    return "".join(_LETTERS[int(digit, 16)] for digit in digits)
