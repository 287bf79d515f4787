"""What an audit found."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

FORMAT = 1

Fate = Literal["caught", "timeout", "warm-up", "hole", "indistinguishable"]


@dataclass(frozen=True)
class Finding:
    """The outcome of one check of the scheme."""

    check: str
    summary: str
    """What was checked, or why nothing was."""
    faults: tuple[str, ...] = ()
    """Each says what is wrong, and how to fix it."""

    @property
    def passed(self) -> bool:
        return not self.faults


@dataclass(frozen=True)
class Mutant:
    """One small change to the reference, and what marking made of it."""

    file: str
    line: int
    diff: str
    fate: Fate
    """It lost marks ("caught", or "timeout" for lack of time), failed only an item worth 0
    ("warm-up"), or passed everything ("hole" if a wider search shows it to be wrong)."""
    item: str | None = None
    """The item that caught it, or should have."""
    call: str | None = None
    """For a hole, a call on which it differs from the reference."""
    cell: int | None = None
    """In a notebook, the cell within which ``line`` counts."""


@dataclass(frozen=True)
class Audit:
    """What ``audit`` returns: the outcome of each check, and the fate of each mutant.

    >>> for hole in grader.audit("quadrature").holes:  # doctest: +SKIP
    ...     print(hole.diff, "differs on", hole.call)
    """

    assignment: str
    seed: int
    findings: tuple[Finding, ...]
    """One per check, with its ``summary`` and ``faults``."""
    mutants: tuple[Mutant, ...]
    """Each has a ``file``, ``line``, ``diff`` and ``fate``."""

    def with_fate(self, *fates: Fate) -> list[Mutant]:
        return [mutant for mutant in self.mutants if mutant.fate in fates]

    @property
    def holes(self) -> list[Mutant]:
        """The wrong mutants that keep full marks."""
        return self.with_fate("hole")

    @property
    def caught(self) -> int:
        return len(self.with_fate("caught", "timeout", "warm-up"))

    @property
    def distinguishable(self) -> int:
        """How many mutants were shown to be wrong."""
        return self.caught + len(self.holes)

    @property
    def percent_caught(self) -> float | None:
        """Of the distinguishable mutants, rounded down, so that 100 means all. None without any."""
        return 1000 * self.caught // self.distinguishable / 10 if self.distinguishable else None

    @property
    def passed(self) -> bool:
        """Whether every check passed, and there is no hole."""
        return not self.holes and all(finding.passed for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        def listed(fate: Fate) -> list[dict[str, Any]]:
            return [asdict(mutant) for mutant in self.with_fate(fate)]

        return {
            "format": FORMAT,
            "assignment": self.assignment,
            "seed": self.seed,
            "passed": self.passed,
            "checks": [
                {"check": f.check, "passed": f.passed, "summary": f.summary, "faults": [*f.faults]}
                for f in self.findings
            ],
            "mutants": {
                "count": len(self.mutants),
                "distinguishable": self.distinguishable,
                "caught": self.caught,
                "percent_caught": self.percent_caught,
                "caught_by_timeout": len(self.with_fate("timeout")),
                "caught_by_warm_ups": listed("warm-up"),
                "holes": listed("hole"),
                "indistinguishable": listed("indistinguishable"),
            },
        }
