"""An author's function that uses the student's module as its user would."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from types import FrameType
from typing import TYPE_CHECKING, Any

from ..cases.pasting import as_call
from ..cases.plan import Case, PlannedItem
from ..errors import SchemeError
from ..marks.work import Work
from ..model.result import Item
from ..model.values import Formula
from ..sandbox.replies import Description
from ..worker.scenarios import SCENARIO
from .function import FunctionKind
from .soundness import is_public

if TYPE_CHECKING:
    from ..cases.planning import Planner
    from ..cases.reference import Reference
    from ..scheme.scenarios import Scenario

_TRACED_CASES = 8
_AS_CODE = 'code = __import__("types").SimpleNamespace(**globals())'


class ScenarioKind(FunctionKind):
    fix = "Make the scenario repeatable, and let it reach the reference only through `code`."

    def plan(self, item: Scenario, planned: PlannedItem, planner: Planner) -> PlannedItem:  # type: ignore[override]
        source, is_secret = planner.reference.portable(item.scenario)
        if is_secret:
            raise SchemeError(
                f"The scenario {item.name} uses the reference's own code, which must not run "
                "beside students' code: call it through the first parameter, as in code.NAME"
            )
        planned = super().plan(item, planned, planner)
        needs, exercises, reached, homes = _trace(item, planned, planner.reference)
        if not needs:
            raise SchemeError(
                f"The scenario {item.name} calls nothing in the reference, so all work would "
                "pass: call a function or class through its first parameter, as in code.NAME(…)"
            )
        return replace(
            planned,
            entry=f"{SCENARIO}{source.name}:{source.source}",
            needs=needs,
            exercises=exercises,
            calls=reached,
            homes=homes,
            is_private=planned.is_private or not is_public(item.scenario),
        )

    def definitions(self, planned: PlannedItem) -> tuple[str, ...]:
        return planned.exercises or planned.needs

    def absent(self, planned: PlannedItem, work: Work) -> Item | None:
        name = next((name for name in planned.needs if name not in work.names.found), None)
        if name is None:
            return None
        item = self.missing(replace(planned, function=name), work)
        is_class = any(part.startswith(f"{name}.") for part in planned.exercises)
        if is_class and item.status == "missing":
            return replace(item, reason=f"There is no class called {name}.")
        return item

    def describe(self, planned: PlannedItem, work: Work) -> Description:
        """As one function that mentions all that the scenario calls. Its place is the last's."""
        names = self.definitions(planned)
        parts = [work.describe(planned, name) for name in names]
        placed = [part for part in parts if part.place.line] or parts
        return replace(
            placed[-1],
            uses=frozenset(".".join(names).split(".")).union(*(part.uses for part in parts)),
            variables=frozenset().union(*(part.variables for part in parts)),
            used_at_load=frozenset().union(*(part.used_at_load for part in parts)),
        )

    def misfit(self, planned: PlannedItem, work: Work) -> None:
        return None

    def paste(
        self, planned: PlannedItem, case: Case, names: Mapping[str, str], uses: Collection[str]
    ) -> str:
        _, name, source = planned.entry.split(":", 2)
        aliases = [
            f"code.{brief} = {own}" for brief, own in names.items() if brief in planned.needs
        ]
        call = as_call(name, (Formula("code"), *case.args), case.kwargs)
        return "\n".join([_AS_CODE, *aliases, source, "", call])


def _trace(
    item: Scenario, planned: PlannedItem, reference: Reference
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...], dict[str, str]]:
    """Its ``needs``, ``exercises``, ``calls`` and ``homes``, as ``PlannedItem`` explains them."""
    is_reference = cache(reference.folder.is_reference)
    direct: dict[str, str] = {}
    reached: set[str] = set()

    def profile(frame: FrameType, event: str, value: Any) -> None:
        code, caller = frame.f_code, frame.f_back
        if event != "call" or "<" in code.co_qualname or not is_reference(code.co_filename):
            return
        name, module = code.co_qualname, frame.f_globals.get("__name__", "")
        if "." in name and code.co_varnames[:1] == ("self",):
            # Students may define an inherited method in either class.
            owner = type(frame.f_locals["self"])
            name, module = f"{owner.__name__}.{code.co_name}", owner.__module__
        reached.add(name)
        while caller is not None and not is_reference(caller.f_code.co_filename):
            caller = caller.f_back
        if caller is None:
            direct[name] = module

    earlier = sys.getprofile()
    sys.setprofile(profile)
    try:
        for case in planned.cases[:: max(1, len(planned.cases) // _TRACED_CASES)]:
            reference.observe(item, case.arguments)
    finally:
        sys.setprofile(earlier)
    asked = {name: getattr(item.code, name, None) for name in vars(item.code)["_asked"].copy()}
    vars(item.code)["_asked"].clear()
    tops = {name.partition(".")[0] for name in direct}
    needs = {
        name
        for name, value in asked.items()
        if callable(value) and (name in tops or inspect.isclass(value))
    }
    if any(map(inspect.ismodule, asked.values())):
        needs |= {name for name in tops if name[0] != "_"}
    exercises = tuple(name for name in direct if name.partition(".")[0] in needs)
    needs = needs or {name for name, value in asked.items() if callable(value)}
    homes = {
        name.partition(".")[0]: direct[name].rpartition(".")[2]
        for name in exercises
        if "." in direct[name]
    }
    return tuple(sorted(needs)), exercises, tuple(sorted(reached)), homes
