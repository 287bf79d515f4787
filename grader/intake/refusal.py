"""Why a submission, or a part of it, is not read."""

from ..limits import MEGABYTE, Limits
from ..model.messages import Message


class Refused(Exception):
    """What was handed in cannot be read. As text it includes the advice for staff."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


class PastLimit(Refused):
    """The advice names the limit, and how to raise it."""


def past_limit(words: str, name: str, limits: Limits) -> PastLimit:
    value, unit = getattr(limits, name), " MB" if name.endswith("size") else ""
    advice = f"If this is real work, raise the limit of {value:g}{unit} with --limit {name}=VALUE."
    return PastLimit(Message("past-limit", words, advice, limit=name, value=value))


def damaged(path: str, how: str = "is damaged") -> Refused:
    return Refused(Message("damaged", f"{path} {how}.", "Ask for it again.", file=path))


class Allowance:
    """Counts one student's files against the limits, before they are read."""

    # Folders and junk are never read, so they get more room, but even listing them takes time.
    _LISTED_PER_ENTRY = 10

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._size = self._entries = self._listed = self._decompressed = 0
        self._code_size = self._code_files = 0

    def check_size(self, path: str, size: int) -> None:
        if size > (most := self.limits.file_size) * MEGABYTE:
            raise past_limit(f"{path} is too large: over {most:g} MB.", "file_size", self.limits)

    def add_file(self, path: str, size: int) -> None:
        self.check_size(path, size)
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
            raise past_limit(f"There is over {megabytes:g} MB of code.", "file_size", self.limits)
        if self._code_files > (most := max(500, self.limits.entries // 20)):
            raise past_limit(f"There are over {most} code files.", "entries", self.limits)

    def _check_total(self, size: int) -> None:
        if size > (most := self.limits.archive_size) * MEGABYTE:
            raise past_limit(f"The files add up to over {most:g} MB.", "archive_size", self.limits)

    def add_listed(self, count: int) -> None:
        self._listed += count
        if self._listed > self.limits.entries * self._LISTED_PER_ENTRY:
            raise self._too_many()

    def _too_many(self) -> Refused:
        return past_limit("The submission holds too many files.", "entries", self.limits)
