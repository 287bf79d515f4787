"""Opening what an instructor downloaded, and telling whose work is where."""

import re
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import GraderError
from ..intake.archives import is_junk
from ..limits import Limits
from ..model.messages import Message
from . import blackboard, brightspace, canvas, folder, moodle
from .entries import HandIn
from .gradebooks import read_gradebook
from .listing import DiskNode, Node, open_zip
from .roll import call_roll, require_gradebook_of

__all__ = ["Download", "HandIn", "open_download"]

# Canvas comes last, because its names are the least distinctive.
_PLATFORMS = {
    "moodle": (moodle.NAME, moodle.entries),
    "brightspace": (brightspace.NAME, brightspace.entries),
    "blackboard": (blackboard.NAME, blackboard.entries),
    "canvas": (canvas.NAME, canvas.entries),
}
_NOT_WORK = re.compile(
    r"(readme|licen[cs]e)(\.\w+)?|index\.html?|.*\.(csv|tsv|xlsx?|ods|md)"
    r"|(class[ _-]?list|roster|students|notes|requirements)\.(txt|pdf|docx?)",
    re.IGNORECASE,
)
_WRAPPERS = 4


@dataclass(frozen=True)
class Download:
    platform: str
    """One of "folder", "moodle", "brightspace", "canvas" and "blackboard"."""
    entries: list[HandIn]
    unplaced: list[str]
    """Each thing that belongs to no student, with the reason."""


@contextmanager
def open_download(
    path: Path, limits: Limits, *, gradebook: Path | None = None, ignore: Collection[Path] = ()
) -> Iterator[Download]:
    """Tell the students in a folder or zip. Their files can be read until the block ends.

    With a ``gradebook`` or class list, those who handed in nothing have entries too.
    """
    with ExitStack() as stack:
        root = _open(path, ignore, stack)
        platform, nodes, unplaced = _locate(root, gradebook, stack)
        book = read_gradebook(gradebook, [node.name for node in nodes]) if gradebook else None
        if book and platform != "folder" and book.platform != "list":
            require_gradebook_of(platform, book)
        if platform == "folder":
            entries = folder.entries(nodes, limits)
        else:
            pattern, read_entries = _PLATFORMS[platform]
            names = [(pattern.fullmatch(node.name), node) for node in nodes]
            entries = read_entries([(name, node) for name, node in names if name], limits, book)
            unplaced += [
                f"{node.name}: not named as {platform.title()} names a submission"
                for name, node in names
                if not name
            ]
        entries = _kept_apart(entries)
        if book:
            entries, doubts = call_roll(entries, platform, book)
            entries, unplaced = _kept_apart(entries), unplaced + doubts
        entries.sort(key=lambda entry: entry.student.casefold())
        yield Download(platform, entries, unplaced)


def _open(path: Path, ignore: Collection[Path], stack: ExitStack) -> Node:
    if path.is_dir():
        path = path.resolve()
        return DiskNode(path, path.name, True, frozenset(other.resolve() for other in ignore))
    if not path.exists():
        raise GraderError(f"{path} does not exist. Give the folder or zip of the submissions.")
    if path.suffix.lower() != ".zip" and not zipfile.is_zipfile(path):
        raise GraderError(
            f"{path} is neither a folder nor a zip. Unpack it if it holds a cohort, "
            "or use `femgrade check` if it is one student's work."
        )
    return stack.enter_context(open_zip(path))


def _locate(
    root: Node, gradebook: Path | None, stack: ExitStack
) -> tuple[str, list[Node], list[str]]:
    """The platform, what may be students' work, and what is not, below any wrapper folders."""
    nodes, unplaced = _sort_out(root, gradebook)
    plain, wrapped = (nodes, unplaced), True
    for _ in range(_WRAPPERS):
        if platform := _platform(nodes):
            if platform == "brightspace":
                unplaced = [line for line in unplaced if not line.startswith("index.html:")]
            return platform, nodes, unplaced
        if len(nodes) != 1 or (inner := _inside(nodes[0], stack)) is None:
            break
        is_folder = nodes[0].is_folder
        nodes, more = _sort_out(inner, gradebook)
        unplaced = unplaced + more
        if wrapped := wrapped and is_folder and _is_wrapper(root, inner, nodes):
            plain = nodes, unplaced
        root = inner
    return "folder", *plain


def _inside(node: Node, stack: ExitStack) -> Node | None:
    if node.is_folder:
        return node
    if isinstance(node, DiskNode) and node.name.lower().endswith(".zip"):
        with suppress(GraderError):  # then it is one student's broken archive
            return stack.enter_context(open_zip(node.path))
    return None


def _is_wrapper(outer: Node, inner: Node, nodes: list[Node]) -> bool:
    """Whether a lone folder holds the cohort, rather than the work of its only student."""
    packed = [n for n in nodes if n.is_folder or re.search(rf"\.({folder.ARCHIVE})$", n.name)]
    if isinstance(outer, DiskNode):
        return inner.name == outer.name or (len(packed) > 1 and 2 * len(packed) > len(nodes))
    return inner.name == outer.name or len(nodes) > 1 or bool(packed)


def _sort_out(parent: Node, gradebook: Path | None) -> tuple[list[Node], list[str]]:
    nodes, unplaced = [], []
    gradebook = gradebook and gradebook.resolve()
    for node in parent.children():
        name = node.name
        if not name.startswith("._") and _platform([node]):
            nodes.append(node)  # a student's name can start with a dot, and their file end in .csv
        elif name.startswith((".", "~$")) or is_junk(name + "/file" * node.is_folder):
            unplaced.append(f"{name}: a hidden or system file")
        elif isinstance(node, DiskNode) and node.path == gradebook:
            unplaced.append(f"{name}: the gradebook")
        elif not node.is_folder and _NOT_WORK.fullmatch(name):
            unplaced.append(f"{name}: a note or a list, not a student's work")
        else:
            nodes.append(node)
    return nodes, unplaced


def _platform(nodes: list[Node]) -> str | None:
    """The platform that named at least half of these."""
    for platform, (pattern, _) in _PLATFORMS.items():
        named = [node for node in nodes if pattern.fullmatch(node.name)]
        if named and 2 * len(named) >= len(nodes):
            if platform != "canvas":
                return platform
            if 2 * len(named) > len(nodes) and canvas.is_download(named):
                return platform
    return None


def _kept_apart(entries: list[HandIn]) -> list[HandIn]:
    """Number the ids that differ only in case, which some file systems cannot tell apart."""
    uses = Counter(entry.student.casefold() for entry in entries)
    taken, apart = set(uses), []
    seen: Counter[str] = Counter()
    for entry in entries:
        key = entry.student.casefold()
        seen[key] += 1
        if seen[key] > 1:
            while f"{key} ({seen[key]})" in taken:
                seen[key] += 1
            taken.add(f"{key} ({seen[key]})")
            reason = Message(
                "id-shared",
                f"Another student also has the id {entry.student}.",
                "Check that they are two.",
            )
            entry = replace(
                entry, student=f"{entry.student} ({seen[key]})", review=(*entry.review, reason)
            )
        apart.append(entry)
    return apart
