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
    month, hour = _month(match["month"]), int(match["hour"])
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    minute, second = int(match["minute"]), int(match["second"] or 0)
    try:
        return datetime(int(match["year"]), month, int(match["day"]), hour, minute, second)
    except ValueError:
        return None


def _month(word: str) -> int:
    if word.isdecimal():
        return int(word)
    found = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) > 2 else 0
