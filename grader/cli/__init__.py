"""The femgrade command."""
