"""When to stop. Work is counted in rough nanoseconds, from sizes alone, so it is the same in every run."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event

import numpy as np

from rosterdsl.engine.arrays import Flags

SECOND = 1e9  # of work


class Stopped(Exception):  # noqa: N818
    """The run is over."""


class Spent(Exception):  # noqa: N818
    """The work allowed for the present task is used up."""


class Clock:
    """One thread's count of work. All threads share `halt`, which kernels read too."""

    def __init__(
        self,
        halt: Flags | None = None,
        deadline: float = math.inf,
        work_limit: float = math.inf,
        stop: Event | None = None,
    ) -> None:
        self.halt = np.zeros(1, bool) if halt is None else halt
        self.deadline, self.work_limit = deadline, work_limit
        self.work, self._stop = 0.0, stop
        self._allowance = math.inf

    def spend(self, work: float = 0.0) -> None:
        self.work += work
        is_halted = self.halt[0] or (self._stop and self._stop.is_set())
        if is_halted or self.work > self.work_limit or time.monotonic() > self.deadline:
            raise Stopped
        if self.work > self._allowance:
            raise Spent

    @contextmanager
    def allowing(self, work: float) -> Iterator[None]:
        """Abandons the block, quietly, once it has done this much work."""
        outer, self._allowance = self._allowance, min(self._allowance, self.work + work)
        try:
            with suppress(Spent):
                yield
        finally:
            self._allowance = outer
