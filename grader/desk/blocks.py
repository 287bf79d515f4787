"""The pieces in which a student's work is shown, and a notebook as such pieces."""

import base64
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..intake.decoding import unix_lines
from ..reports.text import visible
from .names import Mask
from .prose import markdown, sanitised

_IMAGES = {"png": "image/png", "jpeg": "image/jpeg", "gif": "image/gif", "svg": "image/svg+xml"}
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_LONGEST_OUTPUT = 20_000
_LONGEST_COLOURED = 100_000


@dataclass(frozen=True)
class Block:
    kind: Literal["prose", "code", "listing", "output", "image", "pdf", "report", "download"]
    content: str
    """Sanitised markup for prose, text for the next three, and an address for the rest."""
    cell: int | None = None
    caption: str = ""

    @property
    def lines(self) -> list[str]:
        return self.content.removesuffix("\n").split("\n")


@lru_cache(maxsize=256)
def coloured(text: str, is_python: bool = True) -> list[Markup]:
    """One piece of markup for each line."""
    text = visible(text.removesuffix("\n"))
    if not is_python or len(text) > _LONGEST_COLOURED:
        return [escape(line) for line in text.split("\n")]
    html = highlight(text + "\n", PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return [Markup(line) for line in html.removesuffix("\n").split("\n")]


def image_address(kind: str, content: str) -> str:
    """A browser runs nothing in an SVG that is shown as an image."""
    if kind == _IMAGES["svg"] and content.lstrip().startswith("<"):
        content = base64.b64encode(content.encode("utf-8", "replace")).decode()
    return f"data:{kind};base64,{''.join(content.split())}"


def notebook_blocks(content: bytes, mask: Mask) -> list[Block]:
    """In format 3 or 4. Empty if it cannot be read."""
    try:
        notebook = json.loads(content, strict=False)
        cells = notebook.get("cells") or [c for w in notebook["worksheets"] for c in w["cells"]]
        return [b for number, cell in enumerate(cells, 1) for b in _of_cell(cell, number, mask)]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []


def _of_cell(cell: Mapping[str, Any], number: int, mask: Mask) -> Iterator[Block]:
    text, kind = _text(cell.get("source") or cell.get("input")), cell.get("cell_type")
    if kind in ("markdown", "heading"):
        attached = cell.get("attachments") or {}
        images = {name: address for name, data in attached.items() if (address := _image(data))}
        yield Block("prose", markdown("## " * (kind == "heading") + mask(text), images))
    elif kind == "raw":
        yield Block("output", mask(text))
    elif text.strip():
        yield Block("code", text, number)
    for output in cell.get("outputs") or ():
        if isinstance(output, dict) and (block := _of_output(output, mask)):
            yield block


def _of_output(output: Mapping[str, Any], mask: Mask) -> Block | None:
    data = output.get("data") or output

    def first(*kinds: str) -> str:
        return mask(next((_text(data[kind]) for kind in kinds if kind in data), ""))

    if address := _image(data):
        return Block("image", address)
    if text := first("text/latex", "latex", "text/markdown"):
        return Block("prose", markdown(text))
    if (html := sanitised(first("text/html", "html"))).striptags() or "<img" in html:
        return Block("prose", html)
    error = "ename" in output and mask(f"{output['ename']}: {output.get('evalue', '')}")
    text = _COLOUR.sub("", error or first("text/plain", "text"))
    if len(text) > _LONGEST_OUTPUT:
        text = f"{text[:_LONGEST_OUTPUT]}\n… and {len(text) - _LONGEST_OUTPUT} more characters"
    return Block("output", text) if text.strip() else None


def _image(data: Mapping[str, Any]) -> str | None:
    found = ((kind, data.get(kind) or data.get(short)) for short, kind in _IMAGES.items())
    return next((image_address(kind, _text(held)) for kind, held in found if held), None)


def _text(source: Any) -> str:
    text = "".join(map(str, source)) if isinstance(source, list) else str(source or "")
    return unix_lines(text.encode("utf-8", "replace").decode())
