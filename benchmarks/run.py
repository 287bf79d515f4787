"""Times femgrade beside pytest and a bare fork, on two cores. Linux only.

Prints Markdown. Every target is a ratio within this one run. Exits with 1 if one is missed.
"""

import argparse
import compileall
import csv
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection
from pathlib import Path

import peers
import workload

import grader

# Reports the peak memory of the main process alone.
_FEMGRADE = """
import atexit, sys
peak = lambda: [line.split()[1] for line in open("/proc/self/status") if "VmHWM" in line][0]
atexit.register(lambda: print(peak(), file=sys.stderr))
from grader.cli.main import main
main()
"""


def femgrade(*words: object) -> tuple[float, float]:
    """The seconds and megabytes that the whole command takes."""
    started = time.perf_counter()
    command = [sys.executable, "-c", _FEMGRADE, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, int(done.stderr.split()[-1]) / 1024


def grade(cohort: Path, wrong: Collection[int] = (), *, again: bool = False) -> tuple[float, float]:
    """Fails unless exactly the ``wrong`` students lose marks."""
    out = cohort.with_suffix(".out")
    if not again:
        shutil.rmtree(out, ignore_errors=True)
    options = ("--out", out, "--require-sandbox", "--seed", 0, "--no-hints")
    measured = femgrade("grade", "detools", cohort, *options)
    with (out / "marks.csv").open(encoding="utf-8") as file:
        lost = {number for number, row in enumerate(csv.DictReader(file)) if row["total"] != "40"}
    if lost != set(wrong):
        raise RuntimeError(f"{out} has wrong marks")
    return measured


def in_turns(measures: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """The median of each. They take turns, so that a drift in the machine's speed touches all."""
    times = [{name: measure() for name, measure in measures.items()} for _ in range(rounds)]
    return {name: statistics.median(taken[name] for taken in times) for name in measures}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="how often to measure each thing")
    parser.add_argument("--quick", action="store_true", help="leave out the 3,000")
    parser.add_argument("--peers", action="store_true", help="time Otter-Grader and nbgrader too")
    options = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: peers.JOBS])
    # As in an installed package, and as the peers are.
    compileall.compile_dir(Path(grader.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        took, megabytes = measure(Path(folder), options)
    print("| Run | Seconds |\n|---|--:|")
    for name, seconds in took.items():
        print(f"| {name} | {seconds:.2f} |")
    sys.exit(not report(took, megabytes))


def measure(root: Path, options: argparse.Namespace) -> tuple[dict[str, float], float]:
    """The seconds for each whole cohort, and the megabytes that the largest takes."""
    cases = root / "cases"
    counts = workload.write_cases(cases)
    print(f"{len(counts)} functions and {sum(counts.values())} calls per submission.\n")
    endless = workload.endless_endings(300)
    wrong = [*filter(workload.is_wrong, range(300))]
    right = workload.write_cohort(root / "right", 300)
    mixed = workload.write_cohort(root / "mixed", 300, mixed=True)
    imports = dict.fromkeys(range(300), "import matplotlib.pyplot as plt\n")
    plotting = workload.write_cohort(root / "plotting", 300, mixed=True, endings=imports)
    workload.write_cohort(root / "few", 20)
    workload.write_cohort(root / "endless", 300, endings=endless)
    workload.write_cohort(root / "top", 300, endings=dict.fromkeys(range(300), workload.TOP_LEVEL))
    floor = (sys.executable, Path(__file__).with_name("floor.py"), peers.JOBS, *right)

    took = in_turns(
        {
            "20 right": lambda: grade(root / "few")[0],
            "300 right": lambda: grade(root / "right")[0],
            "floor": lambda: float(peers.run(cases, *floor)),
            "pytest right": lambda: 300 * peers.pytest(right[:12], cases),
            "300 endless": lambda: grade(root / "endless", endless)[0],
            "300 top level": lambda: grade(root / "top")[0],
            "300 mixed": lambda: grade(root / "mixed", wrong)[0],
            # The first 27 are each of the nine styles twice, and nine wrong ones.
            "pytest mixed": lambda: 300 * peers.pytest(mixed[:27], cases),
            "300 Matplotlib": lambda: grade(root / "plotting", wrong)[0],
            "pytest Matplotlib": lambda: 300 * peers.pytest(plotting[:27], cases),
            "20 again": lambda: grade(root / "few", again=True)[0],
            "300 again": lambda: grade(root / "right", again=True)[0],
            "--help": lambda: femgrade("--help")[0],
        },
        options.rounds,
    )
    if options.peers:
        took["nbgrader right"] = 300 * peers.nbgrader(right[:16], cases, list(counts))
        took["Otter-Grader right"] = 300 * peers.otter(right[:8], cases, list(counts))
    megabytes = 0.0
    if not options.quick:
        workload.write_cohort(root / "large", 3000)
        took["3,000 right"], megabytes = grade(root / "large")
    return took, megabytes


def report(took: dict[str, float], megabytes: float) -> bool:
    right = took["300 right"]
    added, regraded = right - took["20 right"], took["300 again"] - took["20 again"]
    targets = [
        (
            "300 mixed: throughput against pytest",
            took["pytest mixed"] / took["300 mixed"],
            ">=",
            15,
        ),
        (
            "The same, importing Matplotlib",
            took["pytest Matplotlib"] / took["300 Matplotlib"],
            ">=",
            15,
        ),
        ("1% endless against none", took["300 endless"] / right, "<=", 1.5),
        ("Slow top-level code against none", took["300 top level"] / right, "<=", 2),
        ("Each added submission against the floor", added / 280 / (took["floor"] / 300), "<=", 1.5),
        ("Regrade against first run, start-up aside", regraded / added, "<=", 0.1),
        ("`femgrade --help`, seconds", took["--help"], "<=", 0.3),
    ]
    if megabytes:
        targets.append(("3,000 against 300", took["3,000 right"] / right, "<=", 11))
        targets.append(("3,000: MB in the main process", megabytes, "<=", 500))
    print("\n| Measure | Result | Target | |\n|---|--:|--:|---|")
    verdicts = [got >= goal if sign == ">=" else got <= goal for _, got, sign, goal in targets]
    for (name, value, sign, goal), met in zip(targets, verdicts, strict=True):
        print(f"| {name} | {value:.3g} | {sign} {goal} | {'met' if met else 'missed'} |")
    return all(verdicts)


if __name__ == "__main__":
    main()
