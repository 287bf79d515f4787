"""The cohort's cases: drawn once, and kept in the results folder."""

import json
import zlib
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from ..cases.plan import Plan
from ..errors import GraderError
from ..model.wire import Garbled
from ..scheme.folder import AssignmentFolder
from ..version import __version__
from .folder import ResultsFolder


@dataclass(frozen=True)
class StoredCases:
    plan: Plan
    origin: dict[str, Any]
    """What the plan was made from."""

    def to_text(self) -> str:
        return json.dumps({**self.plan.to_json(), "origin": self.origin})


def read_cases(results: ResultsFolder) -> StoredCases:
    data = results.read(results.cases)
    try:
        return StoredCases(Plan.from_json(data), data["origin"])
    except (Garbled, LookupError, TypeError, ValueError, zlib.error):
        raise GraderError(
            f"{results.cases} is damaged: restore it, or delete it to draw the cases again."
        ) from None


def current_cases(
    results: ResultsFolder, assignment: AssignmentFolder, seed: int
) -> tuple[StoredCases, bool]:
    """The stored cases while the scheme and seed stand, else new ones; and whether they are new."""
    old = read_cases(results) if results.cases.exists() else None
    if old is not None and old.origin["seed"] != seed:
        old = None
    if old is not None and is_current(old, assignment):
        return old, False

    from ..engine.planning import make_plan

    depends_on = [str(path) for path in assignment.scheme.depends_on]
    origin = {
        "seed": seed,
        "scheme": assignment.digest(depends_on),
        "depends_on": depends_on,
        "environment": assignment.environment(),
        "drawn_by": f"femgrade {__version__}, Hypothesis {version('hypothesis')}",
        "femgrade": __version__,
    }
    # The same release draws the same inputs again, and notices any change in a strategy's code.
    kept = old.plan if old is not None and old.origin["drawn_by"] != origin["drawn_by"] else None
    if kept is not None:
        origin["drawn_by"] = "several releases"
    return StoredCases(make_plan(assignment, seed, inputs_of=kept), origin), True


def is_current(cases: StoredCases, assignment: AssignmentFolder) -> bool:
    origin = cases.origin
    now = (assignment.digest(origin["depends_on"]), assignment.environment(), __version__)
    return (origin["scheme"], origin["environment"], origin["femgrade"]) == now
