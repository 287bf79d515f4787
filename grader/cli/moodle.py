"""The commands that talk to Moodle."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import api
from . import terminal
from .options import Force, Results

Timeout = Annotated[
    float, Option(metavar="SECONDS", help="How long to wait for each of Moodle's answers.")
]


def pull(
    url: Annotated[
        str, Argument(metavar="URL", help="The address of the assignment's page in Moodle.")
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="A new folder, or the one from your last pull.")
    ],
    timeout: Timeout = api.MOODLE_TIMEOUT,
) -> None:
    """Fetch a Moodle assignment's submissions, for `grade`.

    Example: femgrade pull "https://moodle.example.edu/mod/assign/view.php?id=123" --out work

    It asks for your Moodle token, unless that is in the environment variable MOODLE_TOKEN.
    """
    pulled = api.pull(url, out=out, timeout=timeout, progress=_count)
    lines = [
        f"{pulled.assignment}: fetched {len(pulled.fetched)}, unchanged {len(pulled.unchanged)}, "
        f"handed in nothing {len(pulled.absent)}.",
        *(f"Warning: {warning}" for warning in pulled.warnings),
    ]
    if pulled.own_due_date:
        lines.append(f"With their own due date: {'; '.join(pulled.own_due_date)}.")
    lines.append(f"Next: femgrade grade ASSIGNMENT {shlex.quote(str(out))} --out RESULTS")
    if pulled.due:
        due = pulled.due.astimezone().isoformat(" ", "seconds" if pulled.due.second else "minutes")
        lines.append(f'For late penalties, add Moodle\'s due date: --deadline "{due}" --late RULE')
    terminal.say(*lines)


def push(
    results: Results,
    yes: Annotated[bool, Option("--yes", help="Do not ask before sending.")] = False,
    force: Force = False,
    changed: Annotated[
        str | None,
        Option(
            metavar="keep|replace",
            help="What to do with grades that somebody changed in Moodle (default: stop).",
        ),
    ] = None,
    timeout: Timeout = api.MOODLE_TIMEOUT,
) -> None:
    """Send the grades and feedback back to Moodle.

    Example: femgrade push results

    The submissions must have come from `pull`. It shows what will change, and asks before it sends.
    It also asks for your Moodle token, unless that is in the environment variable MOODLE_TOKEN.

    It exits with 0 if all went well, 1 if you answered no, and 2 if it stopped or if any student's
    grade was held back or not stored.
    """
    pushed = api.push(
        results, yes=yes, force=force, changed=changed, timeout=timeout, progress=_count
    )
    if pushed.declined:
        terminal.say("Nothing was sent.")
        raise Exit(1)
    terminal.say(f"Sent and read back: {len(pushed.sent)}." if pushed.sent else "Nothing to send.")


def _count(done: int, count: int) -> None:
    """A plain counter, because a live progress bar would draw over the questions."""
    if sys.stderr.isatty():
        text = f"{done} of {count}" if done < count else ""
        print(f"{text:<20}", end="\r", file=sys.stderr, flush=True)
