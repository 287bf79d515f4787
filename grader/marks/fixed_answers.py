"""Asks for a person where marks could have come from a copied answer.

Hidden inputs guard most items. An item that has few inputs or none is guarded by the functions
that the reference builds it on: the student's must work, and their answer must use them. The
marks stay as they are, since the answer may have been computed in some other way.
"""

from collections.abc import Mapping
from dataclasses import replace

from ..cases.plan import PlannedItem
from ..model.messages import Message, joined
from ..model.result import Item
from .work import Work

_FEW_CASES = 4
"""Plots and large systems are slow, so their few inputs tend to be the same for every seed."""
_FOR_FORM = 1 / 4
"""Type and shape earn this share, so only more shows that some values are right."""
_CHECK = "Check that the answer was computed, and was not typed in or copied."

_UNSUPPORTED = Message(
    "unsupported-answer",
    "It earns marks, but the code that should produce it is missing or far from right.",
    _CHECK,
)
_UNCONNECTED = Message(
    "unconnected-answer",
    "It has one fixed answer, and your code for it calls none of the functions that it should.",
    _CHECK,
)
_DEFAULTS_ONLY = Message(
    "defaults-only",
    "A script was marked in place of the brief's function, so other inputs could not be tried.",
    _CHECK,
)


def doubt_fixed_answers(items: Mapping[str, Item], work: Work) -> dict[str, Item]:
    """The items that change, by name."""
    changed = {}
    for planned in work.plan.items:
        item = items.get(planned.name)
        if item is None or not _could_be_copied(planned, item):
            continue
        if (found := _doubt(planned, item, items, work)) is not None:
            doubt, functions = found
            hint = f"It should use {', '.join(functions)}." if functions else None
            changed[planned.name] = replace(
                item,
                hint="\n".join(filter(None, (item.hint, hint))) or None,
                review=joined(item.review, doubt),
            )
    return changed


def _could_be_copied(planned: PlannedItem, item: Item) -> bool:
    # Follow-through has shown that the result depends on the student's functions.
    if not planned.cases or not _has_right_values(item) or item.follows:
        return False
    # What the brief itself prints is there to be typed in.
    if planned.judge is None and all(case.example for case in planned.cases):
        return False
    return (item.cases or 1) <= (_FEW_CASES if planned.judge else 1)


def _doubt(
    planned: PlannedItem, item: Item, items: Mapping[str, Item], work: Work
) -> tuple[Message, list[str]] | None:
    """Why a person should look, and the functions that this is about."""
    marked = [p for p in work.plan.items if p.is_called and p.marks and p is not planned]
    by_value = [p for p in marked if p.observes == "value" and not p.entry and len(p.cases) > 1]
    works = {p.function or "": False for p in by_value}
    for other in by_value:
        works[other.function or ""] |= _works(items.get(other.name), work)

    calls = [function for function in planned.calls if function in works]
    indirect = {function for p in by_value if p.function in calls for function in p.calls}
    needed = [function for function in calls if function not in indirect] or calls
    if planned.target in works:  # One item marks its values, and this one something else.
        needed = [planned.function or ""]
    broken = [function for function in needed if not works[function]]
    # Half of an answer needs only half of the functions.
    if broken and (item.score or 0) / item.max_score > 1 - len(broken) / len(needed):
        return _UNSUPPORTED, broken
    if not planned.function and not needed and works and not any(works.values()):
        return _UNSUPPORTED, []
    if planned.function and item.cases == 1:
        if calls and not _uses_any(planned, calls, work):
            return _UNCONNECTED, needed
        if len(planned.cases) > 1:
            return _DEFAULTS_ONLY, []
    return None


def _has_right_values(item: Item) -> bool:
    return (item.score or 0) > _FOR_FORM * item.max_score


def _works(item: Item | None, work: Work) -> bool:
    """Whether a function could give right results on some inputs. One not marked is trusted."""
    if item is None or item.score is None or item.follows or _has_right_values(item):
        return True
    fault = work.faults.get(item.name)
    return bool(fault and fault.is_attempted() and (item.cases_passed or fault.is_near_miss()))


def _uses_any(planned: PlannedItem, functions: list[str], work: Work) -> bool:
    outline, found = work.outline, work.names.found
    if planned.entry:
        named = work.session.describe(planned.entry).uses if not planned.needs else ()
        return bool(planned.needs) or any(found.get(function) in named for function in functions)
    if planned.name in work.scripts:
        used = outline.used_by_script(work.scripts[planned.name][0])
    else:
        used = outline.used_by_function(found.get(planned.function or "", ""))
    own = outline.with_helpers(found.get(function, function) for function in functions)
    return bool(used & own) or not outline.is_whole
