"""The two kinds of rule: a freedom that the brief leaves, and a judge for what is not a value.

A rule is a frozen dataclass whose fields are JSON data. It is stored with the cases and shipped
in the student kit, so it holds no code of the assignment's.
"""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Literal

from ..errors import SchemeError
from ..model.messages import Message

Observation = Literal["value", "figures", "printed", "files"]


@dataclass(frozen=True)
class Rule:
    def to_json(self) -> dict[str, Any]:
        package, _, module = type(self).__module__.rpartition(".")
        if package != __package__:
            raise SchemeError(f"{type(self).__name__} is not one of femgrade's rules: use those.")
        return {"rule": f"{module}.{type(self).__name__}", **asdict(self)}


def rule_from_json(data: dict[str, Any]) -> Any:
    """The stored rule. Fields that were tuples come back as lists."""
    fields = dict(data)
    module, _, name = fields.pop("rule").partition(".")
    return getattr(importlib.import_module(f"{__package__}.{module}"), name)(**fields)


@dataclass(frozen=True)
class Freedom(Rule, ABC):
    """A way in which a right output may differ from the reference's."""

    may_be_spare: ClassVar[bool] = False
    """Whether an item may list it to no effect, if it serves another item. Schemes written for
    the first release share one list of freedoms between functions."""

    def applies_to_nothing(self, expected: Sequence[Any], names: Sequence[str] = ()) -> str | None:
        """Why it changes no mark, as "the reason: the fix". None if it does apply.

        ``expected`` has the value of every case, and ``names`` are the item's ``returns``.
        """
        return None

    def fitted(self, expected: Sequence[Any], names: Sequence[str] = ()) -> "Freedom":
        """The rule to store for these values. A SchemeError says what the author must add."""
        return self

    @abstractmethod
    def align(self, got: Any, expected: Any, rtol: float) -> Any:
        """Rewrite ``got`` in the convention of ``expected``, as far as the freedom allows.

        ``got`` is whatever plain data a student returned: return it unchanged where it makes no
        sense, and never change it in place. Type, shape and values are judged afterwards.
        """


@dataclass(frozen=True)
class Verdict:
    share: float
    """Of the item's marks, from 0 to 1."""
    reason: str
    """Plain text for the student."""
    doubt: Message | None = None
    """Why a person should look, where the judge cannot tell."""
    got: str | None = None
    expected: str | None = None
    curves: dict[str, Any] | None = None
    """For the report: ``{"got": [[xs, ys], ...], "expected": [[xs, ys], ...]}``, as lists."""


@dataclass(frozen=True)
class Judge(Rule, ABC):
    """Marks what a function plots or prints, how it stores its result, or a data file."""

    observes: ClassVar[Observation]
    """What ``got`` is: the returned value, the figures drawn (see ``worker.figures``), the text
    printed, or a mapping from the paths of the data files handed in to their bytes."""

    def expect(self, reference: Any) -> Any:
        """The plain data to store, given the same observation of the reference."""
        return reference

    def cannot_use(self, expected: Sequence[Any], reference: Callable[[int], Any]) -> str | None:
        """Why it cannot mark against the cases' data, as "the reason: the fix". None if it can.

        ``reference(n)`` runs the reference on case n, which is slow, and gives what is seen of it.
        """
        return None

    @abstractmethod
    def judge(self, got: Any, expected: Any) -> Verdict:
        """Never raises, whatever plain data ``got`` is."""

    def imitate(self, expected: Any) -> Any:
        """What would be seen of work that gives this data. The audit tries known mistakes so."""
        return expected

    def among(self, judges: Sequence["Judge"]) -> "Judge":
        """This judge of files, told of all those in its scheme, so that it leaves them theirs."""
        return self

    def unopened(self, files: Iterable[str], archives: Sequence[str]) -> list[str]:
        """Among the archives that intake refused, those that may hold what this judge seeks."""
        return []

    def explain(self, exception: str) -> str | None:
        """What it means that the function ran into this exception, or into "timeout"."""
        return None
