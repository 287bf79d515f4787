"""The sample submissions, and engines that tests share."""

import atexit
import tomllib
from functools import cache

from support import ROOT

from grader import Limits
from grader.engine.marking import Engine
from grader.engine.planning import make_plan
from grader.engine.reference_tutor import ReferenceTutor
from grader.execution.jobs import Job, do_job
from grader.intake.files import read_files
from grader.intake.find import read_submission
from grader.sandbox.sandbox import Sandbox
from grader.scheme.folder import AssignmentFolder, bundled_names

SAMPLES = ROOT / "tests" / "submissions"
ASSIGNMENTS = bundled_names()


@cache
def folder(assignment):
    return AssignmentFolder(assignment)


@cache
def sandbox():
    shared = Sandbox(Limits())
    atexit.register(shared.close)
    return shared


@cache
def engine(assignment, seed=0):
    plan = make_plan(folder(assignment), seed)
    return Engine(plan, sandbox(), ReferenceTutor(folder(assignment)), pictures=False)


def mark(assignment, files, seed=0, only=None):
    """Mark files given by name, as text or bytes."""
    files = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
    return mark_with(engine(assignment, seed), files, only)


def mark_with(engine, files, only=None, **job):
    """Mark as `grade` does, or else only some items, as the self-check can."""
    if only is None:
        return do_job(engine, Job(student="s001", files=files, **job)).result
    submission = read_submission(files, engine.wanted, engine.sandbox.limits)
    return engine.mark(submission, "s001", only=only, **job)


def right_samples(assignment):
    return sorted(p for p in (SAMPLES / assignment / "right").iterdir() if p.name[0] not in "._")


@cache
def wrong_samples(assignment):
    path = SAMPLES / assignment / "wrong.toml"
    return tomllib.loads(path.read_text("utf-8"))["wrong"]


def files_of(assignment, base, edits=()):
    """A sample's files, with each edit made in the one place where its text occurs."""
    if base == "reference":
        files = {m.source.path: m.file.read_bytes() for m in folder(assignment).reference}
    else:
        files = read_files(SAMPLES / assignment / base, Limits())
    for old, new in edits:
        places = [name for name, data in files.items() for _ in range(data.count(old.encode()))]
        assert len(places) == 1, f"{old!r} occurs {len(places)} times in {base}"
        files[places[0]] = files[places[0]].replace(old.encode(), new.encode())
    return files


def losses(result):
    """The items of code that lost marks. The samples have no data files or written answers."""
    of_code = (item for item in result.items if item.kind not in ("written", "file"))
    return {item.name for item in of_code if item.max_score and item.score != item.max_score}


def diagnosis_of(assignment, item):
    """An item's diagnosis in the labels of tests/submissions/README.md, or None."""
    check = engine(assignment).plan.item(item.name)
    if item.status == "error":
        return "exception" if item.line else None
    if item.mistake is None and check.judge is not None:
        return {"value": "storage", "figures": "figure", "files": "file"}.get(
            check.observes, check.observes
        )
    return item.mistake
