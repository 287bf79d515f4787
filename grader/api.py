"""The commands, as functions. Each raises ``GraderError`` where it cannot do its work.

An assignment is a bundled name or a folder. Imports wait until a function needs them.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from types import EllipsisType
from typing import TYPE_CHECKING, Literal

from .errors import GraderError
from .limits import Limits

if TYPE_CHECKING:
    from .auditing.report import Audit
    from .cohort.summary import Cohort
    from .model.result import Result
    from .moodle_api.pulling import Pulled
    from .moodle_api.pushing import Pushed
    from .platforms.export import Exported

StrPath = str | os.PathLike[str]
MOODLE_TIMEOUT = 120


def check(
    assignment: StrPath,
    submission: StrPath,
    *,
    seed: int = 0,
    python: StrPath | None = None,
    limits: Limits | None = None,
    require_sandbox: bool = False,
    hints: bool = True,
) -> Result:
    """Mark one file, notebook, folder or archive.

    >>> result = grader.check("quadrature", "cohort/s001.py")
    >>> result.score, result.max_score
    (10, 10)

    ``seed`` chooses the cases, and ``python`` is the Python or environment that runs the work.
    With ``hints``, femgrade also searches for the wrong line in each function that fails.
    """
    from .execution.options import Options
    from .execution.single import check_one
    from .scheme.folder import AssignmentFolder

    folder = AssignmentFolder(assignment)
    options = Options().updated(seed=seed, python=python, limits=limits)
    return check_one(
        folder, Path(submission), options, require_sandbox=require_sandbox, hints=hints
    )


def grade(
    assignment: StrPath,
    submissions: StrPath,
    *,
    out: StrPath,
    jobs: int | None = None,
    seed: int | Literal["none"] | None = None,
    python: StrPath | None = None,
    limits: Limits | Literal["none"] | None = None,
    gradebook: StrPath | None = None,
    deadline: str | None = None,
    late: str | None = None,
    timezone: str | None = None,
    require_sandbox: bool = False,
    fresh: bool = False,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    hints: bool = True,
    hint_progress: Callable[[int, int], None] | None = None,
) -> Cohort:
    """Mark a folder of submissions, or a platform's download, into the results folder ``out``.

    >>> cohort = grader.grade("quadrature", "cohort", out="results")
    >>> [(result.student, result.score) for result in cohort.results]
    [('s001', 10), ('s002', 7)]

    The folder remembers the options from ``seed`` to ``timezone``. Give "none" to drop one.
    Without a ``seed``, the folder draws a secret one and keeps it.
    ``progress`` is called with the number of submissions done and the number in all.
    With ``hints``, the search for wrong lines follows the marks, and calls ``hint_progress``.
    """
    from .cohort.grading import RunSettings, grade_cohort
    from .scheme.folder import AssignmentFolder

    if jobs is not None and jobs < 1:
        raise GraderError(f"Cannot mark with {jobs} jobs: give 1 or more.")
    given = {"seed": seed, "python": python, "limits": limits, "gradebook": gradebook}
    given |= {"deadline": deadline, "late": late, "timezone": timezone}
    folder, paths = AssignmentFolder(assignment), [Path(submissions), Path(out)]
    if folder.changes_directory:
        # The reference may be running in another thread while these are read and written.
        paths = [path.absolute() for path in paths]
    run = RunSettings(
        jobs=jobs,
        require_sandbox=require_sandbox,
        fresh=fresh,
        scheduler=scheduler,
        progress=progress and folder.undisturbed(progress),
        hints=hints,
        hint_progress=hint_progress and folder.undisturbed(hint_progress),
    )
    return grade_cohort(folder, paths[0], paths[1], given, run)


def decide(
    results: StrPath,
    student: str,
    item: str | None = None,
    *,
    mark: float | EllipsisType | None = ...,
    reason: str | EllipsisType | None = ...,
    comment: str | EllipsisType | None = ...,
    settled: bool | EllipsisType | None = ...,
    use: str | EllipsisType | None = ...,
    extension: str | EllipsisType | None = ...,
    submitted_at: str | EllipsisType | None = ...,
    rubric_lines: str | EllipsisType | None = ...,
    line_comments: str | EllipsisType | None = ...,
    by: str | None = None,
) -> Result:
    """Record a decision on an item, or without one on the whole submission. Returns the new result.

    >>> grader.decide("results", "s002", "trapezoid", mark=3, reason="A small slip.").score
    9
    >>> grader.decide("results", "s002", "trapezoid", mark=None).score  # take it back
    7

    The keywords are the columns of decisions.csv. One that is left out stays as it is, and None
    clears it. ``by`` is the name in the log, in place of your login name. The student's report,
    marks.csv and index.html are written again.
    """
    from .cohort.deciding import decide_and_publish

    given = {"mark": mark, "reason": reason, "comment": comment, "settled": settled, "use": use}
    given |= {"extension": extension, "submitted_at": submitted_at}
    given |= {"rubric_lines": rubric_lines, "line_comments": line_comments}
    cells = {column: value for column, value in given.items() if value is not ...}
    return decide_and_publish(Path(results), student, item or "", cells, by)


def review(results: StrPath, *, port: int = 0, browser: bool = True) -> None:
    """Serve the marking desk on this machine, print its address, and wait for Ctrl-C.

    >>> grader.review("results", port=8400, browser=False)  # doctest: +SKIP

    Without a ``port``, it takes a free one.
    """
    from .desk.serving import serve

    serve(Path(results), port, browser)


def export(
    results: StrPath,
    *,
    to: str,
    out: StrPath,
    gradebook: StrPath | None = None,
    column: str | None = None,
    force: bool = False,
) -> Exported:
    """Write the files that you upload to a platform.

    >>> exported = grader.export("results", to="xlsx", out="upload")
    >>> [file.name for file in exported.files]
    ['marks.xlsx']

    The result also has the ``steps`` of the upload, and ``warnings``. With ``force``, it exports
    although some marks are not entered or some reviews are open.
    """
    from .cohort.exporting import export_folder

    book = None if gradebook is None else Path(gradebook)
    return export_folder(
        Path(results), platform=to, out=Path(out), gradebook=book, column=column, force=force
    )


def pull(
    url: str,
    *,
    out: StrPath,
    token: str | None = None,
    timeout: float = MOODLE_TIMEOUT,
    progress: Callable[[int, int], None] | None = None,
) -> Pulled:
    """Fetch the Moodle assignment at ``url`` into the folder ``out``, for ``grade``.

    >>> url = "https://moodle.example.edu/mod/assign/view.php?id=123"
    >>> grader.pull(url, out="work")  # doctest: +SKIP

    Without a ``token``, it uses the environment variable MOODLE_TOKEN, or asks in a terminal.
    The result lists who was ``fetched``, ``unchanged`` or ``absent``, and has ``warnings``.
    """
    from .moodle_api.pulling import pull_assignment

    return pull_assignment(url, Path(out), token, timeout, progress or (lambda done, count: None))


def push(
    results: StrPath,
    *,
    yes: bool = False,
    force: bool = False,
    changed: str | None = None,
    token: str | None = None,
    timeout: float = MOODLE_TIMEOUT,
    progress: Callable[[int, int], None] | None = None,
) -> Pushed:
    """Send the grades and feedback of a pulled assignment to Moodle, and read them back.

    >>> grader.push("results", changed="keep")  # doctest: +SKIP

    It prints what will change, and asks first unless ``yes`` is set. It stops at grades that
    somebody changed since the pull, unless ``changed`` is "keep" or "replace". If some grade cannot
    be stored, it sends the others and then raises ``GraderError``.
    The result lists who was ``sent``, ``unchanged`` or ``kept``, and has ``warnings``.
    """
    from .moodle_api.pushing import push_results

    return push_results(
        Path(results),
        yes=yes,
        force=force,
        changed=changed,
        token=token,
        timeout=timeout,
        progress=progress or (lambda done, count: None),
    )


def replay(
    results: StrPath,
    student: str,
    *,
    submissions: StrPath | None = None,
    assignment: StrPath | None = None,
) -> tuple[Result, Result]:
    """Mark one student again on the stored cases, and change nothing.

    >>> stored, again = grader.replay("results", "s002")
    >>> stored.score, again.score
    (7, 7)

    Give ``submissions`` or ``assignment`` only if it has moved.
    """
    from .cohort.replaying import replay_student

    source = None if submissions is None else Path(submissions)
    scheme = None if assignment is None else os.fspath(assignment)
    return replay_student(Path(results), student, submissions=source, assignment=scheme)


def audit(
    assignment: StrPath,
    *,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Test a marking scheme before students meet it.

    >>> audit = grader.audit("quadrature")  # doctest: +SKIP
    >>> audit.passed, audit.holes  # doctest: +SKIP
    (True, [])

    ``progress`` is called with the number of mutants done and the number in all.
    """
    from .auditing.audit import audit_scheme
    from .scheme.folder import AssignmentFolder

    if jobs is not None and jobs < 1:
        raise GraderError(f"Cannot audit with {jobs} jobs: give 1 or more.")
    folder = AssignmentFolder(assignment)
    return audit_scheme(folder, seed, jobs, progress and folder.undisturbed(progress))


def new(name: StrPath, *, bundled: str | None = None, from_solution: StrPath | None = None) -> Path:
    """Make the folder ``name``, with a small working assignment or a copy of a bundled one.

    >>> folder = grader.new("week_1")
    >>> sorted(path.name for path in folder.iterdir())
    ['mistakes.py', 'scheme.py', 'solution.py', 'starter']

    ``from_solution`` is a script, notebook or package, from which to draft the scheme and the
    starter. The draft's comments say what is a guess, and what is left to decide.
    """
    from .authoring.starting import start_assignment

    solution = None if from_solution is None else Path(from_solution)
    return start_assignment(Path(name), bundled, solution)


def release(
    assignment: StrPath, *, out: StrPath, target: str = "template", seed: int | None = None
) -> Path:
    """Write the students' repository, or for "gradescope" its zip, and return the path.

    >>> template = grader.release("quadrature", out="template")
    >>> (template / "selfcheck.py").is_file()
    True

    ``seed`` chooses Gradescope's hidden cases. Without one, a new zip draws its own, and one that
    replaces an earlier zip keeps that zip's. The repository takes nothing from a seed.
    """
    from .kit.releasing import release as write_release
    from .scheme.folder import AssignmentFolder

    return write_release(AssignmentFolder(assignment), Path(out), target, seed)


def list_assignments() -> dict[str, str]:
    """The bundled assignments' names, each with a line about it.

    >>> "detools" in grader.list_assignments()
    True
    """
    from .scheme.folder import AssignmentFolder, bundled_names

    return {name: AssignmentFolder(name, bundled=True).summary for name in bundled_names()}
