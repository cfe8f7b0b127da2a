"""One machine from many windows: its state holds a reading for each window that is open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rosterdsl.compiler.line import Line, Step
from rosterdsl.compiler.program import State


class Gauge(NamedTuple):
    """Follows one window from its `first` day to its `last`. A reading of None can cost nothing more."""

    first: int
    last: int
    start: State
    advance: Step

    def units(self, signals: Sequence[int]) -> int:
        reading, total = self.start, 0
        for day in range(self.first, self.last + 1):
            reading, units = self.advance(reading, day, signals[day])
            total += units
        return total


def joined(line: Line, gauges: Sequence[Gauge]) -> tuple[Step, State]:
    """A step that people share, and its first state. The gauges must close in the order that they open."""
    live, days = line.live, line.days
    if len(gauges) == 1 and (gauges[0].first, gauges[0].last) == (live, days - 1):
        return gauges[0].advance, gauges[0].start
    # Windows that are open from the start have their readings in the state, which leaves the key alike.
    key = live, *((gauge.advance, None if gauge.first == live else gauge.start) for gauge in gauges)
    step = line.context.shared(key, partial(_stepper, gauges, live, days))
    return step, tuple(gauge.start for gauge in gauges if gauge.first == live)


def _stepper(gauges: Sequence[Gauge], live: int, days: int) -> Step:
    opening: list[tuple[State, ...]] = [()] * days
    advancing: list[list[Step]] = [[] for _ in range(days)]
    closing = [0] * days
    for gauge in gauges:
        if gauge.first > live:
            opening[gauge.first] += (gauge.start,)
        for day in range(gauge.first, gauge.last + 1):
            advancing[day].append(gauge.advance)
        closing[gauge.last] += 1

    def step(state: tuple[State, ...], day: int, signal: int) -> tuple[State, int]:
        readings, total = [], 0
        for advance, reading in zip(advancing[day], state + opening[day], strict=True):
            if reading is not None:
                reading, units = advance(reading, day, signal)
                total += units
            readings.append(reading)
        return tuple(readings[closing[day] :]), total

    return step
