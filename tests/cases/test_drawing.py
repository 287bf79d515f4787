import json
import subprocess
import sys
import tomllib

import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from small_course import write_assignment
from support import ROOT, digests

from grader import GraderError, functions_on
from grader.cases import drawing
from grader.cases.pasting import as_call
from grader.cases.plan import Plan
from grader.engine.planning import make_plan
from grader.model import wire
from grader.model.values import as_argument
from grader.scheme.folder import AssignmentFolder


def test_one_seed_draws_the_same_cases_under_ci_and_beside_other_modules(tmp_path):
    (tmp_path / "constants.py").write_text(f"VALUES = {list(range(101, 1900, 7))}")
    program = (
        "import os; os.environ['CI'] = 'true'; import constants, json\n"
        "from grader.engine.planning import make_plan\n"
        "from grader.scheme.folder import AssignmentFolder\n"
        "print(json.dumps(make_plan(AssignmentFolder('detools'), 0).to_json()))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    theirs = Plan.from_json(json.loads(printed))
    assert digests(theirs) == digests(samples.engine("detools").plan)
    assert not (tmp_path / ".hypothesis").exists()


def test_another_seed_draws_other_cases_unless_the_inputs_are_kept():
    first = samples.engine("detools").plan
    assert digests(samples.engine("detools", 1).plan) != digests(first)
    assert digests(make_plan(samples.folder("detools"), 1, inputs_of=first)) == digests(first)


def test_detools_has_enough_cases_with_every_small_size():
    plan = samples.engine("detools").plan
    counts = {item.name: len(item.cases) for item in plan.items if item.parameters and item.cases}
    assert {name: n for name, n in counts.items() if n < 25} == {"Assemble2dFEMmatrix": 13}
    heat = plan.item("HeatEqFEM").cases
    assert {case.args[3] for case in heat} >= set(range(2, 9))
    assert any(case.args[1] == 0 for case in heat)
    assert [case.args[:4] for case in heat if case.example] == [(0.02, 0.5, 16, 8)]


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(functions_on(-2, 3))
def test_a_drawn_function_takes_scalars_and_arrays(f):
    x = np.linspace(-2, 3, 7)
    np.testing.assert_allclose(f(x), [f(float(point)) for point in x], rtol=1e-13, atol=1e-14)


@pytest.mark.parametrize("assignment", samples.ASSIGNMENTS)
def test_every_input_prints_as_python_that_gives_it_back(assignment):
    plan = samples.engine(assignment).plan
    names = {item.function for item in plan.items if item.function}
    echoes = {name: lambda *args, name=name, **kwargs: (name, args) for name in names}

    def packed(value):
        packer = wire.Packer(callbacks=[])
        return packer.frame(packer.add(value))

    for item in plan.items:
        for case in item.cases[:4] if item.function else ():
            pasted = eval(as_call(item.function, *case.arguments), {"np": np, **echoes})
            assert packed(pasted[1]) == packed(as_argument(case.args, echoes.get))


def test_only_known_releases_of_hypothesis_are_installed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert drawing.KNOWN_HYPOTHESIS in project["dependencies"]
    assert "<" in drawing.KNOWN_HYPOTHESIS


def without_module(patch):
    patch.setitem(sys.modules, "hypothesis.internal.constants_ast", None)


def without_cache(patch):
    patch.delattr("hypothesis.internal.conjecture.providers.CONSTANTS_CACHE")


def with_another_signature(patch):
    patch.setattr("hypothesis.internal.conjecture.providers._get_local_constants", lambda kind: ())


def without_bounds(patch):
    patch.setattr(st, "integers", lambda low, high: st.sampled_from(range(low, high + 1)))


@pytest.mark.parametrize(
    "change", [without_module, without_cache, with_another_signature, without_bounds]
)
def test_other_internals_stop_new_draws_but_not_stored_ones(change, tmp_path, monkeypatch):
    folder = AssignmentFolder(write_assignment(tmp_path / "lab"))
    stored = make_plan(folder, 0)
    change(monkeypatch)
    with pytest.raises(GraderError, match=r'Hypothesis 6\.\d+.*pip install "hypothesis>='):
        make_plan(folder, 0)
    assert digests(make_plan(folder, 0, inputs_of=stored)) == digests(stored)


def test_the_search_for_a_small_failure_goes_on_with_other_internals(tmp_path, monkeypatch):
    item = AssignmentFolder(write_assignment(tmp_path / "lab")).scheme.items[0]
    without_module(monkeypatch)
    tried = []
    drawing.search(item, lambda inputs: tried.append(inputs["x"]) or inputs["x"] > 20, 50)
    assert min(x for x in tried if x > 20) == 21
