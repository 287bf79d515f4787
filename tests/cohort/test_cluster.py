"""Marking on a real Dask cluster of two workers, on loopback."""

import os
import shutil
import socket

import pytest
from commands import femgrade
from small_course import outputs
from support import ROOT

from grader import GraderError, grade

distributed = pytest.importorskip("distributed")


def test_a_cluster_gives_the_local_marks_even_if_a_worker_is_killed(tmp_path):
    work = shutil.copytree(ROOT / "examples/detools/cohort", tmp_path / "work")
    for copy in range(36):  # So that there is work left when the worker is killed.
        shutil.copytree(work / "s001", work / f"t{copy:03}")
    course = shutil.copytree(ROOT / "reference/detools", tmp_path / "course")
    local = grade(course, tmp_path / "work", out=tmp_path / "local", seed=0)

    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path / "dask",
    ) as cluster:
        before = outputs(tmp_path / "local")
        with distributed.Client(cluster) as client, pytest.raises(GraderError, match="confined"):
            client.run(lambda: os.environ.update(FEMGRADE_NO_SANDBOX="1"))
            options = {"scheduler": cluster.scheduler_address, "require_sandbox": True}
            try:
                grade(course, tmp_path / "work", out=tmp_path / "local", fresh=True, **options)
            finally:
                client.run(lambda: os.environ.update(FEMGRADE_NO_SANDBOX=""))
        assert outputs(tmp_path / "local") == before

        killed = []

        def midway(done, count):
            if done == 1:
                # From here on, only what travelled with the tasks can be read.
                course.rename(tmp_path / "out-of-reach")
            if done == 8:
                process = cluster.workers[0].process.process
                killed.append(process.pid)
                process._process.kill()

        remote = grade(
            course,
            tmp_path / "work",
            out=tmp_path / "remote",
            scheduler=cluster.scheduler_address,
            progress=midway,
            seed=0,
        )
    assert killed
    # As JSON, a message shows its code and facts too.
    assert [r.to_json() for r in remote.results] == [r.to_json() for r in local.results]
    assert remote.protection == local.protection


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        words = ("grade", "detools", ROOT / "examples/detools/cohort", "--out", tmp_path)
        error = femgrade(*words, "--scheduler", address, code=2).stderr
    assert error.startswith(f"femgrade: Cannot reach a Dask scheduler at {address}")
    assert error.count("\n") == 1
