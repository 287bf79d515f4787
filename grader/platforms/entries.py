"""The former name of ``hand_ins``."""

from .hand_ins import name_and_key

__all__ = ["name_and_key"]
