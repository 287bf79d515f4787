"""What the results folder holds of one student's work, as tabs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from flask import url_for

from ..cohort.folder import ResultsFolder
from ..execution.digests import digest_of_data
from ..execution.documents import TEXT_CELLS, notebook_copy
from ..intake.decoding import unix_lines
from ..intake.paths import suffix
from ..intake.submission import Source
from ..model.result import Item, Result
from ..reports.source import sources_in
from .blocks import Block, image_address, notebook_blocks
from .guards import address_of_copy, read_inside
from .names import Mask
from .prose import markdown, sanitised

SHOWN_AS_IT_IS = {
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".gif": "image/gif",
    **dict.fromkeys((".jpg", ".jpeg"), "image/jpeg"),
}
_FIRST_CHOICES = {
    "written": ("pdf", "text", "notebook", "download", "image", "code"),
    "figure": ("figures", "notebook", "code"),
}


@dataclass(frozen=True)
class Tab:
    kind: str
    title: str
    blocks: Callable[[], list[Block]]
    has_lines: bool = False
    """Whether its lines can take comments. Its title is then the file's path."""


def read_sources(folder: ResultsFolder, student: str) -> list[Source]:
    page = read_inside(folder.path, folder.file("sources", student))
    return sources_in(page.decode("utf-8", "replace")) if page else []


def read_copy(folder: ResultsFolder, student: str, name: str) -> bytes | None:
    return read_inside(folder.path, folder.copies(student) / name)


class Work:
    def __init__(self, folder: ResultsFolder, result: Result, handle: str, mask: Mask) -> None:
        self._folder, self._result, self._handle, self._mask = folder, result, handle, mask

    @cached_property
    def tabs(self) -> dict[str, Tab]:
        """By keys such as ``pdf`` and ``code-2``, which mean the same for the next student."""
        tabs: dict[str, Tab] = {}
        for tab in self._found():
            before = sum(other.kind == tab.kind for other in tabs.values())
            tabs[f"{tab.kind}-{before + 1}" if before else tab.kind] = tab
        return tabs

    def likeliest(self, wanted: str | None, item: Item | None, place: str | None) -> str:
        """The key of the tab to show. ``place`` is the file that defines the item."""
        holding = [key for key, tab in self.tabs.items() if tab.has_lines and tab.title == place]
        first = _FIRST_CHOICES.get(item.kind if item else "", ())
        keys = [wanted, (wanted or "").partition("-")[0], *first[:1], *holding, *first]
        return next(key for key in [*keys, "code", "notebook", *self.tabs] if key in self.tabs)

    @property
    def not_kept(self) -> list[str]:
        return [path for path, copy in self._result.other_files.items() if copy is None]

    @cached_property
    def sources(self) -> list[Source]:
        return read_sources(self._folder, self._result.student)

    def _found(self) -> list[Tab]:
        result, sources = self._result, {source.path: source for source in self.sources}
        others = {path.removesuffix(TEXT_CELLS): None for path in result.other_files}
        tabs, whole = [], set()
        for path in {**sources, **others}:
            if (self._folder.copies(result.student) / notebook_copy(path)).exists():
                whole.add(f"{path}{TEXT_CELLS}")
                tabs.append(Tab("notebook", path, partial(self._notebook, path), has_lines=True))
            elif path in sources:
                tabs.append(Tab("code", path, partial(_code, [sources[path]]), has_lines=True))
        documents = [
            self._document(number, path, copy)
            for number, (path, copy) in enumerate(result.other_files.items())
            if copy and path not in whole
        ]
        drawn = any(item.figures for item in result.items)
        figures = [Tab("figures", "Figures", self._figures)] * drawn
        return [*documents, *tabs, *figures, Tab("report", "Report preview", self._report)]

    def _document(self, number: int, path: str, copy: str) -> Tab:
        kind = suffix(copy)
        if kind == ".txt":
            is_code = suffix(path) == ".py"
            shown_as = "script" if is_code else "image" if suffix(path) == ".svg" else "text"
            return Tab(shown_as, path, partial(self._text, path, copy), has_lines=is_code)
        address = address_of_copy(self._handle, number)
        if kind == ".pdf":
            return Tab("pdf", path, lambda: [Block("pdf", address)])
        if kind in SHOWN_AS_IT_IS:
            return Tab("image", path, lambda: [Block("image", address)])
        return Tab("download", path, lambda: [Block("download", address)])

    def _text(self, path: str, copy: str) -> list[Block]:
        content, kind = read_copy(self._folder, self._result.student, copy), suffix(path)
        if content is None:
            return []
        text = unix_lines(_decoded(content))
        if kind == ".py":
            return [Block("code", text)]
        text = self._mask(text)
        if kind == ".md" or path.endswith(TEXT_CELLS):
            return [Block("prose", markdown(text))]
        if kind in (".html", ".htm"):
            return [Block("prose", sanitised(text))]
        if kind == ".svg":
            return [Block("image", image_address("image/svg+xml", text))]
        return [Block("listing", text)]

    def _notebook(self, path: str) -> list[Block]:
        content = read_copy(self._folder, self._result.student, notebook_copy(path)) or b""
        own = [source for source in self.sources if source.path == path]
        return notebook_blocks(content, self._mask) or _code(own)

    def _figures(self) -> list[Block]:
        return [
            Block("image", image_address("image/png", figure), caption=item.name)
            for item in self._result.items
            for figure in item.figures or ()
        ]

    def _report(self) -> list[Block]:
        # The address changes with the report, so that the page loads it again.
        state = digest_of_data(self._result.to_json())
        return [Block("report", url_for("files.report", handle=self._handle, state=state))]


def _code(sources: Sequence[Source]) -> list[Block]:
    return [Block("code", cell.text, cell.number) for source in sources for cell in source.cells]


def _decoded(content: bytes) -> str:
    """The copy of any text in UTF-8 has a byte-order mark."""
    if content.startswith(b"\xef\xbb\xbf"):
        return content.decode("utf-8-sig", "replace")
    is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    return content.decode("utf-16" if is_wide else "cp1252", "replace")
