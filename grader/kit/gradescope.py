"""What runs on Gradescope: the public cases, then the marking, into results.json."""

import json
import os
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..cases.plan import Plan
from ..engine.marking import Engine, wanted_by
from ..engine.reference_tutor import ReferenceTutor
from ..engine.solution import reference_submission
from ..errors import GraderError
from ..files import write_whole
from ..intake.files import read_files
from ..intake.find import read_submission
from ..intake.refusal import Refused
from ..intake.submission import Submission
from ..limits import Limits
from ..model.result import Result
from ..repair.hints import with_final_marks
from ..reports.text import format_result
from ..sandbox.sandbox import Sandbox
from ..scheme.folder import AssignmentFolder
from .gradescope_results import marked, unfinished
from .public import check_public
from .stored import MARKING, read_public, unpacked

LIMITS = Limits(memory=400, disk=128, result_size=48, file_size=64, archive_size=192)
"""The container has 768 MB for the grader, the libraries, the files and the student's code."""


class Autograder:
    """``root`` is /autograder."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._cases = root / "source" / "cases"
        self._plan = Plan.from_json(unpacked(self._cases / MARKING))
        self._folder = AssignmentFolder(root / "source" / "assignment" / self._plan.assignment)

    def run(self) -> None:
        try:
            files = read_files(self._root / "submission", LIMITS)
            submission = read_submission(files, wanted_by(self._plan), LIMITS)
        except Refused as refusal:
            submission = Submission(review=(refusal.reason,), readable=False)
        with self._sandbox() as sandbox:
            # First, so that code which has seen a hidden input never writes anything visible.
            plan, tutor = read_public(self._cases)
            # Students need not hand in the starter's data, which the kit's cases do not carry.
            plan = replace(plan, supplied=self._plan.supplied)
            public = check_public(plan, tutor, sandbox, submission)
            self._write(unfinished(public))
            result = self._mark(submission, sandbox)
        self._write(marked(public, result))
        print(format_result(result))

    def rehearse(self) -> None:
        """Mark the reference, so that a fault in the image shows before students meet it."""
        with self._sandbox() as sandbox:
            result = self._mark(reference_submission(self._folder, with_data=True), sandbox)
        print(format_result(result))
        items = (item for item in result.items if self._plan.item(item.name).cases)
        if lost := [item.name for item in items if item.score != item.max_score]:
            raise GraderError(
                f"The reference loses marks here, in {', '.join(lost)}. If it needs another "
                "package, list that in requirements.txt in the assignment's folder."
            )

    def _mark(self, submission: Submission, sandbox: Sandbox) -> Result:
        engine = Engine(self._plan, sandbox, ReferenceTutor(self._folder), pictures=False)
        return with_final_marks(engine.mark(submission, "submission"), submission, engine)

    def _sandbox(self) -> Sandbox:
        secrets = [self._root / name for name in ("source", "results", "submission_metadata.json")]
        sandbox = Sandbox(LIMITS, hidden=secrets)
        if sandbox.is_confined:
            return sandbox
        sandbox.close()
        if sys.platform == "win32" or os.geteuid() != 0:
            raise GraderError("Student code could read the hidden cases here: run this as root.")
        print("The kernel cannot confine student code here, so it runs as an unprivileged user.")
        return Sandbox(LIMITS, python=self._root / "runtime" / "unprivileged.py", confine=False)

    def _write(self, results: dict[str, Any]) -> None:
        write_whole(self._root / "results" / "results.json", json.dumps(results, indent=1))


def main(root: str, task: str) -> int:
    """If this fails, the results that were last written stand, and they say so."""
    try:
        autograder = Autograder(Path(root))
        {"run": autograder.run, "rehearse": autograder.rehearse}[task]()
    except GraderError as error:
        print(f"femgrade: {error}")
        return 2
    except Exception:
        traceback.print_exc(file=sys.stdout)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
