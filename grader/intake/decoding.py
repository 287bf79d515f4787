"""From the bytes of a script or notebook to the text that the student saw."""

import codecs
import re

from ..byte_order import unicode_encoding
from .syntax import parse

_CODING_LINE = re.compile(rb"(?:[^\r\n]*(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)")
_ASCII = bytes(range(32, 127)) + b"\\n\\u0041\t\n"
# For each double-byte code page, the bytes of its everyday characters.
_EVERYDAY = {
    "gb18030": re.compile(rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
    "cp950": re.compile(rb"[\xa1-\xc6][\x40-\xfe]"),
}
_STRAY_BYTES = dict(enumerate(bytes(range(128, 256)).decode("cp1252", "replace"), 0xDC80))
_RUN = re.compile(r"[^\x00-\x7f]+")


def decode(content: bytes) -> str:
    """The text, with ``\\n`` line ends and every line in its place. Never fails."""
    encoding = unicode_encoding(content)
    if encoding and encoding != "utf-8":
        # Padding, or its removal, may have left a part of a character at the end.
        content = content.rstrip(b"\0\x1a" if len(content) % 2 else b"\0")
        content += bytes(-len(content) % (4 if "32" in encoding else 2))
        text = content.decode(encoding, "replace")
    else:
        text = _decode_narrow(content.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a"))
    return unix_lines(text.lstrip("\ufeff").rstrip("\0\x1a"))


def unix_lines(text: str) -> str:
    """Unlike ``str.splitlines``, Python ends no line at a form feed or at U+2028."""
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode_narrow(content: bytes) -> str:
    # Valid UTF-8 is almost never an accident, whereas coding lines are often stale.
    try:
        return content.decode()
    except UnicodeDecodeError:
        pass
    # The second byte of a Shift-JIS or GBK character can be a backslash, so a wrong code page can
    # break a string. Take the likeliest reading among those that Python gets furthest with.
    stops = {}
    for text in _readings(content):
        if not isinstance(stop := parse(text), int):
            return text
        stops[text] = stop
    return max(stops, key=stops.__getitem__)


def _readings(content: bytes) -> list[str]:
    """The texts that the bytes could be, the likeliest first."""
    ranked = [(1.0, content.decode("cp1252", "replace"))]
    for encoding, everyday in _EVERYDAY.items():
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        runs = _RUN.findall(text[:65_536])
        letters = "".join(runs) or "?"
        common = sum(bool(everyday.fullmatch(c.encode(encoding, "replace"))) for c in letters)
        share = common / len(letters)
        # An accented letter and its neighbour also make a valid character, but seldom two in a row.
        plausible = share > 0.7 and any(len(run) > 1 for run in runs)
        ranked.append((share + 1 if plausible else share / 2, text))
    valid = content.decode("utf-8", "ignore")
    stray = len(content) - len(valid.encode())
    sound = len(valid) - len(valid.encode("ascii", "ignore"))
    if sound >= stray:  # UTF-8 after all, with a few bytes pasted from elsewhere.
        repaired = content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        ranked.append((3 if sound > 2 * stray else 1.5, repaired))
    ranked.sort(key=lambda reading: -reading[0])
    return [*_as_declared(content), *(text for _, text in ranked)]


def _as_declared(content: bytes) -> list[str]:
    if line := _CODING_LINE.match(content[:1024]):
        encoding = line[1].decode()
        try:
            if _ASCII.decode(encoding) == _ASCII.decode():
                return [content.decode(encoding)]
        except (LookupError, ValueError):
            pass
    return []
