"""What earlier pushes sent and replaced, so that a push can tell its own grades from others'."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..errors import GraderError
from ..files import file_stem, write_whole
from ..platforms.moodle_pull import Version

_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Sent:
    attempt: int
    version: Version
    """As it was read back, or until then as it was meant."""
    before: Version | None
    """What it replaces, for as long as it is unknown whether Moodle saved it."""
    report: str
    """The digest of the feedback file that Moodle was last given. Empty if there was none."""


class Journal:
    def __init__(self, results: Path, page: str) -> None:
        self._path, self.replaced = results / "moodle-pushes.json", results / "moodle-replaced"
        try:
            text = self._path.read_bytes() if self._path.exists() else b'{"format": 1, "sent": {}}'
            self._data: dict[str, Any] = json.loads(text)
            if self._data["format"] > _FORMAT:
                raise GraderError(
                    f"{self._path} was written by a later femgrade: upgrade your installation."
                )
            self._own = self._data["sent"].setdefault(page, {})
            self.sent = {user: _sent(one) for user, one in self._own.items()}
        except (ValueError, LookupError, TypeError, AttributeError):
            raise GraderError(
                f"{self._path} is damaged. Delete it, then pull, grade and push again."
            ) from None

    def note(self, user: str, sent: Sent) -> None:
        self.sent[user], self._own[user] = sent, asdict(sent)
        write_whole(self._path, json.dumps(self._data))

    def set_aside(self, student: str, name: str, content: bytes) -> Path:
        """Keep something of another person's that Moodle will not hold any longer."""
        folder = self.replaced / file_stem(student)
        folder.mkdir(parents=True, exist_ok=True)
        path, number = folder / file_stem(name), 1
        while path.exists() and path.read_bytes() != content:
            number += 1
            path = folder / file_stem(f"{number} {name}")
        write_whole(path, content)
        return path


def _sent(data: dict[str, Any]) -> Sent:
    before = Version(**data["before"]) if data["before"] else None
    return Sent(**{**data, "version": Version(**data["version"]), "before": before})
