"""The command that gives an assignment to students."""

from pathlib import Path
from typing import Annotated

from typer import Option

from .. import api
from . import terminal
from .options import Assignment


def release(
    assignment: Assignment,
    out: Annotated[
        Path, Option(metavar="DIR", help="A new or empty folder, or an untouched release.")
    ],
    target: Annotated[
        str, Option("--for", metavar="TARGET", help="template or gradescope.")
    ] = "template",
    seed: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Draws Gradescope's hidden cases. Default: a secret one that the zip keeps.",
        ),
    ] = None,
) -> None:
    """Write the students' repository, or Gradescope's zip."""
    written = api.release(assignment, out=out, target=target, seed=seed)
    if target == "gradescope":
        from ..kit.autograder import seed_in

        advice = (
            "Upload it under Configure Autograder. It holds the solution: do not publish it.\n"
            f"To mark on the same cases here, give `grade` the option --seed {seed_in(written)}."
        )
    else:
        advice = "Publish it as it is. Students run `python selfcheck.py` there."
    terminal.say(f"Wrote {written}", advice)
