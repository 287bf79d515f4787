"""The entry point: gathers the commands, and turns an error into a sentence and exit code 2."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from ..errors import GraderError
from ..version import __version__
from . import authoring, marking, moodle, release

_INTERRUPTED = 130
"""The exit code that Typer gives Ctrl-C."""

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (marking.check, marking.grade, marking.review, marking.export, marking.replay):
    app.command()(command)
app.command()(moodle.pull)
app.command()(moodle.push)
app.command()(authoring.new)
app.command()(authoring.audit)
app.command()(release.release)
app.command("list")(marking.list_assignments)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"femgrade {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Mark numerical coursework written in Python.

    For a command's options, run `femgrade COMMAND --help`.
    """


def main() -> None:
    if sys.getfilesystemencoding() == "ascii":
        # Under a bare C locale, no file could be named after Zoë.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # The reference's arrays are small, and idle BLAS threads would spin beside the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and frees none, so looking for garbage that often is wasted.
    gc.set_threshold(50_000)
    # Nor need it be looked for when the process ends.
    atexit.register(gc.freeze)
    try:
        app(prog_name="femgrade")
    except (GraderError, OSError) as error:
        from ..reports.text import printable

        print(f"femgrade: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except SystemExit as ending:
        if ending.code == _INTERRUPTED:
            resumes = " Run the same command again: it goes on from here." * (
                sys.argv[1:2] in (["grade"], ["pull"], ["push"])
            )
            print(f"femgrade: Interrupted.{resumes}", file=sys.stderr)
        raise
