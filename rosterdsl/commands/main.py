"""The command line as a whole process: a quick start, a clean standard output, and a quick end."""

from __future__ import annotations

import gc
import io
import os
import sys
import time
from pathlib import Path
from typing import NoReturn

_SOLVING = ("solve", "serve", "stand-in", "why", "staffing", "unroll", "batch", "week")


def run() -> NoReturn:
    # Until now the process has done nothing but compute, so its CPU time is its age.
    started = time.monotonic() - min(time.process_time(), 1.0)
    # The engine's own threads use the cores, and a BLAS pool only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _put_off_collecting()
    if _command_name() in _SOLVING and sys.stdout:
        _keep_native_code_off_stdout()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    from rosterdsl.commands.group import exit_status  # only now, as importing makes many objects

    _end_process(exit_status(started))


def _command_name() -> str:
    return sys.argv[1] if sys.argv[1:] else ""


def _put_off_collecting() -> None:
    """Importing and compiling make many objects and little garbage, so a short run never collects."""

    def after_the_first(phase: str, _: object) -> None:
        if phase == "stop":
            gc.set_threshold(100_000, 20, 20)

    gc.set_threshold(500_000, 20, 20)
    gc.callbacks.append(after_the_first)


def _keep_native_code_off_stdout() -> None:
    """CBC prints to descriptor 1 from C. Python's stream moves to a copy, and 1 leads nowhere."""
    ours = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    sys.stdout = sys.__stdout__ = ours  # type: ignore[misc]


def _end_process(status: int) -> NoReturn:
    from rosterdsl.commands.shared.printing import BAD_INPUT

    broken = False
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            broken = True
    # Teardown is slow, and would wait for threads that are still inside a kernel.
    # Other processes, on the other hand, need it in order to be shut down.
    if broken or not (_command_name() == "batch" or "distributed" in sys.modules):
        os._exit(BAD_INPUT if broken else status)
    sys.exit(status)
