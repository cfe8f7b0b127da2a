"""Solves problems in local processes.

The standard pools fail every task, or hang, when one worker dies. Here that costs one answer. pebble's
workers share one pipe and its lock, so a worker that dies between tasks can still break its whole pool.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from rosterdsl.cluster.tasks import POLL_SECONDS, Answer, solve_problem
from rosterdsl.model.problem import Problem


def solve_locally(
    problems: Sequence[Problem], jobs: int, stop: threading.Event
) -> Generator[tuple[int, Answer], None, None]:
    """Each problem's index and answer, as they finish, until `stop` is set."""
    waiting = deque(enumerate(problems))
    workers = [_Worker() for _ in range(min(jobs, len(problems)))]
    try:
        while not stop.is_set():
            for place, worker in enumerate(workers):
                if worker.task is None and waiting:
                    workers[place] = worker = worker if worker.process.is_alive() else _Worker()
                    worker.give(*waiting.popleft())
            busy = {worker.pipe: worker for worker in workers if worker.task is not None}
            if not busy:
                return
            ready = wait(list(busy), POLL_SECONDS)
            for pipe, worker in busy.items():
                if pipe in ready and not stop.is_set():
                    yield worker.collect()
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.task: int | None = None
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # Ctrl-C is for the parent to act on. Ignoring it is inherited, so it holds from the first moment.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()

    def give(self, task: int, problem: Problem) -> None:
        self.task = task
        with suppress(OSError):  # if the worker has died, `collect` says so
            self.pipe.send(problem)

    def collect(self) -> tuple[int, Answer]:
        task, self.task = self.task, None
        assert task is not None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self.end()
            return task, ChildProcessError(f"the worker process died (exit status {self.process.exitcode})")

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            problem = pipe.recv()
            try:
                answer: Answer = solve_problem(problem)
            except Exception as error:
                answer = error
            pipe.send(answer)


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
