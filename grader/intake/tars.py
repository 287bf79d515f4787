"""Listing a tar archive, which unlike a zip must be decompressed from end to end."""

import importlib
import io
import tarfile
from collections.abc import Iterator
from functools import partial
from typing import IO, cast

from ..limits import MEGABYTE
from .packed import COMPRESSIONS, PackedFile
from .paths import is_junk, readable_name
from .refusal import Allowance

_KEPT = 8 * MEGABYTE
"""Larger members are decompressed again when they are read."""
_LONGEST_HEADER = 65_536


class _Headers:
    """The stream as tarfile sees it: it would read a header of any declared size."""

    def __init__(self, stream: IO[bytes], allowance: Allowance) -> None:
        self.seek, self.tell = stream.seek, stream.tell
        self._stream, self._allowance = stream, allowance
        self.last = b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LONGEST_HEADER:
            raise tarfile.ReadError("oversized header")
        self._allowance.add_listed(size // (2 * tarfile.BLOCKSIZE))
        self.last = self._stream.read(size)
        return self.last


def tar_entries(
    path: str, content: bytes, allowance: Allowance
) -> Iterator[tuple[str, PackedFile | str]]:
    """Each name with its file, or with what it is instead."""
    with _open(content) as stream:
        headers = _Headers(stream, allowance)
        archive = tarfile.TarFile(fileobj=cast(IO[bytes], headers), encoding="utf-8")
        while (member := archive.next()) is not None:
            allowance.add_listed(1)
            raw = member.name.encode("utf-8", "surrogateescape")
            name = readable_name(raw, "cp1252").replace("\\", "/")
            if member.size < 0:
                raise tarfile.ReadError("negative size")
            if not is_junk(name):
                allowance.check_size(f"{path}/{name}", member.size)
            allowance.add_decompressed(member.size)
            if member.issym() or member.islnk():
                yield name, "a link"
            elif member.isdir():
                continue
            elif not member.isreg() or member.issparse():
                yield name, "not an ordinary file"
            elif member.size <= _KEPT and not is_junk(name):
                yield name, PackedFile.of(stream.read(member.size))
            else:
                read = partial(_read, content, member.offset_data, member.size)
                yield name, PackedFile(member.size, read)
        # tarfile takes a damaged header for the end of the archive.
        if headers.last != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("no end marker")
        while padding := stream.read(MEGABYTE):  # The checksum comes last.
            allowance.add_decompressed(len(padding))


def _open(content: bytes) -> IO[bytes]:
    for magic, module in COMPRESSIONS.items():
        if content.startswith(magic):
            return cast(IO[bytes], importlib.import_module(module).open(io.BytesIO(content)))
    return io.BytesIO(content)


def _read(content: bytes, offset: int, size: int) -> bytes:
    with _open(content) as stream:
        stream.seek(offset)
        return stream.read(size)
