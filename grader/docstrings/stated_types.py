"""The type that an entry states, and whether a value is of it."""

import re
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries
from ..model.values import Formula, is_sparse
from .words import word_set

NUMBERS = ("bool", "int", "float")
_NAMES = {
    "bool": "bool boolean",
    "int": "int integer",
    "float": "float double real scalar number complex float64",
    "text": "str string",
    "function": "function callable func",
    "array": "array ndarray matrix vector",
    "sparse": "sparse csr_matrix csc_matrix coo_matrix csr_array csc_array coo_array",
    "list": "list",
    "tuple": "tuple",
    "dict": "dict dictionary",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_QUALIFIERS = word_set(
    "or numpy np scipy typing positive non negative nonnegative optional 1d 2d 3d d 1 2 3"
)
_INSIDE = re.compile(r"(?<=\w)\[.*\]|\bof\b(?:(?!\bor\b).)*|\([^()]*[,\d][^()]*\)")
_IN_WORDS = {
    "bool": "True or False",
    "int": "a whole number",
    "text": "a string",
    "function": "a function",
    "sparse": "a sparse matrix",
}


def stated_type(entry: str) -> tuple[str, set[str]]:
    """The type as written, and the kinds of value that it allows. None, unless it is plain."""
    line = entry.partition("\n")[0].strip()
    line = line[1:-1] if re.fullmatch(r"\(.*\)", line) else line
    slot, *rest = re.split(r"[,:;]|\s-+\s|\.(?:\s|$)", _INSIDE.sub("", line))
    found = set(re.findall(r"\w+", re.sub("^an? ", "", slot.lower()))) - _QUALIFIERS
    # "Number of steps" and "a list of the nodes" are English, and state no type.
    is_english = re.search(r"\bof (?!shape|size|length|floats?\b|ints?\b)", line.partition(",")[0])
    if not found or not found <= _KINDS.keys() or is_english or "{" in line:
        return "", set()
    # "int, float or array" lists choices, and "int, the size or degree" does not.
    choices = [set(re.findall(r"\w+", more.lower())) - _QUALIFIERS for more in rest]
    found = found.union(*(choice for choice in choices if choice <= _KINDS.keys()))
    if any(len(choice) < 3 and choice - found for choice in choices) and " or " in line:
        return "", set()
    kinds = {_KINDS[word] for word in found}
    return slot.strip(), kinds | ({"sparse"} if "matrix" in found else set())


def kind_of(value: Any) -> str | None:
    """None for what we cannot name."""
    if is_sparse(value):
        return "sparse"
    if isinstance(value, np.ndarray | np.generic):
        return "array" if value.ndim else kind_of(value.item())
    for kind, types in (
        ("bool", bool),
        ("int", int),
        ("float", float | complex),
        ("text", str),
        ("function", Formula),
        ("list", list),
        ("tuple", tuple),
        ("dict", dict),
    ):
        if isinstance(value, types):
            return kind
    return None


def is_of(value: Any, kinds: set[str]) -> bool:
    kind = kind_of(value)
    if kind is None or kind in kinds:
        return True
    numbers = as_numbers(value)
    if numbers is None or numbers.shape not in ((), (1,)):
        return False
    number = entries(numbers).item()
    return (
        "float" in kinds
        or ("int" in kinds and number.imag == 0 and number.real.is_integer())
        or ("bool" in kinds and number in (0, 1))
    )


def in_words(value: Any) -> str:
    kind = kind_of(value)
    if kind == "float":
        return f"a number such as {np.asarray(value).item():.6g}"
    if kind == "array":
        return f"an array of shape {value.shape}"
    return _IN_WORDS.get(kind or "", f"a {kind}")
