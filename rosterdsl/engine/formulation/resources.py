"""Resources: the rows that concern one person alone, made part of what that person's line costs.

As a row, a limit lets the master mix lines from both sides of it. As a resource, every line keeps it.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Layout, Lines
from rosterdsl.engine.formulation.rows import Records, Rows, row_costs
from rosterdsl.engine.native.kernels import inner, kernel

MOST_VALUES = 100_000  # of a resource; a row with more stays in the master

# A resource adds up the days from `first` to `end`, whose amounts begin at `amounts`, and is at most `top`.
# It is free from `low` to `high`, and never gets cheaper further out. Its cost for each value begins at
# `costs`, or it is hard and that is -1. Each step further above or below costs at least `rise` or `fall`.
# The corners of the convex hull of its costs are `hull` up to `hull_end`. One shift adds about `scale`.
_WHOLE = ("first", "end", "amounts", "top", "low", "high", "costs", "hull", "hull_end", "tallied")
RESOURCE = np.dtype([(name, "i8") for name in _WHOLE] + [(name, "f8") for name in ("rise", "fall", "scale")])
# A resource that follows a spread's row, whose activity is `base + grain * value`.
WATCH = np.dtype([("resource", "i8"), ("row", "i8"), ("base", "f8"), ("grain", "f8")])


class Resources(NamedTuple):
    first: Ints  # [person]: a person's longest resources come first
    about: Annotated[Records, Layout(RESOURCE)]
    amount: Ints  # by day and then duty
    per_tally: Floats2  # [resource, tally]
    cost: Floats
    hull: Ints
    floor: Floats  # [person]: what their resources cost at the least
    duty_of: Ints
    duties: int


class _Draft(NamedTuple):
    owner: int
    first: int
    amount: Ints  # [day, duty]
    per_tally: Floats
    costs: Floats
    rows: tuple[int, ...] = ()  # that it replaces
    watch: tuple[int, float, float] | None = None


def no_resources(people: int, tallies: int, duty_of: Ints) -> Resources:
    return _packed([], people, tallies, duty_of)[0]


def absorb_rows(
    rows: Rows, shape: tuple[int, int], duty_of: Ints, least: Floats, most: Floats
) -> tuple[Resources, Records, Flags]:
    """The resources, those of them that follow a spread, and the rows that they replace."""
    people, days = shape
    day_cells, duties = days * rows.choices, int(duty_of.max()) + 1
    cell = np.repeat(np.arange(len(rows.start) - 1) % (day_cells + rows.tallies), np.diff(rows.start))
    order = np.argsort(rows.row, kind="stable")
    cell, amount, row_of = cell[order], rows.amount[order], rows.row[order]
    edges = np.searchsorted(row_of, np.arange(len(rows.base) + 1))
    filled = np.flatnonzero(np.diff(edges))
    grains = np.ones(len(rows.base))
    grains[filled] = np.gcd.reduceat(amount.astype(np.int64), edges[filled]) * np.sign(amount[edges[filled]])
    amount, day = (amount / grains[row_of]), cell // rows.choices
    is_mixed = np.bincount(row_of, amount < 0, len(grains)) > 0
    dated_count = np.bincount(row_of, cell < day_cells, len(grains)).astype(int)
    place_in_table = day * duties + duty_of[cell % rows.choices]
    candidates = (
        (rows.owner >= 0) & (np.diff(edges) > 0) & ~is_mixed & (most - least <= MOST_VALUES * abs(grains))
    )
    groups = rows.groups.tolist()
    drafts: list[_Draft] = []
    place_of: dict[object, int] = {}
    for row in np.flatnonzero(candidates).tolist():
        begin, stop, grain = int(edges[row]), int(edges[row + 1]), float(grains[row])
        tallies = begin + int(dated_count[row])
        first_row, middle, end = groups[rows.group_of[row]][:3] if rows.group_of[row] >= 0 else (0, 1, 1)
        is_spread = end > middle
        is_left_to_group = (row >= middle or grain < 0) if is_spread else middle - first_row > 1
        first, last = (int(day[begin]), int(day[stop - 1])) if tallies == stop else (0, days - 1)
        # A row of one day may tell posts apart, and is as strong in the master anyway.
        if first == last or is_left_to_group:
            continue
        if last - first > 0.7 * days:  # a total, though leave may hide its ends
            first, last = 0, days - 1
        by_duty, per_tally = np.zeros((last + 1 - first, duties), np.int32), np.zeros(rows.tallies)
        by_duty.ravel()[place_in_table[begin:tallies] - first * duties] = amount[begin:tallies]
        if tallies < stop:
            per_tally[cell[tallies:stop] - day_cells] = amount[tallies:stop]
        costs = np.zeros(round((most[row] - least[row]) / abs(grain)) + 1)
        draft = _Draft(int(rows.owner[row]), first, by_duty, per_tally, costs)
        if is_spread:
            drafts.append(draft._replace(watch=(row, rows.base[row], grain)))
            continue
        row_costs(rows, row, grain, costs)
        place = place_of.setdefault((draft.owner, first, by_duty.tobytes(), per_tally.tobytes()), len(drafts))
        if place < len(drafts) and _has_one_valley(both := drafts[place].costs + costs):
            drafts[place] = draft._replace(costs=both, rows=(*drafts[place].rows, row))
        else:
            drafts.append(draft._replace(rows=(row,)))
    absorbed = np.zeros(len(rows.base), bool)
    absorbed[[row for draft in drafts for row in draft.rows]] = True
    return *_packed(drafts, people, rows.tallies, duty_of), absorbed


def resources_key(resources: Resources, person: int) -> object:
    """Equal for people whose resources cost the same on every line."""
    own = slice(resources.first[person], resources.first[person + 1])
    parts = [resources.floor[person].tobytes(), resources.per_tally[own].tobytes()]
    for first, end, amounts, top, low, high, costs, *_ in resources.about[own].tolist():
        parts += [
            (first, low, high),
            resources.amount[amounts : amounts + (end - first) * resources.duties].tobytes(),
        ]
        parts.append(resources.cost[costs : costs + top + 1].tobytes() if costs >= 0 else b"")
    return tuple(parts)


def most_resources_cost(resources: Resources) -> float:
    finite, firsts = np.where(resources.cost < INF, resources.cost, 0.0), resources.about["costs"]
    dearest = np.maximum.reduceat(finite, firsts[firsts >= 0]).sum() if (firsts >= 0).any() else 0.0
    return float(dearest + resources.floor[resources.floor < INF].sum())


def _has_one_valley(costs: Floats) -> bool:
    lowest = int(costs.argmin())
    below, above = costs[: lowest + 1], costs[lowest:]
    return bool((below[:-1] >= below[1:]).all() and (above[:-1] <= above[1:]).all())


def _order(draft: _Draft) -> tuple[int, int, int]:
    return draft.owner, -len(draft.amount), -len(draft.costs)


def _packed(drafts: list[_Draft], people: int, tallies: int, duty_of: Ints) -> tuple[Resources, Records]:
    drafts = sorted(drafts, key=_order)
    about, floor = np.zeros(len(drafts), RESOURCE), np.zeros(people)
    sizes = np.array([(draft.amount.size, len(draft.costs)) for draft in drafts], np.int64).reshape(-1, 2)
    about["amounts"], about["costs"] = (np.cumsum(sizes, axis=0) - sizes).T
    about["top"] = sizes[:, 1] - 1
    about["first"] = [draft.first for draft in drafts]
    about["end"] = [draft.first + len(draft.amount) for draft in drafts]
    about["tallied"] = [draft.per_tally.any() for draft in drafts]
    resources = Resources(
        np.searchsorted([draft.owner for draft in drafts], np.arange(people + 1)).astype(np.int32),
        about,
        np.concatenate([draft.amount.ravel() for draft in drafts] + [np.empty(0, np.int32)]),
        np.array([draft.per_tally for draft in drafts]).reshape(len(drafts), tallies),
        np.concatenate([draft.costs for draft in drafts] + [np.empty(0)]),
        np.empty(sizes[:, 1].sum(), np.int32),
        floor,
        duty_of,
        int(duty_of.max()) + 1,
    )
    corners = _describe(resources) if drafts else 0
    watches = [(number, *draft.watch) for number, draft in enumerate(drafts) if draft.watch]
    return resources._replace(hull=resources.hull[:corners].copy()), np.array(watches, WATCH)


@kernel
def _describe(resources: Resources) -> int:
    """Works out from the costs what pricing needs to know. Returns how many corners the hulls have."""
    corners = 0
    for person in range(len(resources.floor)):
        for number in range(resources.first[person], resources.first[person + 1]):
            about = resources.about[number]
            costs = resources.cost[about["costs"] : about["costs"] + about["top"] + 1]
            least, total, count = INF, 0.0, 0
            for cost in costs:
                least = min(least, cost)
            resources.floor[person] += least
            about["low"], about["high"], about["rise"], about["fall"] = len(costs), -1, INF, INF
            about["hull"], hard = corners, True
            for value in range(len(costs) if least < INF else 0):
                costs[value] -= least
                if costs[value] == INF:
                    continue
                if costs[value] == 0.0:
                    about["low"], about["high"] = min(about["low"], value), value
                elif about["high"] >= 0:
                    about["rise"] = min(about["rise"], costs[value] - costs[value - 1])
                else:
                    about["fall"] = min(about["fall"], costs[value] - (costs[value + 1] - least))
                hard &= costs[value] == 0.0
                while corners > about["hull"] + 1:
                    a, b = resources.hull[corners - 2], resources.hull[corners - 1]
                    if (costs[b] - costs[a]) * (value - b) < (costs[value] - costs[b]) * (b - a):
                        break
                    corners -= 1
                resources.hull[corners] = value
                corners += 1
            about["hull_end"] = corners
            if hard:
                about["costs"] = -1
            for amount in resources.amount[about["amounts"] :][
                : (about["end"] - about["first"]) * resources.duties
            ]:
                total, count = total + amount, count + (amount > 0)
            about["scale"] = total / count if count else 1.0
    return corners


@inner
def cost_at(resources: Resources, number: int, value: int) -> float:
    about = resources.about[number]
    if about["low"] <= value <= about["high"]:
        return 0.0
    return (
        INF if about["costs"] < 0 or value > about["top"] else float(resources.cost[about["costs"] + value])
    )


@inner
def value_of(resources: Resources, number: int, line: Lines, tallies: Floats) -> int:
    about = resources.about[number]
    value, place = 0, about["amounts"]
    for day in range(about["first"], about["end"]):
        value += resources.amount[place + resources.duty_of[line[day]]]
        place += resources.duties
    for t in range(len(tallies) if about["tallied"] else 0):
        value += int(resources.per_tally[number, t] * tallies[t])
    return value


@inner
def resources_cost(resources: Resources, person: int, line: Lines, tallies: Floats) -> float:
    cost = resources.floor[person]
    for number in range(resources.first[person], resources.first[person + 1]):
        cost += cost_at(resources, number, value_of(resources, number, line, tallies))
    return float(cost)
