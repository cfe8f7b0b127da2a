"""The table pricer: one exact backward pass over a line graph, all values of the running total at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags3, Floats, Floats2, Ints, Ints2, Lines, Lines2
from rosterdsl.engine.formulation.rows import Rows
from rosterdsl.engine.graphs.packing import Network, walk
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.native.lanes import relax_lanes
from rosterdsl.engine.native.vectors import LANES

FAR = 1 << 30  # beyond any total


class Pass(NamedTuple):
    """One person's prices, and the cheapest way on from each lane of each node."""

    price: Floats2  # [day, choice]
    tally_price: Floats
    class_price: Floats2  # [day, class]
    class_choice: Ints2  # [day, class]: the cheapest choice in it
    values: Floats  # [lane]
    tallies: Floats


def new_pass(network: Network) -> Pass:
    _, days, choices = network.cell_cost.shape
    classes, tallies = network.tally.shape[1:]
    size = int((network.lanes + network.blocks.astype(np.int64) * LANES).max()) + 2 * LANES
    values = np.zeros(size + LANES)
    aligned = -values.ctypes.data % (8 * LANES) // 8
    return Pass(
        np.empty((days, choices)),
        np.empty(tallies),
        np.empty((days, classes)),
        np.zeros((days, classes), np.int32),
        values[aligned : aligned + size],
        np.empty(tallies),
    )


@inner
def _dual_price(rows: Rows, cell: int, duals: Floats) -> float:
    price = 0.0
    for entry in range(rows.start[cell], rows.start[cell + 1]):
        price -= duals[rows.row[entry]] * rows.amount[entry]
    return price


@kernel
def set_prices(network: Network, rows: Rows, person: int, allowed: Flags3, duals: Floats, work: Pass) -> None:
    days, choices = work.price.shape
    cell = person * (days * choices + rows.tallies)
    for day in range(days):
        for choice in range(choices):
            work.price[day, choice] = INF
            if allowed[person, day, choice]:
                work.price[day, choice] = network.cell_cost[person, day, choice] + _dual_price(
                    rows, cell, duals
                )
            cell += 1
    for t in range(rows.tallies):
        work.tally_price[t] = _dual_price(rows, cell + t, duals)


@inner
def arc_cost(network: Network, node: int, k: int, work: Pass) -> float:
    cost = network.cost[node, k]
    for t in range(len(work.tally_price)):
        cost += work.tally_price[t] * network.tally[node, k, t]
    return float(cost)


@inner
def class_prices(network: Network, graph: int, work: Pass) -> None:
    for day in range(len(work.price)):
        for k in range(network.classes[graph]):
            work.class_price[day, k] = INF
        for choice in range(work.price.shape[1]):
            k = network.class_of[graph, choice]
            if work.price[day, choice] < work.class_price[day, k]:
                work.class_price[day, k] = work.price[day, choice]
                work.class_choice[day, k] = choice


@kernel
def backward_pass(network: Network, person: int, work: Pass) -> float:
    """The least price of a line by the person's first graph."""
    slot = network.first_slot[person]
    graph, start = network.slot_graph[slot], network.slot_start[slot]
    days, classes, values = len(work.price), network.classes[graph], work.values
    if start < 0:
        return INF
    class_prices(network, graph, work)
    sink = network.layer[graph, days]
    for lane in range(network.blocks[sink] * LANES):
        values[network.lanes[sink] + lane] = network.total_cost[person, network.lowest[sink] + lane]
    for day in range(days - 1, -1, -1):
        first, end = network.layer[graph, day], network.layer[graph, day + 1]
        today = values[network.lanes[first] : network.lanes[end]]
        for lane in range(len(today)):
            today[lane] = INF
        for k in range(classes):
            price = work.class_price[day, k]
            if price == INF:
                continue
            for node in range(first, end):
                read = network.read[node, k]
                if read >= 0:
                    cost = price + arc_cost(network, node, k, work)
                    lanes = network.lanes[node]
                    for block in range(network.blocks[node]):
                        relax_lanes(values, lanes + block * LANES, read + block * LANES, cost)
    return float(network.offset[person] + values[network.lanes[start]])


@inner
def cheapest_line(network: Network, person: int, work: Pass, line: Lines) -> None:
    """Follows the values of a pass that found a line."""
    slot = network.first_slot[person]
    graph, node = network.slot_graph[slot], network.slot_start[slot]
    lane = 0
    for day in range(len(line)):
        least, best = INF, 0
        for k in range(network.classes[graph]):
            if network.read[node, k] >= 0:
                value = work.class_price[day, k] + arc_cost(network, node, k, work)
                value += work.values[network.read[node, k] + lane]
                if value < least:
                    least, best = value, k
        line[day] = work.class_choice[day, best]
        lane += network.read[node, best] - network.lanes[network.next[node, best]]
        node = network.next[node, best]


@inner
def _line_price(network: Network, person: int, work: Pass, line: Lines) -> float:
    price = walk(network, person, line, work.tallies)
    if price == INF:
        return INF
    for day in range(len(line)):
        price += work.price[day, line[day]] - network.cell_cost[person, day, line[day]]
    for t in range(len(work.tallies)):
        price += work.tally_price[t] * work.tallies[t]
    return price


@kernel
def cheapest_of(network: Network, person: int, work: Pass, known: Lines2, line: Lines) -> float:
    """Writes the cheapest of some known lines, if any is allowed, and returns its price."""
    least = INF
    for candidate in known:
        price = _line_price(network, person, work, candidate)
        if price < least:
            least = price
            for day in range(len(line)):
                line[day] = candidate[day]
    return least


@kernel
def price_people(
    network: Network,
    rows: Rows,
    people: Ints,
    allowed: Flags3,
    duals: Floats,
    work: Pass,
    least: Floats,
    lines: Lines2,
) -> None:
    """Each person's cheapest line by their first graph, and its price."""
    for index in range(len(people)):
        person = people[index]
        set_prices(network, rows, person, allowed, duals, work)
        least[index] = backward_pass(network, person, work)
        if least[index] < INF:
            cheapest_line(network, person, work, lines[index])
