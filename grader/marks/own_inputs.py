"""Follow-through for a function whose arguments the student's own faulty function makes.

A right stand-in for the maker may break conventions that the student was free to choose. So the
reference is given the student's arguments instead, and the two results are compared.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..cases.leaves import as_numbers, entries, largest, leaves
from ..compare.runs import Run, judge
from ..feedback.tutor import Tutor
from ..model.values import Made, Raised
from ..sandbox.connection import Stopped
from ..sandbox.session import Session


def judge_on_own_inputs(run: Run, session: Session, tutor: Tutor) -> Run | None:
    """None where the reference cannot work with those arguments, or they prove nothing."""
    planned, trials = run.planned, []
    if (
        not planned.gives_values
        or planned.entry
        or planned.is_random
        or len(run.trials) < len(run.cases)
    ):
        return None

    def made(value: Any) -> Any:
        if not isinstance(value, Made):
            return value
        return session.call(value.function, (value.args, {}), session.sandbox.limits.time)

    with tutor.answering(session, [planned.function or ""]) as reference:
        for trial in run.trials:
            try:
                args = [made(arg) for arg in trial.case.args]
            except Stopped:
                return None
            if any(isinstance(arg, Raised) for arg in args):
                return None
            expected = reference(planned.function or "", (args, trial.case.kwargs))
            arrays = [as_numbers(leaf) for _, leaf in leaves(expected)]
            if any(array is None or not np.isfinite(entries(array)).all() for array in arrays):
                return None
            if not any(map(largest, arrays)):
                return None
            tolerances = tuple(planned.rtol * largest(array) for array in arrays)
            case = replace(trial.case, expected=expected, tolerances=tolerances)
            trials.append(judge(planned, case, trial.outcome))
    return Run(planned, run.cases, trials)
