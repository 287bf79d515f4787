"""Marks many submissions into a results folder, and keeps what people decided."""
