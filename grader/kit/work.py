"""Reads a student's working folder, which holds much that they would never hand in."""

import os
import re
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..intake.data import small_files
from ..intake.files import read_files
from ..intake.find import read_submission
from ..intake.packed import PackedFile, named_archive
from ..intake.paths import ENVIRONMENT_MARKS, is_junk, loose, name_from_disk
from ..intake.reading import is_named_as_code
from ..intake.refusal import Refused
from ..intake.submission import Submission, Wanted, all_code
from ..limits import Limits
from ..model.messages import Message


def read_work(home: Path, named: Path | None, wanted: Wanted, limits: Limits) -> Submission:
    """The work in the kit's folder, or at the path that the student named."""
    submission = _without_drivers(_submission(home, named, wanted, limits), wanted)
    return replace(submission, review=tuple(map(_with_remedy, submission.review)))


def _with_remedy(reason: Message) -> Message:
    """In the self-check, the student does the choosing."""
    if reason.code != "several-submissions":
        return reason
    words = f"{reason.words} Keep only one, or name one, as in `python selfcheck.py FILE`."
    return Message(reason.code, words, **reason.facts)


def _without_drivers(submission: Submission, wanted: Wanted) -> Submission:
    """The starter's main.py is never run, but the libraries that it names would be loaded."""
    text = all_code(submission.sources)
    imports = " ".join(re.findall(r"^.*\b(?:import|exec|run_).*", text, re.MULTILINE))
    used = set(map(loose, [*re.findall(r"\w+", imports), *wanted.functions]))
    needed = (
        source
        for source in submission.helpers
        if source.path not in wanted.starter or "/" in source.path or loose(source.module) in used
    )
    return replace(submission, helpers=tuple(needed))


def _submission(home: Path, named: Path | None, wanted: Wanted, limits: Limits) -> Submission:
    try:
        if named is None or named.is_dir():
            return read_submission(_working_files(named or home, limits), wanted, limits)
        if named.is_relative_to(home) and is_named_as_code(named.name):
            # It may import the modules beside it.
            path = name_from_disk(named.relative_to(home).as_posix())
            files = _working_files(home, limits) | {path: _read(named, limits)}
            return read_submission(files, wanted, limits, path)
        return read_submission(read_files(named, limits), wanted, limits)
    except Refused as refusal:
        return Submission(review=(refusal.reason,), readable=False)


def _working_files(top: Path, limits: Limits) -> dict[str, bytes]:
    """The code, and the small files that it may open. An archive holds an older copy, if any."""
    code, data = {}, {}
    for path in _nearest_files(top, limits.entries):
        name = name_from_disk(path.relative_to(top).as_posix())
        if is_named_as_code(name):
            code[name] = _read(path, limits)
        elif not named_archive(name):
            with suppress(OSError):
                data[name] = PackedFile(path.stat().st_size, partial(_read, path, limits))
    return code | small_files(data)


def _nearest_files(top: Path, most: int) -> list[Path]:
    files: list[Path] = []
    folders = deque([top])
    while folders and len(files) < most:
        folder = folders.popleft()
        with suppress(OSError), os.scandir(folder) as scan:
            entries = {entry.name: entry for entry in scan}
            if folder is not top and ENVIRONMENT_MARKS.intersection(entries):
                continue
            for name, entry in sorted(entries.items()):
                if not is_junk(name) and entry.is_dir(follow_symlinks=False):
                    folders.append(folder / name)
                elif not is_junk(name) and entry.is_file():
                    files.append(folder / name)
    return files


def _read(path: Path, limits: Limits) -> bytes:
    return next(iter(read_files(path, limits).values()))
