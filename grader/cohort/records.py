"""What a results folder keeps of each student, so that a regrade runs only what changed."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.result import Result


@dataclass(frozen=True, kw_only=True)
class Basis:
    """Everything that an automatic result depends on."""

    work: str
    """A digest of the files handed in."""
    setup: dict[str, Any]
    """What applies to every item, by the words that a report of changes uses for it."""
    items: dict[str, str]
    """The digest of each item's check."""
    names: dict[str, str] = field(default_factory=dict)
    file: str | None = None

    def changes_from(self, old: "Basis") -> list[str]:
        """What has changed that calls for marking everything again."""
        changes = ["the submission changed"] * (self.work != old.work)
        changes += [f"{k} changed" for k, value in self.setup.items() if old.setup.get(k) != value]
        named = (self.names, self.file) != (old.names, old.file)
        return changes + ["a person named what to mark"] * named

    def changed_items(self, old: "Basis") -> set[str]:
        return {name for name, digest in self.items.items() if old.items.get(name) != digest}


@dataclass(frozen=True, kw_only=True)
class StoredResult:
    basis: Basis
    automatic: Result
    """Before lateness and people's decisions."""
    published: str = ""
    """A digest of what else went into the student's report as it now stands."""

    def to_json(self) -> dict[str, Any]:
        result = self.automatic.to_json()
        return {"basis": vars(self.basis), "published": self.published, "automatic": result}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "StoredResult":
        automatic = Result.from_json(data["automatic"])
        return cls(basis=Basis(**data["basis"]), automatic=automatic, published=data["published"])


def digest_of(files: Mapping[str, bytes]) -> str:
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(f"{name!a} {len(files[name])}\n".encode())
        digest.update(files[name])
    return digest.hexdigest()[:16]


def without_pictures(result: Result) -> Result:
    """Thousands of results fit in memory only so."""
    items = [
        replace(item, arrays=None, curves=None, figures=None)
        if item.arrays or item.curves or item.figures
        else item
        for item in result.items
    ]
    return replace(result, items=items)
