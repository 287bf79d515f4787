import os

import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake_samples import seeded

from grader.errors import GraderError
from grader.intake.files import read_files
from grader.intake.refusal import Refused
from grader.limits import Limits

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and FIFOs")


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def test_a_file_is_read_under_its_name(tmp_path):
    write(tmp_path, {"a.py": b"x\r\n\x1a"})
    assert read_files(tmp_path / "a.py", Limits()) == {"a.py": b"x\r\n\x1a"}


def test_junk_is_not_counted_and_only_backups_of_code_are_read(tmp_path):
    junk = """__MACOSX/a.py ._a.py sub/.ipynb_checkpoints/a.py __pycache__/a.pyc .git/config
        venv/lib/a.py course/pyvenv.cfg course/bin/a.py _selfcheck/a.py selfcheck.py
        test_selfcheck.py .DS_Store a.py~"""
    work = {"a.py": b"1", "env/b.py": b"2"}
    write(tmp_path, dict.fromkeys(junk.split(), b"junk") | work)
    backups = dict.fromkeys(["sub/.ipynb_checkpoints/a.py", "a.py~"], b"junk")
    assert read_files(tmp_path, Limits(entries=3)) == work | backups


@posix
def test_links_and_fifos_are_not_opened(tmp_path):
    write(tmp_path, {"other/secret.py": b"secret", "own/a.py": b"1"})
    (tmp_path / "own/file.py").symlink_to(tmp_path / "other/secret.py")
    (tmp_path / "own/folder").symlink_to(tmp_path / "other")
    os.mkfifo(tmp_path / "own/pipe.py")
    assert read_files(tmp_path / "own", Limits()) == {"a.py": b"1"}
    with pytest.raises(Refused, match="not an ordinary file"):
        read_files(tmp_path / "own/pipe.py", Limits())
    (tmp_path / "own/a.py").unlink()
    with pytest.raises(Refused, match="only links"):
        read_files(tmp_path / "own", Limits())


@pytest.mark.parametrize(
    ("name", "value"), [("file_size", 0.0005), ("archive_size", 0.002), ("entries", 2)]
)
def test_a_limit_is_named_with_its_fix(tmp_path, name, value):
    write(tmp_path, dict.fromkeys("abc", bytes(1000)))
    with pytest.raises(Refused, match=f"--limit {name}=VALUE"):
        read_files(tmp_path, Limits(**{name: value}))


def test_a_wrong_path_is_not_the_students_fault(tmp_path):
    with pytest.raises(GraderError, match="check the path"):
        read_files(tmp_path / "absent", Limits())


@seeded
@given(st.dictionaries(st.from_regex(r"([ab]/){0,2}[cé数]{1,3}\.py", fullmatch=True), st.binary()))
def test_any_folder_is_read_back(tmp_path_factory, files):
    folder = tmp_path_factory.mktemp("student")
    write(folder, files)
    assert read_files(folder, Limits()) == files
