"""A download as a tree of names, the same whether it is zipped or unpacked."""

import os
import re
import threading
import unicodedata
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from ..errors import GraderError
from ..intake.archives import entry_name, is_junk
from ..intake.files import read_files
from ..intake.paths import environments_in, few_backups, is_backup, is_installed
from ..intake.refusal import Allowance, Refused
from ..limits import Limits
from ..model.messages import Message

_T = TypeVar("_T")
_Key = TypeVar("_Key", bound=Hashable)


@dataclass
class Node(ABC):
    """A file or a folder. Nothing is read until it is asked for."""

    name: str
    is_folder: bool
    limits: Limits

    @abstractmethod
    def children(self) -> list["Node"]: ...

    @abstractmethod
    def read(self) -> dict[str, bytes]:
        """A file under its name, or a folder's files under their paths inside it."""


Found = list[tuple[re.Match[str], Node]]
"""Files and folders, each with the parts of its name."""


@dataclass
class DiskNode(Node):
    path: Path
    ignored: frozenset[Path]
    """Resolved paths that are no part of the download."""

    def children(self) -> list[Node]:
        try:
            with os.scandir(self.path) as found:
                nodes = [
                    replace(self, path=Path(e), name=_composed(e.name), is_folder=e.is_dir())
                    for e in found
                ]
        except OSError as error:
            raise GraderError(f"Cannot list {self.path}: {error.strerror}.") from None
        above = {parent for path in self.ignored for parent in path.parents}
        return [
            node
            for node in sorted(nodes, key=lambda node: node.name)
            # A folder that holds only what is ignored was made for it.
            if node.path not in self.ignored and (node.path not in above or node.children())
        ]

    def read(self) -> dict[str, bytes]:
        files = read_files(self.path, self.limits)
        if not self.is_folder:
            return {self.name: b"".join(files.values())}
        inside = [path for path in self.ignored if path.is_relative_to(self.path)]
        return {
            _composed(name): content
            for name, content in files.items()
            if not any((self.path / name).is_relative_to(path) for path in inside)
        }


@dataclass
class ZipNode(Node):
    archive: zipfile.ZipFile
    lock: threading.Lock
    members: list[tuple[list[str], zipfile.ZipInfo]] = field(default_factory=list)
    """Each entry at or below this node, with the parts of its path from here."""

    def children(self) -> list[Node]:
        nodes: dict[tuple[str, bool], ZipNode] = {}
        for parts, info in self.members:
            if parts:
                key = parts[0], len(parts) > 1 or info.filename.endswith(("/", "\\"))
                if key not in nodes:
                    nodes[key] = ZipNode(*key, self.limits, self.archive, self.lock)
                nodes[key].members.append((parts[1:], info))
        return [nodes[key] for key in sorted(nodes)]

    def read(self) -> dict[str, bytes]:
        named = [("/".join(parts) or self.name, info) for parts, info in self.members]
        environments = environments_in(name for name, _ in named)
        allowance, members, junk = Allowance(self.limits), [], {}
        for name, info in named:
            if info.filename.endswith(("/", "\\")) or is_installed(name, environments):
                continue
            if is_junk(name):
                junk[name] = info
            else:
                allowance.add_file(name, info.file_size)
                members.append((name, info))
        files: dict[str, bytes] = {}
        for name, info in members:
            _keep(files, name, self._unpack(name, info))
        for name in few_backups({name: info.file_size for name, info in junk.items()}):
            with suppress(Refused):
                files[name] = self._unpack(name, junk[name])
        return files

    def _unpack(self, name: str, info: zipfile.ZipInfo) -> bytes:
        if ".." in name.split("/") or (info.external_attr >> 16) & 0o170000 == 0o120000:
            words = f"{name} is a link or points outside its folder, so it was not unpacked."
            raise Refused(Message("unsafe-path", words, "Ask for the file itself.", file=name))
        try:
            # ZipFile counts its open members without a lock of its own.
            with self.lock, self.archive.open(info) as member:
                return member.read(info.file_size + 1)
        except Exception as error:  # each way of compressing has errors of its own
            words = f"{name} cannot be unpacked from the download."
            advice = f"Download it again ({error})."  # the error can name another student's file
            raise Refused(Message("not-unpacked", words, advice, file=name)) from error


def open_zip(path: Path, limits: Limits, stack: ExitStack) -> Node:
    try:
        archive = stack.enter_context(zipfile.ZipFile(path))
    except OSError as error:
        raise GraderError(f"Cannot read {path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise GraderError(f"{path} is damaged or incomplete. Download it again.") from None
    members = [(_parts(entry_name(info)), info) for info in archive.infolist()]
    return ZipNode(_composed(path.stem), True, limits, archive, threading.Lock(), members)


def grouped(items: Iterable[_T], key: Callable[[_T], _Key]) -> dict[_Key, list[_T]]:
    groups: dict[_Key, list[_T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def gather(places: Sequence[tuple[str, Node]]) -> dict[str, bytes]:
    """Read files under new names, and folders under new prefixes, as one student's work."""
    if not places:
        return {}
    files: dict[str, bytes] = {}
    allowance = Allowance(places[0][1].limits)
    for place, node in places:
        for name, content in node.read().items():
            path = f"{place}/{name}".lstrip("/") if node.is_folder else place
            if is_backup(path):
                files[path] = content
            elif not is_junk(path):
                _keep(files, path, content)
                allowance.add_file(path, len(content))
    return files


def _keep(files: dict[str, bytes], name: str, content: bytes) -> None:
    if files.setdefault(name, content) != content:
        words = f"The download holds two different files named {name}."
        raise Refused(Message("file-twice", words, "Remove one from the download.", file=name))


def _parts(name: str) -> list[str]:
    return [part for part in _composed(name).split("/") if part not in ("", ".")]


def _composed(name: str) -> str:
    """One spelling of an accent, whichever system saved the name, and no undecodable bytes."""
    if name.isascii():
        return name
    try:
        name.encode()
    except UnicodeEncodeError:
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", name)
