"""The rows as a linear programme sees them, and the Lagrangian bound.

Each row's cost is a convex curve through *points*. A group becomes hard rows with whole-number *helper*
variables: a level that its rows lie above, and its units of excess.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.instance import Instance, add_line
from rosterdsl.engine.native import INF, Floats, Ints, Lines, kernel
from rosterdsl.engine.network import Network, walk
from rosterdsl.engine.rows import FLAT, SQUARED, Rows

EXACT_SQUARES = 512  # beyond this a square is underestimated by its tangent, which keeps bounds valid
ROUNDING = 1e-13  # of the terms summed, a generous cover for floating-point error


class Linear(NamedTuple):
    """A row in a linear programme: its limits, and slack columns as cost, upper limit and sign."""

    low: float
    high: float
    slacks: list[tuple[float, float, float]]


class Curve(NamedTuple):
    """A row's cost at its points. An open end is one that the row cannot pass anyway."""

    at: list[float]
    cost: list[float]
    open_below: bool
    open_above: bool

    def slope(self, segment: int) -> float:
        return (self.cost[segment + 1] - self.cost[segment]) / (self.at[segment + 1] - self.at[segment])

    def linear(self) -> Linear:
        last = len(self.at) - 1
        lowest = [point for point, cost in enumerate(self.cost) if cost == min(self.cost)]
        slacks = []
        for segment in (*range(lowest[0]), *range(lowest[-1], last)):
            below = segment < lowest[0]
            endless = segment == 0 and self.open_below if below else segment == last - 1 and self.open_above
            length = INF if endless else self.at[segment + 1] - self.at[segment]
            slacks.append((abs(self.slope(segment)), length, 1.0 if below else -1.0))
        low = -INF if lowest[0] == 0 and self.open_below else self.at[lowest[0]]
        return Linear(low, INF if lowest[-1] == last and self.open_above else self.at[lowest[-1]], slacks)


class Helper(NamedTuple):
    low: float
    high: float
    cost: float
    entries: list[tuple[int, float]]
    is_level: bool = False


class Relaxation:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        rows = instance.rows
        self._least, self._most = (limits.tolist() for limits in instance.activity_limits)
        hinges, firsts = rows.hinges.tolist(), rows.first_hinge.tolist()
        self.impossible = False
        self.curves = [
            self._curve(self._least[row], self._most[row], hinges[firsts[row] : firsts[row + 1]])
            for row in range(instance.row_count)
        ]
        self.helpers: list[Helper] = []
        for group in rows.groups.tolist():
            self._add_group(*group)
        extra = len(self.curves) - instance.row_count
        self.base = np.concatenate((rows.base, np.zeros(extra)))
        self.scale = np.concatenate((rows.scale, np.ones(extra)))
        self.grouped = np.concatenate((rows.group_of >= 0, np.ones(extra, bool)))
        self._first_point = np.cumsum([0, *(len(curve.at) for curve in self.curves)], dtype=np.int32)
        self._point_at = np.array([at for curve in self.curves for at in curve.at], float)
        self._point_cost = np.array([cost for curve in self.curves for cost in curve.cost], float)
        self.dual_low = np.array([_end_dual(c, len(c.at) - 2) if c.open_above else -INF for c in self.curves], float)
        self.dual_high = np.array([_end_dual(c, 0) if c.open_below else INF for c in self.curves], float)
        self.helper_limits = np.array([helper[:2] for helper in self.helpers], float).reshape(-1, 2)
        self._helper_cost = np.array([helper.cost for helper in self.helpers], float)
        entries = [(number, *entry) for number, helper in enumerate(self.helpers) for entry in helper.entries]
        columns = np.array(entries, float).reshape(-1, 3).T
        self.helper_entries = columns[0].astype(np.int32), columns[1].astype(np.int32), columns[2]
        personal = np.concatenate((rows.owner >= 0, np.zeros(extra, bool)))
        self.lazy = ~self.grouped & (personal | (self.dual_high == 0))

    def _curve(self, least: float, most: float, hinges: list[tuple[float, float, float]]) -> Curve:
        low = max([least, *(at for side, at, weight in hinges if weight == INF and side < 0)])
        high = min([most, *(at for side, at, weight in hinges if weight == INF and side > 0)])
        self.impossible |= low > high
        soft = [hinge for hinge in hinges if hinge[2] < INF]
        points = sorted({low, high, *(at for _, at, _ in soft if low < at < high)})
        costs = [sum(weight * max(0.0, side * (y - at)) for side, at, weight in soft) for y in points]
        return Curve(points, costs, low == least, high == most)

    def _add_group(
        self, first: int, middle: int, end: int, shape: int, threshold: float, unit: float, weight: float, grain: float
    ) -> None:
        upper, lower = range(first, middle), range(middle, end)
        lowest, highest = min(self._least[first:middle]), max(self._most[first:middle])
        excess = highest - (lowest if lower else 0.0) - threshold
        helpers = []
        if lower:
            entries = [(row, -grain) for row in upper] + [(row, grain) for row in lower]
            helpers.append(Helper(math.floor(lowest / grain), math.ceil(highest / grain), 0.0, entries, is_level=True))
        if weight < INF and excess > 0:
            units = 1 if shape == FLAT else math.ceil(excess / unit)
            entries = [(row, -excess if shape == FLAT else -unit) for row in upper]
            if shape == SQUARED:
                entries.append((len(self.curves), 1.0))
                self.curves.append(_squares(units, weight))
            helpers.append(Helper(0, units, 0.0 if shape == SQUARED else weight, entries))
        self.helpers += helpers
        reach = sum(max(abs(helper.low), helper.high) * abs(helper.entries[0][1]) for helper in helpers)
        for row in range(first, end):
            limit = threshold if row < middle else 0.0
            self.curves[row] = Curve([min(self._least[row] - reach, limit - 1), limit], [0.0, 0.0], True, False)

    def clip(self, duals: Floats) -> Floats:
        """Duals beyond a row's steepest slopes never give a better bound."""
        return np.minimum(np.maximum(duals, self.dual_low), self.dual_high)

    def bound(self, duals: Floats, line_prices: Floats, helper_limits: Floats) -> float:
        """A cost that no roster is below, given prices that no person's line is below at these duals."""
        value, size = _row_terms(self._first_point, self._point_at, self._point_cost, self.base, duals, line_prices)
        if self.helpers:
            helper, row, amount = self.helper_entries
            paid = np.bincount(helper, duals[row] * amount, len(self.helpers))
            terms = (self._helper_cost - paid)[:, None] * helper_limits
            value, size = value + terms.min(axis=1).sum(), size + np.abs(terms).sum()
        return float(value + self.instance.constant - ROUNDING * size) if value < INF else INF

    def activity(self, people: Ints, lines: Lines, shares: Floats) -> Floats:
        instance, activity = self.instance, self.base.copy()
        _add_lines(instance.network, instance.rows, people, lines, shares, np.empty(instance.rows.tallies), activity)
        return activity

    def shortfall(self, duals: Floats, activity: Floats) -> Floats:
        """How far each row is below the nearest activity that is best at these duals: a subgradient."""
        shortfall = np.empty(len(duals))
        _shortfall(self._first_point, self._point_at, self._point_cost, duals, activity, shortfall)
        return shortfall

    def ceiling(self) -> float:
        """A cost that no roster is above."""
        instance, network = self.instance, self.instance.network
        days = np.where(instance.allowed, instance.cell_cost, 0.0).max(axis=2).sum()
        totals = np.where(np.isfinite(network.total_cost), network.total_cost, 0.0).max(axis=1).sum()
        paths = sum(
            len(team.people) * np.maximum.reduceat(graph.cost.max(axis=1), graph.layer[:-1]).sum()
            for team in instance.teams
            for graph in team.graphs
        )
        rows = sum(max(curve.cost) for curve in self.curves)
        squares = sum(curve.at[-1] ** 2 * curve.slope(0) for curve in self.curves[instance.row_count :])
        helpers = self._helper_cost @ self.helper_limits[:, 1]
        return float(instance.constant + network.offset.sum() + days + totals + paths + rows + squares + helpers)


def _end_dual(curve: Curve, segment: int) -> float:
    return -curve.slope(segment) if len(curve.at) > 1 else 0.0


def _squares(units: int, weight: float) -> Curve:
    exact = min(units, EXACT_SQUARES)
    points, costs = [float(k) for k in range(exact + 1)], [weight * k * k for k in range(exact + 1)]
    if units > exact:
        points.append(units)
        costs.append(costs[-1] + weight * (2 * exact + 1) * (units - exact))
    return Curve(points, costs, True, True)


@kernel
def _add_lines(
    network: Network, rows: Rows, people: Ints, lines: Lines, shares: Floats, tallies: Floats, activity: Floats
) -> None:
    for index in range(len(people)):
        person = np.int64(people[index])
        if rows.tallies:
            walk(network, person, lines[index], tallies)
        add_line(rows, person, lines[index], tallies, shares[index], activity)


@kernel
def _row_terms(
    first: Ints, at: Floats, cost: Floats, base: Floats, duals: Floats, line_prices: Floats
) -> tuple[float, float]:
    value = size = 0.0
    for price in line_prices:
        value, size = value + price, size + abs(price)
    for row in range(len(duals)):
        least = INF
        for point in range(first[row], first[row + 1]):
            least = min(least, cost[point] + duals[row] * (at[point] - base[row]))
        value += least
        size += abs(least) + abs(duals[row]) * max(abs(at[first[row]]), abs(at[first[row + 1] - 1]), abs(base[row]))
    return value, size


@kernel
def _shortfall(first: Ints, at: Floats, cost: Floats, duals: Floats, activity: Floats, out: Floats) -> None:
    for row in range(len(duals)):
        low = high = at[first[row]]
        for point in range(first[row] + 1, first[row + 1]):
            slope = duals[row] + (cost[point] - cost[point - 1]) / (at[point] - at[point - 1])
            if slope < -1e-12:
                low = at[point]
            if slope <= 1e-12:
                high = at[point]
        out[row] = min(max(activity[row], low), high) - activity[row]
