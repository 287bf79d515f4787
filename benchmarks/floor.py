"""The least that marking can cost: a fork that runs a file and makes the calls, judging nothing.

Usage: floor.py JOBS FILE...   (with the module ``cases`` on the path). Prints the seconds taken.
"""

import contextlib
import gc
import importlib
import os
import sys
import time
from pathlib import Path


def main() -> None:
    jobs, files = int(sys.argv[1]), sys.argv[2:]
    cases = importlib.import_module("cases").CASES
    # Run each kind once here, so that no fork pays for an import.
    with Path(os.devnull).open("w") as nowhere, contextlib.redirect_stdout(nowhere):

        def call_all(file: str) -> None:
            module: dict[str, object] = {}
            exec(compile(Path(file).read_bytes(), file, "exec"), module)
            for name, own in cases.items():
                for args, _, _ in own:
                    with contextlib.suppress(Exception):
                        module[name](*args)  # type: ignore[operator]

        for file in files[:20]:
            call_all(file)
        gc.freeze()
        started = time.perf_counter()
        for number, file in enumerate(files):
            if number >= jobs:
                os.wait()
            if os.fork() == 0:
                call_all(file)
                os._exit(0)
        for _ in files[:jobs]:
            os.wait()
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
