"""The product outside its checkout. Its dependencies are borrowed, so no network is needed."""

import shutil
import subprocess
import sys
import sysconfig
import zipfile

import kinds
import pytest
from commands import marks
from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="tests the confinement too")
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    [built] = folder.glob("*.whl")
    tops = {name.partition("/")[0] for name in zipfile.ZipFile(built).namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"grader"}
    return built


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed_it_marks_the_examples_and_hides_its_references(tmp_path, source):
    home = tmp_path / "environment"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    [packages] = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    install = [*PIP, "--python", home / "bin/python", "install", "--ignore-installed", *OFFLINE]
    subprocess.run([*install, source(tmp_path)], check=True)

    cohort = shutil.copytree(ROOT / "examples/detools/cohort", tmp_path / "cohort")
    reference = packages / "grader/_bundled/reference/detools/DEtools.py"
    assert reference.is_file()
    reader = kinds.failing(f"open({str(reference)!r}).read()", f"return {kinds.Q7_VALUE}")
    kinds.write({"reader": reader}, cohort)
    words = ["grade", "detools", "cohort", "--out", "out", "--seed", "0", "--no-hints"]
    subprocess.run([home / "bin/femgrade", *words], cwd=tmp_path, check=True)
    totals = {student: row["total"] for student, row in marks(tmp_path / "out").items()}
    assert (len(totals), totals["s001"], totals["s003"], totals["reader"]) == (
        13,
        "40",
        "38.5",
        "37",
    )
