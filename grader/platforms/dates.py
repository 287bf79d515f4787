"""Dates as platforms print them, in any language. Babel has each language's words."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache, lru_cache
from typing import TypeVar

# Brightspace leaves out the colon and does not pad the hour: "115 PM" is a quarter past one.
_DATE_AND_CLOCK = re.compile(
    r"(?P<date>.*\d)(?P<before>\D+)(?P<hour>\d\d?)(?: ?[:h_.時时點点시] ?)?(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d))?(?P<after>\D*)"
)
_IN_NUMBERS = [
    re.compile(rf"\D*{form}")
    for form in (
        r"(?P<year>\d{4})\D{1,3}(?P<month>\d\d?)\D{1,3}(?P<day>\d\d?)",
        # With slashes or dashes, the month may come first. Vietnamese has words between them.
        r"(?P<day>\d\d?)(?:\. ?| tháng )(?P<month>\d\d?)(?:\. ?|,? (?:năm )?)(?P<year>\d{4})",
    )
]
_HALVES = {"am": "a", "a m": "a", "pm": "p", "p m": "p"}
_AROUND_A_CLOCK = "t h at um uhr à a las às alle ore om uur kl klo o в на er 分 분 น เวลา"
_FIRST_LANGUAGES = "en", "de", "fr", "de_AT"
_COMMON = "es", "pt", "it", "nl", "pl", "ru", "tr", "ar", "ja", "ko", "zh"
_VARIANTS = "pt_PT", "es_MX", "zh_Hant", "sr_Latn", "ar_SY", "ar_DZ", "ar_MA"
_BUDDHIST_ERA = 543
_Key = TypeVar("_Key")


@dataclass(frozen=True)
class _Language:
    months: dict[str, int]
    weekdays: dict[str, int]
    halves: dict[str, str]
    words: frozenset[str]
    """All that its dates can hold."""

    def months_in(self, words: str) -> set[int]:
        """Spanish "mar" is a Tuesday too, so the longest name counts. Its start will do."""
        if named := _among(self.months, words):
            return {self.months[max(named, key=len)]}
        starts = tuple(word for word in words.split() if len(word) >= 3)
        return {number for name, number in self.months.items() if name.startswith(starts)}


def parse_time(text: str, *, labelled: bool = False) -> datetime | None:
    """The time, or None unless it has just one reading. A ``labelled`` one has words around it."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), _plain(text))
    parts = _DATE_AND_CLOCK.fullmatch(text)
    if not parts or not re.search(r"\d{4}", parts["date"]):
        return None
    for codes in (_FIRST_LANGUAGES, _other_languages()):
        found = set()
        for language in map(_language, codes):
            if reading := _reading(parts, language, labelled):
                time, is_confirmed = reading
                if is_confirmed:
                    return time
                found.add(time)
        if found:
            return found.pop() if len(found) == 1 else None
    return None


def month_number(word: str) -> int:
    """From an English, German or French name, or its start. Raises ValueError unless one fits."""
    found = {number for code in _FIRST_LANGUAGES for number in _language(code).months_in(word)}
    if len(found) != 1:
        raise ValueError(word)
    return found.pop()


def hour_of_day(digits: str, half: str | None) -> int:
    """From 0 to 23, where ``half`` is "a" or "p" on a twelve-hour clock. Raises ValueError."""
    if half and int(digits) > 12:
        raise ValueError(digits)
    return int(digits) % 12 + 12 * (half == "p") if half else int(digits)


def _reading(
    parts: re.Match[str], language: _Language, labelled: bool
) -> tuple[datetime, bool] | None:
    """The time in this language, and whether its weekday shows that this is the language.

    A word can be two months: "listopada" is November in Polish, and October in Croatian.
    """
    words = _words(f"{parts['date']} {parts['before']}")
    beside = _words(f"{parts['before']} {parts['after']}")
    if not (day := _day(parts["date"], words, language)):
        return None
    halves = {language.halves[name] for name in _among(language.halves, beside)}
    half = halves.pop() if len(halves) == 1 else None
    try:
        hour = hour_of_day(parts["hour"], half)
        time = datetime(*day, hour, int(parts["minute"]), int(parts["second"] or 0))
    except ValueError:
        return None

    def unknown(text: str) -> list[str]:
        return [word for word in _words(text).split() if word not in language.words]

    # An unknown word beside the clock may mean the afternoon, or a zone.
    is_clear = half or not 1 <= hour <= 12
    if (unknown(parts["after"]) and not labelled) or (unknown(beside) and not is_clear):
        return None
    if any(language.weekdays[name] == time.weekday() for name in _among(language.weekdays, words)):
        return time, True
    if len(re.findall(r"\d+", parts["date"])) == 3:
        return time, True
    label = re.match(r"[^:]*:" if labelled else "", parts["date"])
    others = unknown(parts["date"][label.end() if label else 0 :])
    is_explained = all(len(others) == 1 and language.months_in(word) for word in others)
    return (time, False) if is_explained else None


def _day(date: str, words: str, language: _Language) -> tuple[int, int, int] | None:
    """The year, month and day."""
    numbers = sorted(re.findall(r"\d+", date), key=len)
    if match := next(filter(None, (form.fullmatch(date) for form in _IN_NUMBERS)), None):
        year, month, day = map(int, match.group("year", "month", "day"))
    elif len(numbers) == 2 and len(months := language.months_in(words)) == 1:
        year, month, day = int(numbers[1]), months.pop(), int(numbers[0])
    else:
        return None
    if year > 2500 and re.search("[ก-๙]", date):
        year -= _BUDDHIST_ERA
    # Any other year is of another calendar.
    return (year, month, day) if 1970 <= year < 2200 else None


@cache
def _other_languages() -> list[str]:
    from babel.localedata import locale_identifiers

    codes = sorted(code for code in locale_identifiers() if "_" not in code and code != "root")
    # Each takes time to load, so the widely spoken ones, which have two letters, come first.
    return [*dict.fromkeys([*_COMMON, *(c for c in codes if len(c) == 2), *_VARIANTS, *codes])]


@cache
def _language(code: str) -> _Language:
    from babel import Locale

    locale = Locale.parse(code)
    months, weekdays = dict(_names(locale.months)), dict(_names(locale.days))
    halves = {name: key[0] for name, key in _names(locale.day_periods) if key in ("am", "pm")}
    halves |= _HALVES
    patterns = [form.pattern for form in locale.date_formats.values()]
    literals = re.findall(r"'[^']*'|[^\x00-\x7f]+", " ".join(patterns))
    words = _words(" ".join([*months, *weekdays, *halves, *literals, _AROUND_A_CLOCK]))
    return _Language(months, weekdays, halves, frozenset(words.split()))


def _names(table: Mapping[str, Mapping[str, Mapping[_Key, str]]]) -> Iterator[tuple[str, _Key]]:
    for context in table.values():
        for width in ("abbreviated", "wide"):
            for key, name in context.get(width, {}).items():
                if not re.search(r"\d", name):
                    yield _words(name), key


def _among(names: Iterable[str], words: str) -> list[str]:
    return [name for name in names if f" {name} " in f" {words} "]


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    return " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split())


@lru_cache(maxsize=64)
def _words(text: str) -> str:
    """Letters and their marks, with one space for whatever lies between."""
    letters = (c if unicodedata.category(c)[0] in "LM" else " " for c in _plain(text))
    return " ".join("".join(letters).split())
