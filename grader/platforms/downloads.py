"""Opening what an instructor downloaded, and telling whose work is where."""

import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from ..errors import GraderError
from ..intake.archives import is_junk
from ..intake.paths import is_named_as_environment
from ..limits import Limits
from ..model.messages import Message
from . import folder
from .gradebooks import CLASS_LIST
from .hand_ins import HandIn
from .listing import DiskNode, Found, Node, open_zip
from .protocol import Platform
from .registry import all_platforms
from .roll import call_roll, read_gradebook, require_gradebook_of

_NOT_WORK = re.compile(
    r"(readme|licen[cs]e)(\.\w+)?|index\.html?|.*\.(csv|tsv|xlsx?|ods|md)"
    r"|(class[ _-]?list|roster|students|notes|requirements)\.(txt|pdf|docx?)",
    re.IGNORECASE,
)
_WRAPPERS = 4


@dataclass(frozen=True)
class Download:
    platform: str
    """Its name in the registry, or "folder"."""
    hand_ins: list[HandIn]
    unplaced: list[Message]
    """For staff: each thing that belongs to no student, with the reason."""
    strays: Sequence[str] = ()
    """The names of those that may be somebody's work."""


@contextmanager
def open_download(
    path: Path, limits: Limits, *, gradebook: Path | None = None, ignore: Collection[Path] = ()
) -> Iterator[Download]:
    """Tell the students in a folder or zip. Their files can be read until the block ends.

    With a ``gradebook`` or class list, those who handed in nothing are listed too.
    """
    with ExitStack() as stack:
        platform, nodes, unplaced = _locate(_open(path, limits, ignore, stack), gradebook, stack)
        book = read_gradebook(gradebook, [node.name for node in nodes]) if gradebook else None
        if book and platform is not folder.PLATFORM and book.platform != CLASS_LIST:
            require_gradebook_of(platform, book)
        why = f"not named as {platform.title} names a submission"
        unplaced += [_unplaced("misnamed", n, why) for n in nodes if not _found(platform, [n])]
        hand_ins = _kept_apart(platform.read(_found(platform, nodes), book))
        if book:
            hand_ins, doubts = call_roll(hand_ins, platform, book)
            hand_ins, unplaced = _kept_apart(hand_ins), unplaced + doubts
        hand_ins.sort(key=lambda hand_in: hand_in.student.casefold())
        yield Download(platform.name, hand_ins, unplaced, _strays(unplaced, platform, hand_ins))


def _strays(unplaced: list[Message], platform: Platform, hand_ins: list[HandIn]) -> list[str]:
    """A plain folder is the instructor's own, so a note there counts only under a student's id."""
    names = [note.facts["name"] for note in unplaced if note.code in ("misnamed", "not-work")]
    if platform is not folder.PLATFORM:
        return names
    students = {hand_in.student.casefold() for hand_in in hand_ins}
    return [name for name in names if name.rpartition(".")[0].casefold() in students]


def _open(path: Path, limits: Limits, ignore: Collection[Path], stack: ExitStack) -> Node:
    if path.is_dir():
        path = path.resolve()
        return DiskNode(path.name, True, limits, path, frozenset(map(Path.resolve, ignore)))
    if not path.exists():
        raise GraderError(f"{path} does not exist. Give the folder or zip of the submissions.")
    if path.suffix.lower() != ".zip" and not zipfile.is_zipfile(path):
        raise GraderError(
            f"{path} is neither a folder nor a zip. Unpack it if it holds a cohort, "
            "or use `femgrade check` if it is one student's work."
        )
    return open_zip(path, limits, stack)


def _locate(
    root: Node, gradebook: Path | None, stack: ExitStack
) -> tuple[Platform, list[Node], list[Message]]:
    """The platform, what may be students' work, and what is not, below any wrapper folders."""
    nodes, unplaced = _sort_out(root, gradebook)
    plain, wrapped = (nodes, unplaced), True
    for _ in range(_WRAPPERS):
        if platform := _platform(nodes):
            unplaced = [note for note in unplaced if note.facts["name"] not in platform.own_files]
            return platform, nodes, unplaced
        if len(nodes) != 1 or (inner := _inside(nodes[0], stack)) is None:
            break
        is_folder = nodes[0].is_folder
        nodes, more = _sort_out(inner, gradebook)
        # What lies beside a download, such as its gradebook, is no part of it.
        unplaced = [Message("beside", "", note.advice, **note.facts) for note in unplaced] + more
        if wrapped := wrapped and is_folder and _is_wrapper(root, inner, nodes):
            plain = nodes, unplaced
        root = inner
    return folder.PLATFORM, *plain


def _inside(node: Node, stack: ExitStack) -> Node | None:
    if node.is_folder:
        return node
    if isinstance(node, DiskNode) and node.name.lower().endswith(".zip"):
        with suppress(GraderError):  # then it is one student's broken archive
            return open_zip(node.path, node.limits, stack)
    return None


def _is_wrapper(outer: Node, inner: Node, nodes: list[Node]) -> bool:
    """Whether a lone folder holds the cohort, rather than the work of its only student."""
    packed = [n for n in nodes if n.is_folder or re.search(rf"\.({folder.ARCHIVE})$", n.name)]
    if isinstance(outer, DiskNode):
        return inner.name == outer.name or (len(packed) > 1 and 2 * len(packed) > len(nodes))
    return inner.name == outer.name or len(nodes) > 1 or bool(packed)


def _sort_out(parent: Node, gradebook: Path | None) -> tuple[list[Node], list[Message]]:
    nodes, unplaced = [], []
    gradebook = gradebook and gradebook.resolve()
    for node in parent.children():
        name = node.name
        if not name.startswith("._") and _platform([node]):
            nodes.append(node)  # a student's name can start with a dot, and their file end in .csv
        elif name.startswith((".", "~$")) or _is_left_by_a_tool(node):
            unplaced.append(_unplaced("hidden", node, "a hidden or system file"))
        elif isinstance(node, DiskNode) and node.path == gradebook:
            unplaced.append(_unplaced("gradebook", node, "the gradebook"))
        elif not node.is_folder and _NOT_WORK.fullmatch(name):
            unplaced.append(_unplaced("not-work", node, "a note or a list, not a student's work"))
        else:
            nodes.append(node)
    return nodes, unplaced


def _unplaced(code: str, node: Node, why: str) -> Message:
    return Message(code, "", f"{node.name}: {why}", name=node.name)


def _found(platform: Platform, nodes: list[Node]) -> Found:
    return [(name, node) for node in nodes if (name := platform.file_name.fullmatch(node.name))]


def _platform(nodes: list[Node]) -> Platform | None:
    for platform in all_platforms():
        if (found := _found(platform, nodes)) and platform.is_download(found, len(nodes)):
            return platform
    return None


def _kept_apart(hand_ins: list[HandIn]) -> list[HandIn]:
    """Number the ids that differ only in case, which some file systems cannot tell apart."""
    given = {hand_in.student.casefold() for hand_in in hand_ins}
    apart: dict[str, HandIn] = {}
    for hand_in in hand_ins:
        if (student := hand_in.student).casefold() in apart:
            numbered = (f"{student} ({number})" for number in count(2))
            free = next(s for s in numbered if s.casefold() not in given)
            given.add(free.casefold())
            advice = (
                f"Another student also has the id {student}. Check that they are two different "
                "people."
            )
            reason = Message("id-shared", "Staff need to check whose work this is.", advice)
            hand_in = replace(hand_in.to_review(reason), student=free)
        apart[hand_in.student.casefold()] = hand_in
    return list(apart.values())


def _is_left_by_a_tool(node: Node) -> bool:
    return is_junk(node.name + "/file" * node.is_folder) or is_named_as_environment(node.name)
