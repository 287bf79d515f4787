"""The limits that a worker sets on itself, and cannot lift again."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

if sys.platform != "win32":
    import resource


def resource_limits(*, memory: int, disk: int) -> list[tuple[int, int]]:
    """Allow ``memory`` bytes beyond what this process has mapped, and files of ``disk`` bytes."""
    if sys.platform == "win32":
        return []
    wanted = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: disk, resource.RLIMIT_NOFILE: 256}
    # Only Linux has this file, and only Linux enforces the limit.
    with suppress(OSError):
        pages = int(Path("/proc/self/statm").read_bytes().split()[0])
        wanted[resource.RLIMIT_AS] = pages * resource.getpagesize() + memory
    hard = {kind: resource.getrlimit(kind)[1] for kind in wanted}
    return [
        (kind, limit if hard[kind] == resource.RLIM_INFINITY else min(limit, hard[kind]))
        for kind, limit in wanted.items()
    ]


def apply_limits(limits: list[tuple[int, int]]) -> None:
    for kind, limit in limits:
        resource.setrlimit(kind, (limit, limit))
