"""The options of a cohort's marking, which its results folder remembers."""

from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from secrets import randbelow
from typing import Any

from ..errors import GraderError
from ..lateness.policy import LatePolicy
from ..limits import Limits
from ..sandbox.interpreter import find_python

FORGET = "none"


def new_seed() -> int:
    """Too large to guess, and small enough for any JSON reader to keep exact."""
    return randbelow(10**15)


@dataclass(frozen=True, kw_only=True)
class Options:
    seed: int = 0
    python: str | None = None
    limits: Limits = field(default_factory=Limits)
    gradebook: str | None = None
    deadline: str | None = None
    late: str | None = None
    timezone: str | None = None

    def updated(self, defaults: "Options | None" = None, /, **given: Any) -> "Options":
        """What is not given stays as it was, so that a forgotten flag lifts nobody's penalty."""
        changes = {name: value for name, value in given.items() if value is not None}
        dropped = {name for name, value in changes.items() if str(value).lower() == FORGET}
        if dropped & {"deadline", "late"}:
            # Neither means anything without the other.
            dropped |= {"deadline", "late"} - changes.keys()
        changes |= {name: getattr(defaults or Options(), name) for name in dropped}
        if changes.get("python"):
            changes["python"] = find_python(changes["python"])
        if changes.get("gradebook"):
            path = Path(changes["gradebook"])
            changes["gradebook"] = str(path.parent.resolve() / path.name)
        return replace(self, **changes)

    def require_files(self) -> None:
        """Name the flag for a file that is gone, since the command may not have mentioned it."""
        for flag, path in (("--gradebook", self.gradebook), ("--python", self.python)):
            if path and not Path(path).exists():
                raise GraderError(
                    f"There is no file {path} for {flag}: give {flag} with its current path, or "
                    f"`{flag} {FORGET}` to stop using the file."
                )

    def late_policy(self) -> LatePolicy | None:
        if self.deadline and self.late:
            return LatePolicy.parse(self.deadline, self.late, self.timezone)
        if self.deadline or self.late:
            raise GraderError(
                "--deadline and --late go together: give both, as in "
                "--deadline '2026-03-05 15:00' --late '5%/day'."
            )
        return None

    def to_json(self) -> dict[str, Any]:
        changed = {k: v for k, v in vars(self.limits).items() if v != getattr(Limits(), k)}
        return {**vars(self), "limits": changed}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Options":
        known = {option.name: data[option.name] for option in fields(cls) if option.name in data}
        return cls(**{**known, "limits": Limits(**data.get("limits", {}))})
