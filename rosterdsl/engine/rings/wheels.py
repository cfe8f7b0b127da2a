"""Wheels: one week of a line graph, whose last day leads to its first. A rotation is a closed walk in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rosterdsl.engine.graphs.line_graph import distinct_rows
from rosterdsl.rotation.cycles import Cycle

Whole = NDArray[np.int64]
MOST_PAIRS = 2_000_000


class Wheel(NamedTuple):
    """Nodes are in the order of their days. Those with one `outline` differ only in the shifts worked."""

    next: Whole  # [node, duty]; -1 where barred
    gives: Whole  # [node, duty, measure]: the cost, and then each tally
    day: Whole  # [node]
    outline: Whole  # [node]

    @property
    def nodes(self) -> int:
        return len(self.next)


def wheel_of_days(open_duties: NDArray[np.bool_], gives: Whole) -> Wheel:
    """That of the rules on single days."""
    days = np.arange(len(gives))
    return _trimmed(Wheel(np.where(open_duties, (days[:, None] + 1) % len(days), -1), gives, days, days))


def wheel_of(cycle: Cycle, duties: int, factors: Whole) -> Wheel:
    """Each unit of the rule gives `factors` of the measures."""
    sizes = list(map(len, cycle))
    arcs = np.array([arcs for layer in cycle for arcs in layer], np.int64).reshape(-1, duties, 2)
    day = np.repeat(np.arange(len(cycle)), sizes)
    firsts = np.cumsum([0, *sizes])[(day + 1) % len(cycle)]
    following = np.where(arcs[:, :, 0] < 0, -1, arcs[:, :, 0] + firsts[:, None])
    return Wheel(following, arcs[:, :, 1:] * factors, day, day)


def ignores_shifts(wheel: Wheel) -> bool:
    """Whether it only asks if a day is worked."""
    return bool((wheel.next[:, 1:] == wheel.next[:, -1:]).all())


def product(left: Wheel, right: Wheel, week: int) -> Wheel | None:
    """Keeps the outlines of `left`. None if there would be too many pairs of nodes to try."""
    sizes = np.bincount(right.day, minlength=week)
    partners, firsts = sizes[left.day], np.cumsum(sizes) - sizes
    if partners.sum() > MOST_PAIRS:
        return None
    starts = np.cumsum(partners) - partners
    a = np.repeat(np.arange(left.nodes), partners)
    place = np.arange(right.nodes) - firsts[right.day]
    b = np.arange(len(a)) - starts[a] + firsts[left.day[a]]
    to_a, to_b = left.next[a], right.next[b]
    following = np.where((to_a < 0) | (to_b < 0), -1, starts[to_a] + place[to_b])
    kept, following = _on_cycles(following)
    a, b = a[kept], b[kept]
    return Wheel(following, left.gives[a] + right.gives[b], left.day[a], left.outline[a])


def merged(wheel: Wheel) -> Wheel:
    """Nodes with one outline and the same future become one."""
    if not wheel.nodes:
        return wheel
    gives = np.where(wheel.next[:, :, None] < 0, 0, wheel.gives).reshape(wheel.nodes, -1)
    examples, classes, _ = distinct_rows(np.column_stack([wheel.day, wheel.outline, gives]))
    count = 0
    while count < len(examples):
        count = len(examples)
        examples, classes, _ = distinct_rows(np.column_stack([classes, np.append(classes, -1)[wheel.next]]))
    following = np.append(classes, -1)[wheel.next[examples]]
    return Wheel(following, wheel.gives[examples], wheel.day[examples], wheel.outline[examples])


def _trimmed(wheel: Wheel) -> Wheel:
    kept, following = _on_cycles(wheel.next)
    return Wheel(following, wheel.gives[kept], wheel.day[kept], wheel.outline[kept])


def _on_cycles(following: Whole) -> tuple[Whole, Whole]:
    """The nodes that are left when all with no way in or out have gone, and their arcs."""
    kept, alive = np.arange(len(following)), np.append(np.ones(len(following), bool), False)
    while True:
        arcs, entered = following[kept], np.zeros_like(alive)
        entered[arcs] = True
        stays = entered[kept] & alive[arcs].any(axis=1)
        if stays.all():
            return kept, np.where(alive[arcs], np.cumsum(alive)[arcs] - 1, -1)
        alive[kept[~stays]] = False
        kept = kept[stays]
