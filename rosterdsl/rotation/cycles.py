"""The steady week of a rule's machine, with its end joined to its start.

The machine is run over an unrolled line. Far from the edges, states with the same future are merged, and
those that a week starts in are matched with those that the next week starts in.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from rosterdsl.compiler.program import Machine
from rosterdsl.rotation.loops import Loop

BARRED = (-1, 0)
MOST_STEPS = 3_000_000
Arcs = tuple[tuple[int, int], ...]  # by duty: the next day's node, and the units
Layer = list[Arcs]
Cycle = list[Layer]  # by day of the week; the last day leads to the first


class Shape(NamedTuple):
    """With `pruned`, a step that gives units is barred. A run or rest that is more than `excess` days too
    long may be charged too little, but never too much. A day has at most `widest` states.
    """

    duties: int
    pruned: bool
    excess: int
    widest: int


class _TooWideError(Exception):
    pass


def cycles_of(loop: Loop, shape: Shape, check: Callable[[int], None]) -> list[Cycle] | None:
    """One for each of the rule's machines; None if they have too many states. `check` counts steps."""
    week, reach = loop.laps.week, loop.reach
    most_units, longer = loop.cut_off(shape.excess) or (None, 0)
    depth = reach + longer
    try:
        while True:
            start = -(-depth // week) * week
            days = start + week + depth
            walks = [_walk(one.machine, days, shape, most_units, check) for one in loop.lowered(days + reach)]
            # Where states are cut off they never stop growing in number, but `depth` tells them all apart.
            if most_units or all(len(walk[start]) == len(walk[start + week]) for walk in walks):
                cycles = [_closed(walk[start:], week) for walk in walks]
                if None not in cycles:
                    return [cycle for cycle in cycles if cycle is not None]
            depth = 2 * max(depth, start)
    except _TooWideError:
        return None


def _walk(
    machine: Machine, days: int, shape: Shape, most_units: int | None, check: Callable[[int], None]
) -> list[Layer]:
    step, duties, pruned = machine.step, range(shape.duties), shape.pruned
    today: dict[Hashable, int] = {machine.start: 0}
    layers, steps = [], 0
    for day in range(days):
        tomorrow: dict[Hashable, int] = {}
        layer = []
        for state in today:
            arcs = []
            for duty in duties:
                after, units = step(state, day, duty)
                if units and pruned:
                    arcs.append(BARRED)
                else:
                    arcs.append((tomorrow.setdefault(after, len(tomorrow)), min(units, most_units or units)))
            layer.append(tuple(arcs))
        layers.append(layer)
        steps += (len(today) + 1) * len(duties)
        check(len(today) * len(duties))
        if len(tomorrow) > shape.widest or steps > MOST_STEPS:
            raise _TooWideError
        today = tomorrow
    return layers


def _futures(layers: list[Layer], names: dict[Arcs, int]) -> list[list[int]]:
    """Names each node by all that can happen from it until the layers end."""
    if not layers:
        return []
    named = [[0] * (max((to for arcs in layers[-1] for to, _ in arcs), default=0) + 1)]
    for layer in reversed(layers):
        after = [*named[-1], -1]
        keys = (tuple([(after[to], units) for to, units in arcs]) for arcs in layer)
        named.append([names.setdefault(key, len(names) + 1) for key in keys])
    return named[::-1]


def _closed(layers: list[Layer], week: int) -> Cycle | None:
    """None if looking a week further ahead still tells more nodes apart, or the next week has new ones."""
    names: dict[Arcs, int] = {}
    near, far = _futures(layers[:-week], names)[0], _futures(layers, names)
    if len(set(near)) != len(set(far[0])) or not set(far[week]) <= set(near):
        return None
    numbers = [{name: number for number, name in enumerate(dict.fromkeys(far[day]))} for day in range(week)]
    numbers.append({name: numbers[0][finer] for name, finer in zip(near, far[0], strict=True)})
    cycle = []
    for day in range(week):
        following = [*(numbers[day + 1][name] for name in far[day + 1]), -1]
        merged = dict(zip(far[day], layers[day], strict=True))
        cycle.append([tuple([(following[to], units) for to, units in arcs]) for arcs in merged.values()])
    return cycle
