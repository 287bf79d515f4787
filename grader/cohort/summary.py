"""What a run did, and whose marks it moved."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..model.result import Result
from .records import Basis

_WHOLE = "the whole submission"


@dataclass(frozen=True)
class Move:
    student: str
    before: float | None
    after: float | None
    why: str


@dataclass(frozen=True, kw_only=True)
class Cohort:
    folder: Path
    results: list[Result]
    """Without their pictures, which are in the folder's files."""
    marked: int = 0
    """How many submissions this run marked, in whole or in part."""
    moved: list[Move] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    """What in the download belongs to no student."""
    gone: list[str] = field(default_factory=list)
    """Students of an earlier run who are not in this download."""
    stranded: list[str] = field(default_factory=list)
    """Those of them whose decisions now count for nobody, until a person has dealt with that."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The new id of each student whose id this run changed. Their decisions follow them."""
    protection: str = ""
    about: dict[str, str] = field(default_factory=dict)
    """The options in force, in words."""


def standing(result: Result, basis: Basis) -> dict[str, Any]:
    """What the next run needs to say whose marks moved."""
    return {
        "total": result.score if result.has_total else None,
        "scores": {item.name: item.score for item in result.items if item.max_score},
        "whole": result.override and result.override["mark"],
        "decided": [item.name for item in result.items if item.override],
        "penalty": result.penalty,
        "basis": {"work": basis.work, "names": basis.names, "file": basis.file},
    }


def move_of(
    student: str, before: dict[str, Any], after: dict[str, Any], old: Basis, new: Basis
) -> Move | None:
    names = dict.fromkeys([*after["scores"], *before["scores"]])
    scores = {name: (before["scores"].get(name), after["scores"].get(name)) for name in names}
    largest_first = sorted(scores.items(), key=lambda s: -abs((s[1][0] or 0) - (s[1][1] or 0)))
    pairs = [(_WHOLE, (before["whole"], after["whole"])), *largest_first]
    moved = {name: pair for name, pair in pairs if pair[0] != pair[1]}
    if not moved and before["penalty"] == after["penalty"]:
        return None
    decided = moved.keys() & {_WHOLE, *before["decided"], *after["decided"]}
    causes = []
    if moved.keys() - decided:
        rescheme = ["the scheme or its cases changed"] * (old.items != new.items)
        causes = [*new.changes_from(old), *rescheme] or ["it was marked again"]
    causes += ["a person's mark"] * bool(decided)
    if before["penalty"] != after["penalty"]:
        causes.append(f"late penalty {before['penalty']} -> {after['penalty']}")
    details = [f"{name} {_shown(a)} -> {_shown(b)}" for name, (a, b) in moved.items()]
    details[4:] = [f"{len(details) - 4} more"] if len(details) > 4 else []
    why = "; ".join(causes) + (f" ({', '.join(details)})" if details else "")
    return Move(student, before["total"], after["total"], why)


def _shown(score: float | None) -> str:
    return "unmarked" if score is None else str(score)
