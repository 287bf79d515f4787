"""A platform is one module and one name in the registry."""

import sys

import pytest
from platforms.invented import pack, rows_of, save
from small_course import RIGHT, WRONG, decide, write_assignment

from grader import GraderError, export, grade, platforms
from grader.platforms import registry

SLATE = '''\
"""Slate, an invented platform."""

import re

from ..sheets.sheet import Dialect
from .gradebooks import has_columns, read_people
from .hand_ins import HandIn, labelled
from .listing import gather
from .protocol import Platform
from .uploads import GradeColumn, table


class Slate(Platform):
    name = "slate"
    file_name = re.compile(r"(?P<name>.+)~(?P<id>[0-9]+)")
    how_to_get_gradebook = "choose 'Save the slate'"

    def read(self, found, book):
        return [
            HandIn(
                student=labelled(parts["name"], parts["id"]),
                identity=parts.groupdict(),
                read=lambda node=node: gather([("", node)]),
            )
            for parts, node in found
        ]

    def is_gradebook(self, header):
        return has_columns(header, ["Seat"], ["Chalk"])

    def people(self, sheet):
        return read_people(sheet, sheet.column("Seat"))

    def columns(self, book):
        return [GradeColumn(book.sheet.column("Chalk"), "Chalk", maximum=100)]

    def fill(self, upload, book, column):
        rows = table(book, upload.marks(book, column))
        upload.add("slate.csv", Dialect().write(rows), "Choose 'Load a slate'.")


PLATFORM = Slate()
'''


@pytest.fixture
def slate(tmp_path, monkeypatch):
    module = save(tmp_path / "added/slate.py", SLATE)
    monkeypatch.setattr(platforms, "__path__", [*platforms.__path__, str(module.parent)])
    monkeypatch.setattr(registry, "PLATFORMS", (*registry.PLATFORMS, "slate"))
    yield
    sys.modules.pop("grader.platforms.slate", None)


def test_a_new_platform_goes_from_download_to_export(slate, tmp_path):
    files = {"Student One~7/solution.py": RIGHT, "Student One~8/solution.py": WRONG, "x.py": ""}
    rows = "Seat,Name,Chalk\n8,Student One,\n7,Student One,\n9,Student Two,\n"
    book, out = save(tmp_path / "book.csv", rows), tmp_path / "out"
    lab, download = write_assignment(tmp_path / "lab"), pack(tmp_path / "download.zip", files)

    cohort = grade(lab, download, out=out, gradebook=book)
    handed_in = {result.student: result.handed_in for result in cohort.results}
    assert handed_in == {"Student One (7)": True, "Student One (8)": True, "Student Two (9)": False}
    assert cohort.unplaced == ["x.py: not named as Slate names a submission"]

    decide(out, "Student One (7)", "essay", mark=2)
    decide(out, "Student One (8)", "essay", mark=1)
    decide(out, "x.py [no student]", settled="yes")
    with pytest.raises(GraderError, match=r"Slate's own gradebook.*Save the slate"):
        export(out, to="slate", out=tmp_path / "upload")
    exported = export(out, to="slate", out=tmp_path / "upload", gradebook=book)
    assert [row[::2] for row in rows_of(*exported.files)[1:]] == [
        ["8", "30"],
        ["7", "100"],
        ["9", ""],
    ]
    assert exported.steps == ["Choose 'Load a slate'."]
    assert [warning.code for warning in exported.warnings] == ["left-blank"]
