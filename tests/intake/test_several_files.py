import pytest
from intake_samples import notebook, read

from grader.intake.submission import Wanted

FUNCTIONS = ("rope_bvp", "phi", "fem_value", "exercise1", "exercise3", "exercise10")


def define(*names, body="return 1 + 1"):
    return "".join(f"def {name}():\n    {body}\n" for name in names)


STARTER = define(*FUNCTIONS, body="raise NotImplementedError")
WANTED = Wanted("rope_bvp.py", FUNCTIONS, {"rope_bvp.py": STARTER}, several_files=True)
OTHER = "return 2 + 2"


def gathered(files, choose=None):
    found = read(files, WANTED, choose)
    return {source.path: source.module for source in found.main}, found.review


def test_the_briefs_files_are_all_found():
    files = {
        "rope_bvp.py": define("rope_bvp"),
        "lagrange_basis.py": define("phi"),
        "fem_value (1).py": define("fem_value"),
        "Exercise_1.py": "print(1)",
        "s001_exercise3.py": "print(1)",
        "exercise10.py": define("exercise10"),
        "plot_phi.py": "print(2)",
        "main.py": "import rope_bvp",
    }
    expected = ["rope_bvp", "lagrange_basis", "fem_value", "exercise1", "exercise3", "exercise10"]
    assert gathered(files) == (dict(zip(files, expected, strict=False)), ())


def test_one_notebook_beside_the_starter_and_its_own_export():
    work = define(*FUNCTIONS)
    assert gathered({"rope_bvp.py": STARTER, "lab.ipynb": notebook(work)}) == (
        {"lab.ipynb": "rope_bvp"},
        (),
    )
    assert gathered({"lab.py": work, "lab.ipynb": notebook(work)}) == ({"lab.py": "rope_bvp"}, ())


@pytest.mark.parametrize("left", [STARTER, STARTER + define("rope_bvp")])
def test_work_comes_before_a_stub(left):
    main, review = gathered({"rope_bvp.py": left, "z.py": define("phi"), "exercise3.py": "f()"})
    assert (list(main)[-1], len(main), review) == ("rope_bvp.py", 3, ())


def test_the_file_named_after_a_function_wins():
    files = {"a.py": define("phi", "fem_value", body=OTHER), "fem_value.py": define("fem_value")}
    main, review = gathered(files)
    assert (list(main), review) == (["fem_value.py", "a.py"], ())
    assert "the one in fem_value.py was marked" in read(files, WANTED).notes[0]


def test_equal_definitions_in_several_files_are_no_guess():
    files = {f"{name}.py": define("phi", name) for name in ("exercise1", "exercise3")}
    main, review = gathered(files)
    assert (set(main), review) == (set(files), ())


def test_differing_definitions_with_no_favourite_go_to_a_person():
    main, review = gathered({"a.py": define("phi"), "b.py": define("phi", body=OTHER)})
    assert len(main) == 2
    assert review[0].startswith("phi differs between a.py and b.py")


def test_two_versions_wait_for_the_instructor():
    files = {
        f"{folder}/{name}.py": define(name, body=body)
        for folder, body in [("v1", OTHER), ("v2", "return 1 + 1")]
        for name in ("phi", "exercise1")
    }
    assert not read(files, WANTED).readable
    chosen = {"v2/phi.py": "phi", "v2/exercise1.py": "exercise1"}
    assert gathered(files, "v2/phi.py") == (chosen, ())


def test_two_whole_solutions_wait_for_the_instructor():
    files = {"a.py": define(*FUNCTIONS), "b.py": define(*FUNCTIONS, body=OTHER)}
    assert not read(files, WANTED).readable
    assert gathered(files, "b.py") == ({"b.py": "rope_bvp"}, ())
