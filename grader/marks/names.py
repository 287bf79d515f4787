"""Finds the student's function where it does not bear the brief's name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from ..cases.plan import PlannedItem
from ..compare.runs import Runner
from ..model.messages import Message
from ..sandbox.session import Session

_LIKENESS = 0.85
_MOST_CANDIDATES = 40
_NAME_IT = "To have one marked, put its name under `use` in decisions.csv."


@dataclass
class Names:
    found: dict[str, str] = field(default_factory=dict)
    """The student's name for each of the brief's functions that they have."""
    guessed: set[str] = field(default_factory=set)
    doubts: dict[str, Message] = field(default_factory=dict)
    """For a function that was not found, why a person should look."""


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
            words = f"A person named {own} for it, which the submission does not define."
            names.doubts[name] = Message("named-but-absent", words, function=own)
    missing = [name for name in runners if name not in {*names.found, *names.doubts, *broken}]
    spare = [own for own in defined if own not in runners and own not in names.found.values()]
    spare = spare[:_MOST_CANDIDATES]

    for name in missing:
        fitting = [own for own in spare if _is_like(own, name, missing)]
        if (runner := runners[name]) is not None:
            fitting = [own for own in fitting if _fits(session, own, runner.planned)]
            if not fitting and runner.planned.any_name:
                fitting = _by_behaviour(session, spare, runner)
        if len(fitting) == 1:
            names.found[name] = fitting[0]
            names.guessed.add(name)
            spare.remove(fitting[0])
        elif fitting:
            words = f"It could be any of {_signatures(session, fitting)}."
            names.doubts[name] = Message("several-functions", words, _NAME_IT, candidates=fitting)
    if renamed := {name: own for name, own in names.found.items() if name != own}:
        session.rename(renamed)

    unexplained = [name for name in missing if name not in {*names.found, *names.doubts}]
    if unexplained and spare:
        # A helper of a marked function is not another function under a strange name.
        used = {name for found in names.found for name in session.describe(found).uses}
        if unused := [own for own in spare if own not in used]:
            words = f"It was not found, but the submission defines {_signatures(session, unused)}."
            doubt = Message("unclaimed-functions", words, _NAME_IT, candidates=unused)
            names.doubts.update(dict.fromkeys(unexplained, doubt))
    return names


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _likeness(own: str, name: str) -> float:
    own, name = plain_name(own), plain_name(name)
    # exercise1 is not a typo of exercise2.
    if re.findall(r"\d+", own) != re.findall(r"\d+", name):
        return 0
    return SequenceMatcher(None, own, name).ratio()


def _is_like(own: str, name: str, missing: Sequence[str]) -> bool:
    likeness = _likeness(own, name)
    rivals = (_likeness(own, other) for other in missing if other != name)
    return likeness >= _LIKENESS and likeness > max(rivals, default=0)


def _fits(session: Session, own: str, planned: PlannedItem) -> bool:
    description = session.describe(own)
    return all(description.accepts(len(case.args), case.kwargs) for case in planned.cases)


def _by_behaviour(session: Session, spare: Sequence[str], runner: Runner) -> list[str]:
    """The functions that take the brief's arguments and return something of the right form."""
    planned = runner.planned
    fitting = [own for own in spare if _fits(session, own, planned)]
    if len(fitting) < 2 or planned.judge:
        return fitting
    case = next((case for case in planned.cases if not case.degenerate), planned.cases[0])
    shaped = []
    for own in fitting:
        session.rename({planned.function or "": own})
        comparison = runner.attempt(session, case)[0].comparison
        if comparison and comparison.right_shape:
            shaped.append(own)
    del session.names[planned.function or ""]
    return shaped or fitting


def _signatures(session: Session, functions: Sequence[str]) -> str:
    listed = ", ".join(session.describe(own).signature(own) for own in functions[:8])
    return listed + (f" and {len(functions) - 8} more" if len(functions) > 8 else "")
