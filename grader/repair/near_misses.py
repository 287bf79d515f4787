"""What it means for marks that one small change fixes an item."""

from collections.abc import Sequence
from dataclasses import replace

from ..cases.plan import Plan
from ..model.messages import Message, joined
from ..model.result import Item, plain


def with_near_misses(items: Sequence[Item], plan: Plan) -> list[Item]:
    near = {item.name for item in items if item.repair and len(item.repair["edits"]) == 1}
    parts = {part for p in map(plan.item, near) for part in p.exercises or [p.function]}
    items = [_with_marks(i, plan.item(i.name).one_slip) if i.name in near else i for i in items]
    return [_with_advice(item, parts) for item in items]


def _with_marks(item: Item, share: float) -> Item:
    if (score := plain(share * item.max_score)) <= (item.score or 0):
        return item
    reason = f"{item.reason} One small change would fix it, which earns {share:.0%} of the marks."
    return replace(item, score=score, reason=reason)


def _with_advice(item: Item, near: set[str | None]) -> Item:
    """The code and the facts stay, so that a review which a person has settled stays settled."""

    def advised(cause: Message) -> Message:
        if cause.code != "callee-not-near" or not near.issuperset(cause.facts["callees"]):
            return cause
        listed = " and ".join(cause.facts["callees"])
        advice = (
            f"One small change fixes {listed}, so it is a near miss. Consider giving the marks."
        )
        return Message(cause.code, cause.words, advice, **cause.facts)

    return replace(item, review=joined(*map(advised, item.review.parts))) if item.review else item
