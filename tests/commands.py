"""Runs the femgrade command as a user would."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

COMMAND = [sys.executable, "-m", "grader"]


def femgrade(*words, code=0, cwd=None, **variables):
    run = subprocess.run(
        [*COMMAND, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **variables},
        check=False,
    )
    assert run.returncode == code, run.stdout + run.stderr
    assert "Traceback" not in run.stderr
    return run


def marks(out):
    with (out / "marks.csv").open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def result(out, student):
    return json.loads((out / "results" / f"{student}.json").read_text("utf-8"))


def processes_in(folder):
    """The ids of the processes whose working folder is, or was, within this one."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if str((process / "cwd").readlink()).startswith(str(folder)):
                found.append(int(process.name))
        except OSError:
            continue
    return found
