"""The folder in which one worker may write."""

import errno
import itertools
import os
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import GraderError

_MOST_ENTRIES = 10_000
_BLOCK = 4096
_PAUSES = (0.01, 0.05, 0.2) if sys.platform == "win32" else ()
"""Windows cannot delete a file that is open, and a virus scanner opens each new one briefly."""


def make_scratch(root: Path | None, files: Mapping[str, bytes]) -> Path:
    try:
        folder = Path(tempfile.mkdtemp(prefix="femgrade-", dir=root))
    except OSError as error:
        raise no_room(error) from error
    for name, content in files.items():
        if sys.platform == "win32" and not _is_plain_file(folder, name):
            continue
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except OSError as error:
            # Any other failure is a name that this file system cannot hold.
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise no_room(error) from error
    return folder


def _is_plain_file(folder: Path, name: str) -> bool:
    """To Windows, ``aux.txt`` may be a device, and ``d:ata.txt`` is on another drive."""
    return ":" not in name and Path(os.path.abspath(folder / name)).is_relative_to(folder)  # noqa: PTH100 (it only reads the name)


def no_room(cause: object) -> GraderError:
    return GraderError(
        f"Cannot write in the temporary folder ({cause}): free some space, or set TMPDIR."
    )


def require_room(folder: Path) -> None:
    """A full disk is the grader's error, and must not become a student's zero."""
    if shutil.disk_usage(folder).free < 2**20:
        raise no_room("the disk is full")


def is_larger(folder: Path, limit: float) -> bool:
    """Whether a folder holds more than ``limit`` bytes, or more than can be counted."""
    size = count = 0
    waiting = [str(folder)]
    while waiting:
        try:
            with os.scandir(waiting.pop()) as entries:
                for entry in entries:
                    count += 1
                    # On Windows, the entry's own size is stale while the file is open.
                    size += _BLOCK + os.lstat(entry).st_size
                    if size > limit or count > _MOST_ENTRIES:
                        return True
                    if _is_folder(entry):
                        # Made with another mode, it could hide what it holds.
                        Path(entry.path).chmod(0o700)
                        waiting.append(entry.path)
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            # That is how Windows answers for a file that is being deleted.
            if sys.platform != "win32" or not isinstance(error, PermissionError):
                return True
    return False


def _is_folder(entry: os.DirEntry[str]) -> bool:
    """A real one: what a link leads to is not the worker's."""
    if sys.platform == "win32":
        # A junction is a link to a folder that does not count as a symbolic one.
        tag = entry.stat(follow_symlinks=False).st_reparse_tag
        if tag == stat.IO_REPARSE_TAG_MOUNT_POINT:
            return False
    return entry.is_dir(follow_symlinks=False)


def remove(folder: Path) -> None:
    """Delete a folder, however deeply it nests and whatever modes it was given."""
    numbers = itertools.count()
    _remove(folder, numbers)
    for pause in _PAUSES:
        if folder.exists():
            time.sleep(pause)
            _remove(folder, numbers)


def _remove(folder: Path, numbers: Iterator[int]) -> None:
    waiting = [folder]
    while waiting:
        current = waiting.pop()
        with suppress(OSError):
            for entry in list(os.scandir(current)):
                if _is_folder(entry):
                    # Moving each folder to the top keeps every path short.
                    Path(entry.path).chmod(0o700)
                    waiting.append(Path(entry.path).rename(folder / f".removed-{next(numbers)}"))
                else:
                    _unlink(entry.path)
            if current is not folder:
                current.rmdir()
    with suppress(OSError):
        folder.rmdir()


def _unlink(path: str) -> None:
    # Windows will not delete a file that is read-only.
    if sys.platform == "win32" and stat.S_ISREG(mode := os.lstat(path).st_mode):
        Path(path).chmod(mode | stat.S_IWRITE)
    os.unlink(path)  # noqa: PTH108 (a hot path)
