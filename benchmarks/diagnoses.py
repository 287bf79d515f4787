"""How often the test suite's wrong solutions get a right diagnosis. Prints Markdown."""

import importlib
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
samples = importlib.import_module("samples")

COLUMNS = ("Named", "Own line", "Judge's reason", "Worst entries only", "False")
JUDGED = ("docstring", "storage", "figure", "printed", "file")


def outcome(assignment: str, wrong: dict[str, list[str]]) -> str:
    result = samples.mark(assignment, samples.files_of(assignment, wrong["base"], wrong["edits"]))
    label = samples.diagnosis_of(assignment, result.item(wrong["loses"][0]))
    if label is None:
        return "Worst entries only"
    if label not in wrong["diagnosis"]:
        return "False"
    return "Own line" if label == "exception" else "Judge's reason" if label in JUDGED else "Named"


def main() -> None:
    counts = {
        name: Counter(outcome(name, wrong) for wrong in samples.wrong_samples(name))
        for name in samples.ASSIGNMENTS
    }
    counts["all"] = sum(counts.values(), Counter())
    print(f"| Assignment | Wrong | {' | '.join(COLUMNS)} | Diagnosed |\n{'|---' * 8}|")
    for name, count in counts.items():
        share = sum(count[column] for column in COLUMNS[:3]) / count.total()
        cells = " | ".join(str(count[column]) for column in COLUMNS)
        print(f"| {name} | {count.total()} | {cells} | {share:.0%} |")


if __name__ == "__main__":
    main()
