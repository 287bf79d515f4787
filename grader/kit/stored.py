"""The files that hold a kit's cases."""

import gzip
import json
from pathlib import Path
from typing import Any

from ..cases.plan import Plan, data_from_json, data_to_json
from .table import Table, TableTutor

_PUBLIC, _CALLS = "cases.json.gz", "calls.json.gz"
MARKING = "marking.json.gz"
"""The hidden cases, which only Gradescope's zip has."""


def packed(data: Any) -> bytes:
    """The same data always gives the same bytes, so a new release makes no needless diff."""
    return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), mtime=0)


def unpacked(path: Path) -> Any:
    return json.loads(gzip.decompress(path.read_bytes()))


def public_files(plan: Plan, table: Table) -> dict[str, bytes]:
    return {_PUBLIC: packed(plan.to_json()), _CALLS: packed(data_to_json(table))}


def read_public(folder: Path) -> tuple[Plan, TableTutor]:
    plan = Plan.from_json(unpacked(folder / _PUBLIC))
    return plan, TableTutor(plan, lambda: data_from_json(unpacked(folder / _CALLS)))
