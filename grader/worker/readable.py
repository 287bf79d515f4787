"""Finds the files that make up a Python environment, which are all that a worker may read."""

from __future__ import annotations

import os
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

_SYSTEM = (
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/etc/ld.so.cache"),
    *("/usr/share/fonts", "/usr/share/matplotlib", "/usr/share/zoneinfo", "/etc/localtime"),
    *("/dev/urandom", "/proc/cpuinfo", "/proc/meminfo", "/sys/devices/system/cpu"),
)


def readable_roots(secrets: list[Path], scratch_root: Path) -> list[Path]:
    """The interpreter, its packages and the system's libraries. They may hold secrets."""
    import numpy

    def holds_secret(path: Path) -> bool:
        return any(secret.is_relative_to(path) for secret in secrets)

    def may_follow(target: Path) -> bool:
        is_secret = holds_secret(target) or any(map(target.is_relative_to, secrets))
        return not is_secret and not scratch_root.is_relative_to(target)

    packages = {Path(sysconfig.get_path("stdlib")), Path(numpy.__file__).parent.parent}
    for entry in (Path(entry).resolve() for entry in sys.path if entry):
        # A checkout on the path holds more than its reference: tests, examples and history.
        if not holds_secret(entry) or entry.name in ("site-packages", "dist-packages"):
            packages.add(entry)
    prefixes = [Path(prefix, "lib") for prefix in (sys.prefix, sys.base_prefix)]
    named = map(Path, [*os.environ.get("LD_LIBRARY_PATH", "").split(":"), *_SYSTEM])
    places = (*packages, *prefixes, *named, *_folders_of_loaded_libraries())
    # An empty entry of PYTHONPATH, or a dot, names the folder that holds every worker's own.
    roots = {path.resolve() for path in places if path.is_absolute()}
    roots = {root for root in roots - set(secrets) if not scratch_root.is_relative_to(root)}

    # The kernel judges a link by where it leads, and Nix and Spack build environments of links.
    # Links in the system's folders are not followed: some lead to its private keys.
    shared = (path.resolve() for prefix in prefixes for path in prefix.glob("*.so*"))
    roots.update(path for path in shared if path.is_file() and may_follow(path))
    waiting = list(roots.intersection(path.resolve() for path in packages))
    while waiting:
        for target in _link_targets(waiting.pop(), may_follow):
            if roots.isdisjoint([target, *target.parents]):
                roots.add(target)
                waiting.append(target)
    return sorted(root for root in roots if root.exists() and roots.isdisjoint(root.parents))


def _folders_of_loaded_libraries() -> Iterator[Path]:
    """Nix and Spack keep BLAS, and the compiler's libraries, each in a folder of its own."""
    with suppress(OSError), open("/proc/self/maps", "rb") as maps:
        files = {os.fsdecode(line.rstrip(b"\n").split(None, 5)[-1]) for line in maps}
        folders = {Path(file).parent for file in files if ".so" in file}
        yield from (folder for folder in folders if folder.name in ("lib", "lib64"))


def _link_targets(top: Path, may_follow: Callable[[Path], bool]) -> Iterator[Path]:
    """Where the links in a folder of packages lead."""
    waiting = [top]
    while waiting:
        folder = waiting.pop()
        try:
            entries = [entry for entry in os.scandir(folder) if entry.name != "__pycache__"]
        except OSError:
            continue
        links = [entry for entry in entries if entry.is_symlink()]
        folders = [Path(entry) for entry in entries if entry.is_dir(follow_symlinks=False)]
        # A package of plain files is not searched, which keeps an ordinary start quick.
        if folder is top or links or len(folders) == len(entries):
            waiting += folders
        real = None
        for link in links:
            with suppress(OSError):
                if real and os.path.samefile(link, os.path.join(real, link.name)):
                    continue
            target = Path(os.path.realpath(link))
            # A package that is linked file by file gets one rule, and not thousands.
            if (
                folder is not top
                and target.parent.name == folder.name
                and may_follow(target.parent)
            ):
                real = target.parent
                yield real
            elif may_follow(target):
                yield target
