"""The learning platforms. Each is imported when it is needed, so naming them costs nothing."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from .protocol import Platform

PLATFORMS = ("moodle_pull", "moodle", "brightspace", "blackboard", "canvas")
"""Their modules, in the order in which they are tried. Canvas's names are the least distinctive."""


def platform_named(name: str) -> "Platform":
    """Whatever no platform wrote is a plain folder, or its class list."""
    module = import_module(f".{name if name in PLATFORMS else 'folder'}", __package__)
    return cast("Platform", module.PLATFORM)


def all_platforms() -> list["Platform"]:
    return [platform_named(name) for name in PLATFORMS]


def targets() -> tuple[str, ...]:
    """What marks can be exported to. A pulled folder's marks go back with ``push``."""
    return (*(name for name in PLATFORMS if name != "moodle_pull"), "xlsx")
