"""How much there is to share out: limits on a spread's total that follow from the hard rows alone.

A small linear programme over headcounts suggests duals, and the limit is worked out from those.
"""

from __future__ import annotations

import math

import numpy as np

from rosterdsl.engine.arrays import INF, Floats
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp

MOST_HEADCOUNTS = 20_000


class Headcounts:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, self._clock, rows = instance, clock, instance.rows
        hinge_row = np.repeat(np.arange(instance.row_count), np.diff(rows.first_hinge))
        self._low, self._high = np.full(instance.row_count, -INF), np.full(instance.row_count, INF)
        for side, limits, tighten in ((-1, self._low, np.maximum), (1, self._high, np.minimum)):
            hard = (rows.hinges["weight"] == INF) & (rows.hinges["side"] == side)
            tighten.at(limits, hinge_row[hard], rows.hinges["at"][hard] - rows.base[hinge_row[hard]])
        day_cells = instance.days * rows.choices
        person, cell = np.divmod(
            np.repeat(np.arange(len(rows.start) - 1), np.diff(rows.start)), day_cells + rows.tallies
        )
        self._cell, self._dated = person * day_cells + cell, cell < day_cells
        self._used = (rows.owner < 0) & ((self._low > -INF) | (self._high < INF))
        self._used[rows.row[~self._dated]] = False
        # Rows about pairs, or rings of them, seldom limit a total, and would tell everybody apart.
        entries = np.unique(rows.row.astype(np.int64) * instance.people + person)
        named = np.bincount(entries // instance.people, minlength=instance.row_count)
        is_ring = (self._low == -INF) & (self._high > 1) & (named == 2 * self._high + 1)
        self._used &= (named == instance.people) | ((named > 2) & ~is_ring)

    def _by_cell(self, by_row: Floats) -> Floats:
        rows, dated, shape = self._instance.rows, self._dated, self._instance.cell_cost.shape
        sums = np.bincount(self._cell[dated], (by_row[rows.row] * rows.amount)[dated], int(np.prod(shape)))
        return sums.reshape(-1, shape[2]).astype(float, copy=False)

    def range_of(self, summed: range) -> tuple[float, float]:
        """The least and the most that some rows can hold together."""
        instance, rows = self._instance, self._instance.rows
        chosen = np.zeros(instance.row_count)
        chosen[summed] = 1.0
        if chosen[rows.row[~self._dated]].any():  # only the graphs know about tallies
            return -INF, INF
        base, amounts = float(rows.base[summed].sum()), self._by_cell(chosen)
        return base + self._least(amounts), base - self._least(-amounts)

    def _least(self, cost: Floats) -> float:
        allowed = self._instance.allowed.reshape(cost.shape)
        duals = np.where(self._used, self._duals(cost), 0.0)
        limits = np.where(duals > 0, self._low, self._high)
        duals[np.isinf(limits)] = 0.0
        paid = duals * np.where(duals == 0, 0.0, limits)
        days = np.where(allowed, cost - self._by_cell(duals), INF).min(axis=1)
        size = np.abs(paid).sum() + np.abs(days).sum()
        return float(paid.sum() + days.sum() - 1e-9 * size) if size < INF else -INF

    def _duals(self, cost: Floats) -> Floats:
        """People who count alike on a day are one headcount."""
        instance, rows, random = self._instance, self._instance.rows, np.random.default_rng(0)
        allowed, duals = instance.allowed.reshape(cost.shape), np.zeros(instance.row_count)
        looks = np.where(
            allowed, np.pi * cost + self._by_cell(random.random(len(duals)) * self._used), math.e
        )
        _, examples, sizes = np.unique(
            looks @ random.random(cost.shape[1]), return_index=True, return_counts=True
        )
        if not self._used.any() or len(examples) * cost.shape[1] > MOST_HEADCOUNTS:
            return duals
        kind, choice = np.nonzero(allowed[examples])
        column_of = np.full(cost.size, -1)
        column_of[examples[kind] * cost.shape[1] + choice] = np.arange(len(kind))
        entries = np.flatnonzero(self._dated & self._used[rows.row])
        entries = entries[column_of[self._cell[entries]] >= 0]
        column = np.concatenate((np.arange(len(kind)), column_of[self._cell[entries]]))
        row = np.concatenate((kind, len(examples) - 1 + np.cumsum(self._used)[rows.row[entries]]))
        order, lp = np.argsort(column, kind="stable"), Lp(self._clock)
        low, high = (
            np.append(sizes, limits[self._used]).clip(-UNBOUNDED, UNBOUNDED)
            for limits in (self._low, self._high)
        )
        lp.add_rows(low, high, np.zeros(len(low) + 1), [], [])
        lp.add_columns(
            cost[examples[kind], choice],
            np.full(len(kind), UNBOUNDED),
            np.searchsorted(column[order], np.arange(len(kind) + 1)),
            row[order],
            np.append(np.ones(len(kind)), rows.amount[entries])[order],
        )
        if (optimum := lp.solve()) is not None:
            duals[self._used] = optimum.duals[len(examples) :]
        return duals
