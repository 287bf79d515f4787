"""Writes the folder of a new assignment."""

import shutil
from contextlib import suppress
from pathlib import Path

from ..errors import GraderError
from ..scheme.folder import AssignmentFolder, bundled_names
from ..scheme.modules import CODE

_TEMPLATE = Path(__file__).with_name("template")


def start_assignment(folder: Path, bundled: str | None, solution: Path | None = None) -> Path:
    if solution is not None:
        if bundled is not None:
            raise GraderError("Give either --from or --from-solution, but not both.")
        from .drafting import drafted_files

        files = {Path(name): data for name, data in drafted_files(solution, folder).items()}
    elif bundled is None:
        # The template's files end in .txt, so that nothing takes them for modules of ours.
        files = {path.with_suffix(""): data for path, data in _files_in(_TEMPLATE).items()}
    else:
        files = _bundled_files(bundled)
    existed = folder.exists() or folder.is_symlink()
    if existed and (not folder.is_dir() or any(folder.iterdir())):
        raise GraderError(f"{folder} already holds other work: give a new name or an empty folder.")
    try:
        for path, data in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            with (folder / path).open("xb") as file:
                file.write(data)
    except OSError as error:
        if not existed and not isinstance(error, FileExistsError):
            with suppress(OSError):
                shutil.rmtree(folder)
        raise GraderError(
            f"Cannot write {folder}: {error.strerror}. Choose another place, or free some space."
        ) from error
    return folder


def _bundled_files(name: str) -> dict[Path, bytes]:
    if name not in bundled_names():
        if Path(name).suffix in CODE:
            raise GraderError(
                f"--from copies a bundled assignment. To start from {name}, use --from-solution."
            )
        raise GraderError(
            f"There is no bundled assignment {name!r}: give one of {', '.join(bundled_names())}."
        )
    original = AssignmentFolder(name, bundled=True)
    starter = _files_in(original.starter) if original.starter else {}
    return _files_in(original.path) | {"starter" / path: data for path, data in starter.items()}


def _files_in(folder: Path) -> dict[Path, bytes]:
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    return {
        path: (folder / path).read_bytes()
        for path in paths
        if not any(part == "__pycache__" or part.startswith(".") for part in path.parts)
    }
