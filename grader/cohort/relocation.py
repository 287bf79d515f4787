"""Finding the files that a results folder remembers, after a move."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .manifest import Manifest


def relocated(manifest: Manifest, folder: Path) -> Manifest:
    """The manifest, with each path following the folder if its file has moved along with it."""
    now = folder.resolve()
    then = manifest.folder or str(now)
    if then == str(now):
        return manifest

    def found(path: str) -> str:
        # A bundled assignment's name is no path, and Windows has none from one drive to another.
        if Path(path).name != path:
            with suppress(ValueError, OSError):
                if Path(moved := os.path.normpath(now / os.path.relpath(path, then))).exists():
                    return moved
        return path

    options = manifest.options
    gradebook, python = (path and found(path) for path in (options.gradebook, options.python))
    return replace(
        manifest,
        assignment_at=found(manifest.assignment_at),
        submissions=found(manifest.submissions),
        options=replace(options, gradebook=gradebook, python=python),
    )
