"""The commands of an assignment's author."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import api
from . import terminal
from .options import Assignment, Json


def audit(
    assignment: Assignment,
    as_json: Json = False,
    seed: Annotated[int, Option(metavar="N", help="Draws the cases.")] = 0,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Mutants at a time. Default: one a core.")
    ] = None,
) -> None:
    """Test a marking scheme before students meet it.

    Exits with 0 if it passes, 1 if it has a fault or a hole, 2 if it does not load.
    """
    from ..auditing.text import audit_lines

    with terminal.progress_bar("Auditing") as progress:
        report = api.audit(assignment, seed=seed, jobs=jobs, progress=progress)
    if as_json:
        print(json.dumps(report.to_json(), indent=2))
    else:
        terminal.say(*audit_lines(report))
    raise Exit(0 if report.passed else 1)


def new(
    name: Annotated[Path, Argument(metavar="NAME", help="The folder to make.")],
    bundled: Annotated[
        str | None,
        Option("--from", metavar="BUNDLED", help="Copy this bundled assignment, to change it."),
    ] = None,
    solution: Annotated[
        Path | None,
        Option(
            "--from-solution",
            metavar="FILE",
            help="Draft a scheme and a starter from your script, notebook or package.",
        ),
    ] = None,
) -> None:
    """Start an assignment."""
    folder = api.new(name, bundled=bundled, from_solution=solution)
    wrote = f"Wrote {folder}: {', '.join(sorted(path.name for path in folder.iterdir()))}."
    if solution is None:
        terminal.say(
            wrote, "Edit them, then test the scheme: give this folder to `femgrade audit`."
        )
    else:
        from ..authoring.scheme_text import still_to_do

        last = "Then test the scheme: give this folder to `femgrade audit`."
        terminal.say(wrote, *still_to_do(folder), "", last)
