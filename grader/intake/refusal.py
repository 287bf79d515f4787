"""Why a submission, or a part of it, is not read."""

from ..limits import MEGABYTE, Limits


class Refused(Exception):
    """What was handed in cannot be read. The message is a plain reason, for the review queue."""


def past_limit(problem: str, name: str, limits: Limits) -> Refused:
    unit = " MB" if name.endswith("size") else ""
    return Refused(
        f"{problem} (the limit {name} is {getattr(limits, name):g}{unit}). "
        f"If this is real work, raise the limit with --limit {name}=VALUE."
    )


class Allowance:
    """Counts one student's files against the limits, before they are read."""

    # Folders and junk are never read, so they get more room, but even listing them takes time.
    _LISTED_PER_ENTRY = 10

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._size = self._entries = self._listed = self._decompressed = 0

    def add_file(self, path: str, size: int) -> None:
        if size > self.limits.file_size * MEGABYTE:
            raise past_limit(f"{path} is too large", "file_size", self.limits)
        self._entries += 1
        if self._entries > self.limits.entries:
            raise self._too_many()
        self._size += size
        self._check_total(self._size)

    def add_decompressed(self, size: int) -> None:
        """Count what must be decompressed in order to list a tar, junk included."""
        self._decompressed += size
        self._check_total(self._decompressed)

    def _check_total(self, size: int) -> None:
        if size > self.limits.archive_size * MEGABYTE:
            raise past_limit("The submission is too large in all", "archive_size", self.limits)

    def add_listed(self, count: int) -> None:
        self._listed += count
        if self._listed > self.limits.entries * self._LISTED_PER_ENTRY:
            raise self._too_many()

    def _too_many(self) -> Refused:
        return past_limit("The submission holds too many files", "entries", self.limits)
