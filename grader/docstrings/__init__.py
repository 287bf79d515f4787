"""Judges what ``help()`` shows."""
