"""A programme in bounded whole numbers, and two ways to solve it: quick dives, and CBC's branch-and-cut."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import numpy as np
from attrs import Factory, define
from numpy.typing import ArrayLike

from rosterdsl.engine.arrays import INF, Flags, Floats
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp
from rosterdsl.engine.rings.wheels import Whole

TOLERANCE = 1e-6
WORK_A_NODE, WORK_A_CBC_ENTRY = 200_000, 1_000
THREAD_NAME = "rosterdsl-engine"
_one_at_a_time = threading.Lock()  # CBC's branch-and-cut keeps state in globals


class Constraint(NamedTuple):
    columns: Whole
    amounts: Whole
    low: float
    high: float


@define
class Programme:
    """Each variable is a whole number from 0 to its `most`. The `leading` ones are branched on first."""

    cost: list[int] = Factory(list)
    most: list[int] = Factory(list)
    rows: list[Constraint] = Factory(list)
    leading: list[int] = Factory(list)

    def variable(self, cost: int, most: int) -> int:
        self.cost.append(cost)
        self.most.append(most)
        return len(self.cost) - 1

    def add(self, dense: ArrayLike, low: float, high: float, others: dict[int, int] | None = None) -> None:
        """`dense` has an amount for each of the first variables."""
        first, others = np.asarray(dense, np.int64), others or {}
        columns = first.nonzero()[0]
        extra = np.array([list(others), list(others.values())], np.int64)
        self.rows.append(
            Constraint(np.append(columns, extra[0]), np.append(first[columns], extra[1]), low, high)
        )

    def holds(self, values: Whole) -> bool:
        return all(row.low <= row.amounts @ values[row.columns] <= row.high for row in self.rows)


class Relaxation:
    """The linear programme. `proof` marks the rows that show it to have no solution, if it has none."""

    def __init__(self, programme: Programme, clock: Clock) -> None:
        self._programme, self._clock, self._size = programme, clock, len(programme.cost)
        rows, self._most = programme.rows, np.array(programme.most, float)
        sizes, count = [len(row.columns) for row in rows], len(rows)
        self._row = np.repeat(np.arange(count), sizes)
        self._column = np.concatenate([row.columns for row in rows])
        self._amount = np.concatenate([row.amounts for row in rows]).astype(float)
        self._low, self._high = (np.array([row[side] for row in rows], float) for side in (2, 3))
        lp = self._lp = Lp(clock)
        lp.add_columns(np.zeros(self._size), self._most, np.zeros(self._size + 1), [], [])
        limits = np.maximum(self._low, -UNBOUNDED), np.minimum(self._high, UNBOUNDED)
        lp.add_rows(*limits, np.cumsum([0, *sizes]), self._column, self._amount)
        slack = np.arange(2 * count)  # a way to break each row on each side, until it is known to be needless
        lp.add_columns(
            np.ones(2 * count),
            np.full(2 * count, UNBOUNDED),
            [*slack, 2 * count],
            slack // 2,
            slack % 2 * 2 - 1,
        )
        self.proof: Flags | None = None
        self.bound = 0
        if (optimum := lp.solve()) and self._lagrangian(np.zeros(self._size), optimum.duals) > TOLERANCE:
            self.proof = self._cleaned(optimum.duals) != 0
            return
        lp.high[self._size :] = 0
        cost = np.array(programme.cost, float)
        lp.cost[: self._size] = cost
        if cost.any() and (optimum := lp.solve()):
            self.bound = max(0, math.ceil(self._lagrangian(cost, optimum.duals) - TOLERANCE))

    def _cleaned(self, duals: Floats) -> Floats:
        return np.where(
            (np.abs(duals) < 1e-9) | np.isinf(np.where(duals > 0, self._low, self._high)), 0, duals
        )

    def _lagrangian(self, cost: Floats, duals: Floats) -> float:
        """A true bound whatever the duals are, less an allowance for rounding."""
        duals = self._cleaned(duals)
        rows = duals * np.where(duals > 0, self._low, np.where(duals < 0, self._high, 0))
        prices = duals[self._row] * self._amount
        reduced = cost - np.bincount(self._column, prices, self._size)
        size = np.abs(rows).sum() + np.abs(prices) @ self._most[self._column]
        return float(rows.sum() + np.minimum(reduced, 0) @ self._most - 1e-13 * size)

    def dive(self, below: float, nodes: int, random: np.random.Generator) -> Whole | None:
        """A solution that costs less than `below`, if a short search finds one. It rounds up first."""
        lp, size = self._lp, self._size
        cost = np.array(self._programme.cost, float)
        lp.cost[:size] = cost + random.random(size) * (1e-3 if cost.any() else 1) / max(self._most.max(), 1)
        priority = np.zeros(size)
        priority[self._programme.leading] = 2
        waiting = [(np.zeros(size), self._most)]
        for _ in range(nodes):
            if not waiting:
                break
            low, high = waiting.pop()
            lp.low[:size], lp.high[:size] = low, high
            self._clock.spend(WORK_A_NODE)
            if (optimum := lp.solve()) is None or cost @ (values := optimum.values[:size]) > below - 0.99:
                continue
            part = values - np.floor(values + TOLERANCE)
            if part.max() <= TOLERANCE:
                whole = np.rint(values).astype(np.int64)
                return whole if self._programme.holds(whole) else None
            chosen = int(np.argmax((part > TOLERANCE) * (priority + part + 0.3 * random.random(size))))
            raised, lowered = low.copy(), high.copy()
            raised[chosen], lowered[chosen] = math.ceil(values[chosen]), math.floor(values[chosen])
            waiting += [(low, lowered), (raised, high)]
        return None


class Verdict(NamedTuple):
    """The best solution found, and a cost that none is below; infinite if there is no solution."""

    values: Whole | None
    bound: float


def branch_and_cut(
    programme: Programme, below: float, nodes: int, seed: int, clock: Clock, only_leading: bool = False
) -> Verdict:
    """With `only_leading` the other variables may be fractions, which gives a quick bound.

    CBC cannot be interrupted, so it has a thread of its own, which is left behind if the run ends.
    """
    future: Future[Verdict] = Future()
    copy = Programme(list(programme.cost), list(programme.most), list(programme.rows))
    whole = set(programme.leading if only_leading else range(len(programme.cost)))

    def work() -> None:
        try:
            with _one_at_a_time:
                future.set_result(_cbc(copy, whole, below, nodes, seed, clock.deadline))
        except BaseException as failure:  # raised again in the caller's thread
            future.set_exception(failure)

    threading.Thread(target=work, name=THREAD_NAME, daemon=True).start()
    while wait([future], 0.02).not_done:
        clock.spend()
    return future.result()


def _cbc(
    programme: Programme, whole: set[int], below: float, nodes: int, seed: int, deadline: float
) -> Verdict:
    import mip

    model: Any = mip.Model(solver_name=mip.CBC)
    model.verbose, model.preprocess, model.seed, model.max_mip_gap = 0, 0, seed, 0.0
    variables = [
        model.add_var(ub=most, obj=cost, var_type=mip.INTEGER if number in whole else mip.CONTINUOUS)
        for number, (cost, most) in enumerate(zip(programme.cost, programme.most, strict=True))
    ]
    for row in programme.rows:
        if not len(row.columns):
            continue  # the relaxation has seen to it
        terms = [variables[column] for column in row.columns.tolist()], row.amounts.tolist()
        sides = [("=", row.low)] if row.low == row.high else [(">", row.low), ("<", row.high)]
        for sense, limit in sides:
            if abs(limit) < INF:
                model.add_constr(mip.LinExpr(*terms, const=-limit, sense=sense))
    if below < INF:
        model.cutoff = below - 0.5
    seconds = min(max(deadline - time.monotonic(), 0.01), 1e7)
    status = model.optimize(max_nodes=nodes, max_seconds=seconds)
    is_late = time.monotonic() > deadline - 0.01  # CBC may then call a programme infeasible that is not
    if status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE):
        return Verdict(None, 0 if is_late else below)
    values, bound = None, 0.0
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        values = np.rint([variable.x for variable in variables]).astype(np.int64)
    if status == mip.OptimizationStatus.OPTIMAL and not is_late:
        bound = model.objective_value
    elif status == mip.OptimizationStatus.FEASIBLE and not is_late:
        bound = min(model.objective_bound, model.objective_value)
    bound = min(below, math.ceil(bound - 1e-4 - 1e-11 * abs(bound)))
    is_sound = values is not None and programme.holds(values) and np.dot(programme.cost, values) < below
    return Verdict(values if is_sound else None, bound)
