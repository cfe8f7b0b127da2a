"""The steps of an augmented Lagrangian that the first-order master and the auction share."""

from __future__ import annotations

from rosterdsl.engine.arrays import Floats, Floats2
from rosterdsl.engine.master.linearisation import Curves, Helpers
from rosterdsl.engine.native.kernels import inner


@inner
def row_price(
    curves: Curves, row: int, multiplier: float, penalty: float, activity: float
) -> tuple[float, bool]:
    """A row's dual at an activity, and whether it answers to a change there."""
    first, origin = curves.first[row], multiplier - penalty * activity
    price, binds = origin + penalty * curves.at[first], True
    for point in range(first + 1, curves.first[row + 1]):
        level = curves.dual[point]
        if price >= level:
            break
        price = origin + penalty * curves.at[point]
        if price > level:
            price, binds = level, False
            break
    return min(max(price, curves.dual_low[row]), curves.dual_high[row]), binds


@inner
def step_helper(
    helpers: Helpers,
    limits: Floats2,
    helper: int,
    values: Floats,
    price: Floats,
    penalty: Floats,
    activity: Floats,
) -> None:
    """Moves a helper as far as pays. Its rows' prices are then out of date."""
    reduced, curvature = helpers.cost[helper], 1e-12
    for entry in range(helpers.first[helper], helpers.first[helper + 1]):
        reduced -= price[helpers.row[entry]] * helpers.amount[entry]
        curvature += penalty[helpers.row[entry]] * helpers.amount[entry] ** 2
    value = min(max(values[helper] - reduced / curvature, limits[helper, 0]), limits[helper, 1])
    for entry in range(helpers.first[helper], helpers.first[helper + 1]):
        activity[helpers.row[entry]] += (value - values[helper]) * helpers.amount[entry]
    values[helper] = value
