"""The two things that a person is asked for: the token, and leave to go ahead."""

import getpass
import os
import sys
from collections.abc import Sequence

from ..errors import GraderError
from ..reports.text import printable
from .address import Address


def token_for(address: Address, given: str | None) -> str:
    token = (given or os.environ.get("MOODLE_TOKEN", "")).strip()
    if not token and sys.stdin and sys.stdin.isatty():
        try:
            token = getpass.getpass(f"Your token for {address.site} (not shown): ").strip()
        except EOFError:
            token = ""
    if not token:
        raise GraderError(
            f"A token for {address.site} is needed. Put it in the environment variable "
            "MOODLE_TOKEN, or run this in a terminal and paste it at the prompt."
        )
    return token


def agrees_to(lines: Sequence[str], *, yes: bool) -> bool:
    print(printable("\n".join(lines)), flush=True)
    if yes:
        return True
    try:
        return input("Send this to Moodle? [y/N] ").strip().lower() in ("y", "yes")
    except (EOFError, OSError):
        raise GraderError(
            "Nothing was sent, because nobody answered. In a script, add --yes."
        ) from None
