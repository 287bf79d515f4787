"""How well a file answers to what the assignment asks for."""

import re
from enum import IntEnum
from functools import cached_property, lru_cache

from .code import Code, Definition
from .paths import base_name, loose, stem, tidy_stem
from .reading import is_named_as_code
from .submission import Cell, Wanted

_DRIVER = re.compile(r"(?:main|tests?|conftest|setup)(?![a-z])|.*_(?:main|tests?)$")


class Naming(IntEnum):
    """How a file's name compares with the one in the brief, the best first."""

    EXACT = 0
    UNTIDY = 1
    SIMILAR = 2
    OTHER = 3


class Brief:
    """``Wanted``, with the questions that choosing a file asks of it."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self.functions = _by_loose_name(tuple(wanted.functions))
        self._stem = loose(stem(wanted.file))

    @cached_property
    def starters(self) -> tuple[Code, ...]:
        return _starters(tuple(self.wanted.starter.items()))

    @cached_property
    def _given(self) -> dict[str, Definition]:
        # The starter's main.py may have a function of the same name, so it gives way.
        starters = sorted(self.starters, key=self.is_aside, reverse=True)
        return {name: f for code in starters for name, f in code.functions.items()}

    def naming(self, path: str) -> Naming:
        if base_name(path) == self.wanted.file:
            return Naming.EXACT
        if loose(tidy_stem(path)) == self._stem:
            return Naming.UNTIDY
        return Naming.SIMILAR if self._stem in loose(stem(path)) else Naming.OTHER

    def is_named(self, code: Code) -> bool:
        return self.naming(code.path) < Naming.OTHER

    def is_home(self, code: Code, name: str) -> bool:
        """Whether the scheme marks this name in a module that is called as this file is."""
        homes = self.wanted.homes.get(self.functions[name], ())
        return loose(tidy_stem(code.path)) in map(loose, homes)

    def is_given_with(self, code: Code, name: str) -> bool:
        """Whether the starter's file of that name defines this name too."""
        own = loose(tidy_stem(code.path))
        return any(
            name in given.names and loose(stem(given.path)) == own for given in self.starters
        )

    def preference(self, code: Code) -> tuple[object, ...]:
        """A sort key for files that are equally good by their content."""
        path = code.path
        return self.naming(path), code.is_notebook, path.count("/"), len(path), path

    def defined(self, code: Code) -> frozenset[str]:
        return code.names.intersection(self.functions)

    def written(self, code: Code) -> set[str]:
        """The functions, wanted or not, that are neither stubs nor as in the starter."""
        return {
            name
            for name, function in code.functions.items()
            if not function.is_stub
            and not any(function == starter.functions.get(name) for starter in self.starters)
        }

    def answered(self, code: Code) -> set[str]:
        """The wanted functions that hold a student's work.

        One that the starter gives complete never counts, since a course's own starter words it
        differently from ours.
        """
        defined = self.defined(code)
        return {name for name in defined if name in self.written(code) and not self._gives(name)}

    def is_our_starter(self, code: Code) -> bool:
        return any(code.is_copy_of(starter) for starter in self.starters)

    def is_starter(self, code: Code) -> bool:
        """Ours, or one like it: the wanted functions are there, but nothing new is written."""
        if self.is_our_starter(code):
            return True
        stubs = any(f.is_stub for name, f in code.functions.items() if name in self.functions)
        return stubs and all(map(self._gives, self.written(code)))

    def is_aside(self, code: Code) -> bool:
        """Whether it is a script that tries the work out, or notes that quote it."""
        name = tidy_stem(code.path).lower()
        naming = self.naming(code.path)
        if naming <= Naming.UNTIDY or loose(name) in self.functions:
            return False
        if _DRIVER.match(name) or (naming is Naming.OTHER and not is_named_as_code(code.path)):
            return True
        return not self.wanted.several_files and any(
            stem(file).lower() == name for file in self.wanted.starter
        )

    def distinct(self, codes: list[Code]) -> list[Code]:
        """One of each set of copies, the best named first."""
        kept: dict[object, Code] = {}
        for code in sorted(codes, key=self.preference):
            kept.setdefault(code.form if len(codes) > 1 else None, code)
        found: list[Code] = []
        for code in kept.values():
            if not any(o.is_notebook != code.is_notebook and code.is_copy_of(o) for o in found):
                found.append(code)
        return found

    def _gives(self, name: str) -> bool:
        return name in self._given and not self._given[name].is_stub


@lru_cache(maxsize=8)
def _by_loose_name(functions: tuple[str, ...]) -> dict[str, str]:
    return {loose(name): name for name in functions}


@lru_cache(maxsize=8)
def _starters(files: tuple[tuple[str, str], ...]) -> tuple[Code, ...]:
    return tuple(Code(name, (Cell(text),), name.endswith(".ipynb")) for name, text in files)
