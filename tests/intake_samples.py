"""A small invented assignment, and ways to pack it, for the tests of intake."""

import io
import json
import tarfile
import zipfile

from hypothesis import settings

from grader.intake.find import read_submission
from grader.intake.submission import Wanted
from grader.limits import Limits

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

STARTER = '''import numpy as np

def Given():
    return np.eye(2) / 2

def Mass(N):
    """DESCRIPTION"""
    raise NotImplementedError

def Load(N, f):
    raise NotImplementedError
'''
WORK = '''import numpy as np

def Given():
    return np.eye(2) / 2

def Mass(N):
    """The mass matrix."""
    return np.eye(N) / N

def Load(N, f):
    return f(np.arange(N)) / N
'''
OTHER_WORK = WORK.replace("/ N", "* N")
MAIN = "import DEtools as DE\n\ndef f(x):\n    return x + 1\n\nprint(DE.Mass(3))\n"
WANTED = Wanted("DEtools.py", ("Given", "Mass", "Load"), {"DEtools.py": STARTER, "main.py": MAIN})


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def read(files, wanted=WANTED, choose=None, **limits):
    files = {name: as_bytes(content) for name, content in files.items()}
    return read_submission(files, wanted, Limits(**limits), choose)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            info = name if isinstance(name, zipfile.ZipInfo) else zipfile.ZipInfo(name)
            archive.writestr(info, content, method)
    return buffer.getvalue()


def tarred(files, compression="gz"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            info = name if isinstance(name, tarfile.TarInfo) else tarfile.TarInfo(name)
            info.size = len(as_bytes(content))
            archive.addfile(info, io.BytesIO(as_bytes(content)))
    return buffer.getvalue()


def lines(text):
    return io.StringIO(text).readlines()


def notebook(*sources, version=4):
    """A notebook with one Markdown cell and then these code cells."""
    key = "source" if version == 4 else "input"
    cells = [{"cell_type": "markdown", "metadata": {}, "source": ["def Mass(N): in words"]}] + [
        {"cell_type": "code", "id": "same", "metadata": {}, "outputs": [], key: lines(s)}
        for s in sources
    ]
    body = {"cells": cells} if version == 4 else {"worksheets": [{"cells": cells}]}
    metadata = {"kernelspec": {"name": "unknown"}}
    return json.dumps({"nbformat": version, "nbformat_minor": 0, "metadata": metadata, **body})
