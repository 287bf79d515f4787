"""A plan is stored as JSON, and goes to a cluster in a zip. Every option must arrive."""

import io
import json
import zipfile

import pytest
import samples
from support import digests

from grader.cases.plan import Plan
from grader.engine.marking import Engine
from grader.engine.reference_tutor import ReferenceTutor
from grader.execution.cluster_tasks import pack_setup
from grader.execution.jobs import Job, do_job
from grader.feedback.tutor import Tutor
from grader.scheme.folder import AssignmentFolder


@pytest.mark.parametrize(
    ("name", "slips"),
    [
        ("factorisations", {"p-transposed", "loop-over-columns", "library-eigenvalues"}),
        ("monte_carlo", {"too-many-points", "share-of-the-cube", "rounded-down"}),
    ],
)
def test_a_plan_marks_alike_after_the_journey(name, slips, tmp_path, monkeypatch):
    monkeypatch.setattr(ReferenceTutor, "shrink", Tutor.shrink)
    plan = samples.engine(name).plan
    setup = pack_setup(json.dumps(plan.to_json()), samples.folder(name))
    zipfile.ZipFile(io.BytesIO(setup)).extractall(tmp_path)
    arrived = Plan.from_json(json.loads((tmp_path / "settings.json").read_text("utf-8")))
    assert digests(arrived) == digests(plan)

    wrongs = [wrong for wrong in samples.wrong_samples(name) if wrong["name"] in slips]
    files = samples.files_of(name, wrongs[0]["base"], [e for w in wrongs for e in w["edits"]])
    tutor = ReferenceTutor(AssignmentFolder(tmp_path / "assignment"))
    engine = Engine(arrived, samples.sandbox(), tutor, pictures=False)
    there = do_job(engine, Job(student="s001", files=files)).result
    assert samples.losses(there) == {wrong["loses"][0] for wrong in wrongs}
    assert len(wrongs) == len(slips)
    assert there.items == samples.mark(name, files).items
