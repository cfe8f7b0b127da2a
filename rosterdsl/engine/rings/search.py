"""Finds the cheapest rotation, with a roomier layout if the first leaves out too much."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from operator import mul
from typing import Literal

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.cbc import MOST_TRUSTED, branch_and_cut
from rosterdsl.engine.rings.flow import Flow
from rosterdsl.engine.rings.layout import Layout, Memo, Room, Row, lay_out
from rosterdsl.engine.rings.programme import Programme, Verdict
from rosterdsl.engine.rings.tours import Arranger, tour_of
from rosterdsl.engine.rings.tree import BranchAndBound
from rosterdsl.engine.rings.wheels import Whole
from rosterdsl.rotation.ring import Ring

ROOMS = (Room(rule=400, wheel=500, excess=4), Room(rule=3_000, wheel=4_000, excess=30))
NODES, OTHER_FLOWS, MOVES = 40, 12, 400
WORK_A_CBC_ENTRY, CBC_ROOT = 2_000, 30  # for each node; the root's cuts take as long as many
Way = Literal["tree", "outlines", "cuts"]


def _efforts(rounds: int) -> Iterator[tuple[Way, int]]:
    """What to try, with how many nodes, each time that the last try has failed."""
    yield from (("tree", NODES), ("tree", 3 * NODES), ("tree", 3 * NODES))
    for power in range(rounds):
        yield from (("cuts", 2 * 10**power), ("tree", 8 * NODES * 4**power))
        yield "outlines", 100 * 4**power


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
        self._most_exact = 2**53 * (math.gcd(*(rule.weight or 0 for rule in ring.rules)) or 1)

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
        """Returns when it is settled, or when the flow can do no more. The clock may stop it."""
        for room in ROOMS:
            if self.is_settled:
                return
            self._solve(layout := lay_out(self.ring, room, self._clock, self.memo))
            if layout.is_exact:
                return

    def _solve(self, layout: Layout) -> None:
        """Until the best flow is known. Unless the layout is exact, its tours may cost more than it does."""
        if not layout.wheel.nodes:
            self.raise_bound(INF)
            return
        flow, step = Flow(layout), layout.step
        arranger = Arranger(layout.windows, self._clock) if layout.windows else None
        best, least = INF, 0.0  # of the flows that hang together, in steps
        # Branch-and-price is better at proofs with very large costs, so it gets its turn sooner.
        efforts = _efforts(8 if max(flow.programme.cost) <= MOST_TRUSTED else 1)
        retries, rows = OTHER_FLOWS * (not layout.is_exact), 0
        way, nodes = next(efforts)
        while True:
            self.rounds += 1
            if rows != len(flow.programme.rows):
                tree, rows = BranchAndBound(flow.programme, self._clock), len(flow.programme.rows)
                least = max(least, tree.bound)
                if tree.proof is not None:
                    self.needed = [row for n, row in flow.row_of.items() if tree.proof[n]]
            self.raise_bound(min(least, best) * step)
            below = min(best, self.cost / step)
            if self.is_settled or not nodes or (least >= below and not (retries and best < INF)):
                return
            if least >= below:  # another flow may have a better tour
                values, _ = tree.search(self.cost / step, NODES, self._random, shaken=True)
                retries -= 1
            else:
                values, bound = self._ask(tree, flow.programme, way, nodes, below)
                least = max(least, bound)
                if values is None and least < below:
                    way, nodes = next(efforts, (way, 0))
                    flow.count_outlines()
            if values is not None and not flow.cut_off(values):
                cost = sum(map(mul, flow.programme.cost, values.tolist()))
                is_priced = rows == len(flow.programme.rows)  # or else a square was too low
                line = self._line(layout, flow.on_arcs(values), arranger)
                self.offer(line, cost * step if is_priced and layout.is_exact else None)
                best = min(best, cost) if is_priced else best

    def _ask(self, tree: BranchAndBound, programme: Programme, way: Way, nodes: int, below: float) -> Verdict:
        if way == "tree":
            return tree.search(below, nodes, self._random)
        seed = int(self._random.integers(1, 2**30))
        work = WORK_A_CBC_ENTRY * sum(len(row.columns) for row in programme.rows)
        self._clock.spend(work * CBC_ROOT)
        verdict = branch_and_cut(programme, below, nodes, seed, self._clock, way == "outlines")
        self._clock.spend(work * nodes * (verdict.bound < below))
        return verdict

    def _line(self, layout: Layout, flow: Whole, arranger: Arranger | None) -> list[int]:
        tour, duties = tour_of(layout.wheel, flow, self._random), flow.shape[1]
        if arranger:
            tour = arranger.improved(tour, duties, self.ring.week, MOVES + 20 * layout.weeks, self._random)
        return [int(arc) % duties for arc in tour]

    def raise_bound(self, bound: float) -> None:
        if self.line is not None or bound < INF:
            bound = min(bound, self.cost, self._most_exact)
        if bound > self.bound:
            self.bound = bound
            self.on_change()
