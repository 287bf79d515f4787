"""Writes decisions.csv, marks.csv and index.html when there is a pause in the marking."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from ..errors import GraderError

_SHORTEST_PAUSE, _LONGEST_PAUSE = 2, 60
"""Seconds. A large cohort takes long to write, so it waits for a longer pause."""


class Publishing:
    """Runs while it is entered, and publishes once more on leaving.

    ``read_back`` takes in the new files, so that the next page need not.
    """

    def __init__(self, publish: Callable[[], None], read_back: Callable[[], object]) -> None:
        self._publish, self._read_back = publish, read_back
        self.trouble = ""
        """Why the last attempt failed, if it did."""
        self._due, self._pause, self._used_at = False, float(_SHORTEST_PAUSE), time.monotonic()
        self._leaving = threading.Event()
        self._thread = threading.Thread(target=self._wait_for_pauses, daemon=True)

    def __enter__(self) -> None:
        # A desk that was killed may have left decisions that are only in the journal.
        self._attempt()
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._leaving.set()
        self._thread.join()
        if self._due:
            try:
                self._publish()
            except GraderError as error:
                raise GraderError(
                    f"Every decision is recorded, but marks.csv does not show them yet. {error}"
                ) from error

    def is_due(self) -> None:
        self._due = True

    def postpone(self) -> None:
        self._used_at = time.monotonic()

    def _wait_for_pauses(self) -> None:
        while not self._leaving.wait(0.5):
            if self._due and time.monotonic() - self._used_at > self._pause:
                self._attempt()

    def _attempt(self) -> None:
        self._due, start = False, time.monotonic()
        try:
            self._publish()
            self.trouble = ""
        except GraderError as error:
            self._due, self.trouble = True, str(error)
        with suppress(GraderError):
            self._read_back()
        self._pause = min(max(_SHORTEST_PAUSE, 10 * (time.monotonic() - start)), _LONGEST_PAUSE)
        self.postpone()
