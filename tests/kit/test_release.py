"""What `release` writes, and what it refuses to."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

from grader import GraderError, release
from grader.kit.autograder import seed_in
from grader.kit.stored import unpacked


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in files if p.suffix != ".pyc"}


@pytest.fixture
def own(rods, tmp_path):
    """The small assignment, to change."""
    return shutil.copytree(rods, tmp_path / "rods")


def test_the_command_gives_one_kit_whatever_the_seed(rods, released, tmp_path):
    command = [sys.executable, "-m", "grader", "release", rods, "--seed", "918273645"]
    subprocess.run([*command, "--out", tmp_path], check=True)
    assert contents(tmp_path) == contents(released(rods))


def test_a_starter_is_made_from_the_signatures(kit):
    assert (kit / "solution.py").read_text() == (
        "import numpy as np\n\n\n"
        "def stiffness(N, scale=1.0):\n    raise NotImplementedError\n\n\n"
        'def load(N, f=None, *, shift=float("inf")):\n'
        "    # The brief says what f is by default.\n    raise NotImplementedError\n\n\n"
        "def solve(N, f):\n    raise NotImplementedError\n"
    )


def test_nothing_of_the_reference_or_the_mistakes_is_in_the_kit(kit):
    texts = [json.dumps(unpacked(path)).encode() for path in kit.rglob("*.gz")]
    everything = b"".join([*texts, *contents(kit).values()]).lower()
    for secret in (b"secret_", b"secret words", b"secret sentence", b"np.eye(n, k=1)"):
        assert secret not in everything


def test_the_checker_is_the_graders_own_code_and_only_what_students_need(kit):
    carried = {n: c for n, c in contents(kit / "_selfcheck").items() if n.endswith(".py")}
    del carried["__init__.py"]
    assert "engine/marking.py" in carried
    assert all(content == (ROOT / "grader" / n).read_bytes() for n, content in carried.items())
    for name in carried:
        assert not name.startswith(("scheme/", "cohort/", "cases/drawing", "engine/reference"))


def test_a_starters_own_readme_and_data_are_kept(own, tmp_path):
    (own / "starter/data").mkdir(parents=True)
    given = {
        "README.md": "# Ours",
        ".gitignore": "*.log",
        "data/x.txt": "1",
        "solution.py": "x = 1",
    }
    for name, text in given.items():
        (own / "starter" / name).write_text(text)
    files = contents(release(own, out=tmp_path / "out"))
    assert all(files[name].startswith(text.encode()) for name, text in given.items())
    assert b"python selfcheck.py Q1" in files["README.md"]


@pytest.mark.parametrize(
    ("name", "words"), [("solution.py", "is the reference"), ("selfcheck.py", "rename it")]
)
def test_a_starter_that_cannot_be_published_is_refused(own, tmp_path, name, words):
    (own / "starter").mkdir()
    (own / "starter" / name).write_bytes((own / name).read_bytes() if "sol" in name else b"")
    with pytest.raises(GraderError, match=words):
        release(own, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_untouched_kit_is_replaced_and_its_repository_kept(kit, released):
    (kit / ".git").mkdir()
    (kit / ".git/HEAD").write_text("ref: refs/heads/main")
    readme = kit / "README.md"
    readme.write_bytes(readme.read_bytes().replace(b"\n", b"\r\n"))
    release("helmholtz", out=kit)
    assert contents(kit) == {
        **contents(released("helmholtz")),
        ".git/HEAD": b"ref: refs/heads/main",
    }


@pytest.mark.parametrize("name", ["solution.py", "notes.txt", ".github/workflows/selfcheck.yml"])
def test_other_work_is_never_overwritten(kit, rods, name):
    (kit / name).write_text("mine")
    before = contents(kit)
    with pytest.raises(GraderError, match=f"holds other work .{name}"):
        release(rods, out=kit)
    assert contents(kit) == before


def test_the_gradescope_zip_never_lands_in_a_kit_or_on_an_edited_zip(kit, rods, tmp_path):
    with pytest.raises(GraderError, match="holds other work"):
        release(rods, out=kit, target="gradescope")
    first = release(rods, out=tmp_path / "zip", target="gradescope").read_bytes()
    path = release(rods, out=tmp_path / "zip", target="gradescope")
    assert (path.read_bytes(), seed_in(path) > 1000) == (first, True)
    assert seed_in(release(rods, out=tmp_path / "other", target="gradescope")) != seed_in(path)
    release(rods, out=path.parent, target="gradescope", seed=0)
    assert (path.read_bytes() != first, seed_in(path)) == (True, 0)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("mine.txt", "mine")
    with pytest.raises(GraderError, match="holds other work"):
        release(rods, out=path.parent, target="gradescope")


def test_bad_options_get_a_sentence(rods, tmp_path):
    (tmp_path / "file").touch()
    for options, words in (
        ({"out": tmp_path / "file"}, "is a file"),
        ({"out": tmp_path / "file/below"}, "Cannot release to"),
        ({"out": rods / "kit"}, "inside the assignment's folder"),
        ({"out": tmp_path / "new", "target": "moodle"}, "give template or gradescope"),
    ):
        with pytest.raises(GraderError, match=words):
            release(rods, **options)
