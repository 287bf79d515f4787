"""The commands of an assignment's author."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import api
from . import terminal
from .options import Assignment, Json, Seed


def audit(
    assignment: Assignment,
    as_json: Json = False,
    seed: Seed = 0,
    jobs: Annotated[
        int | None,
        Option(
            metavar="N", help="How many changed solutions to try at once (default: one per core)."
        ),
    ] = None,
) -> None:
    """Test a marking scheme before students meet it.

    Example: femgrade audit week_1

    It makes small mistakes in your solution, and lists those that would keep full marks. It exits
    with 0 if the scheme passes, 1 if it does not, and 2 if it cannot be loaded.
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
    name: Annotated[
        Path, Argument(metavar="NAME", help="The folder to make. It must be new or empty.")
    ],
    bundled: Annotated[
        str | None,
        Option("--from", metavar="BUNDLED", help="Start from a copy of this bundled assignment."),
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
    """Start an assignment of your own.

    Example: femgrade new week_1 --from-solution solution.py

    Without options, it writes a small working assignment for you to edit.
    """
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
