"""Finds the cheapest rotation: dives first, then CBC, and a roomier layout where a rule was left out."""

from __future__ import annotations

from collections.abc import Callable
from operator import mul

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.flow import Flow
from rosterdsl.engine.rings.integers import WORK_A_CBC_ENTRY, Relaxation, branch_and_cut
from rosterdsl.engine.rings.layout import Layout, Memo, Room, Row, lay_out
from rosterdsl.engine.rings.tours import Arranger, tour_of
from rosterdsl.engine.rings.wheels import Whole
from rosterdsl.rotation.ring import Ring

ROOMS = (Room(rule=400, wheel=500, excess=4), Room(rule=3_000, wheel=4_000, excess=30))
DIVES, NODES_A_DIVE, CBC_NODES = 3, 60, 100
DIVES_TO_ARRANGE, MOVES = 12, 400


class RingSearch:
    """`price` gives the true cost of a line of duties, or None if it breaks a hard rule.

    `bound` is infinite if there is no rotation. `needed` then holds the rows that the proof rests on, if that
    is known. Without `checks`, the flow of an exact layout is taken at its word.
    """

    def __init__(
        self,
        ring: Ring,
        price: Callable[[list[int]], int | None],
        clock: Clock,
        seed: int,
        memo: Memo | None = None,
        checks: bool = True,
    ) -> None:
        self.ring, self._price, self._clock, self._checks = ring, price, clock, checks
        self._random, self.memo = np.random.default_rng(seed), memo or Memo()
        self.on_change: Callable[[], None] = lambda: None
        self.line: list[int] | None = None
        self.cost: float = INF
        self.bound: float = 0
        self.needed: list[Row] | None = None
        self.rounds = 0

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.cost

    def offer(self, line: list[int], at_most: int | None = None) -> None:
        """`at_most` is what the line is known to cost no more than."""
        cost = self._price(line) if self._checks or at_most is None else at_most
        true_cost = INF if cost is None else cost
        if true_cost < self.bound or (at_most is not None and true_cost > at_most):
            raise RuntimeError(
                f"a bug in rosterdsl: a rotation costs {cost}, its flow {at_most}, the bound {self.bound}"
            )
        if true_cost < self.cost:
            self.line, self.cost = line, true_cost
            self.on_change()

    def run(self) -> None:
        """Returns when it is settled, or when no layout can hold all the rules. The clock may stop it."""
        for room in ROOMS:
            if not self.is_settled:
                self._solve(lay_out(self.ring, room, self._clock, self.memo))

    def _solve(self, layout: Layout) -> None:
        """Until the best flow is known. Unless the layout is exact, its tours may cost more than it does."""
        if not layout.wheel.nodes:
            self.raise_bound(INF)
            return
        flow, step = Flow(layout), layout.step
        arranger = Arranger(layout.windows, self._clock) if layout.windows else None
        best, least = INF, 0.0  # of the flows that hang together, in steps
        failures, nodes, rows, retries = 0, 0, 0, DIVES_TO_ARRANGE * (not layout.is_exact)
        while True:
            self.rounds += 1
            if rows != len(flow.programme.rows):
                relaxation, rows = Relaxation(flow.programme, self._clock), len(flow.programme.rows)
                least = max(least, relaxation.bound)
                if relaxation.proof is not None:
                    least = INF
                    self.needed = [row for n, row in flow.row_of.items() if relaxation.proof[n]]
            self.raise_bound(min(least, best) * step)
            below = min(best, self.cost / step)
            if self.is_settled or (least >= below and not (retries and best < INF)):
                return
            if least >= below:  # another flow may have a better tour
                values = relaxation.dive(self.cost / step, NODES_A_DIVE, self._random)
                retries -= 1
            elif failures < DIVES:
                values = relaxation.dive(below, NODES_A_DIVE, self._random)
                failures += values is None
                if failures and not flow.programme.leading:
                    flow.count_outlines()
            else:
                seed, is_first = int(self._random.integers(1, 2**30)), nodes == 0
                values, bound = branch_and_cut(
                    flow.programme, below, nodes or CBC_NODES, seed, self._clock, is_first
                )
                least = max(least, bound)
                self.raise_bound(min(least, best) * step)
                entries = sum(len(row.columns) for row in flow.programme.rows)
                self._clock.spend(WORK_A_CBC_ENTRY * entries * (10 if bound >= below else nodes) / 10)
                if values is None or np.dot(flow.programme.cost, values) > least:
                    nodes, failures = 3 * nodes or CBC_NODES, 0
            if values is not None and not flow.cut_off(values):
                cost = sum(map(mul, flow.programme.cost, values.tolist()))
                is_priced = rows == len(flow.programme.rows)  # or else a square was too low
                line = self._line(layout, flow.on_arcs(values), arranger)
                self.offer(line, cost * step if is_priced and layout.is_exact else None)
                best = min(best, cost) if is_priced else best

    def _line(self, layout: Layout, flow: Whole, arranger: Arranger | None) -> list[int]:
        tour, duties = tour_of(layout.wheel, flow, self._random), flow.shape[1]
        if arranger:
            tour = arranger.improved(tour, duties, self.ring.week, MOVES + 20 * layout.weeks, self._random)
        return [int(arc) % duties for arc in tour]

    def raise_bound(self, bound: float) -> None:
        if min(bound, self.cost) > self.bound:
            self.bound = min(bound, self.cost)
            self.on_change()
