"""Which files a worker may open, enforced by Linux's Landlock.

The three system calls are made directly, because this runs in the course's own Python, where no
package of ours is installed.
"""

from __future__ import annotations

import ctypes
import os
import struct
from collections.abc import Iterator
from pathlib import Path

from .readable import readable_roots

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1, 2, 4, 8
_REMOVE, _MAKE_DIR, _MAKE_FILE, _REFER, _TRUNCATE = 16 | 32, 128, 256, 1 << 13, 1 << 14
_READ = _READ_FILE | _READ_DIR
_OWN = _READ | _WRITE_FILE | _REMOVE | _MAKE_DIR | _MAKE_FILE | _REFER | _TRUNCATE
RENAMES_SINCE = 2
SIGNALS_SINCE = 6

_libc = ctypes.CDLL(None, use_errno=True)


def _call(number: int, *args: int | bytes | None) -> int:
    words = (ctypes.c_long(arg) if isinstance(arg, int) else arg for arg in args)
    result: int = _libc.syscall(ctypes.c_long(number), *words)
    if result < 0:
        raise OSError(ctypes.get_errno(), f"Landlock: {os.strerror(ctypes.get_errno())}")
    return result


class Landlock:
    """Built once in the server; ``enter`` confines a forked worker."""

    def __init__(self, hidden: list[str], scratch_root: str, newest: int | None) -> None:
        offered = _call(_CREATE_RULESET, None, 0, 1)
        self.version = min(offered, newest or offered)
        self._handled = (1 << {1: 13, 2: 14, 3: 15, 4: 15}.get(self.version, 16)) - 1
        secrets = [Path(path).resolve() for path in hidden]
        others = Path(scratch_root).resolve()
        self._roots = readable_roots(secrets, others)
        # Landlock can only allow, so a folder with a secret in it is allowed entry by entry. That
        # can take a thousand rules: they make one shared layer, and each worker adds a small one.
        network = 3 if self.version >= 4 else 0
        scopes = 3 if self.version >= SIGNALS_SINCE else 0
        self._shared = self._ruleset(network, scopes)
        self._allow(self._shared, scratch_root, _OWN)
        self._allow(self._shared, os.devnull, _OWN)
        for root in self._roots:
            for path, access in _around(root, secrets, set()):
                self._allow(self._shared, str(path), access)
        # The small layer has only to shut out the other workers' folders.
        paths = [Path(os.devnull), *self._roots]
        widest = {
            next((p for p in reversed(path.parents) if not others.is_relative_to(p)), path)
            for path in paths
        }
        self._wide = [str(path) for path in widest]

    def enter(self, scratch: str) -> None:
        own = self._ruleset(0, 0)
        for path in (scratch, *self._wide):
            self._allow(own, path, _OWN)
        for ruleset in (self._shared, own):
            _call(_RESTRICT_SELF, ruleset, 0)
            os.close(ruleset)

    def _ruleset(self, network: int, scopes: int) -> int:
        return _call(_CREATE_RULESET, struct.pack("QQQ", self._handled, network, scopes), 24, 0)

    def _allow(self, ruleset: int, path: str, access: int) -> None:
        try:
            descriptor = os.open(path, os.O_PATH)
        except OSError:
            return
        try:
            if not os.path.isdir(descriptor):
                access &= _READ_FILE | _WRITE_FILE | _TRUNCATE
            if access := access & self._handled:
                _call(_ADD_RULE, ruleset, 1, struct.pack("=Qi", access, descriptor), 0)
        finally:
            os.close(descriptor)


def _around(path: Path, secrets: list[Path], seen: set[Path]) -> Iterator[tuple[Path, int]]:
    """Rules that allow all of a path but the secrets within it."""
    if path in secrets or path in seen:
        return
    seen.add(path)
    if not any(secret.is_relative_to(path) for secret in secrets):
        yield path, _READ
        return
    # Importing lists the folder. That shows the names of what is hidden, never its content.
    yield path, _READ_DIR
    for child in path.iterdir():
        if not child.is_symlink():
            yield from _around(child, secrets, seen)
