"""Short digests, which tell whether something has changed."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any


def digest_of(files: Mapping[str, bytes]) -> str:
    """Version cells of decisions.csv hold this, so it must never change."""
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(f"{name!a} {len(files[name])}\n".encode())
        digest.update(files[name])
    return digest.hexdigest()[:16]


def digest_of_data(data: Any) -> str:
    return digest_of({"": json.dumps(data).encode()})
