"""Writing a pulled folder, so that an interruption or a new submission destroys nothing."""

import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import GraderError
from ..files import PARTIAL_SUFFIX, file_stem, write_whole
from ..platforms.moodle_pull import EARLIER, INDEX, Entry, Index
from .grades import digest


class PulledFolder:
    def __init__(self, path: Path, page: str) -> None:
        """Refuses a folder that holds anything but an earlier pull of the same assignment."""
        self.path, self._earlier = path, path / EARLIER
        self.entries: dict[str, Entry] = {}
        """What is on disk, by key."""
        if (path / INDEX).is_file():
            index = Index.parse((path / INDEX).read_bytes())
            if index.page != page:
                raise GraderError(f"{path} was pulled from {index.page}: choose another --out.")
            self.entries = {entry.key: entry for entry in index.entries}
        elif path.exists() and (
            not path.is_dir() or any(not name.name.startswith(".") for name in path.iterdir())
        ):
            raise GraderError(
                f"{path} is not empty: give --out a new folder, or one that you pulled before."
            )

    @contextmanager
    def changing(self, page: str, due: int) -> Iterator[None]:
        """``grade`` refuses the folder unless this block ends well."""

        def write_index(finished: bool) -> None:
            index = Index(page=page, due=due, entries=[*self.entries.values()], finished=finished)
            write_whole(self.path / INDEX, index.to_text())

        self._earlier.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self._earlier / ".lock").acquire(timeout=0)
        except Timeout:
            raise GraderError(f"Another pull is using {self.path}: wait for it.") from None
        with lock:
            for partial in self.path.glob(f"{INDEX}*{PARTIAL_SUFFIX}"):
                partial.unlink()
            write_index(finished := False)
            try:
                yield
                finished = True
            finally:
                write_index(finished)

    def is_intact(self, entry: Entry) -> bool:
        folder = self.path / entry.folder
        return all(
            (folder / name).is_file() and digest((folder / name).read_bytes()) == known
            for name, known in entry.files.items()
        )

    def keep(self, entry: Entry) -> None:
        """The files are as they were, but the student may have a new name."""
        old = self.entries[entry.key]
        if old.folder != entry.folder and old.files:
            moving = self._earlier / PARTIAL_SUFFIX
            shutil.rmtree(moving, ignore_errors=True)
            (self.path / old.folder).rename(moving)
            self._set_aside(entry.folder)
            moving.rename(self.path / entry.folder)
        self.entries[entry.key] = entry

    def put(self, entry: Entry, files: Mapping[str, bytes]) -> None:
        new = self._earlier / PARTIAL_SUFFIX
        shutil.rmtree(new, ignore_errors=True)
        for name, content in files.items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(content)
        self.drop(entry.key)
        self._set_aside(entry.folder)
        if files:
            new.rename(self.path / entry.folder)
        self.entries[entry.key] = entry

    def drop(self, key: str) -> None:
        if old := self.entries.get(key):
            self._set_aside(old.folder)
            del self.entries[key]

    def _set_aside(self, name: str) -> None:
        if (self.path / name).exists():
            places = (self._earlier / f"{name} {number}" for number in count(1))
            (self.path / name).rename(next(place for place in places if not place.exists()))


def storable(paths: Iterable[str]) -> list[str]:
    """Paths that stay inside their folder, and that every file system can keep apart."""
    taken: list[str] = []
    for path in paths:
        parts = re.split(r"[/\\]", unicodedata.normalize("NFC", path))
        own = "/".join(_storable(part) for part in parts if part) or "unnamed"
        choices = (f"{number}/{own}" if number > 1 else own for number in count(1))
        taken.append(next(one for one in choices if not any(_clash(one, t) for t in taken)))
    return taken


def _storable(name: str) -> str:
    """Code may open a file by its name, so a leading dot and a percent sign stay."""
    tame = re.sub(r"^\.(?=.*[^.])|%", "_", name)
    return name if file_stem(tame) == tame else file_stem(name)


def _clash(one: str, other: str) -> bool:
    one, other = f"{one}/".casefold(), f"{other}/".casefold()
    return one.startswith(other) or other.startswith(one)
