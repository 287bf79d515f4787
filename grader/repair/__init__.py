"""Finds the wrong line, by trying small changes to the student's own code."""
