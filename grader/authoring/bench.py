"""What the parts of an audit share: the scheme, its cases, and the means to run code on them."""

import copy
from functools import cached_property
from typing import Any

from ..cases.plan import Case, Check
from ..cases.planning import draw_cases, make_plan
from ..cases.reference import Arguments, Reference
from ..errors import SchemeError
from ..intake.reference import reference_submission
from ..intake.submission import Submission
from ..marks.marker import Marker
from ..marks.reference_tutor import ReferenceTutor
from ..marks.result import Result
from ..sandbox.interpreter import libraries_in
from ..sandbox.sandbox import Sandbox
from ..sandbox.session import Session
from ..scheme.folder import AssignmentFolder
from ..scheme.items import AnyFunction, DataFile, Function
from ..worker import wire

OTHER_SEEDS = 10


class Bench:
    def __init__(self, folder: AssignmentFolder, seed: int, sandbox: Sandbox) -> None:
        self.folder = folder
        self.seed = seed
        self.sandbox = sandbox
        self.solution = reference_submission(folder, with_data=True)
        sources = (*self.solution.main, *self.solution.helpers)
        self.libraries = libraries_in(source.cells[0].text for source in sources)
        sandbox.preload(self.libraries)
        self.plan = make_plan(folder, seed)
        self.reference = Reference(folder)
        self.tutor = ReferenceTutor(folder)
        self.marker = Marker(self.plan, sandbox, self.tutor, pictures=False)
        items = folder.scheme.items
        self.functions = {item.name: item for item in items if isinstance(item, Function)}
        self.data_files = {item.name: item for item in items if isinstance(item, DataFile)}
        self.unfit_seeds: dict[str, tuple[int, SchemeError]] = {}
        """For each item, a seed with which its cases cannot be drawn."""
        self._other_cases: dict[str, list[Case]] = {}

    @cached_property
    def reference_result(self) -> Result:
        return self.marker.mark(self.solution, "reference")

    def session(self, submission: Submission, sandbox: Sandbox | None = None) -> Session:
        return Session(sandbox or self.sandbox, submission, self.plan.functions)

    def outcome(self, item: Function, arguments: Arguments, code: AnyFunction | None = None) -> Any:
        """What a worker would see of the reference's function, or of other code in its place."""
        plain = copy.copy(item)
        plain.judge = plain.expected = None
        return self.reference.observe(plain, arguments, mistake=code)

    def other_cases(self, check: Check) -> list[Case]:
        """The cases that other seeds add to the plan's."""
        if check.name not in self._other_cases:
            own = {wire.pack(case.arguments) for case in check.cases}
            drawn: dict[bytes, Case] = {}
            for seed in range(self.seed + 1, self.seed + 1 + OTHER_SEEDS):
                try:
                    with self.folder.running("Drawing the cases"):
                        cases = draw_cases(self.functions[check.name], self.reference, seed)
                except SchemeError as error:
                    self.unfit_seeds.setdefault(check.name, (seed, error))
                    continue
                drawn |= {wire.pack(case.arguments): case for case in cases}
                if drawn.keys() <= own and seed > self.seed + 1:
                    break  # Every seed gives the same few.
            self._other_cases[check.name] = [c for call, c in drawn.items() if call not in own]
        return self._other_cases[check.name]
