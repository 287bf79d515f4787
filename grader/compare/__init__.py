"""Judges outputs against expected ones, and explains the difference."""
