"""The checks of the reference, the starter, the marks and the tolerances."""

import ast
import inspect
from collections.abc import Iterator
from typing import Any

from ..cases.pasting import as_call
from ..cases.plan import PlannedItem
from ..cases.reference import disturbed
from ..compare.runs import judge
from ..errors import SchemeError
from ..execution.jobs import Job, do_job
from ..intake.files import read_files
from ..intake.refusal import Refused
from ..kinds import KINDS
from ..model import wire
from ..model.result import total
from ..scheme.items import Function
from .bench import OTHER_SEEDS, Bench
from .report import Finding

_SALTS = (1, 2)
"""The tolerances were set with the salt 0."""
_NO_STARTER = "Not checked: there is no starter."


def check_reference(bench: Bench) -> Finding:
    result = bench.reference_result
    faults = [f"The reference needs review. {reason} Mend it." for reason in result.review]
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
        return Finding("starter", _NO_STARTER)
    try:
        files = read_files(bench.folder.starter, bench.sandbox.limits)
    except Refused as refusal:
        return Finding("starter", "It cannot be read.", (f"{refusal} Mend the starter.",))
    result = do_job(bench.engine, Job(student="starter", files=files)).result
    faults = [
        f"The starter earns {item.score:g} in {item.name}: take the answer out of it."
        for item in result.items
        if item.score
    ]
    if result.exit_code == 2:
        faults.append(f"The starter cannot be marked. {' '.join(result.review)} Mend it.")
    return Finding("starter", f"It earns {result.score:g}.", tuple(faults))


def check_signatures(bench: Bench) -> Finding:
    if bench.folder.starter is None:
        return Finding("signatures", _NO_STARTER)
    faults = []
    given: dict[str, ast.arguments] = {}
    # The main file comes last, so that its definitions count.
    for name in sorted(bench.plan.starter, key=lambda name: name == bench.plan.file):
        try:
            nodes = ast.parse(bench.plan.starter[name]).body
        except SyntaxError as error:
            faults.append(f"The starter's {name} has a syntax error: mend line {error.lineno}.")
            continue
        given |= {node.name: node.args for node in nodes if isinstance(node, ast.FunctionDef)}
    unnamed = {planned.function for planned in bench.plan.items if planned.any_name}
    for name, function in bench.reference.functions.items():
        parameters = inspect.signature(function).parameters.values()
        due = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        if name not in given and name not in unnamed:
            faults.append(f"The starter has no {name}: add `def {name}{due}:` to it.")
        elif name in given and not _matches(given[name], due):
            own = f"{name}({ast.unparse(given[name])})"
            faults.append(f"The starter has {own}: make it {name}{due}, as in the reference.")
    summary = f"{len(bench.reference.functions)} compared between the starter and the reference."
    return Finding("signatures", summary, tuple(faults))


def _matches(given: ast.arguments, due: inspect.Signature) -> bool:
    positional = [*given.posonlyargs, *given.args]
    defaults = [*[None] * (len(positional) - len(given.defaults)), *given.defaults]
    names = [argument.arg for argument in (*positional, *given.kwonlyargs)]
    by_position = sum(p.kind is not p.KEYWORD_ONLY for p in due.parameters.values())
    if names != list(due.parameters) or len(positional) < by_position:
        return False
    pairs = zip([*defaults, *given.kw_defaults], due.parameters.values(), strict=True)
    return all(_is_default(node, parameter.default) for node, parameter in pairs)


def _is_default(node: ast.expr | None, due: Any) -> bool:
    if node is None or due is inspect.Parameter.empty:
        return node is None and due is inspect.Parameter.empty
    try:
        return bool(ast.literal_eval(node) == due)
    except ValueError:
        return True  # A name or a formula, which only running the starter could work out.


def check_marks(bench: Bench) -> Finding:
    """Marks that contradict a stated total stop the scheme from loading at all."""
    marks = total(planned.marks for planned in bench.plan.items)
    if not marks:
        return Finding("marks", "They add up to 0.", ("No item is worth anything: give marks=.",))
    if bench.folder.scheme.total is None:
        summary = f"They add up to {marks:g}. Give the brief's total= to have that checked."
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
    summary = f"{count} cases from {OTHER_SEEDS + 1} seeds, disturbed at rounding level."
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
                    f"Rounding alone makes the reference fail {as_call(item.name, *case.arguments)}"
                    ": draw no input at a jump or a tie, or widen the tolerance."
                )
