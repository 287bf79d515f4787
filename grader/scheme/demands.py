"""What an item may ask besides right values, and what earns partial marks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..errors import SchemeError
from .options import AnyFunction, exceptions, forbidden, require_names, within


@dataclass(frozen=True, kw_only=True)
class Demands:
    """Each field is an option of ``Function``, ``Scenario`` and ``Variable``."""

    raises: Any = ()
    """Where the reference raises this exception, the student's code must too."""
    random: bool = False
    """The result is an estimate, and is judged against the reference's own spread."""
    forbid: Sequence[str] = ()
    """Functions, methods and modules that the student's code may not call."""
    vectorised: bool = False
    """No Python loop may run over the data."""
    evaluations: Mapping[str, int | AnyFunction] = field(default_factory=dict)
    """How often each function argument may be evaluated: a number, or a function of the inputs."""
    nearly: float = 0
    """The share of the marks for being right on nine cases in ten."""
    one_slip: float = 0
    """The share of the marks for code that one small change makes right."""
    groups: Mapping[str, tuple[float, AnyFunction]] = field(default_factory=dict)
    """By name: the share for being right on a group of cases, and the test of its inputs."""

    @classmethod
    def names(cls) -> list[str]:
        return [option.name for option in fields(cls)]

    def checked(self, item: str, parameters: Sequence[str]) -> "Demands":
        for option in ("random", "vectorised"):
            if not isinstance(getattr(self, option), bool):
                raise SchemeError(
                    f"{item}'s {option} is {getattr(self, option)!r}: give True or False."
                )
        within(0, self.nearly, 0.99, f"{item}'s nearly")
        within(0, self.one_slip, 0.99, f"{item}'s one_slip")
        if self.one_slip and self.random:
            raise SchemeError(
                f"{item} has one_slip and random=True, but femgrade does not look for a small fix "
                "in a random function: leave out one_slip."
            )
        if not isinstance(self.evaluations, Mapping) or set(self.evaluations) - set(parameters):
            raise SchemeError(
                f"{item}'s evaluations must name its function arguments: for example, "
                f"evaluations={{'f': 50}}."
            )
        for name, most in self.evaluations.items():
            if not isinstance(most, int):
                require_names(most, parameters, f"{item}'s evaluations of {name}")
        is_mapping = isinstance(self.groups, Mapping)
        if not is_mapping or not all(
            isinstance(g, tuple) and len(g) == 2 for g in self.groups.values()
        ):
            raise SchemeError(
                f"{item}'s groups must give each name a share and a test: for example, "
                f"groups={{'even sizes': (0.5, lambda n: n % 2 == 0)}}."
            )
        for name, (share, test) in self.groups.items():
            within(0, share, 0.99, f"{item}'s share for {name}")
            require_names(test, parameters, f"{item}'s test for {name}")
        return replace(
            self, raises=exceptions(self.raises, item), forbid=forbidden(self.forbid, item)
        )
