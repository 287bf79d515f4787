"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Assignment = Annotated[
    str, Argument(metavar="ASSIGNMENT", help="A bundled name (see `list`) or a folder.")
]
Results = Annotated[Path, Argument(metavar="DIR", help="A results folder that `grade` wrote.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Python = Annotated[
    str | None, Option(metavar="PATH", help="Run submissions in this Python or environment.")
]
LimitSettings = Annotated[
    list[str] | None,
    Option("--limit", metavar="NAME=VALUE", help="Change a limit, such as time=30 or memory=4096."),
]
RequireSandbox = Annotated[
    bool, Option("--require-sandbox", help="Refuse to run code that the kernel cannot confine.")
]
NoHints = Annotated[
    bool, Option("--no-hints", help="Do not search for the line that is wrong in each function.")
]
