import json
import subprocess
import sys

import numpy as np
import pytest
import samples
from hypothesis import given, settings

from grader import functions_on
from grader.cases.pasting import as_call
from grader.cases.plan import Plan
from grader.engine.planning import make_plan
from grader.model import wire
from grader.model.values import as_argument


def digests(plan):
    return [check.digest for check in plan.items]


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
    counts = {
        check.name: len(check.cases) for check in plan.items if check.parameters and check.cases
    }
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
    echoes = {name: lambda *args, name=name: (name, args) for name in plan.functions}

    def packed(value):
        packer = wire.Packer(callbacks=[])
        return packer.frame(packer.add(value))

    for check in plan.items:
        for case in check.cases[:4] if check.function else ():
            pasted = eval(as_call(check.function, *case.arguments), {"np": np, **echoes})
            assert packed(pasted[1]) == packed(as_argument(case.args, echoes.get))
