"""Whether the search for similar work takes time in proportion to the cohort."""

import ast
import random
import sys
import time
from collections import defaultdict

from workload import SAMPLES

from grader.intake.submission import Cell, Source
from grader.similarity import find_similar

MOST = 20
"""Ten times the students make a hundred times the pairs."""


def cohort(count: int) -> dict[str, list[Source]]:
    """Each function in one of the samples' styles, with stray words. A tenth are copies."""
    styles = defaultdict(list)
    for path in sorted(SAMPLES.glob("right/*.py")):
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.FunctionDef):
                styles[node.name].append(ast.unparse(node))
    draw = random.Random(0)
    texts: list[str] = []
    for number in range(count):
        words = "\n".join(map(draw.choice, styles.values())).split(" ")
        own = " ".join(f"own.a{number} {w}" if draw.random() < 0.03 else w for w in words)
        texts.append(texts[-1] if number % 10 == 9 else own)
    return {f"s{n:04}": [Source("a.py", "a", (Cell(text),))] for n, text in enumerate(texts)}


def seconds(count: int) -> float:
    sources = cohort(count)
    start = time.process_time()
    pairs = find_similar(sources)
    taken = time.process_time() - start
    lines = sum(source.cells[0].text.count("\n") for (source,) in sources.values()) // count
    print(f"{count} students with {lines} lines each: {len(pairs)} pairs in {taken:.2f} s")
    return taken


if __name__ == "__main__":
    few, many = seconds(200), seconds(2000)
    print(f"Ratio: {many / few:.1f} (at most {MOST})")
    sys.exit(many / few > MOST)
