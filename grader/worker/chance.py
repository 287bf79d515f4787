"""Makes random code repeat itself, whichever generator it uses, so that a replay gives its mark."""

from __future__ import annotations

import os
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import get_ident
from typing import Any

_SEED = random.Random.seed


def fix_chance(seed: int | str, thread: int | None = None) -> list[tuple[Any, str, Any]]:
    """Seed the global generators, and those that are made without a seed.

    With ``thread``, other threads keep true entropy. Returns what was replaced.
    """
    entropy = random.Random(seed)

    def urandom(count: int) -> bytes:
        return entropy.randbytes(count) if thread in (None, get_ident()) else os.urandom(count)

    def seeded(self: random.Random, a: Any = None, *args: Any, **kwargs: Any) -> None:
        _SEED(self, urandom(16) if a is None else a, *args, **kwargs)

    changes: list[tuple[Any, str, Any]] = [
        (random.Random, "seed", seeded),
        (random, "seed", lambda *args, **kwargs: seeded(random._inst, *args, **kwargs)),
        # NumPy's generators, SystemRandom and secrets all draw from this.
        (random, "_urandom", urandom),
    ]
    originals = [(owner, name, getattr(owner, name)) for owner, name, _ in changes]
    for owner, name, value in changes:
        setattr(owner, name, value)
    random.seed()
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed(entropy.getrandbits(32))
    return originals


@contextmanager
def fixed_chance(seed: int | str) -> Iterator[None]:
    """The same for a while, in a process that is not ours alone."""
    import numpy.random as numpy

    state, numpy_state = random.getstate(), numpy.get_state()
    originals = fix_chance(seed, get_ident())
    try:
        yield
    finally:
        for owner, name, value in originals:
            setattr(owner, name, value)
        random.setstate(state)
        numpy.set_state(numpy_state)
