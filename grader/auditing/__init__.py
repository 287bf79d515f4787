"""Tests a marking scheme before students meet it."""
