"""What the search for the wrong line costs on the test suite's wrong detools solutions.

Exits with 1 if it misses its target. The processor time of workers is counted too.
"""

import importlib
import os
import sys
from pathlib import Path

from grader import Limits
from grader.engine.marking import Engine
from grader.engine.planning import make_plan
from grader.engine.reference_tutor import ReferenceTutor
from grader.execution.jobs import Job, do_job
from grader.model.result import Item
from grader.sandbox.sandbox import Sandbox

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
samples = importlib.import_module("samples")

MOST_SECONDS = 0.2


def main() -> int:
    folder = samples.folder("detools")
    plan = make_plan(folder, 0)
    works = [
        samples.files_of("detools", w["base"], w["edits"]) for w in samples.wrong_samples("detools")
    ]

    def run(*, hints: bool) -> tuple[float, list[Item]]:
        before = sum(os.times()[:4])
        with Sandbox(Limits()) as sandbox:
            engine = Engine(plan, sandbox, ReferenceTutor(folder))
            jobs = (Job(student="s001", files=files) for files in works)
            items = [i for job in jobs for i in do_job(engine, job, hints=hints).result.items]
        return sum(os.times()[:4]) - before, items

    (with_hints, items), (without, _) = run(hints=True), run(hints=False)
    searched = [item for item in items if item.suspects is not None]
    each = (with_hints - without) / len(searched)
    print(f"{len(searched)} wrong functions in {len(works)} submissions were searched.")
    print(f"A line was shown for {sum(bool(item.suspects) for item in searched)} of them.")
    print(f"Marking took {without:.1f} s, and {with_hints / without:.1f} times that with hints.")
    print(f"The search adds {each:.3f} s per wrong function (target: {MOST_SECONDS} s or less).")
    return int(each > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
