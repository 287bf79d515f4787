"""Tests a marking scheme before students meet it."""

import warnings
from collections.abc import Iterator

from ..errors import SchemeError
from ..kinds import KINDS
from ..kinds.soundness import JudgeFailsReference
from ..limits import Limits
from ..sandbox.sandbox import Sandbox, cores
from ..scheme.folder import AssignmentFolder
from .bench import Bench
from .examples import check_examples
from .findings import check_marks, check_reference, check_rounding, check_starter
from .known_mistakes import check_mistakes
from .mutants import Hunt, Progress
from .report import Audit, Finding, Mutant
from .signatures import check_signatures

_CHECKS = (
    check_reference,
    check_starter,
    check_signatures,
    check_marks,
    check_examples,
    check_rounding,
    check_mistakes,
)
_MODEST = Limits(memory=512)


def audit_scheme(
    folder: AssignmentFolder, seed: int, jobs: int | None, progress: Progress | None
) -> Audit:
    hidden = [folder.path]
    with Sandbox(Limits(), hidden=hidden) as sandbox, Sandbox(_MODEST, hidden=hidden) as modest:
        try:
            bench = Bench(folder, seed, sandbox)
        except SchemeError as error:
            if not isinstance(error.__cause__, JudgeFailsReference):
                raise
            return Audit(
                folder.name, seed, (Finding("reference", "A judge fails it.", (str(error),)),), ()
            )
        modest.preload(bench.libraries)
        # Odd inputs make the reference warn, which is nothing for its author to fix.
        with warnings.catch_warnings(action="ignore"):
            findings = tuple(check(bench) for check in _CHECKS)
            hunt = Hunt(bench, modest)
            mutants = [*hunt.mutants(jobs or cores(), progress), *file_mutants(bench)]
        if untested := hunt.untested(mutants):
            findings += (
                Finding(
                    "power", "Some of it could not be tested.", tuple(map(_untested, untested))
                ),
            )
    return Audit(folder.name, seed, findings, tuple(mutants))


def _untested(name: str) -> str:
    return (
        f"The audit could not make a wrong answer for {name}, so it could not check that one "
        "loses marks. Give the item a known mistake with mistakes=."
    )


def file_mutants(bench: Bench) -> Iterator[Mutant]:
    for name, item in bench.items.items():
        if bench.reference_result.item(name).status == "passed":
            with bench.folder.running(f"The sample of {name}"):
                spoilt = list(KINDS[item.kind].spoilt(item, bench.plan.item(name)))
            for path, change, passes in spoilt:
                call = f"{path}, with {change}" if passes else None
                yield Mutant(path, 1, f"+ {change}", "hole" if passes else "caught", name, call)
