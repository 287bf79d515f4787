"""What ``python selfcheck.py`` does, once it has found the kit whole."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from ..cases.plan import Plan
from ..engine.marking import wanted_by
from ..errors import GraderError
from ..limits import Limits
from ..reports.text import printable
from ..reports.try_files import save_try_files
from ..sandbox.sandbox import Sandbox, cores
from . import github
from .public import check_public
from .stored import read_public
from .work import read_work


def main(home: Path, arguments: Sequence[str]) -> int:
    """``home`` is the folder of selfcheck.py. Returns the exit code."""
    try:
        options = _parser().parse_intermixed_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        return _check(home, options)
    except (GraderError, OSError) as error:
        _say(f"selfcheck: {printable(str(error))}", sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python selfcheck.py",
        description="Check your work on the public cases.",
        epilog="Exits with 0 if nothing loses marks, 1 if something does, 2 if it cannot check.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "chosen",
        nargs="*",
        metavar="QUESTION or FILE",
        help="the questions to check (default: all), and the file or notebook that has your work",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print JSON")
    output.add_argument(
        "--github",
        action="store_true",
        help="report to a GitHub workflow, and exit with 1 only for work that you have begun",
    )
    return parser


def _check(home: Path, options: argparse.Namespace) -> int:
    plan, tutor = read_public(home / "_selfcheck")
    questions, named = _chosen(options.chosen, plan, home)
    limits = Limits()
    submission = read_work(home, named, wanted_by(plan), limits)
    with Sandbox(limits, confine=False, spares=min(3, cores() - 1)) as sandbox:
        checked = check_public(plan, tutor, sandbox, submission, questions)
    # A file on GitHub's machine would reach nobody.
    saved = {} if options.github else save_try_files(checked.result.items, _beside(named, home))
    if options.json:
        _say(json.dumps(checked.result.to_json(), indent=2), sys.stdout)
        return checked.exit_code
    if not submission.readable:
        for reason in checked.result.review:
            _say(f"selfcheck: {printable(reason)}", sys.stderr)
    else:
        # The old Windows console prints colour codes as they are.
        is_modern = sys.platform != "win32" or "WT_SESSION" in os.environ
        colour = is_modern and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        _say(checked.report(colour=colour, saved=saved), sys.stdout)
    if not options.github:
        return checked.exit_code if submission.readable else 2
    commands, code = github.publish(checked, plan, submission)
    _say("\n".join(commands), sys.stdout)
    return code


def _chosen(words: Sequence[str], plan: Plan, home: Path) -> tuple[set[str], Path | None]:
    labels = {_plain(label): label for label in plan.questions}
    questions, paths = set(), []
    for word in words:
        if _plain(word) in labels:
            questions.add(labels[_plain(word)])
        elif found := [path for path in (Path(word), home / word) if os.path.exists(path)]:  # noqa: PTH110 (never raises)
            paths.append(found[0].resolve())
        else:
            raise GraderError(
                f"{word!r} is neither a question nor a file: give a file's path, "
                f"or one of {', '.join(label.replace(' ', '') for label in plan.questions)}."
            )
    if len(paths) > 1:
        raise GraderError("Name only one file. The files that it imports are found automatically.")
    return questions, paths[0] if paths else None


def _beside(named: Path | None, home: Path) -> Path:
    """The folder in which the student runs their code."""
    return home if named is None else named if named.is_dir() else named.parent


def _plain(label: str) -> str:
    return label.replace(" ", "").casefold()


def _say(text: str, stream: TextIO) -> None:
    """Print what the console can show, and leave a console that is not ours as it was."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
