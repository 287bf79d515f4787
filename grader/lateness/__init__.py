"""When work was handed in, and what that costs."""
