"""Writing files so that an interrupted run leaves whole ones."""

import hashlib
import os
import re
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .errors import GraderError

PARTIAL_SUFFIX = ".partial"
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*%\ud800-\udfff]|^\.|[. ]$')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 180
_PAUSES = (0.01, 0.05, 0.2, 0.5) if sys.platform == "win32" else ()


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a reader sees the old content or the new."""
    if isinstance(content, str):
        content = content.encode("utf-8", "replace")
    partial = f"{path}.{os.getpid()}{PARTIAL_SUFFIX}"
    try:
        with open(partial, "wb") as file:  # noqa: PTH123 (a hot path, and Path is slow)
            file.write(content)
        _replace(partial, path)
    except OSError as error:
        with suppress(OSError):
            Path(partial).unlink()
        raise GraderError(
            f"Cannot write {path}: {error.strerror}. "
            "Free some space or close the program that has it open, then run again."
        ) from error


def _replace(partial: str, path: Path) -> None:
    # Windows refuses while anybody reads either file: the desk, a virus scanner or OneDrive.
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(partial, path)  # noqa: PTH105
        time.sleep(pause)
    return os.replace(partial, path)  # noqa: PTH105


def file_stem(student: str) -> str:
    """A student's id as a file name that is safe on every system. Distinct ids stay distinct."""
    stem = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", student)
    if _WINDOWS_DEVICE.match(stem):
        stem = f"%{ord(stem[0]):02X}{stem[1:]}"
    encoded = stem.encode()
    if len(encoded) > _LONGEST_STEM:
        digest = hashlib.sha256(encoded).hexdigest()[:12]
        stem = f"{encoded[:_LONGEST_STEM].decode(errors='ignore')}-{digest}"
    return stem


def require_encodable(students: Iterable[str]) -> None:
    """Fail unless this system's locale can spell the names of their files."""
    for student in students:
        try:
            os.fsencode("" if student.isascii() else file_stem(student))
        except UnicodeEncodeError as error:
            raise GraderError(
                f"This locale ({error.encoding}) cannot represent the file name for {student!a}: "
                "set the environment variable PYTHONUTF8=1, or use a UTF-8 locale."
            ) from None
