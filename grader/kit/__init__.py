"""Releases an assignment to students, and checks their work on their own machines."""
