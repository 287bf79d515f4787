"""A results folder on disk."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ..errors import GraderError
from ..files import PARTIAL_SUFFIX, file_stem, write_whole
from ..reports.source import documents_folder
from .records import StoredResult
from .relocation import relocated

FORMAT = 1
_OF_A_STUDENT = {"results": ".json", "feedback": ".html", "sources": ".html", "automatic": ".json"}
_UNFINISHED = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Unfinished</title>
<p>Marking is under way, or was interrupted. Run <code>femgrade grade</code> again to finish it.
"""


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.decisions = path / "decisions.csv"
        self.cases = path / "cases.json"
        self._manifest = path / "run.json"

    @contextmanager
    def locked(self, *, create: bool = False) -> Iterator[dict[str, Any]]:
        """Keep other runs out, and give the manifest, which is empty in a new folder."""
        if not self._manifest.is_file():
            self._check_new(create)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.path / ".lock").acquire(timeout=0)
        except Timeout:
            raise GraderError(
                f"Another run is using {self.path}: wait for it, or choose another --out."
            ) from None
        except OSError as error:
            raise GraderError(
                f"Cannot write in {self.path} ({error.strerror}): choose another folder."
            ) from None
        with lock:
            for partial in (
                *self.path.glob(f"*{PARTIAL_SUFFIX}"),
                *self.path.glob(f"*/*{PARTIAL_SUFFIX}"),
            ):
                partial.unlink()
            yield (
                relocated(self.read(self._manifest), self.path) if self._manifest.is_file() else {}
            )

    def _check_new(self, create: bool) -> None:
        if not create:
            raise GraderError(
                f"{self.path} is not a results folder: give the one that `femgrade grade` wrote."
            )
        ours = ("marks.csv", "index.html", "cases.json", *_OF_A_STUDENT)
        if taken := [name for name in ours if (self.path / name).exists()]:
            raise GraderError(
                f"{self.path} already holds {taken[0]}, which is not from a run of femgrade: "
                "choose another --out, so that nothing is overwritten."
            )

    def read(self, path: Path) -> dict[str, Any]:
        try:
            data: dict[str, Any] = json.loads(path.read_bytes())
            is_newer = data["format"] > FORMAT
        except (OSError, ValueError, LookupError, TypeError):
            raise GraderError(
                f"{path} is missing or damaged: restore it, or grade into a new folder and copy "
                f"{self.decisions.name} there."
            ) from None
        if is_newer:
            raise GraderError(f"{path} was written by a later femgrade: upgrade this one.")
        return data

    def write_manifest(self, manifest: dict[str, Any]) -> None:
        place = str(self.path.resolve())
        write_whole(self._manifest, json.dumps({"format": FORMAT, **manifest, "folder": place}))

    def begin_changes(self, manifest: dict[str, Any]) -> None:
        """From here until the run ends, nothing claims to be the cohort's current marks."""
        self.write_manifest({**manifest, "finished": False})
        self._remove(self.path / "marks.csv")
        write_whole(self.path / "index.html", _UNFINISHED)
        for name in _OF_A_STUDENT:
            (self.path / name).mkdir(exist_ok=True)

    def file(self, kind: str, student: str) -> Path:
        return Path(f"{self.path}/{kind}/{file_stem(student)}{_OF_A_STUDENT[kind]}")

    def record(self, student: str) -> StoredResult | None:
        """None for one that is absent or damaged: the student is then marked again."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            return StoredResult.from_json(json.loads(self.file("automatic", student).read_bytes()))
        return None

    def write_record(self, student: str, record: StoredResult) -> None:
        write_whole(self.file("automatic", student), json.dumps(record.to_json()))

    def write_documents(self, student: str, copies: Mapping[str, bytes]) -> None:
        """Replace the copies of a student's documents."""
        folder = f"{self.path}/sources/{documents_folder(student)}"
        shutil.rmtree(folder, ignore_errors=True)
        for name, content in copies.items():
            Path(folder).mkdir(exist_ok=True)
            write_whole(Path(folder, name), content)

    def is_published(self, student: str) -> bool:
        return all(self.file(kind, student).exists() for kind in ("results", "feedback"))

    def withdraw(self, student: str) -> None:
        """Take down a report that is out of date."""
        for kind in ("results", "feedback"):
            self._remove(self.file(kind, student))

    def _remove(self, path: Path) -> None:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise GraderError(
                f"Cannot replace {path} ({error.strerror}): close the program that has it open."
            ) from None
