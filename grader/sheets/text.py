"""Decoding a sheet that was saved as text."""

import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from ..byte_order import unicode_encoding
from ..errors import GraderError

_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("mac_roman", "cp850", "cp852", "gbk", "cp932", "cp949", "cp950"),
)
_WORD = re.compile(r"[^\W\d_]+")
# What Western text does not contain, but other code pages look like when read as cp1252.
_NOT_WESTERN = re.compile(
    r"[\ufffd¤¥¦¨¬¯¸ƒˆ˜‰†‡]"
    r"|[¡-ÿ]{4}|\b[À-ÖØ-öø-ÿ]{3}\b"
    r"|[a-z][À-ÖØ-ÞŠŒŽŸ‘‚„‹¡¿£¢¹¶§]"
    r"|[£¢©®¼½¾][a-z]"
    r"|[a-z][³±•“”›°«»][a-z]"
)
_HOW_TO_FIX = "Save it from the spreadsheet program as 'CSV UTF-8' or as .xlsx."


def decode(path: Path, data: bytes, known: Collection[str]) -> tuple[str, str]:
    """The text, with its byte-order mark if it has one, and its encoding."""
    encoding = unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None:
            return _from_code_page(path, data, known)
        before = data[: error.start].decode(encoding, "replace")
        raise GraderError(
            f"{path}, row {_row(before)}: the text is damaged, or mixes encodings. {_HOW_TO_FIX}"
        ) from None
    return text, encoding or "utf-8"


def _from_code_page(path: Path, data: bytes, known: Collection[str]) -> tuple[str, str]:
    """No file says which code page it is in: go by known names, or by its looking Western."""
    if words := _accented_words(" ".join(known)):
        texts = {page: data.decode(page, "replace") for page in _CODE_PAGES}
        found = {page: len(words & _accented_words(text)) for page, text in texts.items()}
        best = max(_CODE_PAGES, key=found.__getitem__)
        if found[best] and "\ufffd" not in texts[best]:
            return texts[best], best
    text = data.decode("cp1252", "replace")
    odd = _NOT_WESTERN.search(text)
    # UTF-8 in some rows and a code page in others, as after pasting one file into another.
    mixed = re.search(r"[ÃÂÅÄ][\x80-¿€-™ŒœŠšŸŽž]", text)
    if odd := odd or mixed:
        raise GraderError(
            f"{path}, row {_row(text[: odd.start()])}: cannot tell the encoding, in which "
            f"{text[max(0, odd.start() - 8) : odd.end() + 8]!r} was saved. {_HOW_TO_FIX}"
        )
    return text, "cp1252"


def _accented_words(text: str) -> set[str]:
    words = _WORD.findall(unicodedata.normalize("NFC", text))
    return {word for word in words if not word.isascii()}


def _row(before: str) -> int:
    """The row that the text ends in. A line break between quotes starts none."""
    return len(re.findall(r"\r\n?|\n", "".join(before.split('"')[::2]))) + 1
