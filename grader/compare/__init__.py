"""Runs an item's cases, and compares what came of them with what is expected."""
