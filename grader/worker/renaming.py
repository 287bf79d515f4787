"""Moves files between a worker's own folders, where the kernel will not."""

from __future__ import annotations

import errno
import os
import pathlib
import shutil
import tempfile
import threading
from contextlib import suppress
from typing import Any

_rename_in_place = os.rename


def move_by_copying() -> None:
    """Landlock's first version refuses every rename from one folder to another."""
    vars(os).update(rename=_rename, replace=_rename)
    # Before Python 3.11, pathlib keeps the functions that it found when it was imported.
    if accessor := getattr(pathlib, "_normal_accessor", None):
        accessor.rename = accessor.replace = _rename


def _rename(src: Any, dst: Any, **folders: Any) -> None:
    try:
        return _rename_in_place(src, dst, **folders)
    except OSError as error:
        if error.errno != errno.EXDEV or folders:
            raise
    source, target = os.path.abspath(os.fsdecode(src)), os.path.abspath(os.fsdecode(dst))
    # Fail now, before anything changes, if the source could not be removed.
    tempfile.TemporaryFile(dir=os.path.dirname(source)).close()
    is_folder = os.path.isdir(source)
    copy = os.path.join(os.path.dirname(target), f".moving-{threading.get_ident()}")
    copy_to, remove = (shutil.copytree, shutil.rmtree) if is_folder else (shutil.copy, os.unlink)
    try:
        copy_to(source, copy)
        # The kernel decides, as ever, whether this may replace what is there.
        _rename_in_place(copy, target)
    except OSError:
        with suppress(OSError):
            remove(copy)
        raise
    return remove(source)
