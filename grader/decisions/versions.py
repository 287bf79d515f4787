"""The ``version`` cell of decisions.csv: what a person had before them when they decided."""

import hashlib
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import GraderError

# Excel turns digits into numbers and dates, and counts them up in a cell that is dragged.
_LETTERS = "bcdfghjkmnpqrstz"
_FORM = re.compile(r"v([a-z]{4})([a-z]{8})([a-z]{6})([a-z]{4})")


class Version(NamedTuple):
    """Short digests. One that is empty is not known yet, and matches anything."""

    student: str = ""
    work: str = ""
    reasons: str = ""
    automatic: str = ""

    @classmethod
    def of(
        cls, student: str, work: str, reasons: Sequence[str] = (), automatic: float | None = None
    ) -> "Version":
        return cls(
            student_tag(student),
            _digest(work, 8),
            _digest("\0".join(sorted(reasons)), 6),
            _digest("" if automatic is None else f"{automatic:.4f}", 4),
        )

    @classmethod
    def parse(cls, text: str) -> "Version":
        if not (match := _FORM.fullmatch(text.lower())):
            raise GraderError(f"{text!r} is not a version that the grader wrote. Clear the cell.")
        return cls(*match.groups())

    def __str__(self) -> str:
        return "v" + "".join(self)


def student_tag(student: str) -> str:
    """Tells whose row it is after Excel has damaged the id."""
    return _digest(student, 4)


def _digest(text: str, length: int) -> str:
    digits = hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:length]
    return "".join(_LETTERS[int(digit, 16)] for digit in digits)
