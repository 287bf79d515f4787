"""What the parts of an audit share: the scheme, its cases, and the means to run code on them."""

from functools import cached_property
from typing import Any

from ..cases.plan import Case, PlannedItem
from ..cases.planning import draw_cases
from ..cases.reference import Reference
from ..engine.marking import Engine
from ..engine.planning import make_plan
from ..engine.reference_tutor import ReferenceTutor
from ..engine.solution import reference_submission
from ..errors import SchemeError
from ..intake.submission import Submission
from ..model import wire
from ..model.result import Result
from ..sandbox.interpreter import libraries_in
from ..sandbox.sandbox import Sandbox
from ..sandbox.session import Session
from ..scheme.folder import AssignmentFolder

OTHER_SEEDS = 10


class Bench:
    def __init__(self, folder: AssignmentFolder, seed: int, sandbox: Sandbox) -> None:
        self.folder = folder
        self.seed = seed
        self.sandbox = sandbox
        self.solution = reference_submission(folder, with_data=True)
        sources = (*self.solution.main, *self.solution.helpers)
        self.libraries = libraries_in(cell.text for source in sources for cell in source.cells)
        sandbox.preload(self.libraries)
        self.plan = make_plan(folder, seed)
        self.reference = Reference(folder)
        self.tutor = ReferenceTutor(folder)
        self.engine = Engine(self.plan, sandbox, self.tutor, pictures=False)
        self.items: dict[str, Any] = {item.name: item for item in folder.scheme.items}
        self.functions = {name: self.items[name] for name in self.engine.runners}
        """The items whose code is run."""
        self.unfit_seeds: dict[str, tuple[int, SchemeError]] = {}
        """For each item, a seed with which its cases cannot be drawn."""
        self._other_cases: dict[str, list[Case]] = {}

    @cached_property
    def reference_result(self) -> Result:
        return self.engine.mark(self.solution, "reference")

    def session(self, submission: Submission, sandbox: Sandbox | None = None) -> Session:
        return Session(sandbox or self.sandbox, submission, self.plan.functions, self.plan.watch)

    def other_cases(self, planned: PlannedItem) -> list[Case]:
        """The cases that other seeds add to the plan's."""
        if planned.name not in self._other_cases:
            own = {wire.pack(case.arguments) for case in planned.cases}
            drawn: dict[bytes, Case] = {}
            for seed in range(self.seed + 1, self.seed + 1 + OTHER_SEEDS):
                try:
                    with self.folder.running("Drawing the cases"):
                        cases = draw_cases(self.functions[planned.name], self.reference, seed)
                except SchemeError as error:
                    self.unfit_seeds.setdefault(planned.name, (seed, error))
                    continue
                drawn |= {wire.pack(case.arguments): case for case in cases}
                if drawn.keys() <= own and seed > self.seed + 1:
                    break  # Every seed gives the same few.
            self._other_cases[planned.name] = [c for call, c in drawn.items() if call not in own]
        return self._other_cases[planned.name]
