"""The limits that a worker sets on itself, and cannot lift again."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path


def address_space() -> int | None:
    """How much memory this process has mapped, where the system enforces a limit on that."""
    if sys.platform != "linux":
        return None
    import resource

    with suppress(OSError):
        return int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
    return None


def limit_resources(*, mapped: int | None, memory: int, disk: int) -> None:
    """Allow ``memory`` bytes beyond what the libraries have mapped, and files of ``disk`` bytes."""
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: disk, resource.RLIMIT_NOFILE: 256}
    if mapped is not None:
        limits[resource.RLIMIT_AS] = mapped + memory
    for kind, limit in limits.items():
        hard = resource.getrlimit(kind)[1]
        limit = limit if hard == resource.RLIM_INFINITY else min(limit, hard)
        resource.setrlimit(kind, (limit, limit))
