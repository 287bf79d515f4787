"""Finds pairs of students whose code is unusually alike. It runs no code and changes no mark."""

from .pairs import CAUTION, Lines, Match, Pair, WrongAnswer
from .ranking import find_similar

__all__ = ["CAUTION", "Lines", "Match", "Pair", "WrongAnswer", "find_similar"]
