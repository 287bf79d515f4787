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

REPEATS = 3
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
    options = ("--out", out, "--require-sandbox")
    measured = femgrade("grade", "detools", cohort, *options)
    with (out / "marks.csv").open(encoding="utf-8") as file:
        full = [row["total"] == "40" for row in csv.DictReader(file)]
    if full != [cohort.name != "mixed" or number % 3 != 2 for number in range(len(full))]:
        raise RuntimeError(f"{out} has wrong marks")
    return measured


def median(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(REPEATS))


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
    workload.write_cohort(root / "few", 20)

    def timed(name: str, *, again: bool = False) -> float:
        return median(lambda: grade(root / name, again=again)[0])

    few, first, with_wrong = timed("few"), timed("right"), timed("mixed")
    few_again, again = timed("few", again=True), timed("right", again=True)
    floor_words = (sys.executable, Path(__file__).with_name("floor.py"), peers.JOBS, *right)
    floor = median(lambda: float(peers.run(cases, *floor_words))) / 300
    pytest = peers.pytest(right[:40], cases, test_a_case=True)
    # Spread over the cohort, so that a third of these are wrong too, and in various ways.
    pytest_mixed = peers.pytest(mixed[::7][:42], cases, test_a_case=True)
    each = {
        "the floor": floor,
        "femgrade, start-up included": first / 300,
        "pytest, one test a function": peers.pytest(right[:40], cases, test_a_case=False),
        "pytest, one test a case": pytest,
    }
    if not quick and find_spec("nbgrader") and find_spec("otter"):
        each["nbgrader"] = peers.nbgrader(right[:16], cases, list(counts))
        each["Otter-Grader"] = peers.otter(right[:8], cases, list(counts))

    print(f"{len(counts)} functions and {sum(counts.values())} calls a submission.\n")
    print("| Grader | ms a submission | Time for 300 | Against femgrade |\n|---|---|---|---|")
    for name, seconds in each.items():
        total = 300 * seconds
        print(f"| {name} | {1e3 * seconds:.1f} | {total:.1f} s | {total / first:.1f} |")

    targets = [
        ("300 right: throughput against pytest", 300 * pytest / first, ">=", 25),
        ("Each added submission against the floor", (first - few) / 280 / floor, "<=", 2),
        (
            f"300 mixed ({with_wrong:.1f} s): against pytest",
            300 * pytest_mixed / with_wrong,
            ">=",
            15,
        ),
        (
            "Regrade against first run, start-up aside",
            (again - few_again) / (first - few),
            "<=",
            0.1,
        ),
        ("`femgrade --help`, seconds", median(lambda: femgrade("--help")[0]), "<=", 0.3),
    ]
    varied = workload.write_cohort(root / "varied", 300, every_style=True)
    pytest_varied = peers.pytest(varied[:36], cases, test_a_case=True)
    ratio = 300 * pytest_varied / timed("varied")
    targets.append(("300 right in all nine styles: against pytest", ratio, ">=", 10))
    if not quick:
        workload.write_cohort(root / "large", 3000)
        seconds, megabytes = grade(root / "large")
        targets.append((f"3,000 ({seconds:.0f} s) against 300", seconds / first, "<=", 11))
        targets.append(("3,000: MB in the main process", megabytes, "<=", 500))
    print("\n| Measure | Result | Target | |\n|---|---|---|---|")
    verdicts = [
        value >= goal if sign == ">=" else value <= goal for _, value, sign, goal in targets
    ]
    for (name, value, sign, goal), met in zip(targets, verdicts, strict=True):
        print(f"| {name} | {value:.3g} | {sign} {goal} | {'met' if met else 'missed'} |")
    return all(verdicts)


if __name__ == "__main__":
    main()
