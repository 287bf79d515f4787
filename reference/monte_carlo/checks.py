"""Judges. Students get these with the self-check."""


def is_least_enough(result: float, sigma: float, tolerance: float) -> None:
    """Where the bound is met exactly, rounding may decide either way."""
    assert result == int(result) and result >= 1, "It must be a whole number, 1 or more."
    enough = (1.96 * sigma / tolerance) ** 2
    assert result > enough - 1e-6, "With this many samples, the interval is still too wide."
    assert result - 1 < enough + 1e-6, "Fewer samples would be enough."
