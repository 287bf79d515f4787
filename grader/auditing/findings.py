"""The checks of the reference, the starter, the marks and the tolerances."""

from collections.abc import Iterator

from ..cases.pasting import as_call
from ..cases.plan import PlannedItem
from ..cases.reference import disturbed
from ..compare.runs import judge
from ..errors import SchemeError
from ..execution.jobs import Job, do_job
from ..intake.files import read_files
from ..intake.paths import listing
from ..intake.refusal import Refused
from ..kinds import KINDS
from ..model import wire
from ..model.result import total
from ..scheme.effects import path_patterns
from ..scheme.items import Function
from .bench import OTHER_SEEDS, Bench
from .report import Finding

_SALTS = (1, 2)
"""The tolerances were set with the salt 0."""
NO_STARTER = "Not checked: there is no starter."


def check_reference(bench: Bench) -> Finding:
    result = bench.reference_result
    faults = [f"The reference needs review. {reason} Fix it." for reason in result.review]
    for item in result.items:
        if item.is_automatic and (item.status != "passed" or item.review):
            problem = "needs review" if item.status == "passed" else "fails"
            detail = item.review if item.status == "passed" else item.feedback
            fix = KINDS[bench.plan.item(item.name).kind].fix
            faults.append(f"The reference {problem} in {item.name}. {fix}\n{detail}")
    automatic = total(item.max_score for item in result.items if item.is_automatic)
    summary = f"It earns {result.score:g} of the {automatic:g} automatic marks."
    return Finding("reference", summary, tuple(faults))


def check_starter(bench: Bench) -> Finding:
    if bench.folder.starter is None:
        return Finding("starter", NO_STARTER + _withheld(bench))
    try:
        files = read_files(bench.folder.starter, bench.sandbox.limits)
    except Refused as refusal:
        return Finding("starter", "It cannot be read.", (f"{refusal} Fix the starter.",))
    result = do_job(bench.engine, Job(student="starter", files=files)).result
    faults = [
        f"The starter earns {item.score:g} in {item.name}: take the answer out of it."
        for item in result.items
        if item.score
    ]
    if result.exit_code == 2:
        faults.append(f"The starter cannot be marked. {' '.join(result.review)} Fix it.")
    return Finding("starter", f"It earns {result.score:g}.{_withheld(bench)}", tuple(faults))


def _withheld(bench: Bench) -> str:
    """It is no fault, since the reference may look its answers up."""
    folder = bench.folder
    statements = [node for module in folder.reference for node in module.statements]
    named = path_patterns(statements, relative=True) & folder.data_files().keys()
    if not (names := sorted(named - bench.plan.supplied.keys())):
        return ""
    return (
        f" The reference reads {listing(names)}, which students' code will not find during "
        "marking. If their code needs it, put a copy of up to 8 MB in the starter."
    )


def check_marks(bench: Bench) -> Finding:
    """Marks that contradict a stated total stop the scheme from loading at all."""
    marks = total(planned.marks for planned in bench.plan.items)
    if not marks:
        return Finding("marks", "They add up to 0.", ("No item is worth anything: give marks=.",))
    if bench.folder.scheme.total is None:
        summary = (
            f"They add up to {marks:g}. To have that checked, give the assignment total= from the "
            "brief."
        )
        return Finding("marks", summary)
    return Finding("marks", f"They add up to the total of {marks:g}.")


def check_rounding(bench: Bench) -> Finding:
    faults, count = [], 0
    for name, item in bench.functions.items():
        planned = bench.plan.item(name)
        count += len(planned.cases) + len(bench.other_cases(planned))
        if fault := next(_rounding_faults(bench, item, planned), None):
            faults.append(fault)
    for name, (seed, error) in bench.unfit_seeds.items():
        faults.append(f"With seed {seed}, the cases of {name} cannot be drawn. {error}")
    summary = f"{count} cases from {OTHER_SEEDS + 1} seeds, each changed by a rounding error."
    return Finding("rounding", summary, tuple(faults))


def _rounding_faults(bench: Bench, item: Function, planned: PlannedItem) -> Iterator[str]:
    for case in (*planned.cases, *bench.other_cases(planned)):
        for salt in _SALTS:
            arguments = disturbed(case.arguments, salt)
            if wire.pack(arguments) == wire.pack(case.arguments):
                break
            try:
                holds = judge(planned, case, bench.reference.outcome(item, arguments)).passed
            except SchemeError:
                holds = False
            if not holds:
                yield (
                    "Rounding alone makes the reference fail "
                    f"{as_call(item.name, *case.arguments)}. Avoid inputs at a jump or a tie, or "
                    "widen the tolerance."
                )
