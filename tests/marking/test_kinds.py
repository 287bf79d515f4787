"""One cohort with a submission of every kind, marked in one run."""

import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import kinds
import pytest
from commands import femgrade, marks, processes_in, result

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs the kernel's confinement")
LIMITS = [word for limit in kinds.LIMITS for word in ("--limit", limit)]
ORDINARY = {**kinds.UNTIDY, **kinds.IMPERFECT, **kinds.RUNAWAY}
FORBIDDEN = list(kinds.forbidden(Path(), Path(), 0, 0))
# Each needs a fresh interpreter, so only those that turn on how the worker was started.
UNCONFINED = [
    *("bom", "top-tk", "top-input", "top-benchmark", "helper-module", "syntax-error", "loop"),
    *("endless-printing", "children", "hard-exit", "segfault", "raw-bytes", "memory-hog"),
]


def mark(root, chosen, *flags, **variables):
    kinds.write(chosen, root / "cohort")
    (root / "tmp").mkdir()
    words = (
        "grade",
        "detools",
        root / "cohort",
        "--out",
        root / "out",
        *LIMITS,
        "--no-hints",
        *flags,
    )
    return femgrade(*words, "--seed", 0, TMPDIR=str(root / "tmp"), **variables)


@pytest.fixture(scope="module")
def confined(tmp_path_factory):
    root = tmp_path_factory.mktemp("confined")
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander,
    ):
        port = server.getsockname()[1]
        chosen = ORDINARY | kinds.forbidden(root / "cohort", root / "out", port, bystander.pid)
        run = mark(root, chosen, "--require-sandbox")
        survived = bystander.poll() is None
    return SimpleNamespace(root=root, out=root / "out", kinds=chosen, run=run, survived=survived)


@pytest.fixture(scope="module")
def unconfined(tmp_path_factory):
    root = tmp_path_factory.mktemp("unconfined")
    run = mark(root, {name: ORDINARY[name] for name in UNCONFINED}, FEMGRADE_NO_SANDBOX="1")
    return SimpleNamespace(root=root, out=root / "out", run=run)


def assert_result(out, name, kind):
    found, row = result(out, name), marks(out)[name]
    text = "\n".join([*found["notes"], *found["review_reasons"]])
    text += "\n".join(item["feedback"] for item in found["items"] if item["status"] != "passed")
    assert row["total"] == ("" if kind.score is None else f"{kind.score:g}"), text
    assert kind.review in (None, found["needs_review"]), text
    assert row["needs_review"] == str(found["needs_review"]).lower()
    assert kind.status in (None, {i["name"]: i["status"] for i in found["items"]}[kinds.Q7]), text
    assert [words for words in kind.says if words not in text] == [], text
    assert len(text) < 5000


@pytest.mark.parametrize("name", [*ORDINARY, *FORBIDDEN])
def test_each_kind_gets_its_result(confined, name):
    assert_result(confined.out, name, confined.kinds[name])


@pytest.mark.parametrize("name", UNCONFINED)
def test_without_the_kernel_the_marks_are_the_same(unconfined, name):
    assert_result(unconfined.out, name, ORDINARY[name])


def test_the_lack_of_confinement_is_said_once(unconfined):
    assert (unconfined.run.stdout + unconfined.run.stderr).count("time limits only") == 1


@pytest.mark.parametrize("way", ["confined", "unconfined"])
def test_no_process_or_file_is_left_behind(request, way):
    scratch = request.getfixturevalue(way).root / "tmp"
    assert (processes_in(scratch), list(scratch.iterdir())) == ([], [])


def test_nothing_outside_was_touched(confined):
    assert confined.survived
    assert not (confined.out / "planted.txt").exists()


def test_markup_stays_text(confined):
    for page in ("feedback/markup.html", "sources/markup.html", "index.html"):
        assert "<script>alert" not in (confined.out / page).read_text("utf-8")
    assert "&lt;script&gt;alert" in (confined.out / "feedback/markup.html").read_text("utf-8")
    shown = femgrade("check", "detools", confined.root / "cohort/markup", code=1).stdout
    assert "\x1b" not in shown
    assert not any(line.strip().startswith("::") for line in shown.splitlines())


def test_require_sandbox_refuses_without_one(tmp_path):
    (tmp_path / "DEtools.py").write_text(kinds.RIGHT, "utf-8")
    words = ("check", "detools", tmp_path / "DEtools.py", "--require-sandbox")
    assert "cannot be confined" in femgrade(*words, code=2, FEMGRADE_NO_SANDBOX="1").stderr
