"""Listens on this machine's own address, until it is interrupted."""

from __future__ import annotations

import logging
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from waitress.server import create_server

from rosterdsl.workbench.actions.uploads import MAX_UPLOAD_BYTES
from rosterdsl.workbench.web.app import create_app
from rosterdsl.workbench.web.desk import Desk
from rosterdsl.workbench.web.guards import Gate

_THREADS = 8
_IN_MEMORY = 64 * 2**20  # waitress would put larger bodies in temporary files, which lie outside the bundle


def listen(port: int) -> socket.socket:
    return socket.create_server(("127.0.0.1", port))


def serve(root: Path, listener: socket.socket, on_ready: Callable[[Gate], None]) -> None:
    """`root` is a folder, or a file of rules."""
    desk, gate = Desk(root) if root.is_dir() else Desk(root.parent, root.name), Gate()
    gate.port = listener.getsockname()[1]
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        create_app(desk, gate),
        sockets=[listener],
        threads=_THREADS,
        ident="rosterdsl",
        max_request_body_size=MAX_UPLOAD_BYTES + 1,
        inbuf_overflow=_IN_MEMORY,
        outbuf_overflow=_IN_MEMORY,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            on_ready(gate)
            server.run()
    finally:
        desk.stop()
