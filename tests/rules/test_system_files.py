"""Marking a linear system that is handed in as text."""

import io
import json

import numpy as np
import pytest

from grader import SchemeError
from grader.intake.refusal import damaged
from grader.rules.base import rule_from_json
from grader.rules.system_files import SystemFiles

FULL_A = np.diag(np.arange(2.0, 8)) / 3 - np.eye(6, k=1) / 7 - np.eye(6, k=-1) / 2
FULL_B = np.sin(np.arange(1.0, 7))
KEPT = [1, 2, 4, 5]
A, B = FULL_A[np.ix_(KEPT, KEPT)], FULL_B[KEPT]
JUDGE = SystemFiles("plate_D")
EXPECTED = JUDGE.expect((FULL_A, FULL_B, [0, 3]))


def text(numbers, fmt="%.18e", **options):
    file = io.BytesIO()
    np.savetxt(file, numbers, fmt=fmt, **options)
    return file.getvalue()


def judged(A=A, b=B, more=(), **options):
    files = {"plate_D.zip/A.txt": text(A, **options), "plate_D.zip/b.txt": text(b, **options)}
    return JUDGE.judge(files | dict(more), EXPECTED)


def test_only_nonzero_entries_are_stored():
    assert len(EXPECTED["matrix"]["values"]) == np.count_nonzero(A)


def test_a_system_need_not_be_reduced():
    files = {"plate_D/A.txt": text(FULL_A), "plate_D/b.txt": text(FULL_B)}
    assert JUDGE.judge(files, JUDGE.expect((FULL_A, FULL_B))).share == 1


@pytest.mark.parametrize(
    "path",
    [
        "plate_D/{}.txt",
        "../Plate D (1).zip/plate_D/{}_tilde.txt",
        "plate_D.zip/{}tilde.csv",
        "plate_D.zip/reduced_{}.txt.txt",
        "{}_plate_D.txt",
        "part_H.zip/{}.txt",
        "{}.txt",
    ],
)
def test_files_are_found(path):
    files = {path.format("A"): text(A), path.format("b"): text(B)}
    other = {"plate_DN.zip/A.txt": text(np.eye(5)), "plate_DN.zip/b.txt": text(np.ones(5))}
    verdict = JUDGE.judge(files | other, EXPECTED)
    assert (verdict.share, verdict.doubt) == (1, None)


def test_few_digits_a_row_vector_and_column_numbers_are_right():
    assert judged(fmt="%.3f").share == 1
    assert judged(b=B[None]).share == 1
    assert judged(np.vstack([range(4), A]), np.append(0, B)).share == 1


@pytest.mark.parametrize(
    ("matrix", "share", "reason", "doubt"),
    [
        (-A, 0.5, "wrong sign", False),
        (A.T, 0.5, "transposed", False),
        (4 * A, 0.5, "is 4 times", False),
        (1.01 * A, 0.5, "is 1.01 times", False),
        (0 * A, 0.5, "only zeros", False),
        (A * np.nan, 0.5, "NaN", False),
        (A + np.eye(4, k=3), 0.5, "row 1, column 4 (from 1): 1, where 0 is", False),
        (A + 0.02 * np.eye(4, k=3), 0.5, "row 1, column 4", True),
        (FULL_A, 0.75, "before any unknowns are removed", False),
        (-FULL_A, 0.5, "wrong too", False),
        (A[:3], 0.5, "has 3 x 4 entries, and should have 4 x 4", True),
        (A[::-1, ::-1], 0.5, "another order", True),
    ],
)
def test_a_wrong_matrix_is_explained(matrix, share, reason, doubt):
    verdict = judged(matrix)
    assert (verdict.share, bool(verdict.doubt)) == (share, doubt)
    assert reason in verdict.reason


def test_two_candidates_are_doubted_only_where_it_matters():
    assert judged(more={"plate_D/A.txt": text(A)}).doubt is None
    verdict = judged(FULL_A, more={"plate_D.zip/A_tilde.txt": text(A)})
    assert verdict.share == 1
    assert "A.txt, plate_D.zip/A_tilde.txt" in verdict.doubt


def test_a_damaged_file_is_named():
    verdict = judged(more={"plate_D.zip/A.txt": text(A)[:-30]})
    assert verdict.share == 0.5
    assert "plate_D.zip/A.txt cannot be read: line 4 has 3 numbers" in verdict.doubt


def test_a_file_that_cannot_be_unpacked_is_named():
    class Broken(dict):
        def __getitem__(self, path):
            raise damaged(path)

    verdict = JUDGE.judge(Broken({"plate_D.zip/A.txt": b""}), EXPECTED)
    assert verdict.doubt.words == "plate_D.zip/A.txt cannot be read: it is damaged."
    assert "staff" not in verdict.reason


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        (None, False),
        ({"data/plate_D.mat": b"", "plate_DN.zip/A.txt": text(np.eye(5))}, False),
        ({"plate_D.zip/A.npy": b""}, True),
        ({"out/plate_D.rar": b""}, True),
        ({"A.txt": text(-A)}, True),
        ({"K.txt": text(-A)}, True),
        ({"plate_D.txt": b"A and b"}, True),
        ({"Atilde_plate_D.txt": text(A)[:-30]}, True),
        ({"plate_DN.zip/A.txt": text(FULL_A), "plate_DN.zip/b.txt": text(FULL_B)}, False),
    ],
)
def test_a_missing_system_is_doubted_where_it_may_be_there(files, doubt):
    verdict = JUDGE.judge(files, EXPECTED)
    assert (verdict.share, bool(verdict.doubt)) == (0, doubt)


def codes(verdict):
    return [part.code for part in verdict.doubt.parts] if verdict.doubt else []


@pytest.mark.parametrize("folder", ["plate_D.zip/", "results/"])
def test_files_are_found_by_what_they_hold(folder):
    files = {"K.out": text(A), "load.txt": text(B), "points.txt": text(A[:, :2]), "r.pdf": b"%PDF"}
    verdict = JUDGE.judge({folder + name: data for name, data in files.items()}, EXPECTED)
    assert (verdict.share, verdict.doubt) == (1, None)
    assert verdict.reason == f"{folder}K.out is right. {folder}load.txt is right."


@pytest.mark.parametrize(
    ("vectors", "share", "doubts"),
    [
        ({"b": B, "u": -B, "basis": B[:2]}, 1, []),
        ({"bfinal": B, "u": -B, "basis": B[:2]}, 1, []),
        ({"bfinal": -B, "u": 2 * B, "basis": B[:2]}, 0.5, []),
        ({"b": -B, "load": B}, 1, ["several-data-files"]),
        ({"f": -B, "g": B}, 1, ["several-data-files"]),
        ({"b": B, "bfinal": -B}, 1, ["several-data-files"]),
        ({"b": FULL_B, "bfinal": B[:2]}, 0.75, ["several-data-files"]),
        ({"u": -B}, 0.5, ["taken-by-size"]),
        ({**{f"b{n}": -B for n in range(8)}, "load": B}, 0.5, ["many-files"]),
    ],
)
def test_other_files_cost_nothing_and_a_choice_among_them_is_doubted(vectors, share, doubts):
    files = {f"plate_D/{name}.txt": text(numbers) for name, numbers in vectors.items()}
    verdict = JUDGE.judge({"plate_D/A.txt": text(A), **files}, EXPECTED)
    assert (verdict.share, codes(verdict)) == (share, doubts)


def test_only_a_named_file_ends_the_search_in_the_systems_own_folder():
    files = {
        "plate_D/A.txt": text(-A),
        "plate_D/u.txt": text(-B),
        "A.txt": text(A),
        "b.txt": text(B),
    }
    reason = JUDGE.judge(files, EXPECTED).reason
    assert reason == "plate_D/A.txt has the wrong sign. b.txt is right."


def test_a_scheme_supplies_its_own_words():
    own = SystemFiles(
        "plate_D", vector=["b", "load"], removal_hint="Clamp it.", close_advice="Ask."
    )
    own = rule_from_json(json.loads(json.dumps(own.to_json())))
    files = {"plate_D/A.txt": text(A + 0.02 * np.eye(4, k=3)), "plate_D/load.txt": text(FULL_B)}
    verdict = own.judge(files, EXPECTED)
    assert "should have 4. Clamp it. The other entries are right." in verdict.reason
    assert (codes(verdict), verdict.doubt.advice) == (["data-close"], "Ask.")
    assert own.judge(own.imitate(EXPECTED), EXPECTED).share == 1


@pytest.mark.parametrize("size", [5, 400])
def test_a_system_from_other_data_is_told_both_sizes(size):
    files = {"plate_D.zip/A.txt": text(np.eye(size)), "plate_D.zip/b.txt": text(np.ones((1, size)))}
    verdict = SystemFiles("plate_D", size_advice="Check the mesh.").judge(files, EXPECTED)
    assert verdict.reason == (
        f"plate_D.zip/A.txt has {size} x {size} entries, and should have 4 x 4. "
        f"plate_D.zip/b.txt has {size} entries, and should have 4."
    )
    assert (verdict.share, codes(verdict)) == (0, ["other-size"])
    assert verdict.doubt.advice == "Check the mesh."


@pytest.mark.parametrize(
    ("path", "numbers", "told"),
    [
        ("part_H.zip/A.txt", np.eye(5), "It needs 4 x 4 entries, and part_H.zip/A.txt has 5 x 5."),
        ("A.txt", np.eye(400), "and A.txt has 400 x 400."),
        ("out/K.csv", FULL_A, "and out/K.csv has 6 x 6."),
        (
            "plate_Dirichlet/b.txt",
            np.ones(9),
            "It needs 4 entries, and plate_Dirichlet/b.txt has 9.",
        ),
        ("beam.zip/A.txt", np.eye(5), None),
        ("points.txt", np.ones((5, 2)), None),
    ],
)
def test_a_file_of_the_wrong_size_is_doubted_without_the_systems_name(path, numbers, told):
    judge = JUDGE.among([JUDGE, SystemFiles("beam")])
    verdict = judge.judge({path: text(numbers), "about.txt": b"My notes."}, EXPECTED)
    assert (verdict.share, codes(verdict)) == (0, ["other-size"] if told else [])
    assert told in verdict.reason if told else "It needs" not in verdict.reason


def test_a_rule_stored_by_the_first_release_loads():
    stored = {"name": "plate_D", "matrix": "A", "vector": "b", "tolerance": 0.002}
    assert rule_from_json({"rule": "system_files.SystemFiles", **stored}) == JUDGE


@pytest.mark.parametrize("names", ["", [], ["b", "_"]])
def test_a_part_needs_a_name(names):
    with pytest.raises(SchemeError, match="vector="):
        SystemFiles("plate_D", vector=names)
