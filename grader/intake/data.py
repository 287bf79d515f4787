"""The files that are not code, as seen from the main file's folder."""

import re
from collections.abc import Mapping

from ..limits import MEGABYTE
from .packed import PackedFile, named_archive
from .paths import folder_of, suffix
from .refusal import Refused

_PICTURES = frozenset(".png .jpg .jpeg .gif .svg .eps .heic .mp4 .mov".split())  # noqa: SIM905
_DOCUMENTS = _PICTURES.union(
    ".pdf .doc .docx .odt .rtf .pages .ppt .pptx .tex .md .html .htm".split()  # noqa: SIM905
)
_LARGEST_BESIDE = 8 * MEGABYTE
_ALL_BESIDE = 32 * MEGABYTE
_MOST_BESIDE = 200
# A part of a path that leaves the scratch folder, or that some system cannot create.
_UNSAFE = re.compile(
    r'[\x00-\x1f<>:"\\|?*]|[. ]$|^$|^.{81}|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)', re.IGNORECASE
)


def is_document(path: str) -> bool:
    """Whether it is for a person to read."""
    return suffix(path) in _DOCUMENTS


def is_picture(path: str) -> bool:
    return suffix(path) in _PICTURES


def seen_from(root: str, packed_files: Mapping[str, PackedFile]) -> dict[str, PackedFile]:
    found = {}
    for path, packed in packed_files.items():
        top, up = root, ""
        while not path.startswith(top):
            top, up = folder_of(top[:-1]), f"{up}../"
        found[up + path[len(top) :]] = packed
    return found


def small_files(data: Mapping[str, PackedFile]) -> dict[str, bytes]:
    """What the code may open."""
    return sort_data(data)[0]


def sort_data(data: Mapping[str, PackedFile]) -> tuple[dict[str, bytes], dict[str, str]]:
    """What the code may open, and for each other file why it may not."""
    found: dict[str, bytes] = {}
    withheld: dict[str, str] = {}
    files: set[str] = set()
    folders: set[str] = set()
    room = _ALL_BESIDE
    for path in sorted(data, key=lambda path: data[path].size):
        parts = path.casefold().split("/")
        *above, whole = ("/".join(parts[: end + 1]) for end in range(len(parts)))
        if why := _why_withheld(path, data[path].size, room if len(found) < _MOST_BESIDE else -1):
            withheld[path] = why
        elif whole in files or whole in folders or files.intersection(above):
            withheld[path] = "another file or folder has the same name"
        else:
            try:
                found[path] = data[path].read()
            except Refused:
                withheld[path] = "it is damaged"
                continue
            room -= data[path].size
            files.add(whole)
            folders.update(above)
    return found, withheld


def _why_withheld(path: str, size: int, room: int) -> str | None:
    parts = path.split("/")
    if size > _LARGEST_BESIDE:
        return f"it is over the limit of {_LARGEST_BESIDE // MEGABYTE} MB for a data file"
    if is_document(path):
        return "documents and pictures are kept for staff to read"
    if parts[0] == "..":
        return "it lies outside the folder of the marked file"
    if any(map(_UNSAFE.search, parts)):
        return "its name cannot be used on every system"
    if any(map(named_archive, parts[:-1])):  # The code would not find it unpacked.
        return "it lies inside an archive"
    if size > room:
        return f"data is limited to {_MOST_BESIDE} files and {_ALL_BESIDE // MEGABYTE} MB in all"
    return None
