"""Reads and writes spreadsheets, however they were saved."""
