"""Takes a student's name out of what the desk shows of their work."""

import re
from collections.abc import Callable, Iterable

from ..lateness.evidence import Receipt
from ..platforms.hand_ins import name_and_key

Mask = Callable[[str], str]
_HIDDEN = "■■■"
_SHORTEST = 3


def mask_of(student: str, receipt: Receipt) -> Mask:
    """Single words of a name go only with a capital, or in a file's name: max(x) must stay."""
    name, key = name_and_key(student)
    whole = [student, name, key or "", receipt.name]
    # Other facts of a platform, such as the kind of a submission, are ordinary words.
    whole += [text for text in receipt.identity.values() if re.search(r"[\d@]", text)]
    parts = re.findall(r"[^\W\d_]+", f"{name} {receipt.name}")
    capitals = [form for part in parts for form in (part.capitalize(), part.upper(), part)]
    capitals = [form for form in capitals if not form.islower()]
    in_file_name = r"(?=[\w -]{0,80}\.(?:py|ipynb|pdf|md|txt|tex|html?|docx|odt|zip|png|jpe?g)\b)"
    forms = f"(?i:{_any(whole)})|{_any(capitals)}|(?i:(?:{_any(parts)}){in_file_name})"
    pattern = re.compile(rf"(?<![^\W_])(?<!\d\.)(?:{forms})(?![^\W_])")
    return lambda text: pattern.sub(_HIDDEN, text)


def _any(texts: Iterable[str]) -> str:
    longest_first = sorted({t for t in texts if len(t) >= _SHORTEST}, key=len, reverse=True)
    return "|".join(map(re.escape, longest_first)) or "(?!)"
