"""Dates as platforms print them, in English, German and French."""

import re
from datetime import datetime

_MONTHS = (
    "january januar janvier jänner",
    "february februar février",
    "march märz mars mrz",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet",
    "august août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
# Brightspace leaves out the colon and does not pad the hour: "115 PM" is a quarter past one.
_TIME = (
    r"(?:,|\s|t)\s*(?:um |à |at )?(?P<hour>\d\d?)[:h_]?(?P<minute>\d\d)(?::(?P<second>\d\d))?"
    r"\s?(?:(?P<half>[ap])\.?m\.?|uhr)?"
)
_WEEKDAY, _MONTH = r"(?:[^\W\d]+\.?,? )?", r"(?P<month>[^\W\d]+)\.?"
_FORMS = [
    re.compile(date + _TIME)
    for date in (
        rf"{_WEEKDAY}(?P<day>\d\d?)(?:\.|er)? {_MONTH},? (?P<year>\d{{4}})",
        rf"{_WEEKDAY}{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
        r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    )
]


def parse_time(text: str) -> datetime | None:
    """The time, or None where it is in no form that has one reading."""
    text = " ".join(text.casefold().split())
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    minute, second = int(match["minute"]), int(match["second"] or 0)
    try:
        month, hour = month_number(match["month"]), hour_of_day(match["hour"], match["half"])
        return datetime(int(match["year"]), month, int(match["day"]), hour, minute, second)
    except ValueError:
        return None


def month_number(word: str) -> int:
    """From digits, or a name in lower case or its start. Raises ValueError unless one fits."""
    if word.isdecimal():
        return int(word)
    found = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    if len(found) != 1 or len(word) < 3:
        raise ValueError(word)
    return found[0]


def hour_of_day(digits: str, half: str | None) -> int:
    """From 0 to 23, where ``half`` is "a" or "p" on a twelve-hour clock. Raises ValueError."""
    if half and int(digits) > 12:
        raise ValueError(digits)
    return int(digits) % 12 + 12 * (half == "p") if half else int(digits)
