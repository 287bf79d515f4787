"""Before a function gets 0 as missing or untouched, its work is looked for elsewhere."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..cases.plan import PlannedItem
from ..intake.signs import Signs
from ..intake.submission import Wanted
from ..kinds import KINDS
from ..marks.searching import doubt_about_unclaimed
from ..marks.untouched import is_unattempted, left_untouched
from ..marks.work import Work
from ..model.messages import joined
from ..model.result import Item
from ..sandbox.replies import Place


def with_signs_of_work(
    chosen: Sequence[PlannedItem], items: Mapping[str, Item], work: Work, wanted: Wanted
) -> dict[str, Item]:
    """The items that a person should now look at, by name."""
    absent = {p.function or "": p for p in chosen if items[p.name].status == "missing"}
    if not absent:
        return {}
    submission, starter = work.session.submission, work.plan.starter
    signs = Signs(work.submission, wanted, work.plan.supplied)
    doubted, unclaimed = doubt_about_unclaimed(work, absent)
    found = {}
    for function, planned in absent.items():
        item, names = items[planned.name], KINDS[planned.kind].definitions(planned)
        reached = left_untouched(names, submission, starter, is_done=lambda callee: True)
        stub = item.file, item.cell or 0, item.line or 0
        found[function] = signs.of([*names, *(reached or ())], stub)
    elsewhere = signs.in_other_files(
        is_begun=any(items[p.name].score for p in chosen if p.is_called)
        or not is_unattempted(work.names.found.values(), submission, starter)
        or not work.names.found,
        has_report=any(KINDS[p.kind].reported_as == "written" for p in work.plan.items),
    )
    # A file in which work was found needs no second reason.
    shown = {sign.doubt.facts["file"] for sign in found.values() if sign}
    if elsewhere and shown.issuperset(elsewhere.facts["files"]):
        elsewhere = None

    changed, marked = {}, {source.path for source in submission.main}
    for planned in chosen:
        function, item = planned.function or "", items[planned.name]
        if function not in absent or item.status == "passed":
            continue
        sign = found[function]
        is_suspect = function in doubted and sign and sign.doubt.facts["where"] == "elsewhere"
        if sign and is_suspect and sign.doubt.facts["file"] in marked:
            sign = None  # It is among the other functions, which have their own reason.
        if sign and not item.review:
            place = Place(sign.doubt.facts["file"], sign.cell, sign.line)
            hint = f"{sign.doubt.words} See {place}." if sign.line else sign.doubt.words
            item = replace(item, review=sign.doubt)
            if item.status == "missing":
                reason = "The version that was marked is unfinished." if item.line else item.reason
                item = replace(item, reason=reason, hint=hint)
        doubts = (unclaimed if function in doubted else None, None if sign else elsewhere)
        changed[item.name] = replace(item, review=joined(item.review, *doubts))
    return changed
