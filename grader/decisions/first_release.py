"""Keeps the reviews closed that a person settled with the first release.

Its reasons for review were sentences, with no codes. They are quoted here as it wrote them.
"""

from collections.abc import Collection, Sequence
from itertools import product

from ..model.messages import Message, as_message
from .versions import reason_tag, tag

_ADVICE = " For the marker: "
_ENTER = "nter the time under submitted_at in decisions.csv, or settle this as it stands."
_OF_LATENESS = [
    f"{doubt}{_ADVICE}{start}{_ENTER}"
    for doubt in (
        "The work has changed, but its time of handing in has not.",
        "The work is flagged as late, but its time is unknown, so no penalty was set.",
        "The time of handing in is unknown, so lateness was not judged.",
    )
    for start in ("E", "Grade again with a fresh grading worksheet as --gradebook, or e")
]
_REWORDED = {
    "absent-package": "No module named",
    "array-as-number": "uses an array as a number",
    "damaged": "is damaged",
    "data-close": "is close:",
    "depends-on-skipped": "It depends on code that did not run",
    "docstring-off-topic": "no word of the question's",
    "docstring-shared": "has the same docstring",
    "docstring-unclear": "may say in other words",
    "empty-file": "holds no code",
    "environment": "a difference of environment",
    "grader-failed": "The grader itself failed",
    "id-shared": "also has the id",
    "named-but-absent": "which the submission does not define",
    "named-file-unclear": "The file named for marking",
    "no-code": "No script or notebook was handed in",
    "no-files": "Nothing was handed in",
    "no-numbers": "No number was printed",
    "no-work-read": "What could be read",
    "not-unpacked": "cannot be unpacked",
    "other-size": "may be in another layout",
    "past-limit": "raise the limit with",
    "rounding": "rounding near 1",
    "taken-by-size": "by its size",
    "unclaimed-functions": "It was not found, but the submission defines",
    "unusual-archive": "opened",
    "whole-script": "was searched",
}
"""By its code, a phrase of the old sentence of each reason whose words have changed since."""
_NAMES = ("file", "function", "limit", "other", "package")


def of_attempts(count: int) -> str:
    return (
        f"There were {count} attempts, and an earlier one may hold the work."
        f"{_ADVICE}To mark that one, remove the later ones from the download."
    )


def reasons_behind(wording: str, stored: Sequence[str], now: Sequence[Message]) -> frozenset[str]:
    """The tags of the reasons that an old version cell was written for. Empty if they are lost.

    ``stored`` has those that the results folder held. It did not hold the doubts about lateness.
    """
    as_then = [f"{r.words}{_ADVICE}{r.advice}" if r.advice else r.words for r in now]
    if _wording(as_then) == wording:
        return frozenset(map(reason_tag, now))
    # The last may be the doubt about attempts, which was not always raised.
    for texts, late in product((stored, stored[:-1]), ([], *([text] for text in _OF_LATENESS))):
        if _wording([*texts, *late]) == wording:
            return frozenset(reason_tag(as_message(text)) for text in (*texts, *late))
    return frozenset()


def was_seen(reason: Message, seen: Collection[str], stored: Sequence[str]) -> bool:
    """Whether one of the old sentences with these tags gave this very cause."""
    texts = [text for text in (*stored, *_OF_LATENESS) if reason_tag(as_message(text)) in seen]
    names = [str(reason.facts[name]) for name in _NAMES if name in reason.facts]
    forms = [[reason.words.rstrip(".")], [_REWORDED.get(reason.code, ""), *names]]
    return any(form[0] and all(part in text for part in form) for form in forms for text in texts)


def _wording(texts: Sequence[str]) -> str:
    return tag("\0".join(sorted(texts)), 6)
