"""What a drafted scheme has in place of a strategy that only its author can give."""

from typing import NoReturn

from ..errors import SchemeError


def fill_in(what: str) -> NoReturn:
    raise SchemeError(
        f"The draft cannot tell which values to draw for {what}. Replace fill_in(…) by a "
        "strategy, such as st.integers(1, 9), numbers(0, 1) or matrices(4, 3), or by one value."
    )
