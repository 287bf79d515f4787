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
        Path,
        Option(
            metavar="DIR",
            help="A new or empty folder, or an earlier release that nobody has changed.",
        ),
    ],
    target: Annotated[
        str,
        Option(
            "--for",
            metavar="template|gradescope",
            help="Whether to write the students' template or Gradescope's zip.",
        ),
    ] = "template",
    seed: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The random seed that chooses Gradescope's hidden cases (default: a secret "
            "one, which the zip keeps).",
        ),
    ] = None,
) -> None:
    """Write the students' template, or Gradescope's zip.

    Example: femgrade release detools --out template

    The template holds the starter and a self-check, and you can publish it. Gradescope's zip holds
    your solution, so keep it from students.
    """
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
