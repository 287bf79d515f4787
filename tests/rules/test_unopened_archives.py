"""A system whose archive cannot be opened goes to a person."""

import pytest
import samples

from grader.intake.archives import unpack
from grader.limits import Limits
from grader.rules.system_files import SystemFiles

FOUND = ["plate_D.zip/A.txt", "plate_D.zip/b.txt"]


@pytest.mark.parametrize(
    ("archive", "content", "files", "suspect"),
    [
        ("plate_D.zip", b"PK\x03\x04", [], True),
        ("this is/Plate D (1).zip", b"PK\x03\x04", FOUND, True),
        ("matrices.rar", b"Rar!\x1a", [], True),
        ("all.tar.gz", b"\x1f\x8b", FOUND[:1], True),
        ("plate_DN.zip", b"", FOUND, False),
    ],
)
def test_which_refused_archives_may_hold_the_system(archive, content, files, suspect):
    _, [fault] = unpack({archive: content}, Limits())
    assert SystemFiles("plate_D").unopened(files, fault.facts["unopened"]) == [archive] * suspect


@pytest.mark.parametrize("others", [0, 9])
def test_a_damaged_zip_is_no_zero(others):
    checks = samples.engine("bezier_fem").plan.items
    [name] = [c.name for c in checks if getattr(c.judge, "name", "") == "distressed_robotD"]
    files = {"distressed_robotD.zip": b"PK\x03\x04", "notes.txt": "1"}
    files |= {f"{n}.zip": b"" for n in range(others)}
    item = samples.mark("bezier_fem", files, only={name}).item(name)
    assert (item.score, item.status) == (None, "unmarked")
    assert "distressed_robotD.zip, which could not be opened" in item.review
