"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Assignment = Annotated[
    str,
    Argument(
        metavar="ASSIGNMENT",
        help="Your assignment's folder, or the name of a bundled one (see `femgrade list`).",
    ),
]
Results = Annotated[Path, Argument(metavar="DIR", help="A results folder that `grade` wrote.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON, for other programs.")]
Seed = Annotated[int, Option(metavar="N", help="The random seed that chooses the cases.")]
Python = Annotated[
    str | None,
    Option(
        metavar="PATH",
        help="The Python or environment that runs students' code (default: femgrade's own).",
    ),
]
LimitSettings = Annotated[
    list[str] | None,
    Option(
        "--limit",
        metavar="NAME=VALUE",
        help="Change a limit, such as time=30 (seconds) or memory=4096 (MB). Repeat it for more.",
    ),
]
RequireSandbox = Annotated[
    bool,
    Option("--require-sandbox", help="Stop if this system cannot confine students' code."),
]
NoHints = Annotated[
    bool,
    Option("--no-hints", help="Skip the search for the wrong line in each function that fails."),
]
Force = Annotated[
    bool,
    Option("--force", help="Go on although some marks are not entered or some reviews are open."),
]
