"""Starts, limits and talks to the processes that run student code."""
