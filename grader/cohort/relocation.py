"""Finding the files that a results folder remembers, after a move."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any


def relocated(manifest: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The manifest, with each path following the folder if its file has moved along with it."""
    now = folder.resolve()
    then = manifest.get("folder", str(now))
    if then == str(now):
        return manifest

    def found(path: str | None) -> str | None:
        # A bundled assignment's name is no path, and Windows has none from one drive to another.
        if path and Path(path).name != path:
            with suppress(ValueError, OSError):
                if Path(moved := os.path.normpath(now / os.path.relpath(path, then))).exists():
                    return moved
        return path

    options = manifest["options"]
    return {
        **manifest,
        **{name: found(manifest[name]) for name in ("assignment_at", "submissions")},
        "options": options | {name: found(options[name]) for name in ("gradebook", "python")},
    }
