"""The rows as a linear programme sees them, and the Lagrangian bound.

Each row's cost is a convex curve through *points*. A group becomes hard rows with whole-number *helper*
variables: a level that its rows lie above, and its units of excess.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Ints, Lines, Lines2
from rosterdsl.engine.formulation.instance import Instance, add_line
from rosterdsl.engine.formulation.resources import most_resources_cost
from rosterdsl.engine.formulation.rows import FLAT, SQUARED, Rows
from rosterdsl.engine.graphs.packing import Network, walk
from rosterdsl.engine.native.kernels import kernel

EXACT_SQUARES = 512  # beyond this a square is underestimated by its tangent, which keeps bounds valid
ROUNDING = 1e-13  # of the terms summed, a generous cover for floating-point error
NOTICEABLE = 1e-3  # of a step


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


class Spread(NamedTuple):
    """Its upper rows keep `grain * level <= activity <= threshold + grain * level + unit * excess`."""

    rows: range
    level: int  # the numbers of its helpers
    excess: int | None
    grain: float
    unit: float
    threshold: float

    def limits(self, lowest: Floats, highest: Floats) -> tuple[float, float]:
        """Given the least and the most that the helpers may be."""
        excess = 0.0 if self.excess is None else self.unit * highest[self.excess]
        return self.grain * lowest[self.level], self.threshold + self.grain * highest[self.level] + excess


class Curves(NamedTuple):
    """All the curves, for kernels. `dual` is minus the slope on the way to a point."""

    first: Ints  # [row]
    at: Floats  # [point]
    cost: Floats
    dual: Floats
    dual_low: Floats  # [row]: duals beyond these never give a better bound
    dual_high: Floats


class Helpers(NamedTuple):
    cost: Floats
    first: Ints  # [helper]: its first entry
    helper: Ints  # [entry]
    row: Ints
    amount: Floats


class Relaxation:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        rows = instance.rows
        self._least, self._most = (limits.tolist() for limits in instance.activity_limits)
        hinges: tuple[Any, ...] = tuple(rows.hinges.tolist())
        self.impossible = False
        curve_of = cache(self._curve)  # most rows are like many others
        self.curves = [
            curve_of(least, most, grain, hinges[first:end])
            for least, most, grain, (first, end) in zip(
                self._least, self._most, rows.grain.tolist(), pairwise(rows.first_hinge.tolist()), strict=True
            )
        ]
        self.helpers: list[Helper] = []
        self.spreads: list[Spread] = []
        for group in rows.groups.tolist():
            self._add_group(*group)
        extra = len(self.curves) - instance.row_count
        self.base = np.concatenate((rows.base, np.zeros(extra)))
        self.scale = np.concatenate((rows.scale, np.ones(extra)))
        self.curve_arrays = _curve_arrays(self.curves)
        self.helper_arrays = _helper_arrays(self.helpers)
        self._grid = 0.0
        self._is_whole = not np.fmod(self.curve_arrays.cost, 1.0).any()
        self.helper_limits = np.array([helper[:2] for helper in self.helpers], float).reshape(-1, 2)
        seldom_binds = (rows.owner >= 0) | (self.curve_arrays.dual_high[: instance.row_count] == 0)
        self.lazy = np.concatenate((seldom_binds & (rows.group_of < 0), np.zeros(extra, bool)))

    def _curve(
        self, least: float, most: float, grain: float, hinges: tuple[tuple[float, float, float], ...]
    ) -> Curve:
        """It bends only at values that the row can take: 36 hours cannot be made of shifts of eight."""
        low = max([least, *(at for side, at, weight in hinges if weight == INF and side < 0)])
        high = min([most, *(at for side, at, weight in hinges if weight == INF and side > 0)])
        self.impossible |= low > high
        soft = [hinge for hinge in hinges if hinge[2] < INF]
        bends = (at + side * (side * (least - at) % grain) for _, at, _ in soft for side in (-1, 1))
        points = sorted({low, high, *(at for at in bends if low < at < high)})
        costs = [sum(weight * max(0.0, side * (y - at)) for side, at, weight in soft) for y in points]
        return Curve(points, costs, low == least, high == most)

    def _add_group(
        self,
        first: int,
        middle: int,
        end: int,
        shape: int,
        threshold: float,
        unit: float,
        weight: float,
        grain: float,
        summed: float,
    ) -> None:
        if summed:
            first = self._add_sum(range(first, end))
            middle = end = first + 1
        upper, lower = range(first, middle), range(middle, end)
        lowest, highest = min(self._least[first:middle]), max(self._most[first:middle])
        excess = highest - (lowest if lower else 0.0) - threshold
        helpers = []
        if lower:
            entries = [(row, -grain) for row in upper] + [(row, grain) for row in lower]
            helpers.append(Helper(math.floor(lowest / grain), math.ceil(highest / grain), 0.0, entries))
        if weight < INF and excess > 0:
            units = 1 if shape == FLAT else math.ceil(excess / unit)
            entries = [(row, -excess if shape == FLAT else -unit) for row in upper]
            if shape == SQUARED:
                entries.append((len(self.curves), 1.0))
                self.curves.append(_squares(units, weight))
            helpers.append(Helper(0, units, 0.0 if shape == SQUARED else weight, entries))
        if lower:
            number, priced = len(self.helpers), len(helpers) > 1
            size = -helpers[-1].entries[0][1]
            self.spreads.append(Spread(upper, number, number + 1 if priced else None, grain, size, threshold))
        self.helpers += helpers
        reach = sum(max(abs(helper.low), helper.high) * abs(helper.entries[0][1]) for helper in helpers)
        for row in range(first, end):
            limit = threshold if row < middle else 0.0
            self.curves[row] = Curve(
                [min(self._least[row] - reach, limit - 1), limit], [0.0, 0.0], True, False
            )

    def _add_sum(self, rows: range) -> int:
        """Each row lies below a helper of its own, and a new row adds those up. Gives that row."""
        total, tops = len(self.curves), [max(0.0, self._most[row]) for row in rows]
        for row, top in zip(rows, tops, strict=True):
            self.curves[row] = Curve([min(self._least[row] - top, -1.0), 0.0], [0.0, 0.0], True, False)
            if top:
                self.helpers.append(Helper(0, top, 0.0, [(row, -1.0), (total, 1.0)]))
        self.curves.append(Curve([0.0], [0.0], True, True))
        for limits, value in ((self._least, 0.0), (self._most, sum(tops))):
            limits += [value] * (total + 1 - len(limits))
        return total

    def clip(self, duals: Floats) -> Floats:
        return np.minimum(np.maximum(duals, self.curve_arrays.dual_low), self.curve_arrays.dual_high)

    def bound(self, duals: Floats, line_prices: Floats, helper_limits: Floats) -> float:
        """A cost that no roster is below, given prices that no person's line is below at these duals."""
        value, size = self._terms(duals, line_prices, helper_limits)
        if not math.isfinite(value):
            return value
        self._grid = _grid(2 * size) if ROUNDING * size > NOTICEABLE and self._is_whole else 0.0
        grid = _grid(1.01 * size)
        if self._grid and grid <= 1 and not np.fmod(duals, grid).any():
            return float(self._terms(duals, np.floor(line_prices / grid) * grid, helper_limits)[0])
        return float(value - ROUNDING * size)

    def coarsened(self, duals: Floats) -> Floats:
        """With large weights, the allowance for rounding would swamp a step. Coarse duals add up exactly."""
        return np.rint(duals / self._grid) * self._grid if 0 < self._grid <= 1 else duals

    def _terms(self, duals: Floats, line_prices: Floats, helper_limits: Floats) -> tuple[float, float]:
        """The Lagrangian, and the size of all that went into it."""
        value, size = _row_terms(self.curve_arrays, self.base, duals, line_prices)
        if self.helpers:
            cost, _, helper, row, amount = self.helper_arrays
            paid = duals[row] * amount
            terms = (cost - np.bincount(helper, paid, len(self.helpers)))[:, None] * helper_limits
            reach = np.abs(helper_limits).max(axis=1)
            value, size = value + terms.min(axis=1).sum(), size + cost @ reach + np.abs(paid) @ reach[helper]
        return value + self.instance.constant, size

    def activity(self, people: Ints, lines: Lines, shares: Floats) -> Floats:
        instance, activity = self.instance, self.base.copy()
        _add_lines(
            instance.network, instance.rows, people, lines, shares, np.empty(instance.rows.tallies), activity
        )
        return activity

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
        own = most_resources_cost(instance.resources)
        rows = sum(max(curve.cost) for curve in self.curves)
        squares = sum(curve.at[-1] ** 2 * curve.slope(0) for curve in self.curves[instance.row_count :])
        helpers = self.helper_arrays.cost @ self.helper_limits[:, 1]
        return float(
            instance.constant + network.offset.sum() + days + totals + paths + own + rows + squares + helpers
        )


def _grid(size: float) -> float:
    """Multiples of this power of two add up without error, as long as they stay within a size."""
    return 2.0 ** (math.frexp(size)[1] - 53)


def _curve_arrays(curves: list[Curve]) -> Curves:
    points, costs, open_below, open_above = zip(*curves, strict=True) if curves else ((),) * 4
    at, cost = (np.fromiter(chain.from_iterable(values), float) for values in (points, costs))
    first = np.cumsum([0, *map(len, points)], dtype=np.int32)
    run = np.diff(at, prepend=0.0)
    dual = -np.diff(cost, prepend=0.0) / np.where(run == 0, 1.0, run)
    last, has_slope = first[1:] - 1, np.diff(first) > 1
    lowest, highest = (
        np.where(has_slope, dual[end], 0.0) for end in (last, np.minimum(first[:-1] + 1, last))
    )
    return Curves(
        first, at, cost, dual, np.where(open_above, lowest, -INF), np.where(open_below, highest, INF)
    )


def _helper_arrays(helpers: list[Helper]) -> Helpers:
    entries = [(number, *entry) for number, helper in enumerate(helpers) for entry in helper.entries]
    number, row, amount = np.array(entries, float).reshape(-1, 3).T
    first = np.cumsum([0, *(len(helper.entries) for helper in helpers)], dtype=np.int32)
    cost = np.array([helper.cost for helper in helpers], float)
    return Helpers(cost, first, number.astype(np.int32), row.astype(np.int32), amount.copy())


def _squares(units: int, weight: float) -> Curve:
    exact = min(units, EXACT_SQUARES)
    points, costs = [float(k) for k in range(exact + 1)], [weight * k * k for k in range(exact + 1)]
    if units > exact:
        points.append(units)
        costs.append(costs[-1] + weight * (2 * exact + 1) * (units - exact))
    return Curve(points, costs, True, True)


@kernel
def _add_lines(
    network: Network,
    rows: Rows,
    people: Ints,
    lines: Lines2,
    shares: Floats,
    tallies: Floats,
    activity: Floats,
) -> None:
    for index in range(len(people)):
        person = people[index]
        if rows.tallies:
            walk(network, person, lines[index], tallies)
        add_line(rows, person, lines[index], tallies, shares[index], activity)


@kernel
def _row_terms(curves: Curves, base: Floats, duals: Floats, line_prices: Floats) -> tuple[float, float]:
    first, at, cost = curves.first, curves.at, curves.cost
    value = size = 0.0
    for price in line_prices:
        value, size = value + price, size + abs(price)
    for row in range(len(duals)):
        least = INF
        for point in range(first[row], first[row + 1]):
            least = min(least, cost[point] + duals[row] * (at[point] - base[row]))
        value += least
        size += abs(least) + abs(duals[row]) * max(
            abs(at[first[row]]), abs(at[first[row + 1] - 1]), abs(base[row])
        )
    return value, size
