"""An audit as text for a terminal."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from ..sandbox.replies import Place
from .report import Audit, Mutant

_LONGEST_CALL = 400
_HOW_TO_FIX = (
    "To close a hole, widen the item's strategies, add the call to its `always`, or tighten its "
    "tolerance. If the brief excludes the call, make the reference raise ValueError for it."
)


def audit_lines(audit: Audit) -> Iterator[str]:
    """The longest list comes first, so that what matters stays on the screen."""
    if alike := audit.with_fate("indistinguishable"):
        yield f"Mutants that behave like the reference on every input tried ({len(alike)}):"
        for mutant in alike:
            yield from _diff(mutant)
        yield ""
    if audit.holes:
        yield f"Holes: wrong code that passes every item ({len(audit.holes)}):"
        for mutant in audit.holes:
            yield from _diff(mutant)
            call = mutant.call or ""
            clipped = (
                call if len(call) <= _LONGEST_CALL else f"{call[:_LONGEST_CALL]}… (see --json)"
            )
            yield (
                f"    {mutant.item} does not catch it, but it differs from the reference on "
                f"{clipped}"
            )
        yield from ("", _HOW_TO_FIX, "")

    yield f"Audit of {audit.assignment}, seed {audit.seed}"
    for finding in audit.findings:
        yield _row(finding.passed, finding.check, finding.summary)
        yield from (textwrap.indent(fault, " " * 8) for fault in finding.faults)
    yield _row(not audit.holes, "mutants", _tally(audit))
    warm_ups = Counter(str(mutant.item) for mutant in audit.with_fate("warm-up"))
    if warm_ups:
        counts = ", ".join(f"{item} ({count})" for item, count in warm_ups.items())
        yield f"        {warm_ups.total()} lose no marks, but fail an item worth 0: {counts}."
    if slow := audit.with_fate("timeout"):
        yield f"        {len(slow)} run out of time."
    yield "The scheme passes." if audit.passed else "The scheme fails."


def _row(passed: bool, check: str, summary: str) -> str:
    return f"  {'ok' if passed else 'FAIL':<4}  {check:<10}  {summary}"


def _tally(audit: Audit) -> str:
    if not audit.mutants:
        return (
            "None were tried, because the items that the reference passes use no code that can "
            "be changed."
        )
    share = "" if audit.percent_caught is None else f" ({audit.percent_caught:g}%)"
    return (
        f"{audit.caught} of {audit.distinguishable} distinguishable mutants caught{share}; "
        f"{len(audit.mutants) - audit.distinguishable} indistinguishable."
    )


def _diff(mutant: Mutant) -> Iterator[str]:
    yield f"  {Place(mutant.file, mutant.cell, mutant.line)}"
    yield textwrap.indent(mutant.diff, "    ")
