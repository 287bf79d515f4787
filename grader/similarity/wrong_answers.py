"""Wrong outputs that only a few students share."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable

from ..model.result import Result
from .fingerprints import SMALL_GROUP, most_in_a_group
from .pairs import WrongAnswer

_RARE_SHARE = 0.01
_OF_NO_NUMBERS = hashlib.sha256().hexdigest()[:12]
"""Marking gives this fingerprint to every output without numbers, whether or not they are equal."""


class RareWrongAnswers:
    def __init__(self, results: Iterable[Result]) -> None:
        given = {
            result.student: [
                (item.name, item.fingerprint)
                for item in result.items
                if item.status != "passed" and item.fingerprint not in (None, _OF_NO_NUMBERS)
            ]
            for result in results
        }
        counts = Counter(answer for answers in given.values() for answer in answers)
        most = min(most_in_a_group(len(given)), max(SMALL_GROUP, _RARE_SHARE * len(given)))
        self._of: dict[str, dict[tuple[str, str | None], int]] = defaultdict(dict)
        for student, answers in given.items():
            self._of[student] = {a: counts[a] for a in answers if counts[a] <= most}

    def shared_by(self, first: str, second: str) -> tuple[WrongAnswer, ...]:
        return tuple(
            WrongAnswer(answer[0], students)
            for answer, students in self._of[first].items()
            if answer in self._of[second]
        )
