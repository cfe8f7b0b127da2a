"""A wheel with most of its nodes taken out, each path through them being one variable of the flow."""

from __future__ import annotations

from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.rings.wheels import Wheel, Whole


class Paths(NamedTuple):
    """An arc is numbered as in `wheel.next.ravel()`. Path n has those from `starts[n]` to the next start."""

    tail: Whole
    head: Whole
    arcs: Whole
    starts: Whole

    def total(self, by_arc: Whole) -> Whole:
        """What each path adds up to."""
        return np.add.reduceat(by_arc.ravel()[self.arcs], self.starts)

    def on_arcs(self, flow: Whole, size: int) -> Whole:
        lengths = np.diff(self.starts, append=len(self.arcs))
        return np.bincount(self.arcs, np.repeat(flow, lengths), size).astype(np.int64)


def paths_of(wheel: Wheel) -> Paths:
    duties = wheel.next.shape[1]
    paths: dict[int, tuple[int, int, tuple[int, ...]]] = {
        arc: (arc // duties, to, (arc,)) for arc, to in enumerate(wheel.next.ravel().tolist()) if to >= 0
    }
    leaving: dict[int, set[int]] = defaultdict(set)
    entering: dict[int, set[int]] = defaultdict(set)
    for number, (tail, head, _) in paths.items():
        leaving[tail].add(number)
        entering[head].add(number)
    numbers = count(wheel.next.size)
    for growth in (-1, 0):  # first the nodes whose going leaves fewer paths, and then as many
        for node in list(leaving):
            ins, outs = entering[node], leaving[node]
            if len(ins) * len(outs) - len(ins) - len(outs) > growth or not ins.isdisjoint(outs):
                continue
            before, after = [paths.pop(n) for n in sorted(ins)], [paths.pop(n) for n in sorted(outs)]
            for tail, _, _ in before:
                leaving[tail] -= ins
            for _, head, _ in after:
                entering[head] -= outs
            for tail, _, first in before:
                for _, head, second in after:
                    paths[number := next(numbers)] = tail, head, first + second
                    leaving[tail].add(number)
                    entering[head].add(number)
            del leaving[node], entering[node]
    ends = np.array([path[:2] for path in paths.values()], np.int64).reshape(-1, 2)
    arcs = [path[2] for path in paths.values()]
    lengths = np.array([len(path) for path in arcs])
    every = np.array([arc for path in arcs for arc in path])
    return Paths(ends[:, 0], ends[:, 1], every, np.cumsum(lengths) - lengths)
