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
    seed: Annotated[int, Option(metavar="N", help="Draws Gradescope's hidden cases.")] = 0,
) -> None:
    """Write the students' repository, or Gradescope's zip."""
    written = api.release(assignment, out=out, target=target, seed=seed)
    if target == "gradescope":
        advice = "Upload it under Configure Autograder. It holds the solution: do not publish it."
    else:
        advice = "Publish it as it is. Students run `python selfcheck.py` there."
    terminal.say(f"Wrote {written}", advice)
