"""Marking a linear system that is handed in as text."""

import io

import numpy as np
import pytest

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
        (FULL_A, 0.75, "not reduced", False),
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
            raise OSError("bad checksum")

    verdict = JUDGE.judge(Broken({"plate_D.zip/A.txt": b""}), EXPECTED)
    assert "plate_D.zip/A.txt cannot be read: it is damaged (bad checksum)" in verdict.doubt


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        (None, False),
        ({"data/plate_D.mat": b"", "plate_DN.zip/A.txt": text(np.eye(5))}, False),
        ({"plate_D.zip/A.npy": b""}, True),
        ({"out/plate_D.rar": b""}, True),
        ({"A.txt": text(-A)}, True),
    ],
)
def test_a_missing_system_is_doubted_where_it_may_be_there(files, doubt):
    verdict = JUDGE.judge(files, EXPECTED)
    assert (verdict.share, bool(verdict.doubt)) == (0, doubt)
