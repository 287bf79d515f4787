"""What is known of the function that a docstring should describe, and what the judge finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ..model.messages import Message
from .layout import read_layout
from .words import content, name_parts, words

# The parts of a docstring are these two, and each parameter under the brief's name for it.
SUMMARY, RESULT = "(summary)", "(result)"
_NO_RESULT = "(none)"


class Call(NamedTuple):
    arguments: Mapping[str, Any]
    """By the brief's names."""
    result: Any
    """None if it is not known."""


@dataclass(frozen=True)
class Subject:
    function: str
    parameters: Sequence[str]
    about: str = ""
    """As ``describe_subject`` wrote it."""
    own_names: Sequence[str] = ()
    """The student's names for the first parameters. Either name counts."""
    calls: Sequence[Call] = ()
    starter: str | None = None
    """The starter's docstring."""
    siblings: Sequence[str] = ()
    """The names of the brief's functions."""
    others: Mapping[str, str] = field(default_factory=dict)
    """The docstrings of the student's other functions."""

    @cached_property
    def aliases(self) -> dict[str, tuple[str, ...]]:
        """Each parameter's names, the student's first."""
        return {name: (*self.own_names[i : i + 1], name) for i, name in enumerate(self.parameters)}

    @cached_property
    def names(self) -> set[str]:
        return {name for aliases in self.aliases.values() for name in aliases}

    @cached_property
    def topic(self) -> frozenset[str]:
        """The words that a docstring of this function is likely to use."""
        names = " ".join([self.function, *self.parameters])
        return frozenset([*self.about.partition("\n")[0].split(), *name_parts(names)])

    @cached_property
    def meanings(self) -> dict[str, set[str]]:
        """The reference's words for each part. The kit and the first release's plans have none."""
        lines = (line.split() for line in self.about.split("\n")[1:])
        return {part: set(found) for part, *found in lines}

    @property
    def has_result(self) -> bool:
        return _NO_RESULT not in self.meanings

    @cached_property
    def unsaid(self) -> set[str]:
        """Names that explain nothing by being repeated. One such as ``tolerance`` does."""
        names = {name.lower() for name in (self.function, *self.names)}
        return {name for name in names if len(name) < 4 or not name.isalpha()} | (
            {self.function.lower()} if len(name_parts(self.function)) > 1 else set()
        )


def describe_subject(title: str, doc: str, parameters: Sequence[str], *, has_result: bool) -> str:
    """What a plan keeps of the reference's docstring: all its words, then a line for each part."""
    layout = read_layout(doc, parameters)
    parts = {name: layout.entries.get(name, "") for name in parameters}
    parts |= {SUMMARY: layout.summary, RESULT: " ".join(layout.results)}
    lines = [f"{part} {_sorted_words(text)}" for part, text in parts.items() if content(text)]
    return "\n".join([_sorted_words(f"{title} {doc}"), *lines, *[_NO_RESULT] * (not has_result)])


def for_students(about: str) -> str:
    """Without the words of each part, which would nearly spell out the reference's docstring."""
    topic, *parts = about.split("\n")
    return "\n".join([topic, *(line for line in parts if line == _NO_RESULT)])


def _sorted_words(text: str) -> str:
    return " ".join(sorted(set(words(text.replace("_", " ")))))


def doubt(code: str, words: str, /, **facts: Any) -> Message:
    """A reason for a person to read the docstring."""
    advice = "No marks were taken off for this. Read the docstring."
    return Message(f"docstring-{code}", words, advice, **facts)
