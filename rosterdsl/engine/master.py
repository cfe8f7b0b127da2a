"""The restricted master: a mix of known lines for each class of people, against the rows.

Each row has two *box* columns, which keep its dual near a centre and the programme feasible.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.clock import Clock
from rosterdsl.engine.lp import UNBOUNDED, Lp
from rosterdsl.engine.native import INF, Flags, Floats, Ints, Lines
from rosterdsl.engine.region import Region
from rosterdsl.engine.relaxation import Curve, Relaxation
from rosterdsl.engine.tuning import T

ZERO = 1e-6


class Mix(NamedTuple):
    """The master's optimum. `people`, `lines` and `shares` are the columns in use."""

    value: float
    duals: Floats
    class_duals: Floats
    boxed: Floats  # [row]: how much its box columns supply
    helpers: Floats
    people: Ints
    lines: Lines
    shares: Floats


class Master:
    def __init__(self, relaxation: Relaxation, clock: Clock) -> None:
        self._instance = instance = relaxation.instance
        self._rows = rows = len(relaxation.curves)
        columns: list[tuple[float, float, list[tuple[int, float]]]] = []
        for sign in (1.0, -1.0):
            columns += [(0.0, UNBOUNDED, [(row, sign)]) for row in range(rows)]
        columns += [(helper.cost, helper.high, helper.entries) for helper in relaxation.helpers]
        limits, self._constant = [], instance.constant
        for row, (curve, base) in enumerate(zip(relaxation.curves, relaxation.base.tolist(), strict=True)):
            sense, anchor, slacks = _linearise(curve)
            side = curve.at[anchor] - base
            limits.append((-UNBOUNDED if sense == "L" else side, UNBOUNDED if sense == "G" else side))
            self._constant += curve.cost[anchor]
            columns += [(cost, high, [(row, sign)]) for cost, high, sign in slacks]
        self._lp = Lp(*np.array(limits + [(1.0, 1.0)] * instance.people).T, clock)
        entries = np.array([entry for _, _, own in columns for entry in own], float).reshape(-1, 2)
        self._lp.add_columns(
            [cost for cost, _, _ in columns],
            [high for _, high, _ in columns],
            np.cumsum([0, *(len(own) for _, _, own in columns)]),
            *entries.T,
        )
        self._first_line = len(columns)
        self._helpers = slice(2 * rows, 2 * rows + len(relaxation.helpers))
        self._entered = False
        self._people, self._lines = np.empty(0, np.int32), np.empty((0, instance.days), np.int16)
        self._live = np.empty(0, bool)
        self._keys: list[bytes] = []
        self._known: set[bytes] = set()
        self.solves = 0

    def enter(self, region: Region) -> None:
        self._live = region.admits(self._people, self._lines) & (region.class_size[self._people] > 0)
        self._lp.high[self._first_line :] = UNBOUNDED * self._live
        self._lp.fix_rows(self._rows, region.class_size)
        self._lp.low[self._helpers], self._lp.high[self._helpers] = region.helper_limits.T
        self._entered = True

    def set_box(self, centre: Floats, width: Floats) -> None:
        self._lp.cost[: 2 * self._rows] = np.concatenate((centre + width, width - centre))

    def add(self, people: Ints, lines: Lines, improving: Mix | None = None) -> int:
        """Adds the lines that are new, or only those that would improve a mix, and says how many."""
        keyed = np.column_stack((people.astype(np.int16), lines))
        new = {key: index for index, row in enumerate(keyed) if (key := row.tobytes()) not in self._known}
        if not new:
            return 0
        chosen = list(new.values())
        people, lines = people[chosen], lines[chosen]
        columns = self._instance.columns(people, lines)
        sizes = np.diff(columns.start)
        wanted = columns.cost < INF
        if improving is not None:
            column_of = np.repeat(np.arange(len(people)), sizes)
            paid = np.bincount(column_of, improving.duals[columns.row] * columns.amount, len(people))
            wanted = columns.cost - paid - improving.class_duals[people] < -ZERO
        entries = np.repeat(wanted, sizes)
        people, ends = people[wanted], np.cumsum(sizes[wanted])
        if not len(people):
            return 0
        self._lp.add_columns(
            columns.cost[wanted],
            np.full(len(people), UNBOUNDED),
            np.append(0, ends) + np.arange(len(ends) + 1),
            np.insert(columns.row[entries], ends, self._rows + people),
            np.insert(columns.amount[entries], ends, 1.0),
        )
        keys = [key for key, keep in zip(new, wanted.tolist(), strict=True) if keep]
        self._keys += keys
        self._known.update(keys)
        self._people = np.concatenate((self._people, people))
        self._lines = np.concatenate((self._lines, lines[wanted]))
        self._live = np.concatenate((self._live, np.ones(len(people), bool)))
        return len(people)

    def solve(self) -> Mix | None:
        self.solves += 1
        solution = self._lp.solve(dual=bool(self._entered and getattr(T, 'dual', 0)))
        self._entered = False
        if solution is None:
            return None
        value, values, reduced, basic, duals = solution
        rows, shares = self._rows, values[self._first_line :]
        used = (shares > ZERO) & self._live
        mix = Mix(
            value + self._constant,
            duals[:rows],
            duals[rows:],
            values[:rows] + values[rows : 2 * rows],
            values[self._helpers],
            self._people[used],
            self._lines[used],
            shares[used],
        )
        self._thin_out(reduced[self._first_line :], basic[self._first_line :])
        return mix

    def _thin_out(self, reduced: Floats, basic: Flags) -> None:
        """Drops the least promising lines once there are too many."""
        room = int(T.keep * self._lp.rows) + 20
        dead = ~self._live & ~basic
        if len(reduced) <= 1.3 * room and dead.sum() <= 0.2 * room:
            return
        live_costs = reduced[~dead]
        cut = np.partition(live_costs, room)[room] if len(live_costs) > room else INF
        dropped = dead | ((reduced >= cut) & ~basic & (reduced > ZERO))
        if not dropped.any():
            return
        self._lp.delete_columns(self._first_line + np.flatnonzero(dropped))
        self._people, self._lines, self._live = self._people[~dropped], self._lines[~dropped], self._live[~dropped]
        self._keys = [key for key, gone in zip(self._keys, dropped.tolist(), strict=True) if not gone]
        self._known = set(self._keys)


def _linearise(curve: Curve) -> tuple[str, int, list[tuple[float, float, float]]]:
    """A row's sense, the point that is its right-hand side, and its slacks: cost, upper limit and sign."""
    last = len(curve.at) - 1
    lowest = [point for point, cost in enumerate(curve.cost) if cost == min(curve.cost)]
    if lowest[-1] == last and curve.open_above:
        sense, anchor, above = "G", lowest[0], range(0)
    elif lowest[0] == 0 and curve.open_below:
        sense, anchor, above = "L", lowest[-1], range(lowest[-1], last)
    else:
        sense, anchor, above = "E", lowest[0], range(lowest[0], last)
    slacks = []
    for segment in range(0 if sense == "L" else anchor):
        length = UNBOUNDED if segment == 0 and curve.open_below else curve.at[segment + 1] - curve.at[segment]
        slacks.append((-curve.slope(segment), length, 1.0))
    for segment in above:
        length = UNBOUNDED if segment == last - 1 and curve.open_above else curve.at[segment + 1] - curve.at[segment]
        slacks.append((curve.slope(segment), length, -1.0))
    return sense, anchor, slacks
