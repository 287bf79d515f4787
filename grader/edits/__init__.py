"""Small changes to Python code."""
