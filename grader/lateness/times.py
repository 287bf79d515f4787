"""Deadlines and lengths of time, as an instructor types them and as Excel rewrites them."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo, available_timezones

from ..errors import GraderError
from ..model.result import plain
from ..platforms.dates import hour_of_day, month_number

Unit = Literal["minute", "hour", "day", "working day", "week"]

_UNITS: dict[str, Unit] = {
    "minute": "minute",
    "min": "minute",
    "hour": "hour",
    "h": "hour",
    "day": "day",
    "d": "day",
    "workingday": "working day",
    "week": "week",
}
_CLOCK = re.compile(
    r"(?:,?\s+|t)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r"\s*(?:(?P<half>[ap])m)?\s*(?P<offset>z|utc|[+-]\d\d(?::?[0-5]\d)?)?$"
)
_EXAMPLE = "2026-03-05 17:00"


@dataclass(frozen=True)
class Span:
    """A length of time. Days follow the clock on the wall, and hours the time that passes."""

    count: float
    unit: Unit

    @classmethod
    def parse(cls, text: str) -> "Span | None":
        """Read ``2 days`` or ``36h``; None for anything else."""
        match = re.fullmatch(r"(\d{1,4}(?:[.,]\d\d?)?)\s*([a-z][a-z -]*)", text.lower())
        if not match or not (unit := _UNITS.get(re.sub(r"[ -]|s$", "", match[2]))):
            return None
        count = plain(float(match[1].replace(",", ".")))
        return None if unit == "working day" and count % 1 else cls(count, unit)

    def after(self, start: datetime, holidays: frozenset[date]) -> datetime:
        """When this span ends, in the zone of ``start``."""
        if self.unit in ("minute", "hour") or not self.count:
            length = timedelta(minutes=self.count * (60 if self.unit == "hour" else 1))
            return (start.astimezone(UTC) + length).astimezone(start.tzinfo)
        end = start
        if self.unit == "working day":
            for _ in range(int(self.count)):
                end += timedelta(days=1)
                while end.weekday() >= 5 or end.date() in holidays:
                    end += timedelta(days=1)
        else:
            end += timedelta(days=self.count * (7 if self.unit == "week" else 1))
        # Where the clocks change at that very time, the student gets the later reading.
        return readings(end)[-1].astimezone(start.tzinfo)

    def __str__(self) -> str:
        return f"{self.count} {self.unit}{'' if self.count == 1 else 's'}"


def readings(wall: datetime) -> list[datetime]:
    """What a time on a zone's clocks may mean, in UTC: two moments if they skip or repeat it."""
    return sorted({wall.replace(fold=fold).astimezone(UTC) for fold in (0, 1)})


def parse_zone(name: str) -> tzinfo:
    """A zone of the IANA database, in any letter case."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {zone.lower(): zone for zone in available_timezones()}
    if found := known.get(name.strip().lower().replace(" ", "_")):
        return ZoneInfo(found)
    raise GraderError(
        f"{name!r} is not a time zone. Give --timezone a name such as Europe/London or UTC."
    )


def parse_deadline(text: str) -> datetime:
    """A date and time, naive unless it has an offset. A date alone means the end of that day."""
    words = " ".join(text.lower().split())
    clock = _CLOCK.search(words)
    try:
        day = _date(words[: clock.start()] if clock else words, text)
        if not 1970 < day.year < 3000:
            raise ValueError
        return datetime.combine(day, _time(clock) if clock else time(23, 59, 59))
    except ValueError:
        raise GraderError(f"{text!r} is not a date and time like {_EXAMPLE}.") from None


def parse_handing_in(text: str) -> datetime:
    """Read ``at 2026-03-05 17:00``. A date alone would leave the penalty to a guess."""
    try:
        if not _CLOCK.search(text.lower()):
            raise GraderError(f"{text!r} has no time of day.")
        return parse_deadline(re.sub(r"(?i)^at\s+", "", text))
    except GraderError as error:
        raise GraderError(
            f"{error} Under submitted_at, write 'at {_EXAMPLE}', which Excel leaves alone."
        ) from None


def _date(words: str, typed: str) -> date:
    if match := re.fullmatch(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)", words):
        return date(int(match[1]), int(match[3]), int(match[4]))
    if match := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", words):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        either_way = first != second and max(first, second) <= 12 and match[2] != "."
        if either_way or year < 100:
            raise GraderError(
                f"{typed!r} is ambiguous: the day, month and year could be in another order. "
                f"Write the year first, like {_EXAMPLE}."
            )
        return date(year, first, second) if second > 12 else date(year, second, first)
    if match := (
        re.fullmatch(r"(?P<day>\d\d?)[ -](?P<month>[a-z]{3,}),?[ -](?P<year>\d{4}|\d\d)", words)
        or re.fullmatch(r"(?P<month>[a-z]{3,}) (?P<day>\d\d?),? (?P<year>\d{4})", words)
    ):
        year, month = int(match["year"]), month_number(match["month"])
        return date(year + 2000 * (year < 100), month, int(match["day"]))
    raise ValueError


def _time(clock: re.Match[str]) -> time:
    hour, zone = hour_of_day(clock["hour"], clock["half"]), None
    if offset := clock["offset"]:
        digits = re.sub(r"\D", "", offset)
        shift = timedelta(hours=int(digits[:2] or 0), minutes=int(digits[2:] or 0))
        zone = timezone(-shift if offset[0] == "-" else shift)
    return time(hour, int(clock["minute"]), int(clock["second"] or 0), tzinfo=zone)
