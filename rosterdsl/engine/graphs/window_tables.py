"""The table of a machine that adds up gauges, as the product of one small table for each window.

Walking the whole machine would step every open window in Python for each combination of their readings.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rosterdsl.compiler.program import Gauge, Machine, Program, State
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.products import minimise, multiply
from rosterdsl.engine.graphs.tabulation import MOST_TRANSITIONS, finished, walk


def by_windows(machines: Sequence[Machine], program: Program, hard: bool, widest: int) -> Graph | None:
    """Minimised, with units for costs and a start for each machine; None if a day has too many nodes."""

    def product(windows: list[tuple[Gauge, ...]]) -> Graph | None:
        if len(windows) == 1:
            return _window_table(windows[0], program, hard, widest)
        early = product(windows[: len(windows) // 2])
        late = early and product(windows[len(windows) // 2 :])
        both = early and late and multiply(early, late, MOST_TRANSITIONS // max(early.classes, late.classes))
        return both if both and np.diff(both.layer).max() <= widest else None

    return product(list(zip(*(machine.gauges for machine in machines), strict=True)))


def _window_table(gauges: Sequence[Gauge], program: Program, hard: bool, widest: int) -> Graph | None:
    first, last, _, advance = gauges[0]

    def step(reading: State, day: int, duty: int) -> tuple[State, int]:
        return (None, 0) if reading is None else advance(reading, first + day, duty)

    machine, days = Machine(None, None, step, lambda _: 0), last + 1 - first
    walked = walk(machine, [gauge.start for gauge in gauges], program.duty_of, days, hard, widest)
    return walked and minimise(_padded(finished(walked, machine.finish), first, program.days - 1 - last))


def _padded(table: Graph, before: int, after: int) -> Graph:
    """With so many days at each end on which nothing happens."""
    entries = int(table.layer[1])
    ahead = before * entries
    following = np.empty((ahead + table.nodes + after, table.classes), np.int32)
    following[:] = np.arange(len(following))[:, None] + 1
    following[:ahead] += entries - 1
    following[ahead : ahead + table.nodes - 1] = np.where(table.next[:-1] < 0, -1, table.next[:-1] + ahead)
    following[-1] = -1
    layers = entries * np.arange(before), ahead + table.layer, ahead + table.nodes + 1 + np.arange(after)
    return table._replace(
        next=following,
        cost=np.pad(table.cost, ((ahead, after), (0, 0))),
        tally=np.zeros((*following.shape, 0), np.int32),
        layer=np.concatenate(layers).astype(np.int32),
    )
