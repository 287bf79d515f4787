"""Builds the zip that Gradescope takes."""

import hashlib
import io
import stat
import zipfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from ..engine.planning import make_plan
from ..scheme.folder import AssignmentFolder
from .recording import record_calls
from .sources import files_in, given, whole_grader
from .stored import MARKING, packed, public_files
from .template import public_plan

NAME = "autograder.zip"
_SEED = "cases/seed.txt"
_SCRIPTS = ("setup.sh", "run_autograder", "unprivileged.py")
_LIBRARIES = ("numpy", "scipy", "matplotlib", "hypothesis")


def build(folder: AssignmentFolder, seed: int) -> bytes:
    public = public_plan(folder)
    cases = public_files(public, record_calls(folder, public))
    cases[MARKING] = packed(make_plan(folder, seed).to_json())
    assignment = files_in(folder.path)
    if folder.starter is not None:
        assignment |= {f"starter/{name}": data for name, data in files_in(folder.starter).items()}
    # The releases in use here, or the nearest that the image's Python can have.
    requirements = "".join(f"{name}<={version(name).partition('+')[0]}\n" for name in _LIBRARIES)
    files = {name: given(f"{name}.in") for name in _SCRIPTS}
    files[_SEED] = f"{seed}\n".encode()
    files["requirements.txt"] = requirements.encode() + assignment.get("requirements.txt", b"")
    for prefix, part in (
        ("grader", whole_grader()),
        ("cases", cases),
        (f"assignment/{folder.name}", assignment),
    ):
        files |= {f"{prefix}/{name}": data for name, data in part.items()}

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, whose modes follow, even when built on Windows.
            entry.external_attr = (stat.S_IFREG | (0o755 if name in _SCRIPTS else 0o644)) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
        archive.comment = _seal(files)
    return content.getvalue()


def is_ours(path: Path) -> bool:
    """Whether it is a zip that ``build`` made, and that nobody has edited."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment.startswith(b"femgrade ") and archive.comment == _seal(
                {name: archive.read(name) for name in archive.namelist()}
            )
    except Exception:  # A damaged zip fails in many ways.
        return False


def seed_in(path: Path) -> int | None:
    """That of a zip that ``build`` made. The first release did not store it."""
    with zipfile.ZipFile(path) as archive:
        return int(archive.read(_SEED)) if _SEED in archive.namelist() else None


def _seal(files: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(name.encode() + hashlib.sha256(files[name]).digest())
    return f"femgrade {digest.hexdigest()}".encode()
