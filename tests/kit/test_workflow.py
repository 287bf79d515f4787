"""The kit's GitHub workflow, and this repository's."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import ROOT

WORKFLOW = ".github/workflows/selfcheck.yml"


@pytest.fixture
def push(kit, run, tmp_path):
    def push(text):
        (kit / "solution.py").write_text(text, "utf-8")
        summary = tmp_path / "summary.md"
        done = run("selfcheck.py", "--github", cwd=kit, GITHUB_STEP_SUMMARY=str(summary))
        commands = [line for line in done.stdout.splitlines() if line.lstrip().startswith("::")]
        return done.returncode, commands, summary.read_text("utf-8")

    return push


def test_the_workflows_fit_githubs_schema(kit):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema"]
    files = [kit / WORKFLOW, ROOT / ".github/workflows/ci.yml"]
    done = subprocess.run([*check, "vendor.github-workflows", *files], capture_output=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.skipif(os.name == "nt", reason="The workflow runs in Bash.")
def test_its_commands_are_green_on_an_untouched_template(kit, python, tmp_path):
    (job,) = yaml.safe_load((kit / WORKFLOW).read_text())["jobs"].values()
    summary, programs = tmp_path / "summary.md", Path(python("matplotlib", "pip")).parent
    env = {"PATH": f"{programs}:{os.environ['PATH']}", "GITHUB_STEP_SUMMARY": str(summary)}
    env |= {"PIP_NO_INDEX": "1", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    for script in (step["run"] for step in job["steps"] if "run" in step):
        subprocess.run(["bash", "-e", "-c", script], cwd=kit, env=env, check=True)
    text = summary.read_text("utf-8")
    assert text.startswith("## Rods \\| \\<b\\>π\\</b\\>\n")
    assert "| Q1 | stiffness | 0 / 2 | not begun |" in text
    assert "| Q1 | stiffness docstring | 0 / 1 | not begun |" in text


def test_right_work_so_far_is_green(push, right):
    code, commands, summary = push(right.partition("def load")[0] + "def load(N, f):\n    pass\n")
    assert (code, commands) == (0, [])
    assert "| Q1 | stiffness | 2 / 2 | passed |" in summary


def test_wrong_work_is_red_on_its_line_and_its_text_stays_text(push, right):
    raising = "    raise ValueError('5% </pre><img src=x> ##[error]')\n    return np.array"
    text = right.replace("    return np.array", "    print('::warning::mine')\n" + raising)
    code, commands, summary = push(text)
    line = text[: text.index("raise ValueError")].count("\n") + 1
    assert code == 1
    assert len(commands) == 1
    assert commands[0].startswith(f"::error file=solution.py,line={line},title=Q2 load (0 / 2)::")
    assert "5%25 </pre>" in commands[0]
    assert "##[" not in commands[0]
    assert "&lt;/pre&gt;&lt;img" in summary
    assert "<img" not in summary


def test_work_that_cannot_be_read_is_red(push):
    code, commands, summary = push("")
    assert code == 2
    assert commands == ["::error::solution.py is empty: it holds no code."]
    assert "solution.py is empty" in summary
