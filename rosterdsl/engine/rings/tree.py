"""Depth-first branch-and-bound on a programme. A node is closed only by a Lagrangian bound."""

from __future__ import annotations

import math

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp
from rosterdsl.engine.rings.programme import Programme, Verdict

TOLERANCE = 1e-6
LARGEST_COST = 1e7  # the simplex solver takes far larger ones for infeasibility
WORK_A_NODE = 150_000
Box = tuple[Floats, Floats]  # each variable's limits


class BranchAndBound:
    """`bound` is the root's. If that is infinite, `proof` marks the rows that it rests on."""

    def __init__(self, programme: Programme, clock: Clock) -> None:
        self._programme, self._size = programme, len(programme.cost)
        self._cost, rows = np.array(programme.cost, float), programme.rows
        self._scale = max(1.0, self._cost.max() / LARGEST_COST)
        self._root: Box = np.zeros(self._size), np.array(programme.most, float)
        sizes = [len(row.columns) for row in rows]
        self._row = np.repeat(np.arange(len(rows)), sizes)
        self._column = np.concatenate([row.columns for row in rows])
        self._amount = np.concatenate([row.amounts for row in rows]).astype(float)
        self._low, self._high = np.array([(row.low, row.high) for row in rows], float).T
        lp = self._lp = Lp(clock)
        lp.add_columns(self._cost / self._scale, self._root[1], np.zeros(self._size + 1), [], [])
        limits = np.maximum(self._low, -UNBOUNDED), np.minimum(self._high, UNBOUNDED)
        lp.add_rows(*limits, np.cumsum([0, *sizes]), self._column, self._amount)
        self.proof: Flags | None = None
        self.bound: float = 0
        if solved := lp.solve_dually(WORK_A_NODE):
            self.bound = self._whole_bound(self._root, solved[1])
        elif (duals := self._refutations([self._root])) is not None:
            self.bound, self.proof = INF, duals != 0

    def search(self, below: float, nodes: int, random: np.random.Generator, shaken: bool = False) -> Verdict:
        """Stops at the first solution that costs less than `below`. It rounds up first.

        With no costs, or if `shaken`, small random ones lead it to another solution each time.
        """
        lp, size, is_priced = self._lp, self._size, self._cost.any()
        noise = random.random(size) * (not is_priced or 1e-3 * shaken / self._root[1].max())
        lp.cost[:size] = self._cost / self._scale + noise
        priority = np.zeros(size)
        priority[self._programme.leading] = 2
        waiting, empty, least = [(self._root, self.bound)], [], below
        for _ in range(nodes):
            if not waiting:
                break
            (low, high), bound = waiting.pop()
            lp.low[:size], lp.high[:size] = low, high
            if (solved := lp.solve_dually(WORK_A_NODE)) is None:
                empty.append((low, high))
                continue
            values = solved[0][:size]
            if is_priced and (bound := max(bound, self._whole_bound((low, high), solved[1]))) >= below:
                continue
            part = values - np.floor(values + TOLERANCE)
            if part.max() <= TOLERANCE:
                whole = np.rint(values).astype(np.int64)
                if self._programme.holds(whole) and self._cost @ whole < below:
                    return Verdict(whole, self.bound)
                least = min(least, bound)  # rounding has left it undecided
                continue
            chosen = int(np.argmax((part > TOLERANCE) * (priority + part + 0.3 * random.random(size))))
            raised, lowered = low.copy(), high.copy()
            raised[chosen], lowered[chosen] = math.ceil(values[chosen]), math.floor(values[chosen])
            waiting += [((low, lowered), bound), ((raised, high), bound)]
        least = min([least, *(bound for _, bound in waiting)])
        is_proven = least > self.bound and (not empty or self._refutations(empty) is not None)
        return Verdict(None, least if is_proven else self.bound)

    def _refutations(self, boxes: list[Box]) -> Floats | None:
        """Proves each box empty, by the least that it must break the rows. Gives the last duals."""
        lp, size, sides = self._lp, self._size, np.arange(2 * len(self._low))
        if lp.columns == size:
            lp.add_columns(
                np.ones(len(sides)), np.zeros(len(sides)), [*sides, len(sides)], sides // 2, sides % 2 * 2 - 1
            )
        lp.cost[:size], lp.high[size:], duals = 0, UNBOUNDED, None
        for box in boxes:
            lp.low[:size], lp.high[:size] = box
            solved = lp.solve_dually(WORK_A_NODE)
            duals = None if solved is None else self._cleaned(solved[1])
            if duals is None or self._lagrangian(box, np.zeros(size), duals) < TOLERANCE:
                duals = None
                break
        lp.high[size:] = 0
        return duals

    def _cleaned(self, duals: Floats) -> Floats:
        is_idle = (np.abs(duals) < 1e-9) | np.isinf(np.where(duals > 0, self._low, self._high))
        return np.where(is_idle, 0, duals)

    def _whole_bound(self, box: Box, duals: Floats) -> int:
        value = self._lagrangian(box, self._cost, self._cleaned(duals * self._scale))
        return max(0, math.ceil(value - TOLERANCE))

    def _lagrangian(self, box: Box, cost: Floats, duals: Floats) -> float:
        """A true bound whatever the duals are, less an allowance for rounding."""
        rows = duals * np.where(duals > 0, self._low, np.where(duals < 0, self._high, 0))
        prices = duals[self._row] * self._amount
        reduced = cost - np.bincount(self._column, prices, self._size)
        size = np.abs(rows).sum() + np.abs(prices) @ box[1][self._column] + cost @ box[1]
        return float(rows.sum() + reduced @ np.where(reduced > 0, *box) - 1e-15 * size)
