"""Starts a new assignment."""
