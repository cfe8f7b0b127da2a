"""Tasks on a Dask cluster. Dask places them, and runs again whatever a lost worker had."""

from __future__ import annotations

import logging
import math
import pickle
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from rosterdsl.cluster.parcels import explained, parcel, refusal
from rosterdsl.cluster.tasks import POLL_SECONDS, Answer, solve_on_worker
from rosterdsl.model.problem import Problem

PATIENCE = 10  # seconds for the scheduler to answer, and again for its first worker to join
WORKERLESS = 30  # seconds for a worker to come back, or a new one to join, once all have gone
_HEADCOUNT_EVERY, _ANNOUNCING = 1.0, 0.5  # seconds

Client = Any  # Dask's classes are largely unannotated
Future = Any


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


class Tasks:
    """Numbered calls on a cluster. True while any is unanswered."""

    def __init__(self, client: Client, poll_seconds: float = POLL_SECONDS) -> None:
        self._client, self._poll_seconds = client, poll_seconds
        self._futures: dict[Future, int] = {}
        self._workers: list[str] = []
        self._counted, self._staffed = -math.inf, time.monotonic()

    def __bool__(self) -> bool:
        return bool(self._futures)

    def submit(
        self, number: int, function: Callable[..., Any], *arguments: Any, worker: str | None = None
    ) -> None:
        """A call for one `worker` is never answered if that is lost."""
        call = parcel(function, *arguments)
        self._futures[self._client.submit(pickle.loads, call, pure=False, workers=worker)] = number

    def announce(self, function: Callable[..., Any], *arguments: Any) -> None:
        """A call on every worker, ahead of their tasks. Nobody waits long for it, or learns how it went."""
        call = parcel(function, *arguments)
        with suppress(Exception):  # a worker or the scheduler may have gone
            self._client.run(pickle.loads, call, on_error="ignore", callback_timeout=_ANNOUNCING)

    def forget(self, number: int) -> None:
        self._futures = {future: other for future, other in self._futures.items() if other != number}

    def finished(self) -> Iterator[tuple[int, Any]]:
        """Waits a moment, then takes out the calls that are over: each one's number, and value or error."""
        time.sleep(self._poll_seconds)
        for future in [future for future in self._futures if future.done()]:
            try:
                value = future.result(timeout=PATIENCE)
            except Exception as error:
                if isinstance(error, TimeoutError) and future.status != "error":
                    continue  # its worker went just now, and Dask computes it again
                lost = isinstance(error, CancelledError)  # nothing here cancels a task
                value = (
                    ConnectionError("the connection to the scheduler was lost") if lost else explained(error)
                )
            yield self._futures.pop(future), value
        try:
            self.workers()
        except ConnectionError as error:
            for future in list(self._futures):
                yield self._futures.pop(future), error

    def workers(self) -> list[str]:
        """Their addresses. Too long with none is an error: Dask would keep the tasks for ever."""
        now = time.monotonic()
        if now >= self._counted + _HEADCOUNT_EVERY:
            self._counted = now
            with suppress(Exception):  # a lost scheduler fails in many ways, and then cancels the futures
                self._workers = list(
                    self._client.sync(self._client.scheduler.ncores, callback_timeout=PATIENCE)
                )
        if self._workers:
            self._staffed = now
        elif now >= self._staffed + WORKERLESS:
            raise ConnectionError(f"the cluster has had no workers for {WORKERLESS} s")
        return self._workers


def solve_remotely(
    problems: Sequence[Problem], scheduler: str, stop: threading.Event
) -> Generator[tuple[int, Answer], None, None]:
    """Each problem's index and answer, as they finish, until `stop` is set."""
    with connect(scheduler) as client:
        tasks = Tasks(client)
        for number, problem in enumerate(problems):
            tasks.submit(number, solve_on_worker, problem, len(problems))
        while tasks and not stop.is_set():
            yield from tasks.finished()
