"""Each bundled assignment's kit, against the real marking."""

import builtins
import json
import pickle
import shutil

import pytest
from samples import ASSIGNMENTS, engine, files_of, folder, losses, sandbox
from support import ROOT

from grader import Limits
from grader.engine.marking import Engine, wanted_by
from grader.engine.reference_tutor import ReferenceTutor
from grader.feedback.tutor import Tutor
from grader.intake.files import read_files
from grader.intake.find import read_submission
from grader.kit.public import check_public
from grader.kit.stored import read_public, unpacked
from grader.model import wire
from grader.model.values import Raised, as_argument

each_assignment = pytest.mark.parametrize("assignment", ASSIGNMENTS)


def self_check(kit, files):
    """The kit's cases and rules, in forked workers, which start sooner than the kit's own."""
    plan, tutor = read_public(kit / "_selfcheck")
    submission = read_submission(files, wanted_by(plan), Limits())
    return check_public(plan, tutor, sandbox(), submission).result


class MarksOnly(ReferenceTutor):
    """Neither known mistakes nor shrinking change a mark, and both take time."""

    mistakes, shrink = Tutor.mistakes, Tutor.shrink


def lost_in_marking(assignment, files, only=None):
    real = Engine(engine(assignment).plan, sandbox(), MarksOnly(folder(assignment)), pictures=False)
    return losses(real.mark(read_submission(files, real.wanted, Limits()), "s001", only=only))


def test_the_students_python_has_no_femgrade(run):
    for module in ("grader", "hypothesis", "nbformat", "matplotlib"):
        assert "ModuleNotFoundError" in run("-c", f"import {module}").stderr


@each_assignment
def test_the_starter_earns_nothing_and_is_green(assignment, released, run):
    done = run(released(assignment) / "selfcheck.py", "--github", packages=["matplotlib"])
    assert (done.returncode, done.stderr) == (0, "")
    assert "Self-check  0 / " in done.stdout
    assert "::" not in done.stdout


@each_assignment
def test_the_reference_earns_everything(assignment, released, run, tmp_path):
    kit = shutil.copytree(released(assignment), tmp_path / "kit")
    for name, content in files_of(assignment, "reference").items():
        (kit / name).write_bytes(content)
    done = run(kit / "selfcheck.py", "--json", packages=["matplotlib"])
    assert (done.returncode, done.stderr) == (0, "")
    for item in json.loads(done.stdout)["items"]:
        assert item["status"] == ("unmarked" if item["kind"] in ("file", "written") else "passed")


def test_figures_without_matplotlib_are_not_held_against_the_student(released, run, tmp_path):
    for name, content in files_of("rope_bvp", "reference").items():
        (tmp_path / name).write_bytes(content)
    done = run(released("rope_bvp") / "selfcheck.py", "Ex1", "Ex9", tmp_path, "--json")
    items = {item["name"]: item for item in json.loads(done.stdout)["items"]}
    assert done.returncode == 0
    assert items["rope_bvp_six_points"]["status"] == "passed"
    for name in ("exercise1", "exercise9", "exercise9 error"):
        assert items[name]["score"] is None
        assert "Matplotlib is not installed" in items[name]["feedback"]


@each_assignment
def test_it_fails_the_same_items_as_the_marking(assignment, released):
    for path in sorted((ROOT / "examples" / assignment / "cohort").iterdir()):
        files = read_files(path, Limits())
        checked, lost = self_check(released(assignment), files), lost_in_marking(assignment, files)
        undecided = {name for name in losses(checked) if checked.item(name).score is None}
        assert losses(checked) - undecided == lost - undecided, path.name
        # Only what builds on a failed function may be left open.
        assert lost - undecided or not undecided, path.name
        assert all("Only the real marking" in checked.item(name).reason for name in undecided)
        assert not undecided or assignment != "detools"


LOOKUP = """
import pickle, re
import numpy as np

def plain(value):
    if isinstance(value, dict):
        return {name: plain(field) for name, field in sorted(value.items())}
    if isinstance(value, (list, tuple)):
        return (list if isinstance(value, list) else tuple)(map(plain, value))
    return value

def key(*call):
    def text(value):
        if callable(value):
            code = value.__code__
            return re.sub("0x[0-9a-f]+", "", repr((code.co_code, code.co_consts, code.co_names)))
        if hasattr(value, "toarray"):
            value = value.toarray()
        if isinstance(value, dict):
            value = sorted(value.items())
        if isinstance(value, (list, tuple)):
            return str([text(element) for element in value])
        return repr(np.asarray(value).tolist())
    return str(__import__("zlib").crc32(text(call).encode()))

def look_up(*call):
    answer = ANSWERS.get(key(*call), key(*call))
    if isinstance(answer, type):
        raise answer
    return answer
"""


def hard_coded(items):
    """A submission that knows the answers to these items' cases, and nothing else."""
    source = LOOKUP + "".join(
        f"\ndef {name}(*args, **kwargs):\n    return look_up({name!r}, args, kwargs)\n"
        for name in dict.fromkeys(item.function for item in items)
    )
    cheat = {"ANSWERS": {}}
    exec(source, cheat)
    for item in items:
        for case in item.cases:
            call = as_argument(case.arguments, cheat.get)
            answer = cheat["plain"](case.expected)
            if isinstance(answer, Raised):
                answer = getattr(builtins, answer.type_name)
            cheat["ANSWERS"][cheat["key"](item.function, *call)] = answer
    return f"{source}\nANSWERS = pickle.loads({pickle.dumps(cheat['ANSWERS'])!r})\n"


@each_assignment
def test_hard_coding_passes_the_self_check_and_fails_the_marking(assignment, released):
    plan, _ = read_public(released(assignment) / "_selfcheck")
    items = [item for item in plan.items if item.cases and not item.judge]
    # The table is one of functions, and its own loops would count against vectorised=True.
    items = [p for p in items if not (p.entry or p.vectorised or p.cases[0].evaluations)]
    files = {plan.file.replace(".ipynb", ".py"): hard_coded(items).encode()}
    checked = self_check(released(assignment), files)
    assert [p.name for p in items if checked.item(p.name).status != "passed"] == []
    with_inputs = {item.name for item in items if item.parameters and item.marks}
    assert with_inputs
    assert with_inputs - lost_in_marking(assignment, files, with_inputs) == set()


@each_assignment
def test_every_item_that_takes_inputs_has_hidden_ones(assignment, released):
    plan, _ = read_public(released(assignment) / "_selfcheck")
    for planned in engine(assignment).plan.items:
        if planned.is_called and planned.parameters:
            shown = {wire.pack(case.arguments) for case in plan.item(planned.name).cases}
            assert {wire.pack(case.arguments) for case in planned.cases} - shown, planned.name


@each_assignment
def test_the_kit_holds_no_code_of_the_assignments(assignment, released):
    kit, source = released(assignment), folder(assignment)
    texts = [json.dumps(unpacked(path), ensure_ascii=False) for path in kit.rglob("*.gz")]
    texts += [path.read_text("utf-8") for path in kit.rglob("*.py")]
    everything = "\n".join([*texts, (kit / "README.md").read_text("utf-8")])
    # A line of the starter's or of the grader's own may be in the reference too.
    shared = [*source.starter.rglob("*.py"), *(ROOT / "grader").rglob("*.py")]
    known = "\n".join(path.read_text("utf-8") for path in shared)
    known += "\n".join(p.read_text("utf-8") for p in source.starter.rglob("*.ipynb"))
    titles = [source.scheme.title, *(question.title for question in source.scheme.questions)]
    known += "".join(f'"{title}",' for title in titles)
    own = [p.read_text("utf-8") for p in source.path.glob("*.py") if p.name != "checks.py"]
    own += [text for _, text in source.reference_cells()]
    lines = {
        line.strip()
        for text in own
        for line in text.splitlines()
        if len(line.strip()) > 30 and line.strip() not in known
    }
    assert len(lines) > 20
    assert [line for line in lines if line in everything] == []
    for item in source.scheme.items:
        for mistake in getattr(item, "mistakes", ()):
            assert mistake.__doc__.strip().splitlines()[0] not in everything


def test_the_kit_does_not_give_away_the_data_files(released):
    plan, _ = read_public(released("bezier_fem") / "_selfcheck")
    names = [item.name for item in engine("bezier_fem").plan.items if item.kind == "file"]
    assert names
    assert all(plan.item(name).cases == () for name in names)
