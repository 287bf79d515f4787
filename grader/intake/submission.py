"""What intake looks for, and what it finds."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from ..model.messages import Message
from .packed import PackedFile


@dataclass(frozen=True)
class Wanted:
    """What an assignment asks students to hand in."""

    file: str
    """The name that the brief gives the main file, such as ``DEtools.py``."""
    functions: tuple[str, ...]
    starter: Mapping[str, str] = field(default_factory=dict)
    """The text of each Python file of the starter, by name."""
    several_files: bool = False
    """Whether the functions may be spread over several files."""
    data_files: bool = False
    """Whether data files earn marks, so that there can be work to mark without any code."""
    homes: Mapping[str, Collection[str]] = field(default_factory=dict)
    """In a package: the last names of the modules in which a function or class is marked."""


@dataclass(frozen=True)
class Cell:
    """A notebook's code cell, or the whole of a script."""

    text: str
    """Python with ``\\n`` line ends. Every line has the number that the student sees."""
    number: int | None = None
    """Among all the notebook's cells, from 1."""
    count: int | None = field(default=None, compare=False)
    """The notebook's execution count: when the cell was last run."""


@dataclass(frozen=True)
class Source:
    """One script or notebook."""

    path: str
    """As handed in, with ``/`` between folders and archives."""
    module: str
    """The name under which it is imported: dotted inside a package, unique in a submission."""
    cells: tuple[Cell, ...]
    is_notebook: bool = False


@dataclass(frozen=True)
class Submission:
    main: tuple[Source, ...] = ()
    """Where the marked functions are, the likeliest first."""
    helpers: tuple[Source, ...] = ()
    """The student's other modules, which run only if imported."""
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Every other file, by its path from the main file's folder. May unpack on each access."""
    beside: Mapping[str, bytes] = field(default_factory=dict)
    """The small data files that the code may open, by their safe relative path."""
    withheld: Mapping[str, str] = field(default_factory=dict)
    """For each data file that the code may not open, why not."""
    files: Mapping[str, PackedFile] = field(default_factory=dict, compare=False)
    """All that was handed in, editors' backups too, to be searched for work."""
    notes: tuple[Message, ...] = ()
    """What the report should state, such as a magic that was not run."""
    review: tuple[Message, ...] = ()
    """Why a person should look."""
    readable: bool = True
    """False where there is nothing that can be marked; ``review`` then says why."""

    @property
    def sources(self) -> tuple[Source, ...]:
        return (*self.main, *self.helpers)


def all_code(sources: Iterable[Source]) -> str:
    """The text of every cell, one after another."""
    return "\n".join(cell.text for source in sources for cell in source.cells)
