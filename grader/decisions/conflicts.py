"""Telling that somebody else has changed what a person is about to change."""

from collections.abc import Collection, Mapping

from ..errors import GraderError
from .table import DECIDED
from .versions import Version, tag

_OF_THE_MARK = {"mark", "reason", "rubric_lines", "settled"}
"""These answer one question, so a change to any of them conflicts with a change to another."""


class Conflict(GraderError):
    """Nothing was recorded. ``seen`` is the stamp with which the same change would be."""

    def __init__(self, message: str, seen: str = "") -> None:
        super().__init__(message)
        self.seen = seen


def stamp(version: Version, cells: Mapping[str, str]) -> str:
    """Digests of the work and of each cell, as a person has them before their eyes."""
    bare = (cells[column].removeprefix("until ").removeprefix("at ") for column in DECIDED)
    return "-".join([tag(str(version), 8), *(text and tag(text, 6) for text in bare)])


def changed_since(seen: str, now: str, columns: Collection[str]) -> list[str]:
    """Those of ``version`` and the cells that bear on ``columns`` in which two stamps differ."""
    bearing = {"version", *columns, *(_OF_THE_MARK if _OF_THE_MARK & {*columns} else ())}
    then = dict(zip(("version", *DECIDED), seen.split("-"), strict=False))
    tags = zip(("version", *DECIDED), now.split("-"), strict=True)
    return [column for column, its in tags if column in bearing and then.get(column) != its]
