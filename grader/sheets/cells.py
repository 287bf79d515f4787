"""What one cell of a sheet says, and how to put text in one safely."""

import re
import unicodedata

from ..errors import GraderError

_FORMULA = re.compile(r"'*\s*(?:[=+@＝＋－＠]|-(?!\Z))|'*\t")
_CONTROL = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
    r"|<(?=U\+[0-9A-F]{4}>)"
)
_EDGES = re.compile(r"\A[\s\ufeff\u200b]+|(?<![\s\ufeff\u200b])[\s\ufeff\u200b]+\Z")


def heading_key(heading: str) -> str:
    """What stays of a heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())


def parse_number(text: str, *, decimal_mark: str = ".") -> float:
    """Read 7.5 or 7,5. Only the ``decimal_mark`` may stand where a thousands mark could."""
    plain = trimmed(unicodedata.normalize("NFKC", text)).replace("−", "-").removeprefix("'")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", plain) and decimal_mark not in plain:
        whole = re.sub("[.,]", "", plain)
        raise GraderError(f"{text!r} is ambiguous. Write {whole} or {plain}0.")
    if not re.fullmatch(r"[+-]?(\d{1,30}([.,]\d*)?|[.,]\d+)([eE][+-]?\d\d?)?", plain):
        raise GraderError(f"{text!r} is not a number. Write it like 7.5 or 7,5.")
    return float(plain.replace(",", "."))


def as_text(cell: str) -> str:
    """Users' text in a form that no spreadsheet runs as a formula and no terminal obeys."""
    cell = without_controls(cell)
    return f"'{cell}" if _FORMULA.match(cell) else cell


def from_text(cell: str) -> str:
    """Undo ``as_text``, whether or not the spreadsheet kept the apostrophe."""
    if cell.startswith("'") and _FORMULA.match(cell):
        cell = cell[1:]
    return re.sub(r"<U\+([0-9A-F]{4})>", lambda match: chr(int(match[1], 16)), cell)


def without_controls(text: str) -> str:
    """Spell out control characters, as in ``<U+001B>``. Tabs and line feeds stay."""
    return _CONTROL.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def trimmed(cell: str) -> str:
    return _EDGES.sub("", cell).replace("\r\n", "\n").replace("\r", "\n")
