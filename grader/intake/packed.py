"""Files that are unpacked only when they are read."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from .paths import base_name, suffix

_BY_SUFFIX = {
    **dict.fromkeys([".tar", ".tgz", ".tbz", ".tbz2", ".txz"], "tar"),
    ".zip": "zip",
    ".rar": "rar",
    ".7z": "7z",
    ".zst": "zstd",
}
_BY_CONTENT = {b"PK\x03\x04": "zip", b"Rar!\x1a": "rar", b"7z\xbc\xaf": "7z"}
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
# Names that an archive gets in order to pass an upload filter. A .docx or .npz is a zip too, but
# is not one to open.
_DISGUISES = ("", ".py", ".ipynb")


@dataclass(frozen=True)
class PackedFile:
    size: int
    read: Callable[[], bytes]
    """Raises ``Refused`` if the file proves to be damaged."""

    @classmethod
    def of(cls, content: bytes) -> "PackedFile":
        return cls(len(content), lambda: content)


class Contents(Mapping[str, bytes]):
    """Packed files as a mapping to their bytes, which it does not keep."""

    def __init__(self, packed_files: Mapping[str, PackedFile]) -> None:
        self._packed_files = packed_files

    def __getitem__(self, path: str) -> bytes:
        return self._packed_files[path].read()

    def __contains__(self, path: object) -> bool:
        return path in self._packed_files

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed_files)

    def __len__(self) -> int:
        return len(self._packed_files)


def named_archive(path: str) -> str | None:
    """The kind of archive that the name promises."""
    ending = suffix(path)
    if ending in (".gz", ".bz2", ".xz") and ".tar" in base_name(path).lower():
        return "tar"
    return _BY_SUFFIX.get(ending)


def archive_kind(path: str, packed: PackedFile) -> str | None:
    """``zip``, ``tar``, the name of a format that we cannot open, or None for another file."""
    named = named_archive(path)
    if named is None and suffix(path) not in _DISGUISES:
        return None
    content = packed.read()
    for magic, kind in _BY_CONTENT.items():
        if content.startswith(magic):
            return kind
    if content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]:
        return "tar"
    return "tar" if named and content.startswith(tuple(COMPRESSIONS)) else named
