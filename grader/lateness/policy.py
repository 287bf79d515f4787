"""Late penalties, from a deadline, a rule and the time of each submission."""

import math
import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from ..errors import GraderError
from ..model.messages import Message
from ..model.result import Result, plain
from .times import Span, parse_deadline, parse_zone, readings

_AMOUNT = r"(\d{1,6}(?:\.\d+)?) ?(%|marks?)?"
_NO_ZONE = "has no time zone. Add --timezone, such as --timezone Europe/London."


@dataclass(frozen=True, kw_only=True)
class Extension:
    """One student's new deadline, extra time, or freedom from any penalty."""

    deadline: datetime | None = None
    extra: Span | None = None
    waived: bool = False

    @classmethod
    def parse(cls, text: str) -> "Extension":
        """Read ``until 2026-03-05 17:00``, ``2 days`` or ``waived``."""
        if text.lower() in ("waived", "waive"):
            return cls(waived=True)
        if extra := Span.parse(text.removeprefix("+").strip()):
            return cls(extra=extra)
        try:
            return cls(deadline=parse_deadline(re.sub(r"(?i)^until\s+", "", text)))
        except GraderError as error:
            raise GraderError(
                f"{error} An extension reads 'until 2026-03-05 17:00' (which Excel leaves alone), "
                "'2 days' or 'waived'."
            ) from None


@dataclass(frozen=True)
class _Amount:
    """Marks, or a percentage of the maximum mark."""

    number: Decimal
    percent: bool

    def of(self, max_score: float) -> Decimal:
        return self.number * Decimal(repr(max_score)) / 100 if self.percent else self.number

    def __str__(self) -> str:
        unit = "% of the maximum" if self.percent else " mark" if self.number == 1 else " marks"
        return f"{plain(self.number)}{unit}"


@dataclass(frozen=True, kw_only=True)
class LatePolicy:
    """What late work costs. Make one with ``parse``."""

    deadline: datetime
    zone: tzinfo | None
    rate: _Amount | None = None
    period: Span | None = None
    """None where the rate is charged once."""
    grace: Span | None = None
    cap: _Amount | None = None
    zero_after: Span | None = None
    holidays: frozenset[date] = frozenset()

    @classmethod
    def parse(cls, deadline: str, rule: str, timezone: str | None) -> "LatePolicy":
        """Read the options --deadline, --late and --timezone."""
        zone = parse_zone(timezone) if timezone else None
        try:
            typed = parse_deadline(deadline)
        except GraderError as error:
            raise GraderError(f"Cannot read --deadline: {error}") from None
        due = _readings(typed, zone, "The deadline")
        if len(due) > 1:
            raise GraderError(
                f"The clocks of {zone} skip or repeat the deadline {deadline!r}. "
                f"Add its offset, as in {typed.replace(tzinfo=zone).isoformat(' ', 'minutes')}."
            )
        return cls(deadline=due[0].astimezone(zone or typed.tzinfo), zone=zone, **_clauses(rule))

    def apply(
        self,
        result: Result,
        submitted_at: datetime | None,
        extension: Extension | None,
        own_due: datetime | None = None,
    ) -> Result:
        """The result with its time and penalty, which work of unknown time does not get.

        ``own_due`` is the student's own due date on the platform.
        """
        result = replace(result, penalty=0, penalty_reason=None)
        extension = extension or Extension()
        if not result.handed_in or submitted_at is None:
            return result

        due = self.due(result.student, extension, own_due)
        moments = _readings(
            submitted_at, self.zone, f"The time at which {result.student} handed in"
        )
        result = replace(result, submitted_at=moments[0].astimezone(due.tzinfo).isoformat())
        if extension.waived:
            late = moments[0] > due
            return replace(result, penalty_reason="The late penalty was waived." if late else None)
        (penalty, reason), *others = (self._penalty(due, at, result.max_score) for at in moments)
        result = replace(result, penalty=penalty, penalty_reason=reason)
        if others and others[0][0] != penalty:
            doubt = (
                f"It was handed in at {submitted_at:%Y-%m-%d %H:%M}, as the clocks changed. "
                f"The earlier reading was taken; the later one would cost {others[0][0]} marks."
            )
            return replace(
                result, review=[*result.review, Message("clocks-changed", doubt)], settled=False
            )
        return result

    def due(self, student: str, extension: Extension | None, own_due: datetime | None) -> datetime:
        """The latest date that anybody gave the student, so that no extension does them harm."""
        dates = [self.deadline]
        if extension and extension.extra:
            dates.append(extension.extra.after(self.deadline, self.holidays))
        for until in filter(None, (extension.deadline if extension else None, own_due)):
            dates.append(_readings(until, self.zone, f"The extension of {student}")[-1])
        return max(date.astimezone(UTC) for date in dates).astimezone(self.deadline.tzinfo)

    def is_free(self, due: datetime, at: datetime) -> bool:
        """Whether work that is handed in at this time costs nothing."""
        return not self._penalty(due, at.astimezone(UTC), 100)[0]

    def _penalty(self, due: datetime, at: datetime, max_score: float) -> tuple[float, str | None]:
        """``at`` is in UTC: Python compares two times of one zone by their clocks alone."""
        if at <= due:
            return 0, None
        late = f"Handed in {_length(at - due)} after the deadline ({due:%Y-%m-%d %H:%M %Z})"
        if self.grace and at <= self.grace.after(due, self.holidays):
            return 0, f"{late}, within the grace of {self.grace}."
        if self.zero_after and at > self.zero_after.after(due, self.holidays):
            return max_score, f"{late}: work more than {self.zero_after} late earns no marks."
        if not self.rate:
            return 0, f"{late}, with no penalty."
        marks, why = self.rate.of(max_score), str(self.rate)
        if self.period:
            begun = self._periods_begun(self.period, due, at)
            marks, why = marks * begun, f"{why} for each {self.period.unit} begun ({begun})"
        if self.cap and marks > self.cap.of(max_score):
            marks, why = self.cap.of(max_score), f"{why}, limited to {self.cap}"
        return min(plain(marks), max_score), f"{late}: {why}."

    def _periods_begun(self, period: Span, due: datetime, at: datetime) -> int:
        if period.unit in ("minute", "hour"):
            return math.ceil((at - due) / (period.after(due, self.holidays).astimezone(UTC) - due))
        counts = range((at - due).days + 3)
        return bisect_left(counts, at, key=lambda n: Span(n, period.unit).after(due, self.holidays))


def _readings(moment: datetime, zone: tzinfo | None, what: str) -> list[datetime]:
    if moment.tzinfo:
        return [moment.astimezone(UTC)]
    if zone is None:
        raise GraderError(f"{what}, {moment:%Y-%m-%d %H:%M}, {_NO_ZONE}")
    return readings(moment.replace(tzinfo=zone))


def _length(late: timedelta) -> str:
    if late < timedelta(minutes=1):
        return "less than a minute"
    hours, minutes = divmod(late.seconds // 60, 60)
    spans = Span(late.days, "day"), Span(hours, "hour"), Span(minutes, "minute")
    return " ".join(str(span) for span in spans if span.count)


def _clauses(rule: str) -> dict[str, Any]:
    """The fields of a policy that a rule such as ``5%/day, zero after 5 days`` sets."""
    found: dict[str, Any] = {}
    holidays = set()
    # A comma between digits is a decimal comma, which must not cut a rate in two.
    for clause in re.split(r";|(?<!\d),|,(?!\d)", rule):
        words = " ".join(clause.lower().split()).replace(",", ".")
        if match := re.fullmatch(r"holiday (.+)", words):
            holidays.add(parse_deadline(match[1]).date())
        elif words:
            fields = _clause(words)
            if not fields or fields.keys() & found.keys():
                raise GraderError(
                    f"{'There is one clause too many at' if fields else 'Cannot read'} "
                    f"{clause.strip()!r} in --late. A rule can have each clause only once, as in "
                    "'5%/day, grace 15 minutes, at most 25%, zero after 7 days'."
                )
            found |= fields
    if not found.keys() & {"rate", "zero_after"}:
        raise GraderError("Say what late work costs, as in --late '5%/day'.")
    spans = (span for span in found.values() if isinstance(span, Span))
    if holidays and all(span.unit != "working day" for span in spans):
        raise GraderError("A holiday in --late needs a rule in working days: '5%/working day'.")
    return {**found, "holidays": frozenset(holidays)}


def _clause(words: str) -> dict[str, Any]:
    if (match := re.fullmatch(r"(grace|zero after) (.+)", words)) and (
        span := Span.parse(match[2])
    ):
        return {match[1].replace(" ", "_"): span}
    if match := re.fullmatch(f"at most {_AMOUNT}", words):
        return {"cap": _Amount(Decimal(match[1]), match[2] == "%")}
    if match := re.fullmatch(f"{_AMOUNT}(?: ?(?:/|per ) ?([a-z -]+))?", words):
        rate = _Amount(Decimal(match[1]), match[2] == "%")
        if not match[3]:
            return {"rate": rate}
        if period := Span.parse(f"1 {match[3]}"):
            return {"rate": rate, "period": period}
    return {}
