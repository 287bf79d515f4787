"""Opening zip and tar archives in memory. Nothing is ever written to disk."""

import io
import re
import stat
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from functools import partial

from ..limits import Limits
from ..model.messages import Message
from .packed import PackedFile, archive_kind
from .paths import (
    environments_in,
    few_backups,
    is_backup,
    is_installed,
    is_junk,
    readable_name,
    unused_path,
)
from .refusal import Allowance, Refused, damaged, past_limit

__all__ = ["entry_name", "is_junk", "unpack"]

_ENCRYPTED, _UTF8 = 0x1, 0x800
_UNICODE_PATH = 0x7075
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_ABSOLUTE = re.compile(r"/|[A-Za-z]:")
_LONGEST_PATH = 1024


def unpack(
    files: Mapping[str, bytes], limits: Limits, *, backups: bool = False
) -> tuple[dict[str, PackedFile], list[Message]]:
    """Every file, with archives opened like folders, and the reasons for refusing any.

    Each reason lists the paths that it kept closed, as its fact ``unopened``. With ``backups``,
    editors' copies of code are kept too, and count against no limit.
    """
    allowance = Allowance(limits)
    found: dict[str, PackedFile] = {}
    refused: dict[Message, list[str]] = {}

    def add(path: str, entry: PackedFile, depth: int) -> None:
        if is_backup(path):
            found.update({path: entry} if backups else {})
            return
        try:
            kind = archive_kind(path, entry)
            if kind is None:
                found[unused_path(path, found)] = entry
                return
            if depth >= limits.nesting:
                raise past_limit(f"{path} lies inside too many archives.", "nesting", limits)
            members = _members(kind, path, entry.read(), allowance)
        except Refused as refusal:
            refused.setdefault(refusal.reason, []).append(path)
            return
        for name, member in members:
            add(f"{path}/{name}", member, depth + 1)

    for path, content in files.items():
        if not is_backup(path):
            allowance.add_file(path, len(content))
    for path, content in files.items():
        add(path, PackedFile.of(content), 0)
    return found, [
        Message(why.code, why.words, why.advice, **why.facts, unopened=paths)
        for why, paths in refused.items()
    ]


def entry_name(info: zipfile.ZipInfo) -> str:
    """The name as its author saw it, with ``/`` between folders. It may still be unsafe."""
    name = info.filename
    if not info.flag_bits & _UTF8:
        try:
            raw = _unicode_path(info.extra) or info.orig_filename.encode("cp437")
            name = readable_name(raw, "cp437").partition("\0")[0]
        except UnicodeEncodeError:  # Made in memory, and so never decoded as cp437.
            pass
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _unicode_path(extra: bytes) -> bytes | None:
    """The UTF-8 name that WinRAR and Info-ZIP store beside one in the local code page."""
    at = 0
    while at + 4 <= len(extra):
        field, size = struct.unpack_from("<HH", extra, at)
        if field == _UNICODE_PATH:
            return extra[at + 9 : at + 4 + size]
        at += 4 + size
    return None


def _members(
    kind: str, path: str, content: bytes, allowance: Allowance
) -> list[tuple[str, PackedFile]]:
    if kind == "zip":
        listed = _zip_entries(path, content, allowance)
    elif kind == "tar":
        from .tars import tar_entries

        listed = tar_entries(path, content, allowance)
    else:
        raise _unopened(path, f"it is a {kind} archive, not a zip")
    try:
        entries = [(_inside(path, name), entry) for name, entry in listed]
    except Refused:
        raise
    except Exception:  # On damaged input, zipfile and tarfile raise a dozen kinds.
        raise damaged(path, "is damaged, or is not an archive") from None
    environments = environments_in(f"./{name}" for name, _ in entries)
    entries = [pair for pair in entries if not is_installed(f"./{pair[0]}", environments)]
    junk = {name: e for name, e in entries if is_junk(name) and not isinstance(e, str)}
    members = [(name, junk[name]) for name in few_backups({n: e.size for n, e in junk.items()})]
    for name, entry in entries:
        if is_junk(name):
            continue
        if isinstance(entry, str):
            raise _unopened(path, f"its entry {name} is {entry}")
        allowance.add_file(f"{path}/{name}", entry.size)
        members.append((name, entry))
    return members


def _unopened(path: str, cause: str) -> Refused:
    words = f"{path} was not opened: {cause}."
    return Refused(Message("unusual-archive", words, "Ask for an ordinary zip.", file=path))


def _inside(archive: str, name: str) -> str:
    parts = [part for part in name.split("/") if part not in ("", ".")]
    if _ABSOLUTE.match(name) or ".." in parts:
        raise _unopened(archive, f"its entry {name[:200]} points outside it")
    if not parts or len(name) > _LONGEST_PATH:
        raise _unopened(archive, "an entry has an empty or overlong name")
    return "/".join(parts)


def _zip_entries(
    path: str, content: bytes, allowance: Allowance
) -> Iterator[tuple[str, PackedFile | str]]:
    """Each name with its file, or with what it is instead."""
    # The count that a zip declares may lie, and zipfile lists millions of entries slowly.
    allowance.add_listed(content.count(b"PK\x01\x02"))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        infos = archive.infolist()
    if sum(info.compress_size for info in infos) > len(content):
        raise zipfile.BadZipFile("entries overlap")
    for info in infos:
        name, mode = entry_name(info), info.external_attr >> 16
        if stat.S_ISLNK(mode):
            yield name, "a link"
        elif name.endswith("/") or stat.S_ISDIR(mode):
            continue
        elif info.flag_bits & _ENCRYPTED:
            yield name, "locked with a password"
        elif info.compress_type not in _METHODS:
            yield name, "compressed by an unusual method"
        else:
            yield (
                name,
                PackedFile(info.file_size, partial(_inflate, f"{path}/{name}", content, info)),
            )


def _inflate(path: str, content: bytes, info: zipfile.ZipInfo) -> bytes:
    """One entry. ZipFile.read would inflate far more than a lying header declares."""
    try:
        lengths = struct.unpack_from("<HH", content, info.header_offset + 26)
        start = info.header_offset + 30 + sum(lengths)
        packed = content[start : start + info.compress_size]
        data = _decompress(packed, info.compress_type, info.file_size + 1)
    except Exception:  # Each decompressor has its own errors.
        data = None
    if data is not None and len(data) > info.file_size:
        raise damaged(path, "is larger than its archive declares, so it was not unpacked")
    if data is None or len(data) != info.file_size or zlib.crc32(data) != info.CRC:
        raise damaged(path)
    return data


def _decompress(packed: bytes, method: int, most: int) -> bytes:
    if method == zipfile.ZIP_DEFLATED:
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, most)
    if method == zipfile.ZIP_BZIP2:
        import bz2

        return bz2.BZ2Decompressor().decompress(packed, most)
    if method == zipfile.ZIP_LZMA:
        import lzma

        # After four bytes of zip's own comes a .lzma header that lacks its size field.
        window = min(int.from_bytes(packed[5:9], "little"), max(most, 4096))
        header = packed[4:5] + window.to_bytes(4, "little") + b"\xff" * 8
        return lzma.LZMADecompressor(lzma.FORMAT_ALONE).decompress(header + packed[9:], most)
    return packed
