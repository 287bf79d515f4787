"""Finds the student's function where it does not bear the brief's name."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from ..cases.plan import PlannedItem
from ..compare.runner import Runner
from ..compare.runs import Run
from ..model.messages import Message
from ..sandbox.session import Session

_LIKENESS = 0.85
_MOST_SPARE = 40


@dataclass
class Names:
    """``searching`` goes on from here, and fills in the last four."""

    found: dict[str, str] = field(default_factory=dict)
    """The student's name for each of the brief's functions that they have."""
    guessed: set[str] = field(default_factory=set)
    doubts: dict[str, Message] = field(default_factory=dict)
    """For a function that was not found, why a person should look."""
    missing: list[str] = field(default_factory=list)
    """The functions that no name gave away."""
    spare: list[str] = field(default_factory=list)
    """The student's other functions."""
    suspects: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a function that was searched for in vain, the signatures of those that could be it."""
    tried: dict[tuple[str, str], Run | None] = field(default_factory=dict)
    """By the brief's name and the student's. None where it did not get to all the cases."""
    stops: Counter[str] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))


def find_names(
    session: Session,
    defined: Sequence[str],
    runners: Mapping[str, Runner | None],
    *,
    named: Mapping[str, str],
    broken: set[str],
) -> Names:
    """``runners`` has every function, with its first runner; ``named`` is the instructor's word."""
    names = Names({name: name for name in runners if name in defined and name not in named})
    for name, own in named.items():
        if own in defined:
            names.found[name] = own
        else:
            words = f"A person named {own} for it, but the marked code has no such function."
            names.doubts[name] = Message("named-but-absent", words, function=own)
    missing = [name for name in runners if name not in {*names.found, *names.doubts, *broken}]
    spare = [own for own in defined if own not in runners and own not in names.found.values()]
    for name in missing:
        if (runner := runners[name]) is None:  # There are no results to go by.
            fitting = [own for own in spare if is_like(own, name, missing)]
        else:
            same = (own for own in spare if plain_name(own) == plain_name(name))
            fitting = [own for own in same if fits(session, own, runner.planned)]
        if len(fitting) == 1:
            names.found[name] = fitting[0]
            names.guessed.add(name)
            spare.remove(fitting[0])
        else:
            names.missing.append(name)
    names.spare = spare[:_MOST_SPARE]
    if renamed := {name: own for name, own in names.found.items() if name != own}:
        session.rename(renamed)
    return names


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _likeness(own: str, name: str) -> float:
    own, name = plain_name(own), plain_name(name)
    # exercise1 is not a typo of exercise2.
    if re.findall(r"\d+", own) != re.findall(r"\d+", name):
        return 0
    return SequenceMatcher(None, own, name).ratio()


def is_like(own: str, name: str, others: Sequence[str]) -> bool:
    likeness = _likeness(own, name)
    rivals = (_likeness(own, other) for other in others if other != name)
    return likeness >= _LIKENESS and likeness > max(rivals, default=0)


def fits(session: Session, own: str, planned: PlannedItem) -> bool:
    description = session.describe(own)
    calls = {(len(case.args), tuple(case.kwargs)) for case in planned.cases}
    return all(description.accepts(*call) for call in calls)
