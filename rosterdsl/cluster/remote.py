"""Tasks on a Dask cluster. Dask places them, and runs again whatever a lost worker had."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from rosterdsl.cluster.tasks import POLL_SECONDS, Answer, solve_problem
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem

PATIENCE = 10  # seconds for the scheduler to answer, and again for its first worker to join

Client = Any  # Dask's classes are largely unannotated
Future = Any


def refusal(message: str, help: str) -> InputError:
    return InputError(Diagnostic("no-cluster", message, Position(Source("--scheduler")), help))


@contextmanager
def connect(scheduler: str) -> Iterator[Client]:
    try:
        import distributed
    except ImportError:
        raise refusal(
            "a cluster needs Dask, which is not installed", "pip install 'rosterdsl[cluster]'"
        ) from None
    # A lost scheduler is reported in plain words. Dask would add pages of its own tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client: Client = distributed.Client(scheduler, timeout=PATIENCE, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        hint = "start one with `dask scheduler`, and give its address as tcp://HOST:PORT"
        raise refusal(f"cannot reach a Dask scheduler at {scheduler}: {error}", hint) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
        except TimeoutError:
            hint = f"start one with `dask worker {scheduler} --nthreads 1`"
            raise refusal(f"the scheduler at {scheduler} has no workers", hint) from None
        yield client


def finished(futures: dict[Future, int]) -> Iterator[tuple[int, Any]]:
    """Waits a moment, then takes the futures that are done out: each one's number, and its value or error."""
    time.sleep(POLL_SECONDS)
    for future in [future for future in futures if future.done()]:
        try:
            value = future.result(timeout=PATIENCE)
        except Exception as error:
            if isinstance(error, TimeoutError) and future.status != "error":
                continue  # its worker went just now, and Dask computes it again
            lost = isinstance(error, CancelledError)  # nothing here cancels a task
            value = ConnectionError("the connection to the scheduler was lost") if lost else error
        yield futures.pop(future), value


def solve_remotely(
    problems: Sequence[Problem], scheduler: str, stop: threading.Event
) -> Generator[tuple[int, Answer], None, None]:
    """Each problem's index and answer, as they finish, until `stop` is set."""
    with connect(scheduler) as client:
        futures = {client.submit(solve_problem, problem, pure=False): n for n, problem in enumerate(problems)}
        while futures and not stop.is_set():
            yield from finished(futures)
