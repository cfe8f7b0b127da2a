"""A second completion bound, which follows a person's widest total exactly and charges the rest at rates.

A rate takes any mix of totals for their mean, but shifts come in blocks and in unequal lengths. Here each
node has a lane for every value of the total, as far as a line below the best one known could need it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Ints
from rosterdsl.engine.formulation.resources import Resources, cost_at
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, subroutine
from rosterdsl.engine.native.lanes import relax_lanes
from rosterdsl.engine.native.vectors import LANES, spread, store_from
from rosterdsl.engine.pricing.completion import Completion
from rosterdsl.engine.pricing.lanes import FAR

MOST_VALUES = 8_000_000


class ExactTotal(NamedTuple):
    """Nodes are numbered as in the completion bound's values."""

    active: Ints  # one figure: the index of the total among the active resources, or -1 if there is none
    lane: Ints  # one figure: of the rates
    before: Floats  # [node]
    low: Ints  # [node]: the totals that it has values for
    high: Ints
    first: Ints  # [node]: where they begin
    values: Floats


def new_exact_total(tail: Completion, resources: Resources) -> ExactTotal:
    nodes = len(tail.values) // LANES
    room = min(MOST_VALUES, nodes * (int(resources.about["top"].max(initial=0)) + 3 * LANES))
    low, high, first = np.zeros((3, nodes), np.int32)
    index, lane = np.array([[-1], [0]], np.int32)
    return ExactTotal(index, lane, np.empty(nodes), low, high, first, np.empty(room))


@inner
def still_to_pay(exact: ExactTotal, node: int, total: int) -> float:
    if exact.low[node] <= total <= exact.high[node]:
        return float(exact.values[exact.first[node] + total - exact.low[node]])
    return INF


@inner
def lane_price(
    network: Network, node: int, k: int, day: int, duty: int, lane: int, tail: Completion
) -> float:
    price = tail.lane_price[(day * tail.duty_price.shape[1] + duty) * LANES + lane] + network.cost[node, k]
    for t in range(network.tally.shape[2]):
        price += tail.tally_price[t * LANES + lane] * network.tally[node, k, t]
    return float(price)


@inner
def widest_total(resources: Resources, count: int, tail: Completion) -> int:
    for index in range(count):
        about = resources.about[tail.active[index]]
        if about["end"] - about["first"] == len(tail.duty_price) and not about["tallied"]:
            return index
    return -1


@inner
def _reach(network: Network, slot: int, ceiling: float, tail: Completion, exact: ExactTotal) -> None:
    """Finds the totals with which lines below the ceiling can come to each node."""
    graph, index, lane = network.slot_graph[slot], exact.active[0], exact.lane[0]
    base, (days, duties) = network.layer[graph, 0] - 1, tail.duty_price.shape
    for node in range(network.layer[graph, days] - base + 1):
        exact.before[node], exact.low[node], exact.high[node] = INF, FAR, -1
    start = network.slot_start[slot] - base
    exact.before[start] = tail.bounds[lane] - tail.values[start * LANES + lane]
    exact.low[start] = exact.high[start] = tail.start[index]
    for day in range(days):
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            here = node - base
            for duty in range(duties if exact.high[here] >= 0 else 0):
                k, adds = tail.duty_class[graph, duty], tail.adds[index, day, duty]
                target = max(network.next[node, k] - base, 0)
                through = exact.before[here] + lane_price(network, node, k, day, duty, lane, tail)
                if through + tail.values[target * LANES + lane] < ceiling:
                    exact.before[target] = min(exact.before[target], through)
                    exact.low[target] = min(exact.low[target], exact.low[here] + adds)
                    exact.high[target] = max(exact.high[target], exact.high[here] + adds)


@inner
def _clear(exact: ExactTotal, first: int, end: int) -> None:
    for place in range(first, end, LANES):
        store_from(exact.values, place, spread(INF))


@subroutine
def look_at_total(
    network: Network,
    resources: Resources,
    person: int,
    index: int,
    ceiling: float,
    tail: Completion,
    exact: ExactTotal,
) -> tuple[float, float]:
    """After `look_ahead`. Returns a price that no line is below, and the work that it took."""
    slot, lane = network.first_slot[person], 0
    for other in range(LANES):
        lane = other if tail.bounds[other] > tail.bounds[lane] else lane
    exact.active[0], exact.lane[0] = index, lane
    _reach(network, slot, ceiling, tail, exact)
    graph, (days, duties) = network.slot_graph[slot], tail.duty_price.shape
    base = network.layer[graph, 0] - 1
    rate = tail.rate[index * LANES + lane]
    least = tail.least[index * LANES + lane]
    sink, low, high, work = network.layer[graph, days] - base, FAR, -1, 0
    for total in range(exact.low[sink], exact.high[sink] + 1):
        if tail.bounds[lane] + cost_at(resources, tail.active[index], total) - rate * total - least < ceiling:
            low, high = min(low, total), total
    exact.low[sink], exact.high[sink], exact.first[sink] = low, high, 0
    for total in range(low, high + 1):
        exact.values[total - low] = cost_at(resources, tail.active[index], total) - rate * total - least
    used = max(0, high + 1 - low) + LANES  # each row is followed by a vector that is infinite
    _clear(exact, used - LANES, used)
    for day in range(days - 1, -1, -1):
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            here, low, high = node - base, FAR, -FAR
            for duty in range(duties if exact.high[here] >= 0 else 0):
                target = max(network.next[node, tail.duty_class[graph, duty]] - base, 0)
                if exact.high[target] >= 0 and tail.duty_price[day, duty] < INF:
                    low = min(low, exact.low[target] - tail.adds[index, day, duty])
                    high = max(high, exact.high[target] - tail.adds[index, day, duty])
            low, high = max(low, exact.low[here]), min(high, exact.high[here])
            exact.low[here], exact.high[here], exact.first[here] = low, high if low <= high else -1, used
            if low > high:
                continue
            end = used + high + 1 - low
            if end + 2 * LANES > len(exact.values):
                exact.active[0] = -1
                return -INF, float(work)
            _clear(exact, used, end + LANES)
            for duty in range(duties):
                k, adds = tail.duty_class[graph, duty], tail.adds[index, day, duty]
                target = max(network.next[node, k] - base, 0)
                price = lane_price(network, node, k, day, duty, lane, tail)
                if exact.before[here] + price + tail.values[target * LANES + lane] < ceiling:
                    first, last = max(low, exact.low[target] - adds), min(high, exact.high[target] - adds)
                    onward = exact.first[target] + adds - exact.low[target]
                    for total in range(first, last + 1, LANES):
                        relax_lanes(exact.values, used + total - low, onward + total, price)
            _clear(exact, end, end + LANES)
            used, work = end + LANES, work + 40 + high - low
    start = network.slot_start[slot] - base
    return min(ceiling, exact.before[start] + still_to_pay(exact, start, tail.start[index])), 0.7 * work
