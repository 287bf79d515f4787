"""The instructor's commands."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Exit, Option

from .. import api
from ..errors import GraderError
from ..limits import Limits
from ..platforms.registry import targets
from ..reports.try_files import save_try_files
from . import terminal
from .options import (
    Assignment,
    Force,
    Json,
    LimitSettings,
    NoHints,
    Python,
    RequireSandbox,
    Results,
    Seed,
)


def check(
    assignment: Assignment,
    submission: Annotated[
        Path,
        Argument(metavar="SUBMISSION", help="One student's file, notebook, folder or archive."),
    ],
    as_json: Json = False,
    seed: Seed = 0,
    python: Python = None,
    limit: LimitSettings = None,
    require_sandbox: RequireSandbox = False,
    no_hints: NoHints = False,
) -> None:
    """Mark one submission, and print its report.

    Example: femgrade check detools DEtools.py

    It exits with 0 if every automatic mark is earned, 1 if marks are lost, and 2 if it cannot mark.
    """
    result = api.check(
        assignment,
        submission,
        seed=seed,
        python=python,
        limits=Limits.parse(limit or ()),
        require_sandbox=require_sandbox,
        hints=not no_hints,
    )
    saved = save_try_files(result.items, Path())
    print(json.dumps(result.to_json(), indent=2) if as_json else terminal.report(result, saved))
    raise Exit(result.exit_code)


def grade(
    assignment: Assignment,
    submissions: Annotated[
        Path,
        Argument(
            metavar="SUBMISSIONS",
            help="A platform's download, or a folder with one subfolder, file or archive "
            "per student.",
        ),
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="The results folder. Give the same one to mark again.")
    ],
    jobs: Annotated[
        int | None,
        Option(
            metavar="N",
            help="How many submissions to mark at once (default: the number of cores plus one).",
        ),
    ] = None,
    seed: Annotated[
        str | None,
        Option(
            metavar="N",
            help="The random seed that chooses the cases (default: a secret one, which the "
            "results folder keeps).",
        ),
    ] = None,
    python: Python = None,
    limit: LimitSettings = None,
    gradebook: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="A gradebook or class list. It shows who handed in nothing and, for Moodle, "
            "when work came in.",
        ),
    ] = None,
    deadline: Annotated[
        str | None,
        Option(metavar="TIME", help="When the work was due, such as '2026-03-05 15:00'."),
    ] = None,
    late: Annotated[
        str | None,
        Option(metavar="RULE", help="The penalty for late work, such as '5%/day, at most 25%'."),
    ] = None,
    timezone: Annotated[
        str | None,
        Option(
            metavar="ZONE",
            help="The time zone of the deadline and other times, such as Europe/London.",
        ),
    ] = None,
    require_sandbox: RequireSandbox = False,
    fresh: Annotated[
        bool, Option("--fresh", help="Mark every submission again, even if nothing has changed.")
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Mark on the Dask cluster at this address.")
    ] = None,
    no_hints: NoHints = False,
) -> None:
    """Mark a cohort, or mark again what has changed.

    Example: femgrade grade detools download.zip --out results

    The results folder remembers the options from --seed to --timezone. To drop one, give it the
    value 'none'. It exits with 0 whatever the marks, and with 2 if it cannot mark.
    """
    with ExitStack() as bars:
        progress = bars.enter_context(terminal.progress_bar("Marking"))
        cohort = api.grade(
            assignment,
            submissions,
            out=out,
            jobs=jobs,
            seed=_seed(seed),
            python=python,
            limits=_limits(limit),
            gradebook=gradebook,
            deadline=deadline,
            late=late,
            timezone=timezone,
            require_sandbox=require_sandbox,
            fresh=fresh,
            scheduler=scheduler,
            progress=progress,
            hints=not no_hints,
            hint_progress=progress and _next_bar(bars, "The marks are written. Finding hints"),
        )
    terminal.say(*terminal.summary(cohort))


def _next_bar(bars: ExitStack, doing: str) -> Callable[[int, int], None]:
    """A progress bar that takes the place of the open one when it is first told anything."""

    @cache
    def bar() -> Any:
        bars.close()
        return bars.enter_context(terminal.progress_bar(doing))

    return lambda done, count: bar()(done, count)


def _seed(text: str | None) -> int | Literal["none"] | None:
    try:
        return None if text is None else "none" if text.lower() == "none" else int(text)
    except ValueError:
        raise GraderError(f"Cannot read the seed {text!r}: give a whole number, or none.") from None


def _limits(settings: list[str] | None) -> Limits | None:
    """The limits given replace all earlier ones, so 'none' only has to be passed over."""
    return Limits.parse(s for s in settings if s.lower() != "none") if settings else None


def review(
    results: Results,
    port: Annotated[
        int | None, Option(metavar="N", help="The port to listen on (default: any free one).")
    ] = None,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and do not open it.")
    ] = False,
) -> None:
    """Open the marking desk, for written answers and reviews.

    Example: femgrade review results

    The desk answers only on this machine, at the address that it prints. Ctrl-C stops it.
    """
    api.review(results, port=port or 0, browser=not no_browser)


def export(
    results: Results,
    to: Annotated[
        str, Option(metavar="PLATFORM", help=f"The platform: one of {', '.join(targets())}.")
    ],
    out: Annotated[
        Path, Option(metavar="DIR2", help="The folder for the files that you will upload.")
    ],
    gradebook: Annotated[
        Path | None,
        Option(metavar="FILE", help="The gradebook that you downloaded from the platform."),
    ] = None,
    column: Annotated[
        str | None,
        Option(metavar="NAME", help="The column to fill in, if the gradebook has several."),
    ] = None,
    force: Force = False,
) -> None:
    """Write the files that you upload to your platform.

    Example: femgrade export results --to moodle --gradebook Grades.csv --out upload

    It then prints the steps of the upload.
    """
    done = api.export(results, to=to, out=out, gradebook=gradebook, column=column, force=force)
    terminal.say(
        *(f"Wrote {file}" for file in done.files),
        *(f"Warning: {warning}" for warning in done.warnings),
        *(f"{number}. {step}" for number, step in enumerate(done.steps, 1)),
    )


def replay(
    results: Results,
    student: Annotated[str, Argument(metavar="STUDENT", help="The student's id, as in marks.csv.")],
    submissions: Annotated[
        Path | None,
        Option(metavar="PATH", help="Where the submissions are now, if they have moved."),
    ] = None,
    assignment: Annotated[
        Path | None, Option(metavar="PATH", help="Where the assignment is now, if it has moved.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Mark one student again on the stored cases, for an appeal.

    Example: femgrade replay results s003

    It changes nothing. It exits with 0 if the marks are the stored ones, and 1 if they differ.
    """
    stored, again = api.replay(results, student, submissions=submissions, assignment=assignment)
    differences = [
        f"{new.name}: stored {old.score}, now {new.score}"
        for old, new in zip(stored.items, again.items, strict=True)
        if old.score != new.score
    ]
    if as_json:
        print(json.dumps({**again.to_json(), "differences": differences}, indent=2))
    else:
        print(terminal.report(again))
        verdict = "differ from the stored ones:" if differences else "are the stored ones."
        terminal.say("", f"These marks {verdict}", *differences)
    raise Exit(1 if differences else 0)


def list_assignments() -> None:
    """List the assignments that come with femgrade."""
    assignments = api.list_assignments()
    width = max(map(len, assignments))
    terminal.say(*(f"{name:<{width}}  {about}" for name, about in assignments.items()))
