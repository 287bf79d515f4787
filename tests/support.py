"""Paths and helpers that tests share."""

import importlib
import json
import sys
from hashlib import sha256
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def load_reference(assignment, module):
    """Import a file of a model solution, leaving no trace for the next assignment's files."""
    folder = ROOT / "reference" / assignment
    sys.path.insert(0, str(folder))
    try:
        return importlib.import_module(module)
    finally:
        sys.path.remove(str(folder))
        for path in folder.glob("*.py"):
            sys.modules.pop(path.stem, None)


def digests(plan):
    """They change with anything that could change an item's mark or feedback."""
    return [sha256(json.dumps(item.to_json()).encode()).hexdigest() for item in plan.items]
