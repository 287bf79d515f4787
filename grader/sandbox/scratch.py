"""The folder in which one worker may write."""

import errno
import itertools
import os
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import GraderError

_MOST_ENTRIES = 10_000
_BLOCK = 4096


def make_scratch(root: Path | None, files: Mapping[str, bytes]) -> Path:
    try:
        folder = Path(tempfile.mkdtemp(prefix="femgrade-", dir=root))
    except OSError as error:
        raise no_room(error) from error
    for name, content in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except OSError as error:
            # Any other failure is a name that this file system cannot hold.
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise no_room(error) from error
    return folder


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
                    size += _BLOCK + entry.stat(follow_symlinks=False).st_size
                    if size > limit or count > _MOST_ENTRIES:
                        return True
                    if entry.is_dir(follow_symlinks=False):
                        # Made with another mode, it could hide what it holds.
                        Path(entry.path).chmod(0o700)
                        waiting.append(entry.path)
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            return True
    return False


def remove(folder: Path) -> None:
    """Delete a folder, however deeply it nests and whatever modes it was given."""
    numbers = itertools.count()
    waiting = [folder]
    while waiting:
        current = waiting.pop()
        with suppress(OSError):
            for entry in list(os.scandir(current)):
                if entry.is_dir(follow_symlinks=False):
                    # Moving each folder to the top keeps every path short.
                    Path(entry.path).chmod(0o700)
                    waiting.append(Path(entry.path).rename(folder / f".removed-{next(numbers)}"))
                else:
                    os.unlink(entry.path)  # noqa: PTH108 (a hot path)
            if current is not folder:
                current.rmdir()
    with suppress(OSError):
        folder.rmdir()
