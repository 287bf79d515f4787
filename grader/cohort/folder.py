"""A results folder on disk, and the locks that let several programs use it."""

import json
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ..errors import GraderError
from ..execution.jobs import Done
from ..files import PARTIAL_SUFFIX, file_stem, write_whole
from ..model.result import Result
from ..reports.source import documents_folder, source_page
from . import format_1
from .basis import Basis
from .manifest import Manifest
from .relocation import relocated

FORMAT = 2
_OF_A_STUDENT = {"results": ".json", "feedback": ".html", "sources": ".html", "automatic": ".json"}
_PATIENCE_SECONDS = 600
_UNFINISHED = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Unfinished</title>
<p>Marking is under way, or was interrupted. Run <code>femgrade grade</code> again to finish it.
"""


@dataclass(frozen=True)
class StoredResult:
    basis: Basis
    automatic: Result
    """Before lateness and people's decisions."""


class ResultsFolder:
    """Take its locks in this order: ``running``, ``writing_pages``, ``deciding``."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.decisions = path / "decisions.csv"
        self.cases = path / "cases.json"
        self._run = path / "run.json"
        self._parsed: tuple[bytes, Manifest] | None = None
        self._locks = {name: FileLock(path / name) for name in (".lock", ".pages", ".deciding")}

    @contextmanager
    def running(self, *, create: bool = False) -> Iterator[Manifest | None]:
        """Keep other runs out, and give the manifest, which a new folder lacks."""
        if create and not self._run.is_file():
            self._check_new()
        else:
            self.manifest()
        with self._locked(".lock", 0):
            with self.writing_pages(), self.deciding():
                for pattern in (f"*{PARTIAL_SUFFIX}", f"*/*{PARTIAL_SUFFIX}"):
                    for partial in self.path.glob(pattern):
                        partial.unlink()
            yield self.manifest() if self._run.is_file() else None

    def writing_pages(self) -> AbstractContextManager[None]:
        """Wait for the right to write what speaks for the whole cohort."""
        return self._locked(".pages", _PATIENCE_SECONDS)

    def deciding(self) -> AbstractContextManager[None]:
        """Wait for the right to change a decision, or a report after a run. Be brief."""
        return self._locked(".deciding", _PATIENCE_SECONDS)

    @contextmanager
    def _locked(self, name: str, seconds: float) -> Iterator[None]:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock = self._locks[name].acquire(timeout=seconds, poll_interval=0.01)
        except Timeout:
            raise GraderError(
                f"Another run is using {self.path}: wait for it, or choose another --out."
            ) from None
        except OSError as error:
            raise GraderError(
                f"Cannot write in {self.path} ({error.strerror}): choose another folder."
            ) from None
        with lock:
            yield

    def _check_new(self) -> None:
        ours = ("marks.csv", "index.html", "cases.json", *_OF_A_STUDENT)
        if taken := [name for name in ours if (self.path / name).exists()]:
            raise GraderError(
                f"{self.path} already holds {taken[0]}, which is not from a run of femgrade: "
                "choose another --out, so that nothing is overwritten."
            )

    def manifest(self) -> Manifest:
        """The very same object for as long as run.json stays as it is."""
        if not self._run.is_file():
            raise GraderError(
                f"{self.path} is not a results folder: give the one that `femgrade grade` wrote."
            )
        with self._reading(self._run):
            content, parsed = self._run.read_bytes(), self._parsed
            if parsed is None or parsed[0] != content:
                data = self._checked(self._run, content)
                if data["format"] == 1:
                    cases = self.read(self.cases) if self.cases.exists() else {}
                    data = format_1.upgraded_manifest(data, cases, self._stored_json)
                self._parsed = parsed = content, relocated(Manifest.from_json(data), self.path)
        return parsed[1]

    def finished_manifest(self) -> Manifest:
        if not (manifest := self.manifest()).finished:
            raise GraderError(
                f"The last run in {self.path} did not finish: run `femgrade grade` again."
            )
        return manifest

    def read(self, path: Path) -> dict[str, Any]:
        with self._reading(path):
            return self._checked(path, path.read_bytes())

    def _checked(self, path: Path, content: bytes) -> dict[str, Any]:
        data: dict[str, Any] = json.loads(content)
        if data["format"] > FORMAT:
            raise GraderError(f"{path} was written by a later femgrade: upgrade your installation.")
        return data

    @contextmanager
    def _reading(self, path: Path) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            raise GraderError(
                f"{path} is missing or damaged: restore it, or grade into a new folder and copy "
                f"{self.decisions.name} there."
            ) from None

    def write_manifest(self, manifest: Manifest) -> None:
        data = replace(manifest, folder=str(self.path.resolve())).to_json()
        write_whole(self._run, json.dumps({"format": FORMAT, **data}))

    def begin_changes(self, manifest: Manifest) -> None:
        """From here until the run ends, nothing claims to be the cohort's current marks."""
        with self.writing_pages(), self.deciding():
            self.write_manifest(replace(manifest, finished=False))
            self._remove(self.path / "marks.csv")
            write_whole(self.path / "index.html", _UNFINISHED)
        for name in _OF_A_STUDENT:
            (self.path / name).mkdir(exist_ok=True)

    def file(self, kind: str, student: str) -> Path:
        return Path(f"{self.path}/{kind}/{file_stem(student)}{_OF_A_STUDENT[kind]}")

    def stored(self, student: str) -> StoredResult | None:
        """None for one that is absent or damaged: the student is then marked again."""
        with suppress(ValueError, LookupError, TypeError):
            data = self._stored_json(student)
            basis, result = data["basis"], data["automatic"]
            basis = basis if "format" in data else format_1.upgraded_basis(basis, result)
            return StoredResult(Basis(**basis), Result.from_json(result))
        return None

    def require_stored(self, student: str) -> StoredResult:
        if (stored := self.stored(student)) is None:
            raise GraderError(
                f"{student} has no result yet: run `femgrade grade` and let it finish."
            )
        return stored

    def _stored_json(self, student: str) -> dict[str, Any]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads(self.file("automatic", student).read_bytes()))
        return {}

    def copies(self, student: str) -> Path:
        """The folder that holds the copies of a student's documents."""
        return self.file("sources", student).with_name(documents_folder(student))

    def store(self, basis: Basis, done: Done) -> StoredResult:
        """Keep an automatic result, with the student's code and documents."""
        result, student = done.result, done.result.student
        copies = self.copies(student)
        shutil.rmtree(copies, ignore_errors=True)
        for name, content in done.copies.items():
            copies.mkdir(exist_ok=True)
            write_whole(copies / name, content)
        if done.sources or result.other_files:
            page = source_page(student, done.sources, result.other_files)
            write_whole(self.file("sources", student), page)
        else:
            self._remove(self.file("sources", student))
        self.keep(stored := StoredResult(basis, result))
        return stored

    def keep(self, stored: StoredResult) -> None:
        """Write the automatic result alone."""
        data = {
            "format": FORMAT,
            "basis": vars(stored.basis),
            "automatic": stored.automatic.to_json(),
        }
        write_whole(self.file("automatic", stored.automatic.student), json.dumps(data))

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
