"""Files in a download that may be somebody's work, but belong to no student.

Each gets a row in decisions.csv, as a student would, and holds up the export until it is settled.
"""

from collections.abc import Iterable, Mapping

from ..decisions.decided import Decisions
from ..model.messages import Message
from ..model.result import Result

Strays = Mapping[str, bool]
"""The id of each that was ever seen, and whether the download still holds it."""

_WHOSE = Message(
    "stray-file",
    "",
    "This is in the download, but belongs to no student, so it was not marked. If it is "
    "somebody's work, rename it to match their other files, and grade again. If it is not, write "
    "yes under settled.",
)


def updated_strays(old: Strays, names: Iterable[str]) -> dict[str, bool]:
    """One that is gone stays known, or else its row would name nobody and be refused."""
    return dict.fromkeys(old, False) | {f"{name} [no student]": True for name in names}


def as_results(strays: Strays) -> list[Result]:
    """What their rows in decisions.csv are about."""
    return [
        Result(assignment="", student=stray, items=[], handed_in=False, review=[_WHOSE] * is_there)
        for stray, is_there in strays.items()
    ]


def unsettled(strays: Strays, decisions: Decisions) -> list[str]:
    return [r.student for r in as_results(strays) if decisions.apply(r, work="").needs_review]
