"""The text of a file of any kind, as far as is needed to search it for code."""

import html
import json
import re

from ..byte_order import unicode_encoding
from ..limits import MEGABYTE, Limits
from .archives import unpack
from .decoding import decode, unix_lines
from .packed import PackedFile
from .paths import suffix
from .refusal import Refused

LARGEST_TEXT = 16 * MEGABYTE
_OFFICE = (".docx", ".odt", ".pptx")
_OFFICE_TEXT = re.compile(r"/(?:word/document|content|slides/slide\d+)\.xml$")
_LINE_END = re.compile(r"</(?:\w+:p|p|div|pre|li|tr)>|<(?:\w+:)?(?:br|line-break)\b[^<>]*+>")
_SPACE = re.compile(r"<(?:w:tab|text:tab|text:s)\b[^<>]*+>")
_TAG = re.compile(r"<[^<>]*+>")
_RTF_LINE_END = re.compile(r"\\(?:par|line)\b ?|\\\n")
_RTF_COMMAND = re.compile(r"\\[a-z]++-?\d*+ ?|[{}]")


def text_of(path: str, packed: PackedFile) -> str | None:
    """None where it is too large, damaged, or in a form that we cannot read, as a PDF is."""
    if packed.size > LARGEST_TEXT:
        return None
    try:
        content = packed.read()
        if suffix(path) in _OFFICE:
            return _office_text(content)
    except Refused:
        return None
    if content.startswith((b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    if b"\0" in content and not unicode_encoding(content):
        return None
    if not any(mark in content.replace(b"\0", b"") for mark in (b"=", b"def", b"class")):
        return ""  # Data, which would be slow to decode.
    text = decode(content)
    if text.startswith("{\\rtf"):
        return _RTF_COMMAND.sub("", _RTF_LINE_END.sub("\n", text))
    if cells := cells_of(text):
        return "\n".join(source for _, source in cells)
    return _without_markup(text) if suffix(path) in (".html", ".htm") else text


def cells_of(text: str) -> list[tuple[str, str]]:
    """The type and the text of every cell, if this is a notebook."""
    try:
        notebook = json.loads(text, strict=False)
        sheets = notebook.get("worksheets") or [notebook]
        return [
            (cell["cell_type"], unix_lines("".join(cell.get("source") or cell.get("input") or "")))
            for sheet in sheets
            for cell in sheet["cells"]
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []


def _office_text(content: bytes) -> str | None:
    packed_files, _ = unpack({"document.zip": content}, Limits(nesting=1))
    parts = [packed for path, packed in packed_files.items() if _OFFICE_TEXT.search(path)]
    if not parts or sum(part.size for part in parts) > LARGEST_TEXT:
        return None
    return "\n".join(_without_markup(part.read().decode("utf-8", "replace")) for part in parts)


def _without_markup(text: str) -> str:
    text = _TAG.sub("", _SPACE.sub(" ", _LINE_END.sub("\n", text)))
    # Python refuses to read a number of thousands of digits.
    return html.unescape(re.sub(r"&#\d{9,}", "", text)).replace("\xa0", " ")
