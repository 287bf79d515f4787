"""Times femgrade beside pytest, Otter-Grader, nbgrader and a bare fork, on two cores. Linux only.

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
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import peers
import workload

import grader

REPEATS = 5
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


def grade(cohort: Path, *, again: bool = False) -> tuple[float, float]:
    out = cohort.with_suffix(".out")
    if not again:
        shutil.rmtree(out, ignore_errors=True)
    options = ("--out", out, "--require-sandbox", "--seed", 0, "--no-hints")
    measured = femgrade("grade", "detools", cohort, *options)
    with (out / "marks.csv").open(encoding="utf-8") as file:
        full = [row["total"] == "40" for row in csv.DictReader(file)]
    if full != [cohort.name != "mixed" or number % 3 != 2 for number in range(len(full))]:
        raise RuntimeError(f"{out} has wrong marks")
    return measured


def in_turns(measures: dict[str, Callable[[], float]]) -> dict[str, float]:
    """The median of each. They take turns, so that a drift in the machine's speed touches all."""
    rounds = [{name: measure() for name, measure in measures.items()} for _ in range(REPEATS)]
    return {name: statistics.median(times[name] for times in rounds) for name in measures}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="without Otter, nbgrader and 3,000")
    quick = parser.parse_args().quick
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: peers.JOBS])
    # As in an installed package, and as the peers are.
    compileall.compile_dir(Path(grader.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not report(Path(folder), quick))


def report(root: Path, quick: bool) -> bool:
    cases = root / "cases"
    counts = workload.write_cases(cases)
    right = workload.write_cohort(root / "right", 300)
    mixed = workload.write_cohort(root / "mixed", 300, mixed=True)
    varied = workload.write_cohort(root / "varied", 300, every_style=True)
    workload.write_cohort(root / "few", 20)
    floor = (sys.executable, Path(__file__).with_name("floor.py"), peers.JOBS, *right)

    # Seconds for the whole cohort. The samples have their cohort's share of each kind of work.
    took = in_turns(
        {
            "few": lambda: grade(root / "few")[0],
            "right": lambda: grade(root / "right")[0],
            "floor": lambda: float(peers.run(cases, *floor)),
            "pytest": lambda: 300 * peers.pytest(right[:20], cases, test_a_case=True),
            "lean pytest": lambda: 300 * peers.pytest(right[:20], cases, test_a_case=False),
            "few again": lambda: grade(root / "few", again=True)[0],
            "right again": lambda: grade(root / "right", again=True)[0],
            "mixed": lambda: grade(root / "mixed")[0],
            "pytest mixed": lambda: 300 * peers.pytest(mixed[::10], cases, test_a_case=True),
            "varied": lambda: grade(root / "varied")[0],
            "pytest varied": lambda: 300 * peers.pytest(varied[:18], cases, test_a_case=True),
            "help": lambda: femgrade("--help")[0],
        }
    )
    graders = {
        "the floor": took["floor"],
        "femgrade, start-up included": took["right"],
        "pytest, one test a function": took["lean pytest"],
        "pytest, one test a case": took["pytest"],
    }
    if not quick and find_spec("nbgrader") and find_spec("otter"):
        graders["nbgrader"] = 300 * peers.nbgrader(right[:16], cases, list(counts))
        graders["Otter-Grader"] = 300 * peers.otter(right[:8], cases, list(counts))
    print(f"{len(counts)} functions and {sum(counts.values())} calls a submission.\n")
    print("| Grader | Seconds for 300 right submissions | Against femgrade |\n|---|--:|--:|")
    for name, seconds in graders.items():
        print(f"| {name} | {seconds:.1f} | {seconds / took['right']:.1f} |")

    added = took["right"] - took["few"]
    regraded = took["right again"] - took["few again"]
    targets = [
        ("300 right: throughput against pytest", took["pytest"] / took["right"], ">=", 25),
        ("300 mixed: against pytest", took["pytest mixed"] / took["mixed"], ">=", 15),
        ("300 in nine styles: against pytest", took["pytest varied"] / took["varied"], ">=", 10),
        ("Each added submission against the floor", added / 280 / (took["floor"] / 300), "<=", 2),
        ("Regrade against first run, start-up aside", regraded / added, "<=", 0.1),
        ("`femgrade --help`, seconds", took["help"], "<=", 0.3),
    ]
    if not quick:
        workload.write_cohort(root / "large", 3000)
        seconds, megabytes = grade(root / "large")
        targets.append((f"3,000 ({seconds:.0f} s) against 300", seconds / took["right"], "<=", 11))
        targets.append(("3,000: MB in the main process", megabytes, "<=", 500))
    print("\n| Measure | Result | Target | |\n|---|--:|--:|---|")
    verdicts = [got >= goal if sign == ">=" else got <= goal for _, got, sign, goal in targets]
    for (name, value, sign, goal), met in zip(targets, verdicts, strict=True):
        print(f"| {name} | {value:.3g} | {sign} {goal} | {'met' if met else 'missed'} |")
    return all(verdicts)


if __name__ == "__main__":
    main()
