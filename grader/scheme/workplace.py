"""A temporary working directory, where the reference finds its data and may leave files."""

import ctypes
import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager, suppress
from pathlib import Path

from ..errors import GraderError

_LARGEST_COPIED = 8 * 2**20
_CLONE_FS = 0x200


class Workplace:
    """Holds copies, so that code which writes to a data file cannot spoil the author's."""

    def __init__(self, files: Mapping[str, Path]) -> None:
        try:
            self._path = Path(tempfile.mkdtemp(prefix="femgrade-reference-"))
            weakref.finalize(self, shutil.rmtree, self._path, ignore_errors=True)
            for name, original in files.items():
                _put(original, self._path / name)
        except OSError as error:
            raise GraderError(
                f"Cannot copy the assignment's data to a temporary folder ({error}): "
                "check that file, free some space, or set TMPDIR."
            ) from error

    @contextmanager
    def entered(self) -> Iterator[None]:
        if threading.active_count() > 1:
            _part_from_other_threads()
        with chdir(self._path):
            yield


def _put(original: Path, copy: Path) -> None:
    # The starter may have a file where the assignment has a folder of the same name.
    with suppress(FileExistsError, NotADirectoryError, IsADirectoryError):
        copy.parent.mkdir(parents=True, exist_ok=True)
        if original.stat().st_size > _LARGEST_COPIED:
            with suppress(OSError):  # Windows may not allow links.
                return copy.symlink_to(original)
        shutil.copyfile(original, copy)
    return None


def _part_from_other_threads() -> None:
    """Give this thread a working directory of its own, which only Linux can.

    Containers may refuse. So ``api`` does not rely on it, and makes its own paths absolute.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).unshare(_CLONE_FS)
