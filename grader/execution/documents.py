"""What was handed in beside the code, and harmless copies of it for staff to open."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress

from ..intake.archives import unpack
from ..intake.packed import PackedFile
from ..intake.paths import base_name, is_junk, suffix
from ..intake.refusal import Refused
from ..limits import MEGABYTE, Limits
from ..reports.text import visible
from .digests import digest_of_data

# Copied as they are, if they start as their kind does.
_STARTS = {
    ".pdf": b"%PDF",
    **dict.fromkeys((".docx", ".odt", ".pptx", ".xlsx"), b"PK"),
    ".png": b"\x89PNG",
    **dict.fromkeys((".jpg", ".jpeg"), b"\xff\xd8"),
    ".gif": b"GIF8",
}
# Copied under a name that ends in .txt, so that no browser takes one for a page.
_TEXT = (".md", ".tex", ".html", ".htm", ".svg", ".txt", ".py")
# A matrix is nothing to read.
_NUMBERS = re.compile(rb"[\d\s.,;eE+-]{200}")
_NOTEBOOK = ".ipynb"
TEXT_CELLS = " (text cells)"
_LIKELIEST_FIRST = (".pdf", ".docx", ".odt", ".md", _NOTEBOOK, ".tex", ".html", ".htm", ".txt")

_MOST_NAMED = 50
_MOST_COPIED = 20
_LARGEST = 20 * MEGABYTE
_LARGEST_TEXT = MEGABYTE
_IN_ALL = 50 * MEGABYTE


def other_files(
    files: Mapping[str, bytes], shown: Collection[str], limits: Limits
) -> tuple[dict[str, str | None], dict[str, bytes]]:
    """Each file but the code ``shown``, with its copy's name if it has one; and the copies.

    A notebook's copy holds its text cells, since its code is shown. The desk gets it whole too.
    """
    try:
        unpacked, _ = unpack({p: files[p] for p in sorted(files) if not is_junk(p)}, limits)
    except Refused:
        return {}, {}
    names: dict[str, str | None] = {}
    copies: dict[str, bytes] = {}
    room = _IN_ALL
    paths = [path for path in unpacked if path not in shown or suffix(path) == _NOTEBOOK]
    for path in sorted(paths, key=_rank)[:_MOST_NAMED]:
        fits = len(copies) < _MOST_COPIED and unpacked[path].size <= room
        if fits and (content := _harmless(suffix(path), unpacked[path])):
            name = _safe_name(len(copies) + 1, path)
            copies[name], room = content, room - len(content)
            names[f"{path}{TEXT_CELLS}" if suffix(path) == _NOTEBOOK else path] = name
        elif path not in shown:
            names[path] = None
    for path in [path for path in paths if suffix(path) == _NOTEBOOK][:_MOST_COPIED]:
        if unpacked[path].size <= min(room, _LARGEST):
            with suppress(Refused):
                copies[notebook_copy(path)] = unpacked[path].read()
                room -= unpacked[path].size
    return names, copies


def notebook_copy(path: str) -> str:
    """The name of the whole copy. It is the same for the path as a page spells it."""
    return f"notebook-{digest_of_data(visible(path))}.json"


def _rank(path: str) -> tuple[int, str]:
    kinds = (*_LIKELIEST_FIRST, *_STARTS, *_TEXT, suffix(path))
    return kinds.index(suffix(path)), path


def _harmless(kind: str, packed: PackedFile) -> bytes | None:
    with suppress(Refused):
        if kind in _STARTS and packed.size <= _LARGEST:
            return content if (content := packed.read()).startswith(_STARTS[kind]) else None
        if kind == _NOTEBOOK and packed.size <= _LARGEST:
            return _declared(_text_cells(packed.read()))
        if kind in _TEXT and packed.size <= _LARGEST_TEXT:
            return None if _NUMBERS.match(content := packed.read()) else _declared(content)
    return None


def _text_cells(notebook: bytes) -> bytes:
    try:
        cells = [
            f"--- Cell {number} ---\n{''.join(cell['source'])}\n"
            for number, cell in enumerate(json.loads(notebook)["cells"], 1)
            if cell["cell_type"] != "code"
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        return b""
    return "\n".join(cells).encode("utf-8", "replace")


def _declared(text: bytes) -> bytes:
    """With a byte-order mark if it is UTF-8, so that a browser need not guess."""
    try:
        return text and text.decode("utf-8-sig").encode("utf-8-sig")
    except UnicodeDecodeError:
        return text


def _safe_name(number: int, path: str) -> str:
    """The number keeps names apart, and keeps any from being a device's on Windows."""
    kind = suffix(path)
    stem = re.sub(r"[^A-Za-z0-9]+", "-", base_name(path)[: -len(kind)])[:40]
    return f"{number}-{stem}{kind}" + ("" if kind in (*_STARTS, ".txt") else ".txt")
