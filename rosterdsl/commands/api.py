"""`rosterdsl api`: a service for programs."""

from __future__ import annotations

import logging
import os
import signal
import socket
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import click

from rosterdsl.solving.cores import default_threads

_SERVER_THREADS = 64


@click.command("api", short_help="Serve jobs to programs over HTTP.")
@click.option("--port", type=click.IntRange(0, 65535), default=8600, show_default=True, metavar="N")
@click.option("--host", default="127.0.0.1", show_default=True, metavar="ADDRESS")
@click.option(
    "--folder",
    type=click.Path(path_type=Path),
    default="rosterdsl-jobs",
    show_default=True,
    help="Where jobs are kept.",
)
@click.option("--workers", type=click.IntRange(1, 256), default=2, show_default=True, help="Jobs at once.")
@click.option("--queue", type=click.IntRange(0), default=256, show_default=True, help="Jobs that may wait.")
@click.option(
    "--max-seconds", type=click.IntRange(1, 10**6), default=600, show_default=True, help="For a search."
)
@click.option(
    "--max-memory", type=click.IntRange(256), default=4096, show_default=True, metavar="MB", help="For a job."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on a Dask cluster.")
def command(
    port: int,
    host: str,
    folder: Path,
    workers: int,
    queue: int,
    max_seconds: int,
    max_memory: int,
    scheduler: str | None,
) -> None:
    """Takes problems as JSON, and solves each in a process of its own.

    Every request needs the bearer token in the environment variable ROSTERDSL_TOKEN. Ctrl-C ends it.
    """
    if not all(map(find_spec, ("flask", "waitress", "jsonschema"))):
        raise click.UsageError("the service needs the extra `serve`: run `pip install 'rosterdsl[serve]'`")
    if not (token := os.environ.get("ROSTERDSL_TOKEN", "").strip()):
        raise click.UsageError(
            "set ROSTERDSL_TOKEN to a secret, which clients then send as their bearer token"
        )
    from waitress.server import create_server

    from rosterdsl.service.app import MOST_BYTES, create_app
    from rosterdsl.service.jobs import Caps, Jobs

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with socket.create_server(
        (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
    ) as listener:
        jobs = Jobs(
            folder.resolve(),
            Caps(workers, default_threads(workers), queue, max_seconds, max_memory, scheduler),
        )
        try:
            app = create_app(jobs, token)
            server = create_server(
                app,
                sockets=[listener],
                threads=_SERVER_THREADS,
                ident="rosterdsl",
                max_request_body_size=2 * MOST_BYTES,
            )
            click.echo(f"Listening at http://{host}:{listener.getsockname()[1]}/v1")
            with suppress(KeyboardInterrupt):
                server.run()
        finally:
            jobs.close()
