"""The files or functions among which a reason for review asks a person to choose."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..model.messages import Message

_UNTRIED = {
    "several-submissions": "files",
    "guessed-file": "others",
    "unclaimed-functions": "functions",
}


class Candidate(NamedTuple):
    name: str
    score: float | None = None
    out_of: float | None = None
    """None where it was not tried."""


def candidates_in(reasons: Iterable[Message], item: str) -> list[Candidate]:
    found: dict[str, Candidate] = {}
    for reason in reasons:
        for each in _listed(reason):
            each = {"name": each} if isinstance(each, str) else each
            candidate = Candidate(each["name"], each.get("score"), each.get("out_of"))
            # One reason may speak of several missing functions.
            if each.get("brief", item) == item:
                found.setdefault(candidate.name, candidate)
    return list(found.values())


def _listed(reason: Message) -> list[Any]:
    """Those that were tried come first."""
    facts = reason.facts
    untried = _UNTRIED.get(reason.code, "")
    return [*facts.get("candidates", ()), *facts.get(untried, ())]
