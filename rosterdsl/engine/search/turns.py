"""Tasks take turns by their shares of work, and those that have lately gained the most get more."""

from __future__ import annotations

import time
from collections.abc import Callable

from attrs import define

from rosterdsl.engine.clock import SECOND, Clock

TURN = 0.05 * SECOND


@define
class Task:
    """`take_turn` returns what it took off the best cost; `gain` and `work` fade as turns go by."""

    name: str
    take_turn: Callable[[], float]
    share: Callable[[], float]
    gain: float = 0.0
    work: float = 1.0
    due: float = 0.0
    seconds: float = 0.0  # in all, for the log


class Turns:
    def __init__(self, clock: Clock, proving: Task, finding: list[Task]) -> None:
        self._clock, self._proving, self._finding, self._now = clock, proving, finding, 0.0

    @property
    def seconds(self) -> dict[str, float]:
        return {task.name: round(task.seconds, 4) for task in (self._proving, *self._finding)}

    def take(self, before_finding: Callable[[], None]) -> None:
        clock, finding, proving = self._clock, self._finding, self._proving
        ready = [task for task in (*finding, proving) if task.share() > 0] or [proving]
        task = min(ready, key=lambda task: task.due)
        self._now, share, began = max(self._now, task.due), task.share() or 1.0, clock.work
        if task is not proving:
            before_finding()
        since = time.monotonic()
        gain = task.take_turn()
        task.seconds += time.monotonic() - since
        clock.spend(1e4)
        work = clock.work - began
        fading = 0.5 ** (work / max(work, 0.05 * clock.work))
        task.gain, task.work = fading * task.gain + gain, fading * task.work + work
        if task is not proving and (fastest := max(other.gain / other.work for other in finding)):
            share *= 0.5 + 1.5 * task.gain / task.work / fastest
        task.due = self._now + work / share
