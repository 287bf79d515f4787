"""Looks in everything that was handed in for work that was not marked."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from ..model.messages import Message
from .candidates import Brief
from .code import Code
from .data import is_document, is_picture
from .decoding import decode
from .imports import import_graph, reached_from
from .packed import PackedFile
from .passages import Line, Passage, lines_of, new_work, passages_in, squeezed
from .paths import base_name, listing, loose
from .refusal import Refused
from .submission import Submission, Wanted
from .texts import LARGEST_TEXT, cells_of, text_of

UNMARKED_FILES = "unmarked-files"
_LOOK = "Read it. If it answers the question, enter its mark in decisions.csv."
_BOILERPLATE = re.compile(r"readme|licen[cs]e", re.IGNORECASE)
_ALL_TEXT = 2 * LARGEST_TEXT
_MOST_PASSAGES = 5000
_LINES_OF_WORK = 3
_WORDS = {
    "comment": "{} has code for it in a comment or a string, where it does not run.",
    "text-cell": "{} has code for it in a text cell, where it does not run.",
    "above": "{} has code for it above the definition that was marked. "
    "Python keeps only the last definition of a name.",
    "elsewhere": "{} has code for it that was not marked.",
}


class Sign(NamedTuple):
    doubt: Message
    """The same for all the work that lies in one kind of place."""
    cell: int | None
    line: int | None


class _Text(NamedTuple):
    path: str
    cell: int | None
    kind: str
    """"code", "text-cell" or "file"."""
    text: str


class Signs:
    """Nothing is read until it is asked for, since most students leave nothing out."""

    def __init__(
        self, submission: Submission, wanted: Wanted, supplied: Mapping[str, bytes]
    ) -> None:
        self._submission, self._wanted, self._supplied = submission, wanted, supplied
        self._sources = {source.path: source for source in submission.sources}

    def of(self, names: Sequence[str], marked: tuple[str | None, int, int]) -> Sign | None:
        """Code for one of these definitions. ``marked`` is the file, cell and line of the stub."""
        for name in names:
            *owners, last = map(loose, name.split("."))
            given = self._given.get(last, "")
            for text, passage in self._passages.get(last, ()):
                if owners and passage.owner not in (None, owners[-1]):
                    continue
                # A line that calls the function is a trial of it.
                calls = re.compile(rf"(?!return)(?=.*\b{re.escape(name.split('.')[-1])}\()")
                lines = [
                    line for line in new_work(passage.body, given) if not calls.match(line.text)
                ]
                if lines:
                    return _sign(text, lines, marked)
        return None

    def in_other_files(self, *, is_begun: bool, has_report: bool) -> Message | None:
        """Files that may hold work under any name.

        ``is_begun`` says whether any function was attempted, and ``has_report`` whether a person
        reads the documents anyway.
        """
        documents = [path for path in self._others if is_document(path)]
        if is_begun:
            unread = [path for path in documents if self._others[path] is None]
            paths = [path for path in unread if not has_report and not is_picture(path)]
            paths += self._unused_scripts()
        else:
            paths = [path for path in documents if not _BOILERPLATE.match(base_name(path))]
            paths += self._with_code()
        if not (paths := list(dict.fromkeys(paths))):
            return None
        words = f"There may be work on it in {listing(paths)}."
        return Message(UNMARKED_FILES, words, _LOOK, files=paths[:20])

    @cached_property
    def _others(self) -> dict[str, str | None]:
        """The text of each file that is neither run nor the starter's, the smallest first."""
        files, room = self._submission.files, _ALL_TEXT
        texts = {}
        for path in sorted(files.keys() - self._sources, key=lambda p: (files[p].size, p)):
            room -= files[path].size
            if room < 0 or is_picture(path):
                text = None
            else:
                text = text_of(path, files[path])
                room -= len(text or "")
            if not self._is_supplied(path):
                texts[path] = text
        return texts

    def _is_supplied(self, path: str) -> bool:
        packed = self._submission.files[path]
        with suppress(Refused):
            return any(
                base_name(name) == base_name(path)
                and packed.size <= 2 * len(content)
                and packed.read().replace(b"\r", b"") == content.replace(b"\r", b"")
                for name, content in self._supplied.items()
            )
        return False

    @cached_property
    def _texts(self) -> list[_Text]:
        texts = []
        for path, source in self._sources.items():
            texts += [_Text(path, cell.number, "code", cell.text) for cell in source.cells]
            if source.is_notebook and path in self._submission.files:
                cells = enumerate(cells_of(decode(self._submission.files[path].read())), 1)
                texts += [
                    _Text(path, n, "text-cell", t) for n, (kind, t) in cells if kind != "code"
                ]
        return texts + [_Text(path, None, "file", t) for path, t in self._others.items() if t]

    @cached_property
    def _passages(self) -> dict[str, list[tuple[_Text, Passage]]]:
        found: dict[str, list[tuple[_Text, Passage]]] = {}
        passages = ((text, passage) for text in self._texts for passage in passages_in(text.text))
        for text, passage in islice(passages, _MOST_PASSAGES):
            found.setdefault(passage.name, []).append((text, passage))
        return found

    @cached_property
    def _starter(self) -> tuple[str, ...]:
        return (*self._wanted.starter.values(), *_texts_of(tuple(self._supplied.items())))

    @property
    def _given(self) -> dict[str, str]:
        return _by_name(self._starter)

    @cached_property
    def _codes(self) -> list[Code]:
        return [Code(source.path, source.cells) for source in self._submission.sources]

    def _unused_scripts(self) -> list[str]:
        """Those with functions of their own, which neither use the marked code nor serve it."""
        if not self._submission.helpers:
            return []
        brief, graph = Brief(self._wanted), import_graph(self._codes)
        main = self._codes[: len(self._submission.main)]
        used = {*main, *reached_from(main, graph)}
        known = frozenset().union(*(code.names for code in used))
        return [
            code.path
            for code in self._codes
            if not (code in used or graph[code] & used)
            and not brief.is_aside(code)
            and brief.written(code) - known
        ]

    def _with_code(self) -> Iterator[str]:
        """The files with more than a line or two that the starter does not have."""
        given = squeezed("\n".join(self._starter))
        by_path: dict[str, list[Line]] = {}
        for text in self._texts:
            if not _BOILERPLATE.match(base_name(text.path)):
                by_path.setdefault(text.path, []).extend(lines_of(text.text)[:2000])
        for path, lines in islice(by_path.items(), 50):
            if len(list(islice(new_work(lines, given), _LINES_OF_WORK))) == _LINES_OF_WORK:
                yield path


def _sign(text: _Text, lines: list[Line], marked: tuple[str | None, int, int]) -> Sign:
    where = "text-cell" if text.kind == "text-cell" else "elsewhere"
    if text.kind == "code" and all(line.is_comment for line in lines):
        where = "comment"
    elif text.kind == "code" and text.path == marked[0]:
        where = "above" if (text.cell or 0, lines[0].number) < marked[1:] else where
    words = _WORDS[where].format(text.path)
    doubt = Message("unmarked-work", words, _LOOK, file=text.path, where=where)
    return Sign(doubt, text.cell, None if text.kind == "file" else lines[0].number)


@lru_cache(maxsize=8)
def _texts_of(files: tuple[tuple[str, bytes], ...]) -> tuple[str, ...]:
    return tuple(text_of(path, PackedFile.of(content)) or "" for path, content in files)


@lru_cache(maxsize=8)
def _by_name(texts: tuple[str, ...]) -> dict[str, str]:
    given: dict[str, str] = {}
    for passage in (passage for text in texts for passage in passages_in(text)):
        lines = "\n".join(line.text for line in passage.body)
        given[passage.name] = given.get(passage.name, "") + squeezed(lines)
    return given
