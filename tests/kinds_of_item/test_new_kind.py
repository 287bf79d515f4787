"""The contributor's page shows how to add a kind of item. This runs what it shows."""

import re

import tiny
from support import ROOT

import grader
from grader.auditing.audit import audit_scheme
from grader.kinds import KINDS


def test_the_documented_kind_is_planned_marked_and_audited(tmp_path, monkeypatch):
    page = (ROOT / "docs/contributor/architecture.md").read_text("utf-8")
    added = {}
    exec(re.search(r"## Add a kind of item.*?```python\n(.*?)```", page, re.DOTALL)[1], added)
    monkeypatch.setitem(KINDS, "readme", added["ReadmeKind"]())
    monkeypatch.setattr(grader, "Readme", added["Readme"], raising=False)
    work = "def f(x): return 2 * x\n"
    items = "Function(f, marks=1, x=numbers(1, 3)), Readme('README', marks=2)"
    mark = tiny.course(tmp_path, work, items, before="from grader import Readme")
    assert mark(work).score == 1
    assert mark({"solution.py": work, "README.md": "Run it."}).score == 3
    assert audit_scheme(mark.folder, 0, 1, None).passed
