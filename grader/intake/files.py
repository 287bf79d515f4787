"""Reading one student's file or folder from disk."""

import os
import stat
from pathlib import Path

from ..errors import GraderError
from ..limits import Limits
from ..model.messages import Message
from .paths import (
    environments_in,
    few_backups,
    is_backup,
    is_installed,
    is_junk,
    listing,
    name_from_disk,
    unused_path,
)
from .refusal import Allowance, Refused

_READ = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)
_NO_LINK = getattr(os, "O_NOFOLLOW", 0)
_JUNCTION = 0xA0000003  # Windows' link to a folder, which does not count as a symbolic link.


def read_files(path: Path, limits: Limits) -> dict[str, bytes]:
    """The files at ``path``, by their relative path. Archives stay packed.

    Of the junk, only a few backups of code are read.
    ``path`` itself may be a link, but no link inside it is followed.
    """
    allowance = Allowance(limits)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            found = _list_folder(str(path), allowance)
            return {name: _read(*found[name], _NO_LINK) for name in sorted(found)}
        name = name_from_disk(path.name)
        if not stat.S_ISREG(status.st_mode):
            raise _special(f"{name} is not an ordinary file or folder.", [name])
        allowance.add_file(name, status.st_size)
        return {name: _read(str(path), status.st_size, 0)}
    except OSError as error:
        if isinstance(error, FileNotFoundError | NotADirectoryError) and not os.path.lexists(path):
            raise GraderError(f"There is no file or folder {path}: check the path.") from None
        name = name_from_disk(Path(error.filename or path).name)
        words = f"{name} cannot be read: {error.strerror}."
        advice = "Make it readable, and mark again."
        raise Refused(Message("unreadable", words, advice, file=name)) from None


def _list_folder(top: str, allowance: Allowance) -> dict[str, tuple[str, int]]:
    found: dict[str, tuple[str, int]] = {}
    special = []
    backups: dict[str, tuple[str, int]] = {}
    environments: dict[str, str] = {}
    folders = [(top, "")]
    while folders:
        folder, prefix = folders.pop()
        entries = []
        with os.scandir(folder) as scan:
            for entry in scan:
                allowance.add_listed(1)
                entries.append(entry)
        environments |= environments_in(prefix + entry.name for entry in entries)
        for entry in sorted(entries, key=lambda entry: entry.name):
            name = prefix + name_from_disk(entry.name)
            may_be_backup = is_backup(name) or is_backup(f"{name}/a.py")
            if is_installed(name, environments) or (is_junk(name) and not may_be_backup):
                continue
            status = entry.stat(follow_symlinks=False)
            if may_be_backup and not stat.S_ISDIR(status.st_mode):
                if stat.S_ISREG(status.st_mode) and os.access(entry.path, os.R_OK):
                    backups[name] = entry.path, status.st_size
            elif may_be_backup and not os.access(entry.path, os.R_OK | os.X_OK):
                continue
            elif stat.S_ISREG(status.st_mode):
                allowance.add_file(name, status.st_size)
                found[unused_path(name, found)] = entry.path, status.st_size
            elif stat.S_ISDIR(status.st_mode) and getattr(status, "st_reparse_tag", 0) != _JUNCTION:
                folders.append((entry.path, f"{name}/"))
            else:
                special.append(name)
    if special and not found:
        words = f"The folder holds only links or special files ({listing(special)})."
        raise _special(words, special)
    sizes = {name: size for name, (_, size) in backups.items()}
    return found | {name: backups[name] for name in few_backups(sizes)}


def _special(words: str, names: list[str]) -> Refused:
    advice = "Links and special files are never opened. Put the files themselves there."
    return Refused(Message("special-files", words, advice, files=names))


def _read(path: str, size: int, flags: int) -> bytes:
    with os.fdopen(os.open(path, _READ | flags), "rb") as file:
        return file.read(size)
