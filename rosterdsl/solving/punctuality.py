"""Makes a time limit and a request to stop hold, whatever is slow.

A search looks at the clock itself, and ends tidily. Reading, compiling, scoring and other people's code do
not, so the work runs in a thread of its own, which its caller can leave.
"""

from __future__ import annotations

import contextvars
import ctypes
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from rosterdsl.engine.native.kernels import seconds_compiling

DEFAULT_TIME_LIMIT = 60.0
GRACE = 0.6  # seconds that a task gets to end by itself
_TICK = 0.05  # seconds

T = TypeVar("T")


class Overdue(Exception):  # noqa: N818
    """A task did not end in time, and has been given up."""


class _Abandoned(BaseException):
    """Unwinds a task that nobody waits for, as Ctrl-C would."""


def seconds_allowed(time_limit: float | None, work_limit: int | None) -> float:
    """A work limit takes the place of the default time limit."""
    return time_limit if time_limit is not None else DEFAULT_TIME_LIMIT if work_limit is None else math.inf


def in_time(
    task: Callable[[], T],
    deadline: Callable[[], float],
    stop: threading.Event | None = None,
    grace: Callable[[], float] = lambda: GRACE,
    on_tick: Callable[[], None] = lambda: None,
) -> T:
    """What the task gives, unless it is still running `grace` seconds after the deadline or `stop`.

    The deadline is a reading of `time.monotonic`, and moves back while kernels are being compiled.
    """
    ending, compiled, stopped = Future[T](), seconds_compiling(), math.inf

    def run() -> None:
        try:
            ending.set_result(task())
        except BaseException as failure:  # raised again in the caller's thread
            if not ending.done():
                ending.set_exception(failure)

    thread = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
    thread.start()
    try:
        while not wait([ending], _TICK).done:
            now = time.monotonic()
            stopped = min(stopped, now) if stop and stop.is_set() else stopped
            if now > min(stopped, deadline() + seconds_compiling() - compiled) + grace():
                raise Overdue
            on_tick()
    finally:
        if not ending.done():  # or it would go on taking the caller's time and memory
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned)
            )
    return ending.result()
