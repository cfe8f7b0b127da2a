"""The table of a machine that adds up gauges, as the product of one small table for each window.

Walking the whole machine would step every open window in Python for each combination of their readings.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from rosterdsl.compiler.program import Gauge, Machine, Program, State
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.products import minimise, multiply
from rosterdsl.engine.graphs.tabulation import MOST_TRANSITIONS, finished, walk

Window = TypeVar("Window")


def by_windows(machines: Sequence[Machine], program: Program, hard: bool, widest: int) -> Graph | None:
    """Minimised, with units for costs and a start for each machine; None if a day has too many nodes."""
    windows = list(zip(*(machine.gauges for machine in machines), strict=True))
    return product_of(windows, lambda gauges: _window_table(gauges, program, hard, widest), widest)


def product_of(
    windows: Sequence[Window], table_of: Callable[[Window], Graph | None], widest: int
) -> Graph | None:
    """By halves, so that few products are large."""
    if len(windows) == 1:
        return table_of(windows[0])
    early = product_of(windows[: len(windows) // 2], table_of, widest)
    late = early and product_of(windows[len(windows) // 2 :], table_of, widest)
    both = early and late and multiply(early, late, MOST_TRANSITIONS // max(early.classes, late.classes))
    return both if both and np.diff(both.layer).max() <= widest else None


def _window_table(gauges: Sequence[Gauge], program: Program, hard: bool, widest: int) -> Graph | None:
    first, last, _, advance = gauges[0]

    def step(reading: State, day: int, duty: int) -> tuple[State, int]:
        return (None, 0) if reading is None else advance(reading, first + day, duty)

    machine, days = Machine(None, None, step, lambda _: 0), last + 1 - first
    walked = walk(machine, [gauge.start for gauge in gauges], program.duty_of, days, hard, widest)
    return walked and minimise(padded(finished(walked, machine.finish), first, program.days - 1 - last))


def padded(table: Graph, before: int, after: int) -> Graph:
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
