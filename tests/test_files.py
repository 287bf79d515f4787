"""Replacing a file that somebody is reading, which Windows refuses."""

import sys
from types import SimpleNamespace

import pytest

from grader import files
from grader.errors import GraderError


def test_a_reader_that_soon_lets_go_does_not_stop_a_write(tmp_path, monkeypatch):
    path = tmp_path / "marks.csv"
    path.write_bytes(b"old")
    with path.open("rb") as reader:
        monkeypatch.setattr(files, "time", SimpleNamespace(sleep=lambda seconds: reader.close()))
        files.write_whole(path, "new")
    assert path.read_bytes() == b"new"


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_a_file_that_stays_open_is_kept_and_named(tmp_path):
    path = tmp_path / "marks.csv"
    path.write_bytes(b"old")
    with path.open("rb"), pytest.raises(GraderError, match=r"marks\.csv.*close the program"):
        files.write_whole(path, "new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]
