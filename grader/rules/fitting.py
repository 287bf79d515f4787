"""Fits an item's freedoms to its expected values, and refuses those that cannot work."""

from collections.abc import Callable, Sequence
from typing import Any

from ..errors import SchemeError
from .base import Freedom
from .ordering import Order
from .signs import Signs


def fit_freedoms(
    item: str,
    freedoms: Sequence[Freedom],
    expected: Sequence[Any],
    names: Sequence[str] = (),
    serves_another_item: Callable[[Freedom], bool] = lambda freedom: False,
) -> tuple[Freedom, ...]:
    """The freedoms as a plan stores them, in the order in which they apply."""
    fitted = []
    for freedom in freedoms:
        rule = type(freedom).__name__
        if (why := freedom.applies_to_nothing(expected, names)) is not None:
            if freedom.may_be_spare and serves_another_item(freedom):
                continue
            raise SchemeError(f"In {item}, {rule} applies to nothing, because {why}.")
        try:
            fitted.append(freedom.fitted(expected, names))
        except SchemeError as error:
            raise SchemeError(f"In {item}, {rule} cannot work, because {error}.") from None
    # A vector's sign can be read only beside its partner, so the order comes first.
    signs = [rule for rule in fitted if isinstance(rule, Signs)]
    orders = [rule.before(signs) for rule in fitted if isinstance(rule, Order)]
    return (*(rule for rule in fitted if not isinstance(rule, Order | Signs)), *orders, *signs)
