"""The nested generator: on-stretches, then work-stretches, then roster lines, over any number of tables.

Roster lines that end on the eve of a day give the *entries* for that day: the states that each table can be
in. A stretch from that day is its effect on every entry, so one stretch serves all of those lines. At each
stage an entity is dropped if it is infeasible, if another dominates it, or if it cannot lead to a line below
the cutoff (judged by a backward pass over the first graph). Pools have a fixed width, and the least price
that was lost for want of room keeps the bound valid; a narrow width makes this a beam search.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Floats3, Ints, Ints2, Ints3, Lines, Lines3
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.pricing.gaps import Gaps, gap
from rosterdsl.engine.pricing.lanes import Pass, arc_cost

CUTOFF, LOST = range(2)


class Pools(NamedTuple):
    """Several pools of entities. The last place in each is where a candidate is put together."""

    size: Ints  # [pool]
    node: Ints3  # [pool, place, table or entry]
    cost: Floats3  # [pool, place, entry]; a roster line has one cost
    total: Ints2  # [pool, place]
    hope: Floats2  # [pool, place]: no line that is built on it costs less
    choices: Lines3  # [pool, place, day]


class Workshop(NamedTuple):
    lines: Pools  # a pool for each day that lines end before
    stretches: Pools  # two pools of on-stretches and two of work-stretches, used in turn
    first_entry: Ints  # [table]
    entry_of: Ints2  # [line, table]
    entry_total: Ints  # [entry of the first graph]
    entry_cost: Floats  # [entry of the first graph]: its cheapest line
    limits: Floats  # CUTOFF and LOST


def new_workshop(days: int, tables: int, line_width: int, stretch_width: int) -> Workshop:
    def pools(count: int, width: int, nodes: int, costs: int) -> Pools:
        shape = (count, width + 1)
        return Pools(
            np.zeros(count, np.int32),
            np.empty((*shape, nodes), np.int32),
            np.empty((*shape, costs)),
            np.empty(shape, np.int32),
            np.empty(shape),
            np.empty((*shape, days), np.int16),
        )

    entries = line_width * tables
    return Workshop(
        pools(days + 1, line_width, tables, 1),
        pools(4, stretch_width, entries, entries),
        np.empty(tables + 1, np.int32),
        np.empty((line_width, tables), np.int32),
        np.empty(line_width, np.int32),
        np.empty(line_width),
        np.empty(2),
    )


@inner
def _still_to_pay(network: Network, work: Pass, node: int, total: int) -> float:
    return float(work.values[network.lanes[node] + total - network.lowest[node]])


@inner
def _move(pools: Pools, pool: int, origin: int, target: int, width: int) -> None:
    for index in range(width):
        pools.node[pool, target, index] = pools.node[pool, origin, index]
    for index in range(min(width, pools.cost.shape[2])):
        pools.cost[pool, target, index] = pools.cost[pool, origin, index]
    for day in range(pools.choices.shape[2]):
        pools.choices[pool, target, day] = pools.choices[pool, origin, day]
    pools.total[pool, target] = pools.total[pool, origin]
    pools.hope[pool, target] = pools.hope[pool, origin]


@inner
def _dominates(pools: Pools, pool: int, a: int, b: int, tables: int, first_entry: Ints, gaps: Gaps) -> bool:
    """Whether `a` costs no more than `b` whatever comes before and after. Lines have no entries."""
    if pools.total[pool, a] != pools.total[pool, b]:
        return False
    if len(first_entry) == 0:
        more = pools.cost[pool, a, 0] - pools.cost[pool, b, 0]
        for table in range(tables):
            if more > 0.0:  # gaps are never negative, since every node has a free way on
                return False
            more += gap(gaps, pools.node[pool, a, table], pools.node[pool, b, table])
        return bool(more <= 0.0)
    more = 0.0
    for table in range(tables):
        most = -INF
        for entry in range(first_entry[table], first_entry[table + 1]):
            if pools.cost[pool, b, entry] < INF:
                if pools.cost[pool, a, entry] == INF:
                    return False
                later = gap(gaps, pools.node[pool, a, entry], pools.node[pool, b, entry])
                most = max(most, pools.cost[pool, a, entry] - pools.cost[pool, b, entry] + later)
        if most == INF:
            return False
        more += most
    return more <= 0.0


@kernel
def _admit(pools: Pools, pool: int, tables: int, first_entry: Ints, gaps: Gaps, limits: Floats) -> None:
    """Takes the candidate in unless it is dominated, and drops what it dominates."""
    candidate = pools.hope.shape[1] - 1
    width = first_entry[tables] if len(first_entry) else tables
    for place in range(pools.size[pool]):
        if _dominates(pools, pool, place, candidate, tables, first_entry, gaps):
            return
    for place in range(pools.size[pool] - 1, -1, -1):
        if _dominates(pools, pool, candidate, place, tables, first_entry, gaps):
            pools.size[pool] -= 1
            _move(pools, pool, pools.size[pool], place, width)
    target = pools.size[pool]
    if target < candidate:
        pools.size[pool] += 1
    else:
        for place in range(candidate):
            if pools.hope[pool, place] > pools.hope[pool, target]:
                target = place
        limits[LOST] = min(limits[LOST], pools.hope[pool, target])
    _move(pools, pool, candidate, target, width)


@inner
def _gather_entries(shop: Workshop, day: int, tables: int) -> None:
    """Finds the entries for a day, and makes the empty stretch the only one in pool 0."""
    lines, stretches = shop.lines, shop.stretches
    count = 0
    for table in range(tables):
        shop.first_entry[table] = count
        for line in range(lines.size[day]):
            node, total = lines.node[day, line, table], lines.total[day, line]
            entry = shop.first_entry[table]
            while entry < count and (
                stretches.node[0, 0, entry] != node or (table == 0 and shop.entry_total[entry] != total)
            ):
                entry += 1
            if entry == count:
                stretches.node[0, 0, entry], stretches.cost[0, 0, entry] = node, 0.0
                count += 1
                if table == 0:
                    shop.entry_total[entry], shop.entry_cost[entry] = total, INF
            if table == 0:
                shop.entry_cost[entry] = min(shop.entry_cost[entry], lines.cost[day, line, 0])
            shop.entry_of[line, table] = entry
    shop.first_entry[tables] = count
    stretches.size[0], stretches.total[0, 0] = 1, 0


@kernel
def _lengthen(
    network: Network, person: int, work: Pass, gaps: Gaps, shop: Workshop, origin: int, pool: int, day: int
) -> None:
    """Adds a day to the stretches of one pool: any shift that is not barred for pools 0 and 1, else a day
    off.
    """
    stretches, first_slot = shop.stretches, network.first_slot[person]
    tables = network.first_slot[person + 1] - first_slot
    new = stretches.hope.shape[1] - 1
    stretches.size[pool] = 0
    for choice in range(1 if pool < 2 else 0, work.price.shape[1] if pool < 2 else 1):
        if work.price[day, choice] == INF:
            continue
        for place in range(stretches.size[origin]):
            graph = network.slot_graph[first_slot]
            total = (
                stretches.total[origin, place] + network.amount[graph, day, network.class_of[graph, choice]]
            )
            hope = 0.0
            for table in range(tables - 1, -1, -1):
                k = network.class_of[network.slot_graph[first_slot + table], choice]
                least = INF
                for entry in range(shop.first_entry[table], shop.first_entry[table + 1]):
                    cost, node = stretches.cost[origin, place, entry], stretches.node[origin, place, entry]
                    stretches.cost[pool, new, entry] = INF
                    if cost == INF or network.next[node, k] < 0:
                        continue
                    target = network.next[node, k]
                    cost += arc_cost(network, node, k, work)
                    completion = cost
                    if table == 0:
                        cost += work.price[day, choice]
                        completion = shop.entry_cost[entry] + cost
                        completion += _still_to_pay(network, work, target, shop.entry_total[entry] + total)
                        if hope + completion >= shop.limits[CUTOFF]:
                            continue
                    stretches.cost[pool, new, entry], stretches.node[pool, new, entry] = cost, target
                    least = min(least, completion)
                hope += least
                if hope == INF:
                    break
            if hope < INF:
                stretches.total[pool, new], stretches.hope[pool, new] = total, hope
                for earlier in range(day):
                    stretches.choices[pool, new, earlier] = stretches.choices[origin, place, earlier]
                stretches.choices[pool, new, day] = choice
                _admit(stretches, pool, tables, shop.first_entry, gaps, shop.limits)


@kernel
def _join(
    network: Network, work: Pass, gaps: Gaps, shop: Workshop, tables: int, pool: int, start: int, end: int
) -> None:
    """Puts each stretch of a pool after each roster line that ends where it starts."""
    lines, stretches = shop.lines, shop.stretches
    new = lines.hope.shape[1] - 1
    for place in range(stretches.size[pool]):
        for line in range(lines.size[start]):
            entry = shop.entry_of[line, 0]
            if stretches.cost[pool, place, entry] == INF:
                continue
            total = lines.total[start, line] + stretches.total[pool, place]
            ahead = _still_to_pay(network, work, stretches.node[pool, place, entry], total)
            cost = lines.cost[start, line, 0]
            for table in range(tables):
                entry = shop.entry_of[line, table]
                cost += stretches.cost[pool, place, entry]
                lines.node[end, new, table] = stretches.node[pool, place, entry]
                if cost + ahead >= shop.limits[CUTOFF]:
                    break
            if cost + ahead >= shop.limits[CUTOFF]:
                continue
            lines.cost[end, new, 0], lines.total[end, new], lines.hope[end, new] = cost, total, cost + ahead
            for day in range(start):
                lines.choices[end, new, day] = lines.choices[start, line, day]
            for day in range(start, end):
                lines.choices[end, new, day] = stretches.choices[pool, place, day]
            if end == len(work.price):
                shop.limits[CUTOFF] = cost + ahead
                lines.size[end] = 0
            _admit(lines, end, tables, shop.first_entry[:0], gaps, shop.limits)


@kernel
def generate(
    network: Network,
    person: int,
    work: Pass,
    gaps: Gaps,
    shop: Workshop,
    halt: Flags,
    cutoff: float,
    line: Lines,
) -> tuple[float, float]:
    """After a backward pass: looks for the cheapest line below the cutoff, and writes it if there is one.

    Returns the new cutoff, and a price that no line is below. They are equal unless a pool overflowed.
    """
    lines, days = shop.lines, len(line)
    tables = network.first_slot[person + 1] - network.first_slot[person]
    shop.limits[CUTOFF], shop.limits[LOST] = cutoff, INF
    for day in range(days + 1):
        lines.size[day] = 0
    for table in range(tables):
        lines.node[0, 0, table] = network.slot_start[network.first_slot[person] + table]
        if lines.node[0, 0, table] < 0:
            return cutoff, cutoff
    lines.size[0], lines.cost[0, 0, 0], lines.total[0, 0] = 1, network.offset[person], 0
    for start in range(days):
        if lines.size[start] == 0:
            continue
        _gather_entries(shop, start, tables)
        on = 0
        for end in range(start, days + 1):
            if halt[0]:
                return cutoff, -INF
            if end > start:
                _lengthen(network, person, work, gaps, shop, on, 1 - on, end - 1)
                on = 1 - on
            elif start > 0:  # only a line's first work-stretch can have no shift in it
                continue
            if shop.stretches.size[on] == 0:
                break
            if end == days:
                _join(network, work, gaps, shop, tables, on, start, end)
            origin = on
            for day in range(end, days):
                pool = 2 + day % 2
                _lengthen(network, person, work, gaps, shop, origin, pool, day)
                if shop.stretches.size[pool] == 0:
                    break
                _join(network, work, gaps, shop, tables, pool, start, day + 1)
                origin = pool
    if lines.size[days]:
        for day in range(days):
            line[day] = lines.choices[days, 0, day]
    return shop.limits[CUTOFF], min(shop.limits[CUTOFF], shop.limits[LOST])
