"""What intake says is data, and a student's part of it holds no advice for staff."""

import json
import pickle
import re

import pytest
from intake_samples import MAIN, OTHER_WORK, STARTER, WANTED, WORK, notebook, read, zipped

from grader import Limits
from grader.intake.archives import unpack
from grader.intake.refusal import damaged
from grader.kit.work import read_work
from grader.model.messages import Message

ADVICE = re.compile(r"(?i)ask for|--limit|name the one|check the choice|decisions\.csv|/staff/")


@pytest.mark.parametrize(
    ("files", "options", "code", "advice"),
    [
        ({"a.zip": b"PK"}, {}, "damaged", "Ask for it again"),
        ({"a.ipynb": "{"}, {}, "damaged", "Ask for it again"),
        ({"a.rar": b"Rar!\x1a"}, {}, "unusual-archive", "ordinary zip"),
        ({"a.py": "%PDF"}, {}, "not-code", "the code itself"),
        ({"a.py": WORK}, {"file_size": 1e-5}, "past-limit", "--limit file_size="),
        ({"a.py": WORK, "b.py": OTHER_WORK}, {}, "several-submissions", "Name the one to mark"),
        ({"DEtools.py": STARTER, "main.py": WORK}, {}, "guessed-file", "Check the choice"),
        ({"a.py": WORK}, {"choose": "/staff/b.py"}, "named-file-unclear", "/staff/b.py"),
        ({"a.py": ""}, {}, "empty-file", ""),
        ({"main.py": MAIN}, {}, "only-code", ""),
        ({"a.ipynb": notebook(f"%%timeit\n{WORK}", STARTER)}, {}, "under-magic", ""),
    ],
)
def test_a_reason_has_a_code_and_keeps_its_advice_for_staff(files, options, code, advice):
    found = read(files, **options)
    assert found.review[0].code == code
    assert advice in found.review[0].advice
    for message in (*found.notes, *found.review):
        shown = json.dumps(message.for_student().to_json())
        assert not ADVICE.search(shown)
        assert Message.from_json(json.loads(shown)).facts == message.facts


def test_one_reason_lists_every_archive_that_it_kept_closed():
    archive = zipped(dict.fromkeys("abc", ""))
    _, [reason] = unpack({"x.zip": archive, "y.zip": archive}, Limits(entries=3))
    assert reason.facts["unopened"] == ["x.zip", "y.zip"]


def test_a_refusal_survives_the_trip_from_a_cluster():
    assert pickle.loads(pickle.dumps(damaged("a.zip"))).reason.facts == {"file": "a.zip"}


def test_the_self_check_tells_a_student_how_to_name_a_file(tmp_path):
    (tmp_path / "a.py").write_text(WORK)
    (tmp_path / "b.py").write_text(OTHER_WORK)
    [reason] = read_work(tmp_path, None, WANTED, Limits()).review
    assert "python selfcheck.py FILE" in reason.words
    assert not reason.advice
