"""What becomes of mutants: caught, holes, or indistinguishable."""

import pytest

from grader import Limits
from grader.auditing.audit import file_mutants
from grader.auditing.known_mistakes import check_mistakes
from grader.sandbox.sandbox import Sandbox


def holes(mutants):
    return {line for line, mutant in mutants.items() if mutant.fate == "hole"}


@pytest.mark.parametrize(
    ("parameters", "result", "inputs", "hole"),
    [
        ("n", "n ** 2", "n=2", "n * 2"),
        ("n", "n % 7", "n=st.integers(1, 5)", "n % 8"),
        ("x, c", "x + c", "x=numbers(1, 2), c=0.0", "x - c"),
        ("x, c=1.0", "c * x", "x=1.5", "x"),
        ("x", "min(x, 3.0)", "x=numbers(0, 1)", "min(x, 3.3)"),
        ("g", "g(0.25)", "g=Formula('lambda x: 1 + 0 * x')", "g(0.275)"),
        ("x", "x[1] * x[2]", "x=np.arange(4.0)", "x[2]"),
        ("x", "2.0 * x", "x=1.5, rtol=0.2", "2.2 * x"),
    ],
)
def test_narrow_inputs_leave_a_hole(hunt, parameters, result, inputs, hole):
    mutants = hunt(f"def f({parameters}):\n return {result}", f"Function(f, marks=1, {inputs})")
    assert f"return {hole}" in holes(mutants)
    assert mutants[f"return {hole}"].call.startswith("f(")


def test_the_call_of_a_hole_tells_it_from_the_reference(hunt):
    mutants = hunt("def f(n):\n return n % 7", "Function(f, marks=1, n=st.integers(1, 5))")
    call = mutants["return n % 8"].call
    assert eval(call, {"f": lambda n: n % 8}) != eval(call, {"f": lambda n: n % 7})


def test_a_branch_that_no_case_takes_is_a_hole(hunt):
    solution = """
        def f(x, kind):
            if x < 0:
                return x * 3
            if kind == "square":
                return x ** 2
            return x
    """
    mutants = hunt(solution, "Function(f, marks=1, x=1.5, kind='plain')")
    assert {"return x * 4", "return x ** 3"} <= holes(mutants)


def test_inputs_outside_the_domain_make_no_holes(hunt):
    solution = """
        def f(a, b, n):
            if n > 6:
                raise ValueError("too large")
            return abs(b - a) * abs(a) * abs(n) * (n % 8)
    """
    item = "Function(f, marks=1, a=numbers(0.5, 1), b=numbers(2, 3), n=st.integers(1, 6), cases=9)"
    mutants = hunt(solution, item)
    assert not holes(mutants)
    for alike in ("(b - a) * abs(a) * abs(n) * (n % 8)", "abs(b - a) * a * abs(n) * (n % 8)"):
        assert mutants[f"return {alike}"].fate == "indistinguishable"


def test_a_warm_up_does_not_cover_for_an_item_worth_marks(hunt):
    solution = """
        def f(n):
            return n ** 2
        def g(n):
            return f(n) + 5
    """
    mutants = hunt(solution, "Function(f, marks=1, n=2), Function(g, marks=0, n=3)")
    assert mutants["return n * 2"].fate == "hole"
    assert mutants["return n ** 3"].fate == "caught"
    assert (mutants["return f(n) + 6"].fate, mutants["return f(n) + 6"].item) == ("warm-up", "g")


def test_a_slow_mutant_is_not_caught_but_an_endless_one_is(hunt, monkeypatch):
    monkeypatch.setattr("grader.auditing.mutants._LEAST_SECONDS", 0.15)
    monkeypatch.setattr("grader.auditing.mutants._SLOWER", 0)
    solution = """
        import time
        def f():
            time.sleep(float("0.3" if False else "0"))
            while False:
                pass
            return "done"
    """
    mutants = hunt(solution, "Function(f, marks=1)")
    assert mutants['time.sleep(float("0.3" if True else "0"))'].fate == "indistinguishable"
    assert mutants["while True:"].fate == "timeout"


def test_the_audits_small_memory_catches_nothing_by_itself(hunt):
    solution = """
        def f():
            np.empty(int("20_000_000" if False else "1"))
            return "done"
    """
    with Sandbox(Limits(memory=64)) as modest:
        mutants = hunt(solution, "Function(f, marks=1)", modest=modest)
    assert [mutant.fate for mutant in mutants.values()] == ["indistinguishable"]


def test_a_figure_is_told_apart_by_its_data(hunt):
    solution = """
        def f(c):
            import matplotlib.pyplot as plt
            x = np.arange(float("5"))
            plt.plot(x, c * x, linewidth=2)
    """
    mutants = hunt(solution, "Figure(f, marks=1, c=1.0, judge=Curves())")
    assert mutants["plt.plot(x, c * x, linewidth=3)"].fate == "indistinguishable"
    assert mutants["plt.plot(x, c / x, linewidth=2)"].fate == "caught"
    assert mutants["plt.plot(x, x, linewidth=2)"].fate == "hole"


@pytest.mark.parametrize(("tolerance", "missed"), [(1e-3, 0), (0.5, 2)])
def test_data_files_are_spoilt_too(bench, tolerance, missed):
    before = f'''
        rule = SystemFiles("data", tolerance={tolerance})
        def negated():
            """The vector has the wrong sign."""
            return rule.expect((2 * np.eye(2), [-1, -3]))
    '''
    item = (
        "DataFile('data.zip', marks=1, judge=rule, mistakes=[negated], "
        "expected=lambda: rule.expect((2 * np.eye(2), [1, 3])), "
        r"sample=lambda: {'data.zip/A.txt': b'2 0\n0 2\n', 'data.zip/b.txt': b'1\n3\n'})"
    )
    files = bench("", item, before=before)
    fates = [mutant.fate for mutant in file_mutants(files)]
    assert (len(fates), fates.count("hole")) == (4, missed)
    assert check_mistakes(files).summary == "1 of 1 caught and named."
