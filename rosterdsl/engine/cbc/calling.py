"""Hands a job to a process that holds CBC.

CBC cannot be interrupted, prints from C, keeps state in globals, and takes Ctrl-C for itself while it solves
a relaxation. In a process of its own none of that reaches the caller, and stopping it is a matter of killing.
"""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, wait
from contextlib import suppress

from rosterdsl.engine.cbc.jobs import Job, Reply
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.native.memory import require_executable_memory
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

WAKE_EVERY = 0.02
Worker = subprocess.Popen[bytes]
_idle: list[Worker] = []
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)


def solve_by_cbc(job: Job, clock: Clock) -> Reply:
    require_executable_memory()  # for python-mip's callbacks
    worker, future = _free_worker(), Future[Reply | str]()
    exchange = threading.Thread(target=_exchange, args=(worker, job, future), daemon=True)
    try:
        exchange.start()
        while wait([future], WAKE_EVERY).not_done:
            clock.spend()
        if isinstance(reply := future.result(), str):
            raise _no_solver(reply)
    except BaseException:
        _end(worker)
        raise
    _idle.append(worker)
    return reply


def _free_worker() -> Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).poll() is not None:
            _end(worker)
        return worker
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "rosterdsl.engine.cbc.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            # Out of the reach of the terminal's Ctrl-C.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise _no_solver(f"its process cannot be started: {error}") from None


def _exchange(worker: Worker, job: Job, future: Future[Reply | str]) -> None:
    assert worker.stdin and worker.stdout
    try:
        pickle.dump(job, worker.stdin)
        worker.stdin.flush()
        future.set_result(pickle.load(worker.stdout))
    except Exception:
        worker.kill()
        future.set_result(f"its process ended with status {worker.wait()}")


def _end(worker: Worker) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()


@atexit.register
def _end_idle_workers() -> None:
    while _idle:
        _end(_idle.pop())


def _no_solver(reason: str) -> InputError:
    message = f"cannot run the CBC library, which solving needs: {reason}"
    hint = "unset PMIP_CBC_LIBRARY if it is set, or run `pip install --force-reinstall mip cbcbox`"
    return InputError(Diagnostic("no-solver", message, Position(Source("python-mip")), hint))
