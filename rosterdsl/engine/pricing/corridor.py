"""Exact pricing where lanes are wide, as with minutes: only a corridor of the graph gets the vector pass.

Scalar passes, with the running total charged at a flat rate, bound what any line through each arc costs. Arcs
that are more than a margin above the best bound are left out, along with the lanes that only they reach. The
result is exact once the best line in the corridor is within the margin; if it is not, the margin is widened.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Flags2, Flags3, Floats, Floats2, Ints, Lines, Lines2
from rosterdsl.engine.formulation.rows import Rows
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.native.lanes import relax_lanes
from rosterdsl.engine.native.vectors import LANES
from rosterdsl.engine.pricing.lanes import FAR, Pass, arc_cost, cheapest_line, class_prices, set_prices

RATE, RATE_STEP, MARGIN = range(3)
MOST_RATES = 4


class Corridor(NamedTuple):
    memory: Floats2  # [person]: the RATE, RATE_STEP and MARGIN that served last time
    before: Floats  # [node]
    after: Floats
    still_to_add: Ints  # [node]: to the total, on its cheapest way on
    low: Ints  # [node]: the lanes in the corridor
    high: Ints
    inside: Flags2  # [node, class]


def new_corridor(network: Network) -> Corridor:
    nodes = int((network.layer[:, -1] - network.layer[:, 0]).max())
    return Corridor(
        memory=np.tile([0.0, 0.1, 1.0], (len(network.offset), 1)),
        before=np.empty(nodes),
        after=np.empty(nodes),
        still_to_add=np.empty(nodes, np.int32),
        low=np.empty(nodes, np.int32),
        high=np.empty(nodes, np.int32),
        inside=np.empty((nodes, network.next.shape[1]), bool),
    )


@inner
def _relaxed_pass(
    network: Network, person: int, graph: int, work: Pass, way: Corridor, rate: float
) -> tuple[float, int]:
    """Fills `after`, and returns a bound and by how much the relaxed line's total overshoots the one paid
    for.
    """
    days, base = len(work.price), network.layer[graph, 0]
    sink = network.layer[graph, days]
    least, paid_for = INF, 0
    for total in range(network.lowest[sink], network.lowest[sink] + network.blocks[sink] * LANES):
        if network.total_cost[person, total] - rate * total < least:
            least, paid_for = network.total_cost[person, total] - rate * total, total
    way.after[sink - base], way.still_to_add[sink - base] = least, 0
    for day in range(days - 1, -1, -1):
        first, end = network.layer[graph, day], network.layer[graph, day + 1]
        for node in range(first, end):
            way.after[node - base] = INF
        for k in range(network.classes[graph]):
            amount = network.amount[graph, day, k]
            price = work.class_price[day, k] + rate * amount
            for node in range(first, end if price < INF else first):
                target = network.next[node, k] - base
                if target >= 0:
                    value = price + arc_cost(network, node, k, work) + way.after[target]
                    if value < way.after[node - base]:
                        way.after[node - base] = value
                        way.still_to_add[node - base] = amount + way.still_to_add[target]
    start = network.slot_start[network.first_slot[person]] - base
    return way.after[start], way.still_to_add[start] - paid_for


@inner
def _mark(
    network: Network, graph: int, start: int, work: Pass, way: Corridor, rate: float, ceiling: float
) -> bool:
    """Marks the arcs that a line below the ceiling could use. Says whether it left any out."""
    days, base, narrowed = len(work.price), network.layer[graph, 0], False
    for node in range(network.layer[graph, days] - base + 1):
        way.before[node], way.low[node], way.high[node] = INF, FAR, -1
    way.before[start - base], way.low[start - base], way.high[start - base] = 0.0, 0, 0
    for day in range(days):
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            here = node - base
            for k in range(network.classes[graph] if way.high[here] >= 0 else 0):
                target, amount = network.next[node, k] - base, network.amount[graph, day, k]
                way.inside[here, k] = False
                if target < 0:
                    continue
                value = (
                    way.before[here]
                    + work.class_price[day, k]
                    + rate * amount
                    + arc_cost(network, node, k, work)
                )
                if value + way.after[target] < ceiling:
                    way.inside[here, k] = True
                    way.before[target] = min(way.before[target], value)
                    way.low[target] = min(way.low[target], way.low[here] + amount)
                    way.high[target] = max(way.high[target], way.high[here] + amount)
                elif value + way.after[target] < INF:
                    narrowed = True
    return narrowed


@inner
def _vector_pass(
    network: Network, person: int, graph: int, start: int, work: Pass, way: Corridor
) -> tuple[float, int]:
    days, base, values = len(work.price), network.layer[graph, 0], work.values
    sink, steps = network.layer[graph, days], 0
    for total in range(way.low[sink - base], way.high[sink - base] + 1):
        values[network.lanes[sink] + total - network.lowest[sink]] = network.total_cost[person, total]
    for day in range(days - 1, -1, -1):
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            here = node - base
            if way.high[here] < 0:
                continue
            first = (way.low[here] - network.lowest[node]) // LANES * LANES
            end = ((way.high[here] - network.lowest[node]) // LANES + 1) * LANES
            for lane in range(first, end):
                values[network.lanes[node] + lane] = INF
            for k in range(network.classes[graph]):
                if way.inside[here, k]:
                    cost = work.class_price[day, k] + arc_cost(network, node, k, work)
                    for lane in range(first, end, LANES):
                        relax_lanes(values, network.lanes[node] + lane, network.read[node, k] + lane, cost)
                    steps += (end - first) // LANES
    return values[network.lanes[start]], steps


@inner
def _price_person(
    network: Network, person: int, work: Pass, way: Corridor, line: Lines
) -> tuple[float, float]:
    """With the prices set: writes the cheapest line, and returns its price and a measure of the work done."""
    slot, memory = network.first_slot[person], way.memory[person]
    graph, start = network.slot_graph[slot], network.slot_start[slot]
    if start < 0:
        return INF, 0.0
    class_prices(network, graph, work)
    arcs = (network.layer[graph, len(line) + 1] - network.layer[graph, 0]) * network.classes[graph]
    rate, step, spent = memory[RATE], memory[RATE_STEP], 0.0
    best_rate, best_bound, last_overshoot, bound = rate, -INF, 0, 0.0
    for attempt in range(MOST_RATES + 1):
        bound, overshoot = _relaxed_pass(network, person, graph, work, way, rate)
        spent += 1.5 * arcs
        if bound == INF:
            return INF, spent
        gain = bound - best_bound
        if gain > 0.0:
            best_rate, best_bound = rate, bound
        if (
            attempt == MOST_RATES
            or overshoot == 0
            or abs(overshoot) * step < 0.1 * memory[MARGIN]
            and gain > 0.0
        ):
            break
        if attempt:
            step *= 2.0 if overshoot * last_overshoot > 0 and gain > 0.0 else 0.4
        last_overshoot = overshoot if gain > 0.0 else last_overshoot
        rate = best_rate if attempt == MOST_RATES - 1 else best_rate + (step if last_overshoot > 0 else -step)
        if attempt == MOST_RATES - 1 and gain > 0.0:
            break
    memory[RATE], memory[RATE_STEP] = best_rate, min(1e9, max(1.5 * step, 1e-4))
    slop = 1e-7 + 1e-10 * (abs(bound) + abs(rate) * network.total_cost.shape[1])
    ceiling = bound + memory[MARGIN] + slop
    while True:
        narrowed = _mark(network, graph, start, work, way, rate, ceiling + slop)
        least, steps = _vector_pass(network, person, graph, start, work, way)
        spent += 1.5 * steps + arcs
        if least <= ceiling or not narrowed:
            break
        ceiling = min(least, bound + 4.0 * (ceiling - bound))
    if least == INF:
        return INF, spent
    memory[MARGIN] = max(0.05, 0.6 * memory[MARGIN] + 0.6 * (least - bound))
    cheapest_line(network, person, work, way.inside, line)
    return network.offset[person] + least, spent


@kernel
def price_in_corridors(
    network: Network,
    rows: Rows,
    people: Ints,
    wide: Flags,
    allowed: Flags3,
    duals: Floats,
    work: Pass,
    way: Corridor,
    least: Floats,
    lines: Lines2,
    spent: Floats,
) -> None:
    """For those of the people who are `wide`. `spent` is by person."""
    for index in range(len(people)):
        if wide[index]:
            set_prices(network, rows, people[index], allowed, duals, work)
            least[index], spent[people[index]] = _price_person(
                network, people[index], work, way, lines[index]
            )
