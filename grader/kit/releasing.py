"""Writes a release, but never over anybody's work."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import GraderError
from ..execution.options import new_seed
from ..files import PARTIAL_SUFFIX, write_whole
from ..scheme.folder import AssignmentFolder
from . import autograder
from .sources import paths_in
from .template import CHECKSUMS, checksum, template_files

_PARTIAL = re.compile(rf"\.\d+{re.escape(PARTIAL_SUFFIX)}$")


def release(folder: AssignmentFolder, out: Path, target: str, seed: int | None) -> Path:
    """Returns what the instructor publishes or uploads."""
    if target not in ("template", "gradescope"):
        raise GraderError(f"Cannot release for {target!r}: give template or gradescope.")
    for source in filter(None, (folder.path, folder.starter)):
        if out.resolve().is_relative_to(source.resolve()):
            raise GraderError(
                f"{out} is inside the assignment's folder: give --out a folder outside it."
            )
    if out.exists() and not out.is_dir():
        raise GraderError(f"{out} is a file: give --out a new or empty folder.")
    try:
        if target == "template":
            files = template_files(folder)
            _write(out, files, _released_before(out))
            return out
        archive = out / autograder.NAME
        ours = {archive.name: checksum(archive.read_bytes())} if autograder.is_ours(archive) else {}
        if seed is None:
            # Students who have already submitted keep their cases when a scheme is corrected.
            seed = autograder.seed_in(archive) if ours else None
        _write(
            out,
            {archive.name: autograder.build(folder, new_seed() if seed is None else seed)},
            ours,
        )
        return archive
    except OSError as error:
        raise GraderError(
            f"Cannot release to {out}: {error.strerror} ({error.filename}). Check that path."
        ) from error


def _released_before(out: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        content = (out / CHECKSUMS).read_bytes()
        return {**json.loads(content), CHECKSUMS: checksum(content)}
    return {}


def _write(out: Path, files: Mapping[str, bytes], before: Mapping[str, str]) -> None:
    """The checksums come last, so a run that was cut short leaves only files that we know."""
    stale = []
    for path in paths_in(out, environments=True):
        name = path.relative_to(out).as_posix()
        is_partial = _PARTIAL.search(name) and _PARTIAL.sub("", name) in files
        known = {before.get(name), name in files and checksum(files[name])}
        is_plain = path.is_file() and not path.is_symlink()
        if not is_partial and not (
            is_plain and any(known) and checksum(path.read_bytes()) in known
        ):
            how = "has been changed" if name in before else "is not part of such a release"
            raise GraderError(
                f"{out} holds other work ({name} {how}): give --out a new or empty folder."
            )
        stale += [] if name in files else [path]
    for path in stale:
        path.unlink()
        with suppress(OSError):
            path.parent.rmdir()
    for name, content in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        write_whole(out / name, content)
