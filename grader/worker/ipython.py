"""What IPython gives to the code in a notebook, whether or not IPython is installed."""

from __future__ import annotations

import builtins
import importlib
import importlib.util
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

RUN = "__run__"
"""The builtin that stands for ``%run``. It takes the path, the arguments and ``options``."""

_SHELL = "IPython.core.interactiveshell"
_RICH = ("HTML", "Image", "Latex", "Markdown", "Math", "Pretty", "SVG", "clear_output")


def set_up(text: str, run: Callable[..., None], *, has_notebook: bool) -> None:
    """Scripts get ``display`` and ``%run`` too, because Spyder runs them in IPython."""
    vars(builtins).update({"display": display, RUN: run})
    if has_notebook:
        vars(builtins).update(get_ipython=Shell)
        sys.displayhook = _remember
    if "IPython" in text and re.search(r"(from|import)\s+IPython\b", text):
        if importlib.util.find_spec("IPython") is None:
            stand_in()
        with suppress(Exception):
            vars(importlib.import_module("IPython.display")).update(display=display)


def display(*values: Any, **options: Any) -> None:
    for value in values:
        # Markdown, formulas and the like are shown as the text that they were made from.
        is_rich = isinstance(value, _Rich) or type(value).__module__ == "IPython.core.display"
        text = getattr(value, "data", None) if is_rich else repr(value)
        if isinstance(text, str):
            print(text)


@contextmanager
def showing_values() -> Iterator[None]:
    """Print the value of each cell. While the code is only loaded, nobody would read it."""

    def show(value: Any) -> None:
        if value is not None:
            display(value)
        _remember(value)

    before, sys.displayhook = sys.displayhook, show
    try:
        yield
    finally:
        sys.displayhook = before


def shows_every_value() -> bool:
    """Whether the notebook has asked to see more than the last value of each cell."""
    shell = getattr(sys.modules.get(_SHELL), "InteractiveShell", None)
    return getattr(shell, "ast_node_interactivity", None) == "all"


def expanded(word: str, namespace: dict[str, Any]) -> str:
    """An argument of a magic, with the values of its ``$name`` and ``{name}``."""
    return re.sub(r"\$(\w+)|\{(\w+)\}", lambda m: str(namespace.get(m[1] or m[2], m[0])), word)


def _remember(value: Any) -> None:
    if value is not None:
        vars(builtins)["_"] = value


class Shell:
    """What ``get_ipython()`` returns. It runs no command."""

    def _nothing(self, *args: Any, **options: Any) -> None:
        return None

    run_line_magic = run_cell_magic = magic = system = _nothing


class _Rich:
    def __init__(self, data: Any = None, *args: Any, **options: Any) -> None:
        self.data = data


def stand_in() -> None:
    """The parts of IPython that notebooks import, for a Python that lacks it."""
    shown = {"display": display, **dict.fromkeys(_RICH, _Rich)}
    contents: dict[str, dict[str, Any]] = {
        # Matplotlib and pandas ask for these two whenever IPython seems to be imported.
        "IPython": {"get_ipython": lambda: None, "version_info": (9, 0, 0, "")},
        "IPython.display": shown,
        "IPython.core": {},
        "IPython.core.display": shown,
        _SHELL: {"InteractiveShell": Shell},
    }
    for name, members in contents.items():
        module = sys.modules[name] = ModuleType(name)
        vars(module).update(members, __path__=[])
        if "." in name:
            parent, _, own = name.rpartition(".")
            setattr(sys.modules[parent], own, module)
