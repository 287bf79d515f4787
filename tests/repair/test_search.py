"""The search finds the slip's own line, in every kind of code, and says nothing where it cannot."""

import ast
import json
from dataclasses import replace

import pytest
import tiny

from grader.edits.notebooks import code_cell, notebook_of, text_cell
from grader.edits.sites import Change
from grader.execution.jobs import Job, do_job
from grader.model import wire
from grader.repair import bench, search
from grader.reports.student import student_page
from grader.reports.text import format_result
from grader.sandbox.connection import Connection

CODE = """\
WEIGHTS = np.array([1, 4, 1])

def middle(a, b):
    return (a + b) / 2

def simpson(a, b):
    x = np.array([a, middle(a, b), b])
    return (b - a) * (WEIGHTS @ x**2) / 6

def powers(x, n):
    found, last = [], 1
    for k in range(n):
        last = last * x
        found.append(last + k)
    return found

def digits(n):
    count = 0
    while n > 0:
        n //= 10
        count += 1
    return count

def table(n, c):
    A = np.zeros((n, n))
    for i in range(n):
        for j in range(n):
            A[i, j] = (i * i
                       + c / ((j + 1) * (i + 2)))
    return A

def trace(n, c):
    return np.trace(table(n, c)) + n

class Line:
    def __init__(self, slope):
        self.__slope = slope

    def at(self, x):
        return self.__slope * x + 1
"""
ITEMS = """
    Function(simpson, marks=4, a=numbers(-3, 0), b=numbers(1, 4), cases=8),
    Function(powers, marks=4, x=st.integers(2, 5), n=st.integers(2, 6), cases=8),
    Function(digits, marks=4, n=st.integers(0, 10**6), cases=20),
    Function(table, marks=4, n=st.integers(2, 5), c=numbers(1, 9), cases=8),
    Function(trace, marks=4, n=st.integers(2, 5), c=numbers(1, 9), cases=8),
    Scenario(height, marks=4, slope=numbers(2, 5), x=numbers(1, 3), cases=8)"""
HEIGHT = "def height(code, slope, x):\n    return code.Line(slope).at(x)\n"
HEAD = "import numpy as np\n"


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    return tiny.course(tmp_path_factory.mktemp("slips"), CODE, ITEMS, before=HEIGHT).engine


def slipped(*changes):
    code = HEAD + CODE
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert code.count(old) == 1
        code = code.replace(old, new)
    return code


def hinted(engine, work, hints=True):
    files = {"solution.py": work.encode()} if isinstance(work, str) else work
    return do_job(engine, Job(student="s001", files=files), hints=hints).result


def marked_parts(item):
    return [suspect["code"][suspect["start"] : suspect["end"]] for suspect in item.suspects]


def line_of(code, text):
    return code[: code.index(text)].count("\n") + 1


@pytest.mark.parametrize(
    ("name", "old", "new", "part"),
    [
        ("simpson", "(a + b) / 2", "a + b / 2", "a + b / 2"),
        ("simpson", "[1, 4, 1]", "[1, 3, 1]", "3"),
        ("simpson", "middle(a, b), b]", "middle(a, b), a]", "a"),
        ("simpson", "x**2) / 6", "x*2) / 6", "WEIGHTS @ x*2"),
        ("powers", "last + k", "last + n", "n"),
        ("powers", "    return found", "        return found", "return found"),
        ("powers", "    return found", "    print(found)", "print(found)"),
        ("digits", "count += 1", "count = 1", "count = 1"),
        ("table", "+ c / (", "- c / (", "- c / ((j + 1) * (i + 2))"),
        ("table", "c / ((j", "1 / ((j", "1"),
        ("height", "* x + 1", "* x - 1", "self.__slope * x - 1"),
    ],
)
def test_the_slip_is_marked_on_its_own_line(engine, name, old, new, part):
    code = slipped(old, new)
    item = hinted(engine, code).item(name)
    assert item.suspect_line == line_of(code, new.strip())
    assert marked_parts(item) == [part]


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("r = abs(x1 - y2) + abs(x2 - y1)", "r = abs(x1 - y2 + x2 - y1)"),
        ("r = np.sin(x1 + y2)", "r = np.sin(x1) + np.sin(y2)"),
        ("r = x1 * y1 + x2 * y2", "r = x1 * y1"),
        ("r = x2 * y2 - y2", "r = x1 * y1 - y1"),
        ("r = 1 + x1 / abs(np.cos(3 * y2))", "r = 1 + x1 / np.cos(3 * y2)"),
        ("r[1] -= v[1] * np.exp(y2); r[0] = 1", "r[1] -= np.exp(y2); r[0] = 1"),
        ("r = np.tile(v.reshape(2, 2), 2).ravel()", "r = np.tile(v.reshape(2, 2).ravel(), 2)"),
        ("np.add.at(r, [0, 0, 1], v[1:])", "r[[0, 0, 1]] += v[1:]"),
        ("r = np.cos(v)", "r = math.cos(v)"),
        ("r = v[1] + y2", "r = v(1) + y2"),
    ],
)
def test_a_slip_that_is_more_than_one_symbol_is_found(tmp_path, right, wrong):
    code = "import math\ndef f(x1, y1, x2, y2):\n    v = np.array([x1, y1, x2, y2])\n"
    code += "    r = np.zeros(2)\n    {}\n    return r, v[3]\n"
    inputs = ", ".join(f"{name}=numbers(1, 3)" for name in ("x1", "y1", "x2", "y2"))
    course = tiny.course(tmp_path, code.format(right), f"Function(f, marks=1, {inputs}, cases=12)")
    assert hinted(course.engine, HEAD + code.format(wrong)).item("f").suspect_line == 6


def test_variants_that_are_compiled_together_give_what_they_give_apart(engine, monkeypatch):
    run, together, sizes = bench.Bench._run, bench.patches_with_switches, []

    def both_ways(own, variants, cases, times=1):
        shared = together(variants)
        replies = run(own, shared, cases, times)
        apart = run(own, [*map(bench.patches_apart, variants)], cases, times)
        for one, other in zip(replies, apart, strict=True):
            if one != bench.NOT_COMPILED:
                assert own._gap(one, cases[0]).is_same(own._gap(other, cases[0]))
                sizes.append(len(variants) / max(1, len({tuple(each) for each in shared})))
        return apart

    monkeypatch.setattr(bench.Bench, "_replies", both_ways)
    # A failed assertion would end the search without a line.
    assert hinted(engine, slipped("c / ((j", "1 / ((j")).item("table").suspect_line
    assert sum(size > 5 for size in sizes) > len(sizes) / 2 > 20


def test_a_variant_that_is_not_python_does_not_spoil_its_batch(engine, monkeypatch):
    changes = search.common_changes

    def with_a_broken_one(site):
        yield from changes(site)
        if isinstance(site.node, ast.Return):
            yield Change(site, 1, site.node.value, ast.Name("no Python", ast.Load()))

    monkeypatch.setattr(search, "common_changes", with_a_broken_one)
    code = slipped("* x + 1", "* x - 1")
    assert hinted(engine, code).item("height").suspect_line == line_of(code, "* x - 1")


def test_the_search_changes_no_mark_and_repeats_itself(engine):
    code = slipped("last + k", "last + n", "count += 1", "count += 2")
    first, plain = hinted(engine, code), hinted(engine, code, hints=False)
    assert first == hinted(engine, code)
    unsearched = dict.fromkeys(["suspects", "suspect_line", "suspicion", "repair"])
    assert [replace(item, **unsearched) for item in first.items] == plain.items != first.items


def test_the_student_sees_the_line_and_only_staff_the_edit(engine):
    result = hinted(engine, slipped("last + k)", "last - k)  # <b>é"))
    edit = result.item("powers").repair["edits"][0]
    assert edit["after"] == "found.append(last + k)  # <b>é"
    text, page = format_result(result), student_page(result)
    assert "found.append(last - k)  # <b>é\n" + " " * 21 + "^" * 8 + "\n" in text
    assert "found.append(<mark>last - k</mark>)  # &lt;b&gt;é" in page
    for shown in (text, page, json.dumps(result.for_student().to_json())):
        assert "last + k" not in shown


def test_repairs_on_two_lines_are_both_shown(engine):
    code = slipped(
        "    return np.trace(table(n, c)) + n",
        "    t = n - 1\n    return np.trace(table(n, c)) + t + 2",
    )
    item = hinted(engine, code).item("trace")
    assert {suspect["code"][:6] for suspect in item.suspects} == {"t = n ", "return"}
    assert "any one of these lines" in item.feedback
    assert item.suspect_line is None


def test_two_slips_are_found_as_a_pair(engine):
    code = slipped("range(n):\n        last", "range(n - 1):\n        last", "last + k", "last - k")
    item = hinted(engine, code).item("powers")
    assert [s["line"] for s in item.suspects] == [line_of(code, t) for t in ("n - 1", "last - k")]
    assert "Two small changes" in item.feedback


def test_a_caller_is_searched_with_its_callee_fixed(engine):
    code = slipped("(i * i", "(i * j", "c)) + n", "c)) - n")
    result = hinted(engine, code)
    assert result.item("table").suspect_line == line_of(code, "i * j")
    assert result.item("trace").suspect_line == line_of(code, "c)) - n")


def test_a_shared_helper_is_blamed_before_each_of_its_callers(tmp_path):
    right = "def half(x):\n    return np.sin(x) / 2\n"
    right += "def f(x):\n    return half(x) * 2\ndef g(x):\n    return half(x) * x\n"
    items = ", ".join(f"Function({name}, marks=4, x=numbers(1, 3), cases=8)" for name in "fg")
    result = hinted(tiny.course(tmp_path, right, items).engine, HEAD + right.replace(" / 2", ""))
    assert [item.suspect_line for item in result.items] == [3, 3]


def test_a_step_is_not_blamed_for_the_factor_that_misuses_it(engine):
    code = slipped(
        "    return np.trace(table(n, c)) + n",
        "    h = 1 / n\n    return np.trace(table(n, c)) + h * 1.0",
    )
    assert hinted(engine, code).item("trace").suspect_line == line_of(code, "h * 1.0")


def test_a_statement_is_searched_although_no_common_change_to_it_has_an_effect(tmp_path):
    right = "def steps(n):\n    edges = np.linspace(0.0, 1.0, n + 1)\n"
    right += "    return np.sum(edges[1:] - edges[:-1])\n"
    engine = tiny.course(tmp_path, right, "Function(steps, marks=1, n=st.integers(1, 6))").engine
    assert hinted(engine, HEAD + right.replace("n + 1", "n")).item("steps").suspect_line == 3


def test_nothing_is_shown_where_no_small_change_fixes_it(engine):
    item = hinted(engine, slipped("        last = last * x\n", "        last = 7 + k * k\n")).item(
        "powers"
    )
    assert (item.suspects, item.suspect_line, item.repair) == ([], None, None)


def test_a_notebook_names_its_cell_and_a_syntax_error_elsewhere_is_no_obstacle(engine):
    start, rest = slipped("n //= 10", "n //= 9").split("def digits")
    cells = [
        code_cell(start),
        text_cell("Now:"),
        code_cell(f"def broken(:\n    1\ndef digits{rest}"),
    ]
    item = hinted(engine, {"solution.ipynb": notebook_of(cells)}).item("digits")
    assert [(s["cell"], s["line"]) for s in item.suspects] == [(3, 6)]


def test_a_variable_is_searched_through_its_script(tmp_path):
    script = "n = 4\nh = 1 / n\narea = 0\nfor k in range(n):\n    area += h * (k * h) ** 2\n"
    engine = tiny.course(tmp_path, script, "Variable('area', marks=1, n=st.integers(2, 9))").engine
    for old, new, line in (("+= h * (k", "+= h / (k", 5), ("= 1 / n", "= 1 / (n + 1)", 2)):
        assert hinted(engine, script.replace(old, new)).item("area").suspect_line == line


@pytest.fixture
def stops(monkeypatch):
    """The causes for which workers were killed."""
    causes, stop = [], Connection.stop
    monkeypatch.setattr(Connection, "stop", lambda own, why: causes.append(why) or stop(own, why))
    return causes


def test_endless_variants_are_stopped_by_a_count(engine, stops):
    loop = "try:\n            n //= 10\n        except:\n            pass"
    code = slipped("n //= 10", loop, "    count = 0", "    count = n")
    assert hinted(engine, code).item("digits").suspect_line == line_of(code, "count = n")
    assert not stops


def test_variants_that_spoil_or_end_the_process_do_not_hide_the_repair(engine, stops):
    harm = (
        "    if n < 0: os._exit(1)\n"
        "    if n < 0: os.environ['spoilt'] = '1'\n"
        "    count = len(os.environ.get('spoilt', ''))"
    )
    code = slipped("    count = 0", harm, "count += 1", "count += 3") + "import os\n"
    assert hinted(engine, code).item("digits").suspect_line == line_of(code, "count += 3")
    assert set(stops) == {"exit"}


def test_a_table_of_earlier_results_does_not_hide_the_repair(engine):
    memo = """
def digits(n, seen={}):
    if n not in seen:
        seen[n] = 0 if n == 0 else 2 + digits(n // 10)
    return seen[n]
"""
    code = HEAD + CODE.replace("def digits", "def unused") + memo
    assert marked_parts(hinted(engine, code).item("digits")) == ["2"]


def test_the_budget_is_a_count(engine, monkeypatch):
    for name in ("_BUDGET", "_LARGEST_BUDGET"):
        monkeypatch.setattr(bench, name, 10_000)
    assert hinted(engine, slipped("c / ((j", "1 / ((j + 0")).item("table").suspects == []


def test_no_worker_is_sent_an_expected_value(engine, monkeypatch):
    sent, exchange = [], Connection.exchange
    monkeypatch.setattr(Connection, "exchange", lambda own, r: sent.append(r) or exchange(own, r))
    assert hinted(engine, slipped("x**2) / 6", "x**2) / 5")).item("simpson").suspect_line
    assert "vary" in {wire.unpack(frame, trusted=True).do for frame in sent if frame}
    values = {repr(case.expected).encode() for case in engine.plan.item("simpson").cases}
    long = [value for value in values if len(value) > 8]
    assert long
    assert not any(value in frame for value in long for frame in sent)
