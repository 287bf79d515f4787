import ast

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.worker.compiling import compile_code
from grader.worker.statements import add_effects_of_calls, keep_needed, split_statements

pytestmark = pytest.mark.filterwarnings("ignore:.*invalid")
SCRIPT = '''import os, sys
def first():
    """A docstring with a line
at the margin."""
    return [1,
2]

@staticmethod
def second():
    if True:
        return 2
    else:
        return 3

def third():
    return 3
'''


def defined(text):
    statements = split_statements(text, "<test>")
    return {name for s in statements if not isinstance(s.code, SyntaxError) for name in s.binds}


@pytest.mark.parametrize(
    "damage", ["return (2", "return 2 +", "return '2", "retrun 2", " return 2\n\tx"]
)
def test_a_syntax_error_spoils_only_its_own_function(damage):
    assert defined(SCRIPT.replace("return 2", damage)) == {"os", "sys", "first", "third"}


def test_a_docstring_left_open_does_not_swallow_the_next_function():
    assert {"second", "third"} <= defined(SCRIPT.replace('margin."""', "margin."))


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.text("()[]'\"\\\n\t :@#=x\0", max_size=6), st.integers(0, len(SCRIPT)))
def test_any_damage_leaves_what_stands_before_it(damage, place):
    text = f"def before():\n    return 0\nx = 0\n{SCRIPT[:place]}{damage}{SCRIPT[place:]}"
    assert "before" in defined(text)


def test_only_what_the_functions_need_is_kept():
    lines = {
        "import numpy as np": True,
        "size = 3": True,
        "TABLE = np.zeros((size, size))": True,
        "np.fill_diagonal(TABLE, 1)": True,
        "TABLE[0, 1] = 2": True,
        "def set_up(): global SCALE; SCALE = 2": True,
        "def start(): set_up()": True,
        "start()": True,
        "fill(1, TABLE)": True,
        "f.cache = {}": True,
        "timeit(f)": False,
        "def f(N): return SCALE * TABLE * N": True,
        "print(TABLE)": False,
        "times = [f(N) for N in range(10**9)]": False,
        "np.save('times', times)": False,
    }
    statements = split_statements("\n".join(lines), "<test>")
    add_effects_of_calls(statements)
    kept = keep_needed(statements, ["f"])
    assert [id(statement) in kept for statement in statements] == list(lines.values())


def test_an_exported_timed_cell_is_taken_apart():
    assert defined("exec('1 / 0\\ndef f(): pass')") == {"f"}


def test_a_transform_changes_what_runs_and_leaves_the_statement_alone():
    def doubled(tree, filename):
        tree.body[0].value = ast.Constant(2 * tree.body[0].value.value)
        return tree

    (statement,) = split_statements("x = 3", "<test>")
    for code in ("x = 3", statement.node):
        for transform, expected in ((doubled, 6), (None, 3)):
            names = {}
            exec(compile_code(code, "<test>", transform), names)
            assert names["x"] == expected


def test_an_effect_passes_along_a_long_chain_of_calls():
    chain = "".join(f"def g{n}(): g{n + 1}()\nprint(g{n}())\n" for n in range(1500))
    text = f"{chain}def g1500():\n    global A\n    g0()\ndef other(): pass\nother()"
    statements = split_statements(text, "<test>")
    add_effects_of_calls(statements)
    assert [s.sets for s in statements if not s.defines] == [{"A"}] * 1500 + [set()]
