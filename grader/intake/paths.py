"""What the name of a file says about it."""

import re
import unicodedata
from collections.abc import Collection

ENVIRONMENT_MARKS = frozenset({"pyvenv.cfg", "conda-meta"})
"""A folder that holds one of these is a virtual environment, whatever its name."""

_JUNK = re.compile(
    r"""(?:^|/)(?:
        (?: __macosx | __pycache__ | _selfcheck | site-packages | node_modules | venv | \.venv[^/]*
          | \.(?: git | github | hg | svn | idea | vscode | vs | history | spyproject | ropeproject
                | ipynb_checkpoints | virtual_documents | hypothesis | trash | \w+_cache )
        )(?:/|$)
      | (?: (?:test_)?selfcheck\.py | \.ds_store | thumbs\.db | desktop\.ini | \.git\w+
          | (?: \._ | \.\# | ~\$ )[^/]* | [^/]*(?: ~ | \.pyc | \.swp | :zone\.identifier )
        )$
    )""",
    re.VERBOSE,
)
_SUFFIXES = re.compile(r"(?:\.(?:pyw?|ipy|ipynb|txt|json)(?: ?\(\d+\))?)+$", re.IGNORECASE)
# What browsers, file managers and platforms add to a name.
_ADDED = re.compile(
    r"^copy of |(?: ?\(\d+\)|-\d+| \d$|[ _-]{1,3}(?:copy(?: \d+)?|submission|checkpoint))$",
    re.IGNORECASE,
)
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


def is_junk(path: str) -> bool:
    """Whether a system, an editor or the student kit made this file or folder."""
    return _JUNK.search(path.lower()) is not None


def readable_name(raw: bytes, legacy: str) -> str:
    """A name stored without its encoding."""
    try:
        name = raw.decode()
    except UnicodeDecodeError:
        name = raw.decode(legacy, "replace")
    return unicodedata.normalize("NFC", name)


def unused_path(path: str, taken: Collection[str]) -> str:
    """Keep two entries of one name apart, so that neither silently replaces the other."""
    ending = suffix(path)
    start, count = path[: len(path) - len(ending)], len(taken)
    while path in taken:
        count += 1
        path = f"{start} ({count}){ending}"
    return path


def folder_of(path: str) -> str:
    """With its closing slash; empty at the top."""
    return path[: path.rfind("/") + 1]


def base_name(path: str) -> str:
    return path[path.rfind("/") + 1 :]


def suffix(path: str) -> str:
    _, dot, ending = base_name(path).rpartition(".")
    return f".{ending.lower()}" if dot else ""


def stem(path: str) -> str:
    """``DEtools (1)`` for ``work/DEtools (1).py.txt``."""
    return _SUFFIXES.sub("", base_name(path))


def tidy_stem(path: str) -> str:
    """``DEtools`` for ``work/DEtools (1).py.txt``."""
    name = stem(path)
    for _ in range(3):
        name = _ADDED.sub("", name) or name
    return name


def loose(name: str) -> str:
    """A name without its case and punctuation."""
    return _NOT_ALPHANUMERIC.sub("", name).lower()


def listing(paths: list[str], most: int = 6) -> str:
    """Some names, for a sentence."""
    if len(paths) > most:
        return f"{', '.join(paths[:most])} and {len(paths) - most} more"
    return " and ".join(filter(None, [", ".join(paths[:-1]), *paths[-1:]]))
