"""One submission while it is marked: what the kinds draw on, and the faults that they find."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..cases.plan import Plan, PlannedItem
from ..compare.runner import Runner
from ..compare.runs import Run
from ..feedback.diagnosing import is_near_miss, is_placeholder
from ..feedback.failures import Failure
from ..feedback.tutor import Tutor
from ..intake.submission import Source, Submission
from ..model.result import Item
from ..rules.storage import DenseOrSparse
from ..sandbox.replies import Description, Loaded
from ..sandbox.session import Session
from ..worker.targets import EFFECTS, name_in
from .follow_through import Fault
from .names import Names, find_names
from .outline import Outline


@dataclass
class Work:
    plan: Plan
    submission: Submission
    """As it was handed in. The session's has the starter's files too."""
    session: Session
    runners: Mapping[str, Runner]
    tutor: Tutor
    named: Mapping[str, str]
    """The student's function that a person named for an item."""
    faults: dict[str, Fault] = field(default_factory=dict)
    scripts: dict[str, tuple[Source, Run]] = field(default_factory=dict)
    """By item: the script that was run for want of its function, and what came of it."""

    @cached_property
    def loaded(self) -> Loaded:
        return self.session.load()

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.session.submission)

    @cached_property
    def names(self) -> Names:
        first: dict[str, Runner | None] = dict.fromkeys(self.plan.functions)
        first |= {
            r.planned.target: r for r in [*self.runners.values()][::-1] if not r.planned.entry
        }
        named = {
            (p.needs or [p.target])[0]: self.named[p.name]
            for p in self.plan.items
            if p.name in self.named
        }
        return find_names(
            self.session,
            self.loaded.functions,
            first,
            named={function: own for function, own in named.items() if function in first},
            broken={name for p in self.loaded.problems if p.why != "unneeded" for name in p.names},
        )

    @cached_property
    def subjects(self) -> dict[str, frozenset[str]]:
        """By item: the parts of the code that it is about. A function's own item comes first."""
        items = [runner.planned for runner in self.runners.values()]
        marked = {p.function for p in items if not p.entry and p.gives_values and p.marks}
        return {
            planned.name: frozenset(
                (name if name in marked else EFFECTS + name for name in planned.exercises)
                if planned.needs
                else [planned.target]
            )
            for planned in items
        }

    def rename_target(self, planned: PlannedItem) -> None:
        """Run this in place of the plan's item of the same name, for this student only."""
        _ = self.subjects  # Follow-through keeps to the brief's names.
        runner = Runner(planned, self.session.sandbox.limits.time, 0)
        self.runners = {**self.runners, planned.name: runner}

    def describe(self, planned: PlannedItem, name: str) -> Description:
        """A definition that an item calls. Where several modules have one, that of its own."""
        top = name.partition(".")[0]
        if self.has_namesakes(top) and top in planned.homes:
            own = self.session.describe(f"{planned.homes[top]}.{name}")
            if own.place.line:
                return own
        return self.session.describe(name)

    def has_namesakes(self, name: str) -> bool:
        return len(self.plan.homes.get(name.partition(".")[0], ())) > 1

    def makers_of(self, planned: PlannedItem) -> frozenset[str]:
        """The functions that make an item's arguments, and whatever those use."""
        found = (name for name in planned.makers if name in self.names.found)
        return frozenset(planned.makers).union(
            *(self.session.describe(name).uses for name in found)
        )

    def note_fault(
        self,
        planned: PlannedItem,
        item: Item,
        failure: Failure | None = None,
        uses: frozenset[str] = frozenset(),
        at_load: frozenset[str] = frozenset(),
        *,
        script: str | None = None,
    ) -> Item:
        """Keep what follow-through needs to know of an item that lost marks, and return it."""
        found, runner = self.names.found, self.runners[planned.name]

        def among_ours(names: frozenset[str]) -> frozenset[str]:
            def is_named(word: str) -> bool:
                return word in names or found.get(word) in names

            parts = {part for own in self.subjects.values() for part in own}
            return frozenset(p for p in parts if all(map(is_named, name_in(p).split("."))))

        def is_near() -> bool:
            return item.status == "passed" or bool(
                failure and (failure.is_near or is_near_miss(failure.run))
            )

        def is_attempted() -> bool:
            return item.status != "missing" and not (failure and is_placeholder(failure.run))

        subjects = self.subjects[planned.name]
        offers = (part for part in subjects if part.startswith(EFFECTS) or not planned.needs)
        # A stand-in goes by name, and so could take the place of another item's own answer.
        offers = (part for part in offers if not self.has_namesakes(name_in(part)))
        self.faults[planned.name] = Fault(
            item,
            subjects,
            frozenset(offers if planned.gives_values and planned.marks else ()),
            among_ours(uses | at_load),
            among_ours(at_load),
            frozenset(planned.calls),
            is_exact=not planned.is_random and not planned.needs,
            any_storage=DenseOrSparse() in planned.freedoms,
            is_attempted=is_attempted,
            is_near_miss=is_near,
            run=failure.run if failure else None,
            rerun=lambda session: runner.run(session, script),
            script=script,
        )
        return item
