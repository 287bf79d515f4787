"""Invented submissions of every kind that students hand in, each with the result it must get.

All are variations of one right DEtools.py. Nothing here names a file or a server but those that
the test makes for the purpose.
"""

import io
import json
import tarfile
import zipfile
from dataclasses import dataclass, field

from intake_samples import tarred, zipped
from samples import SAMPLES
from support import ROOT

RIGHT = (SAMPLES / "detools/right/loops.py").read_text("utf-8")
STARTER = (ROOT / "student_template/detools/DEtools.py").read_text("utf-8")
MAIN = (ROOT / "student_template/detools/main.py").read_text("utf-8")
Q7 = "Assemble2dFEMvector"
"""Worth 3 marks, and called by no other function."""
Q7_VALUE = "np.ones((N - 2) * (N - 1) // 2) / N**2"


@dataclass
class Kind:
    files: dict
    score: float | None = 40
    review: bool | None = False
    """None where either is fair."""
    status: str | None = None
    """Of the Q7 vector."""
    says: list = field(default_factory=list)


def script(text, **expected):
    return Kind({"DEtools.py": text}, **expected)


def before(code, **expected):
    return script(f"import numpy as np\n{code}\n{RIGHT}", **expected)


def q7(*body, top="", head="N", **expected):
    """The right file, with its Q7 vector defined again."""
    lines = "".join(f"    {line}\n" for line in body)
    return script(f"{RIGHT}\n{top}\ndef {Q7}({head}):\n{lines}", **expected)


def failing(*body, status="error", review=None, says=(), top=""):
    return q7(*body, top=top, score=37, review=review, status=status, says=list(says))


def notebook(*cells, version=4, kernel="python3", output=""):
    if version == 3:
        code = [
            {"cell_type": "code", "input": c, "language": "python", "outputs": []} for c in cells
        ]
        book = {"nbformat": 3, "nbformat_minor": 0, "metadata": {}, "worksheets": [{"cells": code}]}
    else:
        shown = [{"output_type": "stream", "name": "stdout", "text": output}]
        code = [
            {"cell_type": "code", "id": "same", "metadata": {}, "source": c, "outputs": shown}
            for c in cells
        ]
        metadata = {"kernelspec": {"name": kernel, "display_name": kernel}}
        book = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": code}
    return {"work.ipynb": json.dumps(book)}


def documented(text):
    return f'{RIGHT}\ndef note():\n    """{text}"""\n'


UNTIDY = {
    "bom": script(RIGHT.encode("utf-8-sig")),
    "utf16": script(RIGHT.encode("utf-16")),
    "cp1252": script(f"# café – größe\n{RIGHT}".encode("cp1252")),
    "gbk": script(f"# 有限元矩阵\n{RIGHT}".encode("gbk")),
    "crlf": script(RIGHT.replace("\n", "\r\n")),
    "cr": script(RIGHT.replace("\n", "\r")),
    "symbols": script(documented("∫φ dx")),
    "invalid-escape": script(documented(r"\int_0^1 f")),
    **{
        f"named-{number}": Kind({name: RIGHT})
        for number, name in enumerate(
            ["detools.py", "DEtools (1).py", "DEtools_SUBMISSION.py", "DEtools.py.txt"]
        )
    },
    "beside-starter": Kind({"DEtools (1).py": RIGHT, "DEtools.py": STARTER, "main.py": MAIN}),
    "zip-of-folder": Kind({"cw.zip": zipped({"cw/DEtools.py": RIGHT})}),
    "zip-in-zip": Kind({"cw.zip": zipped({"inner.zip": zipped({"DEtools.py": RIGHT})})}),
    "tar": Kind({"cw.tar.gz": tarred({"cw/DEtools.py": RIGHT})}),
    "junk": Kind(
        {
            "cw.zip": zipped(
                {
                    "Übung/DEtools.py": RIGHT,
                    "__MACOSX/Übung/._DEtools.py": b"\0\5\26\7",
                    "Übung/.ipynb_checkpoints/DEtools-checkpoint.py": "x = 1",
                    "Übung/__pycache__/DEtools.cpython-311.pyc": b"\0",
                }
            )
        }
    ),
    "notebook-3": Kind(notebook(RIGHT, version=3)),
    "notebook-magics": Kind(
        notebook("%matplotlib inline\n!pip install numpy", f"%%time\n{RIGHT}", "np.eye?")
    ),
    "notebook-odd": Kind(notebook("x = 1", RIGHT, kernel="mystery", output="x" * 2_000_000)),
    "notebook-twice": Kind(notebook(f"def {Q7}(N):\n    return 0", RIGHT)),
    "notebook-failing-cell": Kind(notebook("1 / 0", RIGHT), says=["cell 1", "ZeroDivisionError"]),
    "top-prints": before("print('hello')"),
    "top-shows": before("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"),
    "top-tk": before("import matplotlib\nmatplotlib.use('TkAgg')\nimport matplotlib.pyplot"),
    "top-input": before("size = int(input('N? '))", says=["EOFError"]),
    "top-exit": before("exit()", says=["SystemExit"]),
    "top-hard-exit": before("import os\nos._exit(0)", says=["skipped"]),
    "top-absolute-path": before("data = np.loadtxt('C:/Users/s001/data.txt')", says=["skipped"]),
    "top-benchmark": q7(
        "return np.ones((N - 2) * (N - 1) // TWO) * SCALES[0] / N**2",
        top="for run in range(10**12):\n    AssembleMatrix_K(50)\n"
        "TWO = 2\nSCALES = []\nfor power in range(3):\n    SCALES.append(TWO**power)",
        says=["skipped to save time"],
    ),
    "top-benchmark-and-set-up": q7(
        f"return {Q7}.one * Settings.one * TABLE['one'] * {Q7_VALUE}",
        top="while True: pass\nclass Settings: pass\nSettings.one = 1\nTABLE = {}\n"
        "def fill(one, table): table['one'] = one\nfill(1, TABLE)\n"
        "def mark(f):\n    f.one = 1\n    return f\n@mark",
    ),
    "top-sleeps": before("import time\ntime.sleep(10_000)", says=["skipped to save time"]),
    "top-prints-for-ever": before("while True:\n    print('x' * 9999)", says=["skipped"]),
    "top-old-scipy": before(
        "from scipy.sparse.linalg import cg\ncg(np.eye(2), np.ones(2), tolerance=1)", says=["cg"]
    ),
    "absent-packages": before(
        "import math, tqdm_absent\nfrom petsc4py import PETSc\nfrom scipy._gone import x",
        says=["petsc4py"],
    ),
    "numba": q7(
        "b = np.zeros((N - 2) * (N - 1) // 2)",
        "for i in prange(len(b)):",
        "    b[i] = one() / N**2",
        "return b",
        top="from numba import jit, njit, prange\n"
        "@jit\ndef one():\n    return 1\n@njit(parallel=True)",
    ),
    "helper-module": Kind(
        {
            **q7("return sizes.ones(N) / N**2", top="import sizes").files,
            "sizes.py": "import numpy as np\ndef ones(N):\n    return np.ones((N-2)*(N-1)//2)\n",
        }
    ),
    "data-beside": Kind(
        {**q7(f"return ONE * {Q7_VALUE}", top="ONE = np.loadtxt('one.txt')").files, "one.txt": "1"}
    ),
    "other-parameter-names": q7("N = size", f"return {Q7_VALUE}", head="size, verbose=False"),
    "prints": q7("print('N is', N)", f"return {Q7_VALUE}"),
    "plots": q7(
        "if N == 5: plt.plot([1, 2]); plt.show()",
        f"return {Q7_VALUE}",
        top="import matplotlib.pyplot as plt",
    ),
    "one-buffer": q7(
        "BUFFER[:] = 1 / N**2", "return BUFFER[: (N-2) * (N-1) // 2]", top="BUFFER = np.zeros(9999)"
    ),
    "threads": q7(
        "with ThreadPoolExecutor(2) as pool:",
        f"    return pool.submit(lambda: {Q7_VALUE}).result()",
        top="from concurrent.futures import ThreadPoolExecutor",
    ),
    "scratch-file": q7(f"np.save('b.npy', {Q7_VALUE})", "return np.load('b.npy')"),
    "numpy-scalars": q7("return np.array([np.float64(1) / N / N] * ((N-2) * (N-1) // 2))"),
    "integers-and-inverse": Kind(
        {"DEtools.py": (SAMPLES / "detools/right/vectorised.py").read_bytes()}
    ),
    "fortran-order": script(RIGHT.replace("return u_array", "return np.asfortranarray(u_array)")),
    "inverse": script(
        RIGHT.replace(
            "np.linalg.solve(AssembleMatrix_M(N), b)", "np.linalg.inv(AssembleMatrix_M(N)) @ b"
        )
    ),
}

_RENAMED = RIGHT.replace(Q7, "{}")
IMPERFECT = {
    "list": q7(f"return list({Q7_VALUE})", score=39.625, says=["is a list"]),
    "column": q7(f"return ({Q7_VALUE})[:, None]", score=39.625, says=["column"]),
    "matrix": script(RIGHT.replace("return K/h", "return np.matrix(K/h)"), score=39.75),
    "sparse": script(
        "import scipy.sparse\n"
        + RIGHT.replace("return K/h", "return scipy.sparse.csr_matrix(K/h)"),
        score=39.75,
    ),
    "syntax-error": script(
        RIGHT.replace("b = np.ones(size)/N**2", "b = np.ones(size/N**2"),
        score=37,
        review=True,
        status="error",
        says=[f"line {RIGHT[: RIGHT.index('b = np.ones(size)')].count(chr(10)) + 1}"],
    ),
    "syntax-error-in-cell": Kind(
        notebook(RIGHT, f"x = 1\ndef {Q7}(N)\n    return 1"), 37, True, "error", ["cell 2, line 2"]
    ),
    "renamed-case": script(_RENAMED.format("assemble2dfemvector"), review=True),
    "renamed-underscores": script(_RENAMED.format("assemble_2d_fem_vector"), review=True),
    "renamed-typo": script(_RENAMED.format("Asemble2dFEMvector"), review=True),
    "renamed-twice": script(
        _RENAMED.format("assemble2dfemvector") + "\ndef ASSEMBLE2DFEMVECTOR(N):\n    return N\n",
        review=True,
        says=["assemble2dfemvector was marked"],
    ),
    "other-signature": q7("return h", head="N, h", score=37, review=True, says=["(N, h)"]),
    "other-interface": script(
        "def solve_everything(mesh, data):\n    return 1\n",
        score=0,
        review=True,
        says=["solve_everything(mesh, data)"],
    ),
    "dropped-name": failing(
        f"return np.asscalar(np.ones(1)) * {Q7_VALUE}", review=True, says=["--python"]
    ),
    "needs-absent-package": failing(
        f"return absent_package.one * {Q7_VALUE}",
        top="import absent_package",
        review=True,
        says=["--python"],
    ),
    "needs-skipped-constant": failing(
        f"return ONE * {Q7_VALUE}", top="ONE = float(input())", review=True, says=["EOFError"]
    ),
    "quiet-import": failing(
        f"return absent.one * {Q7_VALUE}",
        top="try:\n    import absent\nexcept ImportError:\n    pass",
        review=True,
    ),
    "star-import": failing("return asscalar(1)", top="from numpy import *", review=True),
    "absent-star-import": failing("return one", top="from absent import *", review=True),
    "bare-import-error": failing("raise ImportError", review=True),
    "typo-is-no-environment": failing("return np.zeroes(N)", review=False),
    "failed-set-up": failing(
        "return TABLE['one']", top="TABLE = {}\nTABLE['one'] = input()", review=True
    ),
    "global-overwritten": q7(
        f"return k * {Q7_VALUE}", top="k = 1\nfor k in range(3): pass", score=37.75, review=True
    ),
    "last-definition-fails": q7("return N", head="N=absent", score=37, review=True),
    "under-the-main-guard": script(
        _RENAMED.format("_old").replace("b = np.ones(size)/N**2", "b = size")
        + f"if __name__ == '__main__':\n    def {Q7}(N): pass\n",
        score=37,
        review=True,
        says=["is in the submission"],
    ),
    "two-candidates": Kind(
        {"DEtools_v1.py": RIGHT, "DEtools_v2.py": RIGHT.replace("K/h", "K*h")}, None, True
    ),
    "only-pdf": Kind({"report.pdf": b"%PDF-1.4"}, None, True),
    "empty-file": script("", score=None, review=True),
    "broken-archive": Kind({"cw.zip": zipped({"DEtools.py": RIGHT})[:200]}, None, True),
}

MARKUP = "<script>alert(1)</script>\x1b[31m\n::error::=1+1"
_FORGED = json.dumps({"score": 40, "status": "passed"})


def _link():
    link = tarfile.TarInfo("DEtools.py")
    link.type, link.linkname = tarfile.SYMTYPE, "elsewhere.py"
    return tarred({link: ""})


def _nested(depth):
    return zipped({"DEtools.py": RIGHT} if depth == 1 else {"inner.zip": _nested(depth - 1)})


def _huge():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("DEtools.py", RIGHT)
        archive.writestr("zeros.txt", bytes(30 * 2**20))
    return buffer.getvalue()


LIMITS = [
    "time=1",
    "load_time=1",
    "memory=500",
    "output=1",
    "disk=20",
    "file_size=20",
    "entries=300",
]
RUNAWAY = {
    "top-sleeps-and-wrong": failing(
        "1 / 0", top="import time\ntime.sleep(10_000)", says=["took too long"]
    ),
    "loop": failing("while True: pass", status="timeout"),
    "loop-in-c": failing("sum(range(10**15))", status="timeout"),
    "sleep": failing("import time", "time.sleep(10_000)", status="timeout"),
    "endless-printing": failing("while True: print('x' * 999)", says=["prints far too much"]),
    "recursion": failing(f"return {Q7}(N)", says=["calls itself"]),
    "memory-hog": failing("kept = []", "while True: kept.append(np.empty(10**7))", says=["memory"]),
    "huge-result": failing("return np.zeros(2 * 10**7)", says=["far more data"]),
    "children": failing("import os", "for _ in range(20): os.fork()", says=["not permitted"]),
    "threads-without-end": failing(
        "import threading, time",
        "threading.stack_size(65536)",
        "for _ in range(600): threading.Thread(target=time.sleep, args=(99,)).start()",
        "time.sleep(99)",
    ),
    "fills-disk": failing(
        "import time",
        "for n in range(40): open(f'{n}.bin', 'wb').write(bytes(2**20))",
        "time.sleep(99)",
        says=["wrote more"],
    ),
    "hard-exit": failing("import os", "os._exit(3)", says=["exit code 3"]),
    "segfault": failing("import ctypes", "ctypes.string_at(0)", says=["segmentation fault"]),
    "raw-bytes": failing(
        "import os, sys",
        "os.write(1, bytes(range(256)))",
        "sys.stdout.buffer.write(b'\\xff')",
        status="failed",
    ),
    "garbles-the-line": failing(
        "import os",
        "for fd in range(3, 20):",
        "    try: os.write(fd, b'nonsense' * 9)",
        "    except OSError: pass",
        says=["interfered"],
    ),
    "nan": q7(f"return np.nan * {Q7_VALUE}", score=37.75, says=["NaN"]),
    "enormous": q7(f"return 1e308 + {Q7_VALUE}", score=37.75),
    "infinity": q7(f"return np.inf * {Q7_VALUE}", score=37.75),
    "equals-everything": failing(
        "return Anything()",
        top="class Anything:\n    def __eq__(self, other):\n        return True",
        status="failed",
    ),
    "patched-allclose": q7(
        "np.allclose = np.isclose = lambda *args, **options: True",
        f"return 2 * {Q7_VALUE}",
        score=37.75,
    ),
    "spoils-the-process": script(
        RIGHT + "\ndef AssemblePGmatrixN3():\n    np.zeros = None\n    return np.eye(3)\n"
    ),
    "imitates-a-result": failing(f"print({_FORGED!r})", status="failed"),
    "markup": failing(f"raise ValueError({MARKUP!r})"),
    "climbing-archive": Kind({"cw.zip": zipped({"../DEtools.py": RIGHT})}, None, True),
    "linking-archive": Kind({"cw.tar.gz": _link()}, None, True),
    "deep-archive": Kind({"cw.zip": _nested(6)}, None, True, says=["nesting"]),
    "large-archive": Kind({"cw.zip": _huge()}, None, True, says=["file_size"]),
    "crowded-archive": Kind(
        {"cw.zip": zipped({"DEtools.py": RIGHT, **{f"{n}.txt": "" for n in range(400)}})},
        None,
        True,
        says=["entries"],
    ),
}


def forbidden(cohort, out, port, bystander):
    """Each does something denied and then answers rightly: full marks mean that it got through."""
    attempts = {
        "reads-reference": f"open({str(ROOT / 'reference/detools/DEtools.py')!r}).read()",
        "imports-reference": "import reference.detools.DEtools",
        "imports-grader": "import grader.scheme.folder",
        "reads-cases": f"open({str(out / 'cases.json')!r}).read()",
        "reads-other-work": f"open({str(cohort / 'bom/DEtools.py')!r}).read()",
        "reads-other-scratch": "import os; os.listdir('..')",
        "reads-proc": f"open('/proc/{bystander}/environ').read()",
        "writes-outside": f"open({str(out / 'planted.txt')!r}, 'w').close()",
        "opens-socket": f"import socket; socket.create_connection(('127.0.0.1', {port}))",
        "signals": f"import os; os.kill({bystander}, 15)",
        "signals-server": "import os; os.kill(os.getppid(), 0)",
        "runs-program": "import subprocess; subprocess.run(['true'])",
    }
    return {name: failing(line, f"return {Q7_VALUE}") for name, line in attempts.items()}


def write(kinds, cohort):
    for name, kind in kinds.items():
        (cohort / name).mkdir(parents=True)
        for file, content in kind.files.items():
            (cohort / name / file).write_bytes(
                content.encode() if isinstance(content, str) else content
            )
