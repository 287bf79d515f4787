"""An answer that a person marks."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..cases.plan import PlannedItem
from ..marks.work import Work
from ..model.messages import Message
from ..model.result import AWAITS_A_PERSON, Item
from .base import Kind

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..scheme.items import Written


class WrittenKind(Kind):
    reported_as = "written"

    def plan(self, item: Written, planned: PlannedItem, planner: Planner) -> PlannedItem:
        return replace(planned, about=item.about, rubric=tuple(item.rubric.items()))

    def public(self, planned: PlannedItem) -> PlannedItem:
        # A rubric gives the answer away.
        return replace(planned, rubric=())

    def mark(self, planned: PlannedItem, work: Work) -> Item:
        return self.unmarked(planned, "")

    def unmarked(self, planned: PlannedItem, reason: str, review: Message | None = None) -> Item:
        return super().unmarked(planned, f"{planned.about} {AWAITS_A_PERSON}".strip())
