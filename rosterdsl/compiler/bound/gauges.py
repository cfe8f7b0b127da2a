"""One machine from many windows: its state holds a reading for each window that is open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from attrs import evolve

from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.portions import Source, signal_of, start_of
from rosterdsl.compiler.program import Gauge, Machine, State


def machine_of(line: Line, gauges: Sequence[Gauge], *sources: Source | None) -> Machine:
    """The gauges read the signals of the sources, which all windows share."""
    whole = Gauge(line.live, line.days - 1, None, _nothing)
    if len(gauges) == 1 and gauges[0][:2] == whole[:2]:
        whole = gauges[0]
    else:
        gauges = sorted(gauges, key=lambda gauge: gauge.first)
        # Windows that are open from the start have their readings in the state, which leaves the key alike.
        key = frozenset(
            enumerate((g.advance, g.first, None if g.first == line.live else g.start) for g in gauges)
        )
        step = line.context.shared((line.live, key), partial(_stepper, gauges, line.live, line.days))
        whole = whole._replace(start=tuple(g.start for g in gauges if g.first == line.live), advance=step)
    reading = fed(line.context, whole, *sources)
    machine = line.machine(reading.advance, no_units, reading.start)
    return evolve(machine, gauges=gauges) if reading is whole else machine


def _nothing(state: State, day: int, signal: int) -> tuple[State, int]:
    return None, 0


def _stepper(gauges: Sequence[Gauge], live: int, days: int) -> Step:
    """A gauge is kept until those that opened before it have closed."""
    lasts = list(accumulate((gauge.last for gauge in gauges), max))
    plans: dict[int, tuple[tuple[State, ...], list[Step], int]] = {}

    def plan() -> None:
        opening: list[tuple[State, ...]] = [()] * days
        advancing: list[list[Step]] = [[] for _ in range(days)]
        closing = [0] * days
        for gauge, last in zip(gauges, lasts, strict=True):
            opening[gauge.first] += (gauge.start,) * (gauge.first > live)
            for day in range(gauge.first, last + 1):
                advancing[day].append(gauge.advance)
            closing[last] += 1
        plans.update(enumerate(zip(opening, advancing, closing, strict=True)))

    def step(state: tuple[State, ...], day: int, signal: int) -> tuple[State, int]:
        if not plans:  # many machines are never run
            plan()
        (opening, advancing, closing), readings, total = plans[day], [], 0
        for advance, reading in zip(advancing, state + opening, strict=True):
            if reading is not None:
                reading, units = advance(reading, day, signal)
                total += units
            readings.append(reading)
        return tuple(readings[closing:]), total

    return step


def fed(context: Context, gauge: Gauge, *sources: Source | None) -> Gauge:
    """A gauge of the signal of one source, or of the signals of two, as one that reads duties."""
    if not sources or sources == (None,):
        return gauge
    advance, (left, *others) = gauge.advance, sources

    def from_one(state: tuple[State, State] | None, day: int, duty: int) -> tuple[State, int]:
        if state is None or left is None:
            return None, 0
        inner, signal = left.step(state[0], day, duty)
        reading, units = advance(state[1], day, signal)
        return None if reading is None else (inner, reading), units

    def from_two(state: tuple[State, State, State] | None, day: int, duty: int) -> tuple[State, int]:
        if state is None:
            return None, 0
        (one, a), (other, b) = signal_of(left, state[0], day, duty), signal_of(others[0], state[1], day, duty)
        signals: State = a, b
        reading, units = advance(state[2], day, signals)
        return None if reading is None else (one, other, reading), units

    key = "fed", advance, *(source and source.step for source in sources)
    step: Step = context.shared(key, lambda: from_two if others else from_one)
    return gauge._replace(start=(*map(start_of, sources), gauge.start), advance=step)


def worst_of(context: Context, gauges: Sequence[Gauge]) -> Gauge:
    """It gives as many units in all as the gauge that gives the most. Each reading goes with its lag."""
    if len(gauges) == 1:
        return gauges[0]
    parts = tuple((gauge.first, gauge.advance) for gauge in gauges)

    def advance(before: tuple[tuple[State, int], ...] | None, day: int, signal: int) -> tuple[State, int]:
        after = []
        for (first, step), (reading, lag) in zip(parts, before or [(None, 0)] * len(parts), strict=True):
            if reading is not None and day >= first:
                reading, units = step(reading, day, signal)
                lag -= units
            after.append((reading, lag))
        lead = max(0, -min(lag for _, lag in after))
        if all(reading is None for reading, _ in after):
            return None, lead
        return tuple((reading, 0 if reading is None else lag + lead) for reading, lag in after), lead

    first, last = min(gauge.first for gauge in gauges), max(gauge.last for gauge in gauges)
    return Gauge(
        first, last, tuple((gauge.start, 0) for gauge in gauges), context.shared(parts, lambda: advance)
    )
