"""A worker in a fresh interpreter, for systems whose kernel cannot confine it.

The guards here stop accidents. They do not stop somebody who means harm.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from typing import Any, NoReturn

from ..model import wire
from .requests import Worker
from .resources import apply_limits, resource_limits
from .surroundings import preload
from .threads import prepare_for_threads

_NEW_PROCESS = {"os.fork", "os.forkpty", "os.exec", "os.posix_spawn", "os.spawn", "os.system"}
_NEW_PROCESS |= {"subprocess.Popen", "_winapi.CreateProcess", "os.startfile"}


def main() -> None:
    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    # Windows never changes a parent's id. There the grader puts this process in a job object.
    if sys.platform != "win32":
        threading.Thread(target=_leave_with, args=(os.getppid(),), daemon=True).start()
    start = wire.unpack(wire.read_frame(reader.read), trusted=True)
    prepare_for_threads()
    preload(start.modules)
    apply_limits(resource_limits(memory=start.memory, disk=start.disk))
    sys.addaudithook(_refuse_processes)
    if sys.platform != "win32":
        # The "spawn" and "forkserver" pools call this, which tells no audit hook.
        vars(__import__("_posixsubprocess"))["fork_exec"] = _refuse
    writer.write(wire.pack(os.getpid()))
    writer.flush()
    Worker(reader, writer, {}).serve()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _refuse_processes(event: str, details: Any) -> None:
    if event in _NEW_PROCESS:
        _refuse()


def _refuse(*args: Any) -> NoReturn:
    raise PermissionError(1, "Operation not permitted")
