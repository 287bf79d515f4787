"""Tools for an assignment's author: a first scheme, and its audit."""
