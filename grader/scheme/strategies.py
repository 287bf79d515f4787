"""Hypothesis strategies for numerical coursework. What they draw is short enough to read."""

import math

from hypothesis import strategies as st

from ..errors import SchemeError
from ..model.values import Formula

_COEFFICIENTS = (1, 2, 3, -1, -2, 0.5, 1.5, -0.5, 2.5, -3, 4, 0.25, -1.25, 5)
_RATES = (1, 2, 3, 5, 4, 7, 1.5, 2.5)
# No mesh of a sensible size has a node or a midpoint here, where rounding would pick the side.
_BREAKS = (0.3719, 0.6137, 0.2843, 0.7351, 0.4567)


def numbers(low: float, high: float, *, decimals: int = 2) -> st.SearchStrategy[float]:
    """Floats from ``low`` to ``high`` with few decimals. They shrink towards 1.

    >>> def square(x):
    ...     return x * x
    >>> item = grader.Function(square, marks=1, x=grader.numbers(-2, 2, decimals=1))
    """
    scale = 10**decimals
    first, last = math.ceil(round(low * scale, 6)), math.floor(round(high * scale, 6))
    if first > last:
        raise SchemeError(
            f"No number of {decimals} decimals lies between {low} and {high}: allow more decimals."
        )
    simplest = min(max(scale, first), last)
    steps = st.integers(first - simplest, last - simplest)
    return steps.map(lambda step: (simplest + step) / scale)


def functions_on(low: float, high: float, *, smooth: bool = False) -> st.SearchStrategy[Formula]:
    """Functions of one variable that take scalars and arrays, with no symmetry to hide behind.

    Polynomial, trigonometric, exponential and, unless ``smooth``, with a kink or a jump.

    >>> def midpoint(f):
    ...     return f(0.5)
    >>> item = grader.Function(midpoint, marks=1, f=grader.functions_on(0, 1, smooth=True))
    """
    if not low < high:
        raise SchemeError(
            f"functions_on({low}, {high}) needs an interval: put the lower end first."
        )
    x = "x" if low == 0 else f"(x - {low:g})".replace("- -", "+ ")
    x = x if high - low == 1 else f"({x} / {high - low:g})"
    shapes = [
        "{a} * {x}",
        "{a} + {b} * {x}**2",
        "{a} * {x}**3 + {b} * {x} + 1",
        "{a} * np.sin({k} * {x})",
        "{a} * np.cos({k} * {x}) + {b} * {x}",
        "{a} * np.exp({b} * {x})",
        "{a} * {x} * np.exp(-{k} * {x}) + {b}",
    ]
    if not smooth:
        shapes += ["{a} * abs({x} - {at}) + {b}", "{a} * ({x} < {at}) + {b} * {x} + 0.1"]

    def formula(shape: str, a: float, b: float, variant: int) -> Formula:
        k, at = _RATES[variant], _BREAKS[variant % len(_BREAKS)]
        body = " " + shape.format(x=x, a=a, b=b, k=k, at=at)
        for clumsy, neat in (("+ -", "- "), (" 1 * ", " "), ("(1 * ", "("), ("-1 * ", "-")):
            # A comparison must stay multiplied: NumPy neither negates nor subtracts booleans.
            body = body if "<" in body and "1" in clumsy else body.replace(clumsy, neat)
        return Formula(f"lambda x:{body}")

    coefficients = st.sampled_from(_COEFFICIENTS)
    variants = st.integers(0, len(_RATES) - 1)
    return st.builds(formula, st.sampled_from(shapes), coefficients, coefficients, variants)
