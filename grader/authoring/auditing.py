"""Tests a marking scheme before students meet it."""

import warnings

from ..limits import Limits
from ..sandbox.sandbox import Sandbox, cores
from ..scheme.folder import AssignmentFolder
from .bench import Bench
from .checks import check_marks, check_reference, check_rounding, check_signatures, check_starter
from .data_files import file_mutants
from .examples import check_examples
from .hunting import Hunt, Progress
from .known_mistakes import check_mistakes
from .report import Audit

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
        bench = Bench(folder, seed, sandbox)
        modest.preload(bench.libraries)
        # Odd inputs make the reference warn, which is nothing for its author to mend.
        with warnings.catch_warnings(action="ignore"):
            findings = tuple(check(bench) for check in _CHECKS)
            mutants = Hunt(bench, modest).mutants(jobs or cores(), progress)
            mutants += file_mutants(bench)
    return Audit(folder.name, seed, findings, tuple(mutants))
