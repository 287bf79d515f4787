"""What a run did, and whose marks it moved."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..model.result import Result
from .basis import Basis

_WHOLE = "the whole submission"


@dataclass(frozen=True)
class Move:
    student: str
    before: float | None
    after: float | None
    why: str


@dataclass(frozen=True, kw_only=True)
class Cohort:
    """What ``grade`` returns: every student's result, and what the run changed.

    >>> cohort = grader.grade("quadrature", "cohort", out="results")  # for the second time
    >>> len(cohort.results), cohort.marked, cohort.moved
    (2, 0, [])
    """

    folder: Path
    results: list[Result]
    """One per student. Their pictures are only in the folder's files."""
    marked: int = 0
    """How many submissions this run marked."""
    moved: list[Move] = field(default_factory=list)
    """Whose marks moved: each has the ``student``, ``before``, ``after`` and ``why``."""
    unplaced: list[str] = field(default_factory=list)
    """What in the download belongs to no student."""
    strays: list[str] = field(default_factory=list)
    """Of those, the files that hold up the export, under their ids in decisions.csv."""
    gone: list[str] = field(default_factory=list)
    """Students of an earlier run who are not in this download."""
    stranded: list[str] = field(default_factory=list)
    """Those of them whose decisions now have no effect, until a person has dealt with that."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The new id of each student whose id this run changed. Their decisions follow them."""
    protection: str = ""
    """How students' code was confined."""
    about: dict[str, str] = field(default_factory=dict)
    """The options in force, in words."""


@dataclass(frozen=True, kw_only=True)
class Standing:
    """What the next run needs to know of a student's marks, to say whether and why they moved."""

    total: float | None
    scores: dict[str, float | None]
    whole: float | None
    decided: list[str]
    """The items that a person marked."""
    penalty: float
    basis: Basis
    work_at: dict[str, str]
    """The work that was first seen with each time of handing in."""

    @classmethod
    def of(cls, result: Result, basis: Basis, work_at: dict[str, str]) -> "Standing":
        return cls(
            total=result.score if result.has_total else None,
            scores={item.name: item.score for item in result.items if item.max_score},
            whole=result.override["mark"] if result.override else None,
            decided=[item.name for item in result.items if item.override],
            penalty=result.penalty,
            basis=basis,
            work_at=work_at,
        )

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"basis": vars(self.basis)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Standing":
        return cls(**{**data, "basis": Basis(**data["basis"])})

    def move_from(self, old: "Standing", student: str) -> Move | None:
        names = dict.fromkeys([*self.scores, *old.scores])
        scores = {name: (old.scores.get(name), self.scores.get(name)) for name in names}
        largest_first = sorted(scores.items(), key=lambda s: -abs((s[1][0] or 0) - (s[1][1] or 0)))
        pairs = [(_WHOLE, (old.whole, self.whole)), *largest_first]
        moved = {name: pair for name, pair in pairs if pair[0] != pair[1]}
        if not moved and old.penalty == self.penalty:
            return None
        decided = moved.keys() & {_WHOLE, *old.decided, *self.decided}
        causes = []
        if moved.keys() - decided:
            causes = self.basis.changes_from(old.basis) or ["it was marked again"]
        causes += ["a person's mark"] * bool(decided)
        if old.penalty != self.penalty:
            causes.append(f"late penalty {old.penalty} -> {self.penalty}")
        details = [f"{name} {_shown(a)} -> {_shown(b)}" for name, (a, b) in moved.items()]
        details[4:] = [f"{len(details) - 4} more"] if len(details) > 4 else []
        why = "; ".join(causes) + (f" ({', '.join(details)})" if details else "")
        return Move(student, old.total, self.total, why)


def _shown(score: float | None) -> str:
    return "unmarked" if score is None else str(score)
