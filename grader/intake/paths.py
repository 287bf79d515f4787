"""What the name of a file says about it."""

import os
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping

ENVIRONMENT_MARKS = frozenset({"pyvenv.cfg", "conda-meta"})
"""A folder that holds one of these is a virtual environment, whatever its name."""

_JUNK = re.compile(
    r"""(?:^|/)(?:
        (?: __macosx | __pycache__ | _selfcheck | site-packages | node_modules
          | (?: venv | \.venv[^/]* )/(?: bin | scripts | include | share | etc | lib(?:64)? )
          | \.(?: git | github | hg | svn | idea | vscode | vs | history | spyproject | ropeproject
                | ipynb_checkpoints | virtual_documents | hypothesis | trash | \w+_cache )
        )(?:/|$)
      | (?: (?:test_)?selfcheck\.py | \.ds_store | thumbs\.db | desktop\.ini | \.git\w+
          | femgrade_try_\w*_[0-9a-f]{6}(?:\ ?\(\d+\))?\.py
          | (?: \._ | \.\# | ~\$ )[^/]* | [^/]*(?: ~ | \.pyc | \.swp | :zone\.identifier )
        )$
    )""",
    re.VERBOSE,
)
_ENVIRONMENT_NAME = re.compile(r"venv|\.venv.*", re.IGNORECASE)
# What venv, virtualenv and uv put into an environment. The student's own files may lie beside it.
_INSTALLED = re.compile(
    r"(?:bin|Scripts|[iI]nclude|share|etc|man|Lib|lib64|pyvenv\.cfg|CACHEDIR\.TAG|\.lock)(?:/|$)"
    r"|lib/(?![^/]*\.py$)"
)
_BACKUP = re.compile(
    r"(?:^|(?<=/))\.(?:ipynb_checkpoints|virtual_documents|history|trash)/|~$", re.IGNORECASE
)
_MOST_BACKUPS, _ALL_BACKUPS = 50, 16 * 2**20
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


def is_named_as_environment(name: str) -> bool:
    return _ENVIRONMENT_NAME.fullmatch(name) is not None


def environments_in(paths: Iterable[str]) -> dict[str, str]:
    """The folders below the top that are environments, each with the name that tells it."""
    return {
        "/".join(parts[:index]) + "/": part
        for parts in (path.split("/") for path in paths)
        for index, part in enumerate(parts)
        if index and part in ENVIRONMENT_MARKS
    }


def is_installed(path: str, environments: Mapping[str, str]) -> bool:
    """Whether it is an environment's own file or folder. Conda's may have any name."""
    for folder, mark in environments.items():
        if path.startswith(folder):
            rest = path[len(folder) :]
            is_work = "/" not in rest and suffix(rest) in (".py", ".ipynb")
            if _INSTALLED.match(rest) or (mark == "conda-meta" and not is_work):
                return True
    return False


def is_backup(path: str) -> bool:
    """Whether it is an editor's copy of code: junk, which is searched but never marked."""
    plain = _BACKUP.sub("", path)
    return plain != path and not is_junk(plain) and suffix(plain) in (".py", ".ipynb")


def few_backups(sizes: Mapping[str, int]) -> list[str]:
    """As many of the backups among these files as are worth reading. Later names are newer."""
    chosen: list[str] = []
    room = _ALL_BACKUPS
    for path in sorted(filter(is_backup, sizes), reverse=True):
        if sizes[path] <= room and len(chosen) < _MOST_BACKUPS:
            chosen.append(path)
            room -= sizes[path]
    return chosen


def readable_name(raw: bytes, legacy: str) -> str:
    """A name stored without its encoding."""
    try:
        name = raw.decode()
    except UnicodeDecodeError:
        name = raw.decode(legacy, "replace")
    return unicodedata.normalize("NFC", name)


def name_from_disk(name: str) -> str:
    """A name as the file system gave it, made readable."""
    return name if name.isascii() else readable_name(os.fsencode(name), "cp1252")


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
