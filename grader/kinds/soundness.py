"""Refuses a function's item that cannot work as it is written, and says how to fix it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..cases.leaves import leaves
from ..cases.pasting import as_call
from ..cases.plan import PlannedItem
from ..compare.runs import judge
from ..errors import SchemeError
from ..model.values import Made, Raised
from ..rules.base import Freedom
from ..rules.fitting import fit_freedoms

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..scheme.items import AnyFunction, Function

_PUBLIC = "checks.py"


class JudgeFailsReference(SchemeError):
    """The audit reports this as a finding, where marking refuses the scheme."""


def is_public(function: AnyFunction) -> bool:
    return Path(function.__code__.co_filename).name == _PUBLIC


def with_checker(checker: AnyFunction, planned: PlannedItem, planner: Planner) -> PlannedItem:
    source, is_secret = planner.reference.portable(checker)
    if is_secret and is_public(checker):
        raise SchemeError(
            f"The judge {source.name} uses the reference's own code, but students get a copy of "
            f"{_PUBLIC}: move the judge to scheme.py, or let it take a parameter called `expected`"
        )
    return replace(planned, checker=(source.name, source.source), is_private=not is_public(checker))


def require_sound(
    item: Function, planned: PlannedItem, planner: Planner, blank: Any
) -> PlannedItem:
    """Refuse what would otherwise fail only when a student is marked, and fit the freedoms."""
    _require_demands(item, planned, planner.is_public)
    values = [case.expected for case in planned.cases if not isinstance(case.expected, Raised)]
    if not values:
        return planned
    expected = values[0]

    def outcome(number: int) -> Any:
        return planner.reference.outcome(item, planned.cases[number].arguments)

    def serves_another_item(freedom: Freedom) -> bool:
        items: Any = planner.reference.folder.scheme.items
        for other in (one for one in items if freedom in getattr(one, "accept", ())):
            theirs = [case.expected for case in planner.with_cases(other, planned).cases]
            if not freedom.applies_to_nothing(theirs, other.returns):
                return True
        return False

    if item.judge:
        if why := item.judge.cannot_use(values, outcome):
            judge = type(item.judge).__name__
            raise SchemeError(f"In {item.name}, {judge} cannot use its data, because {why}.")
        try:
            item.judge.judge(blank, expected)
        except (AttributeError, LookupError, TypeError, ValueError):
            raise SchemeError(
                f"{type(item.judge).__name__} cannot use what {item.name}'s expected= returns: "
                "return a dict from each name to its data"
            ) from None
        return planned
    if item.returns:
        fits = isinstance(expected, tuple) and len(expected) == len(item.returns)
        if not (set(item.returns) <= set(expected) if isinstance(expected, dict) else fits):
            raise SchemeError(f"{item.name}'s returns= must name each part of what it returns")
    fitted = fit_freedoms(item.name, item.accept, values, item.returns, serves_another_item)
    return replace(planned, freedoms=fitted)


def _require_demands(item: Function, planned: PlannedItem, is_public_plan: bool) -> None:
    cases = planned.cases
    if item.checker is not None:
        _require_judge(item, item.checker, planned)
    for option, parts in (("rtol", item.rtols), ("atol", item.atols)):
        known = {path[0] for case in cases for path, _ in leaves(case.expected) if path}
        if unknown := [part for part in parts if part not in {*known, *item.returns}]:
            raise SchemeError(
                f"{item.name}'s {option} names {unknown[0]!r}, which is not a part of its result: "
                "name the parts with returns=, or give their positions or fields"
            )
    if is_public_plan:
        return  # Its few cases need not show everything.
    if item.demands.raises and not any(isinstance(case.expected, Raised) for case in cases):
        raise SchemeError(
            f"The reference's {item.name} raises no {item.demands.raises[0].__name__} on any "
            "case, so raises= applies to nothing: add such an input to always="
        )
    for name in item.demands.groups:
        if not 0 < sum(name in case.groups for case in cases) < len(cases):
            raise SchemeError(
                f"{item.name}'s group {name!r} holds none of the cases, or all of them: change "
                "its test, or add inputs to always="
            )


def _require_judge(item: Function, checker: AnyFunction, planned: PlannedItem) -> None:
    takes = checker.__code__.co_varnames[1 : checker.__code__.co_argcount]
    for case in planned.cases:
        given = case.by_name(planned.parameters)
        if made := [name for name in takes if isinstance(given.get(name), Made)]:
            raise SchemeError(
                f"{item.name}'s judge takes {made[0]}, which only the student's code makes: "
                "use a Scenario that returns it together with the result"
            )
        trial = judge(planned, case, case.expected)
        if not trial.passed and trial.verdict:
            why = (
                trial.verdict.doubt.facts["error"] if trial.verdict.doubt else trial.verdict.reason
            )
            why = " ".join(why.split()).rstrip(".")
            raise JudgeFailsReference(
                f"The judge of {item.name} fails the reference on "
                f"{as_call(item.name, *case.arguments)[:200]} ({why}): "
                "fix the judge or the reference, or narrow the strategies"
            )
