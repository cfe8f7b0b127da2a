"""From a flow to a line of days: a closed walk that takes each arc as often as the flow does."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from rosterdsl.compiler.program import Range
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.wheels import Wheel, Whole

WORK_A_MOVE, WORK_AN_ENTRY = 60_000, 10


def parts_of(tails: Whole, heads: Whole) -> list[list[int]]:
    """The nodes of each part of a balanced flow."""
    following = defaultdict(list)
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        following[tail].append(head)
    parts = []
    while following:
        part, waiting = [], [next(iter(following))]
        while waiting:
            if (node := waiting.pop()) in following:
                part.append(node)
                waiting += following.pop(node)
        parts.append(part)
    return parts


def tour_of(wheel: Wheel, flow: Whole, random: np.random.Generator) -> Whole:
    """The arcs in order, from the week's first day, for a flow that hangs together (Hierholzer's method)."""
    duties, heads = wheel.next.shape[1], wheel.next.ravel()
    arcs = np.repeat(np.arange(flow.size), flow.ravel())
    unused = defaultdict(list)
    for arc in random.permutation(arcs).tolist():
        unused[arc // duties].append(arc)
    tour, trail = [], [(-1, int(arcs[0]) // duties)]
    while trail:
        if waiting := unused[trail[-1][1]]:
            trail.append((arc := waiting.pop(), int(heads[arc])))
        else:
            tour.append(trail.pop()[0])
    return np.array(tour[-2::-1])


class Arranger:
    """Looks, among the tours of one flow, for one that keeps the windows that the flow keeps only on average.

    A move exchanges two stretches of the tour that start at one node and end at one node.
    """

    def __init__(self, windows: Sequence[tuple[Range, int | None]], clock: Clock) -> None:
        self._clock, ranges = clock, [limits for limits, _ in windows]
        kinds: dict[tuple[int, ...], int] = {}
        entries = [
            (number, day, kinds.setdefault(term.amounts, len(kinds)))
            for number, limits in enumerate(ranges)
            for term in limits.forms[0].terms
            for day in term.days
        ]
        self._window, self._day, self._kind = np.array(entries).T
        self._amounts = np.array(list(kinds))
        self._constant = np.array([limits.forms[0].constant for limits in ranges])
        self._low = np.array([-math.inf if limits.low is None else limits.low for limits in ranges])
        self._high = np.array([math.inf if limits.high is None else limits.high for limits in ranges])
        self._unit = np.array([limits.unit for limits in ranges])
        self._power = np.array([{"flat": 0, "linear": 1, "squared": 2}[limits.shape] for limits in ranges])
        hard = 100 * max(weight or 1 for _, weight in windows)
        self._weight = np.array([hard if weight is None else weight for _, weight in windows], float)

    def _cost(self, duties: Whole) -> float:
        self._clock.spend(WORK_A_MOVE + WORK_AN_ENTRY * len(self._day))
        sums = self._constant + np.bincount(self._window, self._amounts[self._kind, duties[self._day]])
        units = np.ceil(np.maximum(np.maximum(self._low - sums, sums - self._high), 0) / self._unit)
        return float(self._weight @ np.where(units > 0, units**self._power, 0))

    def improved(self, tour: Whole, duties: int, week: int, moves: int, random: np.random.Generator) -> Whole:
        cost, days = self._cost(tour % duties), len(tour)
        for _ in range(moves if days > week else 0):
            if not cost:
                break
            turned = np.roll(tour, -(shift := int(random.integers(days))))
            nodes = turned // duties
            if not len(again := np.flatnonzero(nodes == nodes[0])[1:]):
                continue
            third = int(random.choice(again))
            if not len(ends := np.flatnonzero(np.isin(nodes[1 : third + 1], nodes[third + 1 :]))):
                continue
            second = 1 + int(random.choice(ends))
            fourth = third + 1 + int(random.choice(np.flatnonzero(nodes[third + 1 :] == nodes[second])))
            pieces = turned[third:fourth], turned[second:third], turned[:second], turned[fourth:]
            moved = np.concatenate(pieces)
            moved = np.roll(moved, shift % week)  # back to the week's first day
            if (new := self._cost(moved % duties)) <= cost:
                tour, cost = moved, new
        return tour
