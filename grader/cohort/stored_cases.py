"""The cohort's cases: drawn once, and kept in the results folder."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..errors import GraderError
from ..execution.digests import digest_of, digest_of_data
from ..execution.environment import packages_digest, source_digest
from ..model import wire
from ..scheme.folder import AssignmentFolder
from . import format_1
from .folder import ResultsFolder


@dataclass(frozen=True)
class StoredCases:
    plan: Plan
    data: dict[str, Any]
    """The plan as JSON."""
    origin: dict[str, Any]
    """What the plan was made from."""

    @property
    def digest(self) -> str:
        """Known mistakes are not in the plan, so the assignment's files count too."""
        return digest_of_data([self.data, self.origin["files"]])

    def to_text(self) -> str:
        return json.dumps({**self.data, "origin": self.origin})


def read_cases(results: ResultsFolder) -> StoredCases:
    data = results.read(results.cases)
    try:
        origin = data.pop("origin")
        return StoredCases(Plan.from_json(data), data, origin)
    except (wire.Garbled, LookupError, TypeError, ValueError, zlib.error):
        raise GraderError(
            f"{results.cases} is damaged: restore it, or delete it to draw the cases again."
        ) from None


def current_cases(
    results: ResultsFolder,
    assignment: AssignmentFolder,
    seed: int,
    *,
    apart: Sequence[Path],
    fresh: bool,
) -> tuple[StoredCases, bool]:
    """The stored cases while all that they came from stands, else new ones; and whether they are.

    New ones keep the stored inputs, wherever the scheme still asks for the same.
    """

    def made_from(depends_on: Sequence[str]) -> dict[str, Any]:
        files = [assignment.digest(depends_on, apart), sorted(assignment.environment().items())]
        return {"seed": seed, "depends_on": depends_on, "files": digest_of_data(files), **software}

    drawn_by = digest_of_data([source_digest(), version("hypothesis"), version("numpy")])
    software = {"drawn_by": drawn_by, "packages": packages_digest()}
    old = read_cases(results) if results.cases.exists() else None
    if old is not None and old.origin["seed"] != seed:
        old = None
    if old and not fresh and made_from(old.origin["depends_on"]).items() <= old.origin.items():
        return old, False

    from ..engine.planning import make_plan

    origin = made_from([str(path) for path in assignment.scheme.depends_on])
    recipes, origin["draws"] = _asked_for(assignment, seed)
    kept = _to_keep(old, origin, recipes, assignment) if old else None
    plan = make_plan(assignment, seed, inputs_of=kept)
    return StoredCases(plan, plan.to_json(), origin), True


def _asked_for(assignment: AssignmentFolder, seed: int) -> tuple[dict[str, str], dict[str, str]]:
    """Each item's recipe, and a digest of what its strategies draw today."""
    from ..cases import drawing
    from ..scheme.items import Function

    recipes, draws = {}, {}
    for item in assignment.scheme.items:
        if isinstance(item, Function):
            with assignment.running(f"Drawing the inputs of {item.name}"):
                recipes[item.name] = drawing.recipe(item)
                draws[item.name] = digest_of({"": wire.pack(drawing.draw_inputs(item, seed))})
    return recipes, draws


def _to_keep(
    old: StoredCases, now: dict[str, Any], recipes: dict[str, str], assignment: AssignmentFolder
) -> Plan:
    """The old plan, in which the planner keeps the inputs of each item whose recipe is today's."""
    then, items = old.origin, old.plan.items
    if then["files"] == now["files"] if "files" in then else format_1.is_unedited(assignment, then):
        # Only an upgrade can have changed a recipe.
        items = tuple(replace(planned, recipe=recipes.get(planned.name, "")) for planned in items)
    elif then["drawn_by"] == now["drawn_by"]:
        # A recipe does not show an edit within a strategy's own code. What it draws does.
        items = tuple(p for p in items if then["draws"].get(p.name) == now["draws"].get(p.name))
    return replace(old.plan, items=items)
