"""The files that are not code, as seen from the main file's folder."""

import re
from collections.abc import Mapping
from contextlib import suppress

from ..limits import MEGABYTE
from .entries import PackedFile, named_archive
from .paths import folder_of, suffix
from .refusal import Refused

_DOCUMENTS = frozenset(
    ".pdf .doc .docx .odt .rtf .pages .ppt .pptx .tex .md .html .htm "  # noqa: SIM905
    ".png .jpg .jpeg .gif .svg .eps .heic .mp4 .mov".split()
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


def seen_from(root: str, entries: Mapping[str, PackedFile]) -> dict[str, PackedFile]:
    found = {}
    for path, entry in entries.items():
        top, up = root, ""
        while not path.startswith(top):
            top, up = folder_of(top[:-1]), f"{up}../"
        found[up + path[len(top) :]] = entry
    return found


def small_files(data: Mapping[str, PackedFile]) -> dict[str, bytes]:
    """What the code may open."""
    found: dict[str, bytes] = {}
    files: set[str] = set()
    folders: set[str] = set()
    room = _ALL_BESIDE
    for path in sorted(data, key=lambda path: data[path].size):
        if data[path].size > min(room, _LARGEST_BESIDE) or len(found) == _MOST_BESIDE:
            break
        parts = path.casefold().split("/")
        if is_document(path) or any(map(_UNSAFE.search, parts)):
            continue
        if any(map(named_archive, parts[:-1])):  # The code would not find it unpacked.
            continue
        *above, whole = ("/".join(parts[: end + 1]) for end in range(len(parts)))
        if whole in files or whole in folders or files.intersection(above):
            continue
        with suppress(Refused):
            found[path] = data[path].read()
            room -= data[path].size
            files.add(whole)
            folders.update(above)
    return found
