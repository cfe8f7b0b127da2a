"""A linear programme kept in arrays, and solved from scratch by `mip.Model` each time."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from rosterdsl.engine.arrays import Floats, Ints, Longs
from rosterdsl.engine.cbc.calling import solve_by_cbc
from rosterdsl.engine.cbc.jobs import Job
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.simplex.clp import Optimum
from rosterdsl.engine.native.notices import in_a_line, say_once

WORK_AN_ENTRY = 2_000


class ModelledLp:
    """Stands in for `ClpLp`. `failure` is why."""

    def __init__(self, failure: Exception, clock: Clock) -> None:
        self._failure, self._clock = failure, clock
        self.cost, self.low, self.high = np.zeros((3, 0))
        self._row_limits = np.zeros((2, 0))
        self._row, self._column, self._amount = np.zeros(0, int), np.zeros(0, int), np.zeros(0)

    @property
    def rows(self) -> int:
        return len(self._row_limits[0])

    @property
    def columns(self) -> int:
        return len(self.cost)

    def add_rows(
        self, low: ArrayLike, high: ArrayLike, start: ArrayLike, column: ArrayLike, amount: ArrayLike
    ) -> None:
        self._add_entries(_owners(self.rows, start), column, amount)
        self._row_limits = np.hstack((self._row_limits, np.array([low, high])))

    def add_columns(
        self, cost: ArrayLike, high: ArrayLike, start: ArrayLike, row: ArrayLike, amount: ArrayLike
    ) -> None:
        self._add_entries(row, _owners(self.columns, start), amount)
        self.cost, self.high = np.append(self.cost, cost), np.append(self.high, high)
        self.low = np.append(self.low, np.zeros(np.size(cost)))

    def _add_entries(self, row: ArrayLike, column: ArrayLike, amount: ArrayLike) -> None:
        self._row = np.append(self._row, np.asarray(row, int))
        self._column = np.append(self._column, np.asarray(column, int))
        self._amount = np.append(self._amount, amount)

    def delete(self, columns: Ints | Longs, rows: Ints) -> None:
        column_stays, row_stays = np.ones(self.columns, bool), np.ones(self.rows, bool)
        column_stays[columns] = row_stays[rows] = False
        stays = column_stays[self._column] & row_stays[self._row]
        self._row = (np.cumsum(row_stays) - 1)[self._row[stays]]
        self._column = (np.cumsum(column_stays) - 1)[self._column[stays]]
        self._amount, self._row_limits = self._amount[stays], self._row_limits[:, row_stays]
        self.cost, self.low, self.high = (each[column_stays] for each in (self.cost, self.low, self.high))

    def fix_first_rows(self, values: Floats) -> None:
        self._row_limits[:, : len(values)] = values

    def solve(self) -> Optimum | None:
        """It has no basis to show, so a column counts as basic if it is used, and a row if it has no dual."""
        order = np.argsort(self._row, kind="stable")
        start = np.searchsorted(self._row[order], np.arange(self.rows + 1))
        (row_low, row_high), entries = self._row_limits, (self._column[order], self._amount[order])
        reply = solve_by_cbc(
            Job(self.cost, self.low, self.high, row_low, row_high, start, *entries), self._clock
        )
        say_once("clp", f"using mip.Model, which is slower, as Clp did not load: {in_a_line(self._failure)}")
        self._clock.spend(WORK_AN_ENTRY * len(order) + (self.rows + 10) * (3.0 * len(order) + self.rows**2))
        if reply.values is None or reply.duals is None:
            return None
        reduced = self.cost - np.bincount(self._column, reply.duals[self._row] * self._amount, self.columns)
        return Optimum(reply.bound, reply.values, reduced, reply.values > 0, reply.duals, reply.duals == 0)

    def solve_dually(self, work_a_call: float) -> tuple[Floats, Floats] | None:
        self._clock.spend(work_a_call)
        optimum = self.solve()
        return None if optimum is None else (optimum.values, optimum.duals)


def _owners(first: int, start: ArrayLike) -> Longs:
    """The row or column of each entry."""
    sizes = np.diff(np.asarray(start, int))
    return first + np.repeat(np.arange(len(sizes)), sizes)
