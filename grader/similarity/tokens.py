"""A whole cohort's code as one row of tokens, without its comments, strings and layout.

One pattern reads the code, not Python's parser, so a syntax error costs only the tokens around it.
"""

import itertools
import keyword
import re
from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..intake.submission import Source

Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

# Formatters add and remove round brackets, commas and semicolons, so these are never tokens.
_TOKEN = re.compile(
    r"""
    [ \t(),:;\]}]*+
    ( [^\W\d]\w*+(?!['"])
    | \n[ \t]*+ (?: (?:from|import)\b (?: \([^()]*+\) | [^\n;\#] )*+ )?
    | (?:\d[\d_]*+\.?|\.\d) [\d_]*+ (?:[eE][-+]?\d++)?
    | [-+*/@%<>=!&|^]=  | \*\*=? | //=? | \#[^\n]*+
    | [rRbBfFuU]{0,2}+
      (?: '{3} (?: [^'\\]++ | \\. | '(?!'') )*+ '{3} | ' (?: [^'\\\n]++ | \\. )*+ '?
        | "{3} (?: [^"\\]++ | \\. | "(?!"") )*+ "{3} | " (?: [^"\\\n]++ | \\. )*+ "? )
    | \w++ | \\. | . | \Z
    )
    """,
    re.VERBOSE | re.DOTALL,
)
_SKIPPED = re.compile(r"""[\s#\\]|\w{0,2}['"]|\Z""")
_NUMBER = re.compile(r"\.?\d")


@dataclass(frozen=True)
class Place:
    """A script, or one cell of a notebook."""

    file: str
    cell: int | None


@dataclass(frozen=True)
class Tokens:
    """Each array has one entry per token."""

    word: Integers
    """Equal for tokens that are spelled alike, or are the same number."""
    is_name: Flags
    """Whether a student could rename it."""
    is_number: Flags
    owner: Integers
    part: Integers
    """Goes up at each file, function and class, so that their order does not matter."""
    place: Integers
    """An index into ``places``."""
    line: Integers
    places: list[Place]


def read_tokens(works: Sequence[Sequence[Source]]) -> Tokens:
    """The owner of a token is the index of its work."""
    words: dict[str, int] = defaultdict(itertools.count().__next__)
    dot, equals, *openers = (words[text] for text in (".", "=", "def", "class"))
    places: list[Place] = []
    row, origins = array("i"), []
    for owner, sources in enumerate(works):
        for source in sources:
            file = len(places)
            for cell in source.cells:
                origins.append((len(row), owner, file))
                places.append(Place(source.path, cell.number))
                row.fromlist(list(map(words.__getitem__, _TOKEN.findall(f"\n{cell.text}"))))
    starts, owners, files = np.array(origins, np.int32).reshape(-1, 3).T

    word = np.asarray(row)
    breaks = np.array([text.count("\n") for text in words], np.int32)[word]
    line = np.cumsum(breaks) - breaks
    place = np.repeat(np.arange(len(places), dtype=np.int32), np.diff(starts, append=len(word)))
    kept = np.array([not _SKIPPED.match(text) for text in words])[word]
    word, place, line = word[kept], place[kept], line[kept] - line[starts][place[kept]]

    spellings: dict[str | float, int] = {}
    word = np.array([spellings.setdefault(_value(t), i) for t, i in words.items()], np.int32)[word]
    is_name = np.array([t.isidentifier() and not keyword.iskeyword(t) for t in words])[word]
    is_number = np.array([bool(_NUMBER.match(text)) for text in words])[word]
    opens, is_attribute = np.isin(word, openers), np.roll(word == dot, 1)
    # An attribute that nobody in the cohort defines is a library's, and cannot be renamed.
    defined = word[np.roll(opens, 1) | (is_attribute & np.roll(word == equals, -1))]
    is_name &= ~is_attribute | np.isin(word, defined)
    part = np.cumsum(opens | (np.diff(files[place], prepend=-1) != 0), dtype=np.int32)
    return Tokens(word, is_name, is_number, owners[place], part, place, line, places)


def _value(text: str) -> str | float:
    try:
        return float(text) if _NUMBER.match(text) else text
    except ValueError:
        return text
