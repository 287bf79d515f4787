"""Why a submission, or a part of it, is not read."""

from ..limits import MEGABYTE, Limits
from ..model.messages import Message, as_message


class Refused(Exception):
    """What was handed in cannot be read. The message is a plain reason, for the review queue."""

    @property
    def reason(self) -> Message:
        return as_message(self.args[0])


class PastLimit(Refused):
    """The reason names the limit, and how to raise it."""


def past_limit(problem: str, name: str, limits: Limits) -> PastLimit:
    unit = " MB" if name.endswith("size") else ""
    return PastLimit(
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
        self._code_size = self._code_files = 0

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

    def add_code(self, size: int) -> None:
        """Code is parsed and compared, which is far slower than reading, so it gets less room."""
        self._code_size += size
        self._code_files += 1
        megabytes = max(4, self.limits.file_size / 64)
        if self._code_size > megabytes * MEGABYTE:
            raise past_limit(f"The code runs to over {megabytes:g} MB", "file_size", self.limits)
        if self._code_files > (most := max(500, self.limits.entries // 20)):
            raise past_limit(f"There are over {most} scripts and notebooks", "entries", self.limits)

    def _check_total(self, size: int) -> None:
        if size > self.limits.archive_size * MEGABYTE:
            raise past_limit("The submission is too large in all", "archive_size", self.limits)

    def add_listed(self, count: int) -> None:
        self._listed += count
        if self._listed > self.limits.entries * self._LISTED_PER_ENTRY:
            raise self._too_many()

    def _too_many(self) -> Refused:
        return past_limit("The submission holds too many files", "entries", self.limits)
