"""How much a submission may use."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from .errors import GraderError

MEGABYTE = 2**20


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Limits on one submission. Times are in seconds and sizes in megabytes.

    >>> limits = grader.Limits(time=30)  # for limits= in check and grade
    >>> limits.time, limits.memory
    (30, 2048)
    """

    time: float = 10
    """For all the calls of one function. A scheme can allow a slow function a multiple."""
    load_time: float = 5
    """For importing the submission. What its functions need then gets three times as long."""
    memory: float = 2048
    """For the process that runs the submission."""
    output: float = 32
    """Printed by one function."""
    result_size: float = 64
    """Returned by all the calls of one function."""
    disk: float = 256
    """Written to the scratch folder."""
    file_size: float = 256
    """Of one file handed in, or unpacked from an archive."""
    archive_size: float = 1024
    """Of everything that one student handed in, unpacked."""
    entries: int = 10_000
    """Files that one student handed in, unpacked."""
    nesting: int = 4
    """Archives within archives."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (isinstance(value, int | float) and 0 < value < math.inf):
                raise GraderError(f"The limit {name}={value!r} must be a number above 0.")

    @classmethod
    def parse(cls, settings: Iterable[str]) -> "Limits":
        """Read settings such as ``time=30``."""
        kinds = {field.name: int if field.type is int else float for field in fields(cls)}
        values: dict[str, Any] = {}
        for setting in settings:
            name, _, value = setting.partition("=")
            name = name.strip().replace("-", "_")
            try:
                values[name] = kinds[name](value)
            except (KeyError, ValueError):
                raise GraderError(
                    f"Cannot read the limit {setting!r}: write NAME=NUMBER, "
                    f"with one of {', '.join(kinds)}."
                ) from None
        return cls(**values)
