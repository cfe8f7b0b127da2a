"""The flow of a rotation: one unit for each week goes round the wheel, and rows bound what it adds up to.

A flow is a rotation only if it hangs together. One that falls apart is cut off, and the search goes on.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rosterdsl.engine.arrays import INF, Flags
from rosterdsl.engine.rings.layout import Layout, Row, Sum
from rosterdsl.engine.rings.programme import Programme
from rosterdsl.engine.rings.tours import parts_of
from rosterdsl.engine.rings.wheels import Whole

TANGENTS = 8  # of a squared cost, to begin with


class Flow:
    """`row_of` gives the layout's row for each of the programme's that stands for one."""

    def __init__(self, layout: Layout) -> None:
        self._layout, wheel = layout, layout.wheel
        self._paths = paths = layout.paths
        self._duties, self._days = wheel.next.shape[1], int(wheel.day[-1]) + 1
        self._squares: list[tuple[int, int]] = []  # the variables of an excess and of its square
        costs = paths.total(wheel.gives[:, :, 0]).tolist()
        self.programme = Programme(costs, [layout.weeks] * len(costs))
        self.row_of: dict[int, Row] = {}
        self._counts_outlines = False
        for node in np.unique(paths.tail):
            self.programme.add((paths.tail == node) * 1 - (paths.head == node), 0, 0)
        self.programme.add(self._leaving(wheel.day == 0), layout.weeks, layout.weeks)
        for row in layout.rows:
            first = len(self.programme.rows)
            self._add(row)
            self.row_of |= dict.fromkeys(range(first, len(self.programme.rows)), row)

    def on_arcs(self, values: Whole) -> Whole:
        wheel = self._layout.wheel
        return self._paths.on_arcs(values[: len(self._paths.tail)], wheel.next.size).reshape(wheel.next.shape)

    def count_outlines(self) -> None:
        """Names the flow through each outline. That it is whole says much: with days off in pairs, an odd
        number cannot be off on every day. Branching on single paths would never find that out.
        """
        if self._counts_outlines:
            return
        outline, programme, self._counts_outlines = self._layout.wheel.outline, self.programme, True
        counts = np.unique([self._leaving(outline == one) for one in np.unique(outline)], axis=0)
        for amounts in counts:
            programme.leading.append(programme.variable(0, self._layout.weeks))
            programme.add(amounts, 0, 0, {programme.leading[-1]: -1})

    def cut_off(self, values: Whole) -> bool:
        """Adds what a solution shows to be missing. False if it hangs together."""
        for excess, square in self._squares:
            if values[square] < values[excess] ** 2:
                self._add_tangent(excess, square, int(values[excess]))
        parts = list(self._parts(self.on_arcs(values)))
        for inside in parts[: 1 if len(parts) == 2 else None]:
            self._join(inside)
        return bool(parts)

    def _parts(self, flow: Whole) -> Iterator[Flags]:
        """Parts that differ even in outline give far stronger cuts, which no choice of shifts escapes."""
        wheel = self._layout.wheel
        tails, duties = flow.nonzero()
        heads = wheel.next[tails, duties]
        for label in (wheel.outline, np.arange(wheel.nodes)):
            if len(parts := parts_of(label[tails], label[heads])) > 1:
                yield from (np.isin(label, part) for part in parts)
                return

    def _join(self, inside: Flags) -> None:
        """Unless some flow leaves these nodes, all of it is among them or none is."""
        wheel, weeks = self._layout.wheel, self._layout.weeks
        held = self._leaving(inside & (wheel.day == 0))
        crossing = (weeks - 1) * self._paths.total((inside[:, None] & ~inside[wheel.next]).astype(np.int64))
        self.programme.leading.append(self.programme.variable(0, 1))
        is_all = {self.programme.leading[-1]: -weeks}
        self.programme.add(held - crossing, -INF, 0, is_all)
        self.programme.add(held + crossing, 0, INF, is_all)

    def _leaving(self, nodes: Flags) -> Whole:
        return self._paths.total(np.repeat(nodes.astype(np.int64), self._duties))

    def _by_arc(self, form: Sum) -> Whole:
        wheel = self._layout.wheel
        return form.by_day[wheel.day] if form.tally is None else wheel.gives[:, :, form.tally]

    def _add(self, row: Row) -> None:
        limits, programme = row.limits, self.programme
        by_arc = [self._by_arc(form) for form in row.sums]
        forms = [
            (self._paths.total(arcs), form.constant) for arcs, form in zip(by_arc, row.sums, strict=True)
        ]
        if row.weight is None:
            for amounts, constant in forms:
                grain = int(np.gcd.reduce(amounts)) or 1
                low = -INF if limits.low is None else -((constant - limits.low) // grain)
                high = INF if limits.high is None else (limits.high - constant) // grain
                programme.add(amounts // grain, low, INF if low > high else high)
                if low > high:
                    programme.add(amounts // grain, -INF, high)
            return
        most = max(map(self._most, row.sums))
        for sign, limit, room in ((-1, limits.low, limits.low), (1, limits.high, most - (limits.high or 0))):
            if limit is None or room is None or room <= 0:
                continue
            unit = room if limits.shape == "flat" else limits.unit
            units = -(-room // unit)
            excess = programme.variable(0 if limits.shape == "squared" else row.weight, units)
            for amounts, constant in forms:
                programme.add(sign * amounts, -INF, sign * (limit - constant), {excess: -unit})
            if limits.shape == "squared":
                self._squares.append((excess, square := programme.variable(row.weight, units**2)))
                for at in range(min(units, TANGENTS)):
                    self._add_tangent(excess, square, at)

    def _most(self, form: Sum) -> int:
        by_day = (
            form.by_day.max(axis=1).sum() if form.tally is None else self._by_arc(form).max() * self._days
        )
        return int(by_day) * self._layout.weeks + form.constant

    def _add_tangent(self, excess: int, square: int, at: int) -> None:
        """It is exact at `at` and at one more."""
        self.programme.add([], -at * (at + 1), INF, {square: 1, excess: -2 * at - 1})
