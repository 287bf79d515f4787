"""Starts and stops the desk's server."""

import errno
import logging
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from ..errors import GraderError
from .app import create_app
from .desk import Desk

_LOOPBACK = "127.0.0.1"


def serve(results: Path, port: int, browser: bool) -> None:
    with open_desk(results, port) as address, suppress(KeyboardInterrupt):
        print(f"The marking desk is at {address}", flush=True)
        print("Give that address only to staff. Press Ctrl-C to stop.", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        # Windows does not let Ctrl-C interrupt a wait that has no end.
        while not threading.Event().wait(0.5):
            pass


@contextmanager
def open_desk(results: Path, port: int = 0) -> Iterator[str]:
    """Serve the desk from other threads, and give its address. Port 0 is any free one."""
    token = secrets.token_urlsafe(24)
    with ExitStack() as stack:
        desk = Desk(results)
        listener = stack.enter_context(_listen(port))
        stack.enter_context(desk.publishing)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        channels: dict[int, Any] = {}
        server: Any = create_server(create_app(desk, token), map=channels, sockets=[listener])
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        try:
            yield f"http://{_LOOPBACK}:{listener.getsockname()[1]}/?token={token}"
        finally:
            server.task_dispatcher.shutdown()
            server.trigger.pull_trigger(lambda: wasyncore.close_all(channels))
            thread.join()


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise GraderError(f"There is no port {port}: give --port a number from 1024 to 65535.")
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        cause = "another program is using it" if error.errno == errno.EADDRINUSE else cause
        raise GraderError(
            f"Cannot listen on port {port}: {cause}. "
            "Give another with --port, or leave that out to get a free one."
        ) from None
