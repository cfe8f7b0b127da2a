"""Everybody's graphs in one set of arrays, for the kernels.

One running total, such as shifts or minutes, stays out of a team's first graph. Each node there has a *lane*
for every value that the total can have on arrival, so that pricing handles them all in a few vector steps.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from rosterdsl.engine.arrays import INF, Floats, Floats2, Floats3, Ints, Ints2, Ints3, Lines, Longs
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.native.vectors import LANES


@frozen(eq=False)
class Team:
    """People who share their graphs. Only the first graph has tallies."""

    people: list[int]
    graphs: list[Graph]
    amounts: Ints  # [day, choice]: what is added to the running total
    total_cost: Floats  # [member, total]
    equal_only: frozenset[int] = frozenset()  # graphs in which, by declaration, only equal states dominate

    def class_amounts(self) -> Ints:
        by_class = np.zeros((len(self.amounts), self.graphs[0].classes), np.int32)
        by_class[:, self.graphs[0].class_of] = self.amounts
        return by_class


class Network(NamedTuple):
    next: Ints2  # [node, class]
    cost: Floats2
    tally: Ints3
    lanes: Longs  # [node]: where its lanes begin in a pass's values
    blocks: Ints  # [node]: how many times LANES it has
    lowest: Ints  # [node]: the total in its first lane
    read: Ints2  # [node, class]: the lane that the node's first lane leads to
    layer: Ints2  # [graph, day]
    classes: Ints  # [graph]
    class_of: Ints2  # [graph, choice]
    amount: Ints3  # [graph, day, class]
    first_slot: Ints  # [person]: a slot is one of a person's graphs
    slot_graph: Ints
    slot_start: Ints
    offset: Floats  # [person]
    total_cost: Floats2  # [person, total]
    cell_cost: Floats3  # [person, day, choice]


def lane_blocks(graph: Graph, class_amounts: Ints) -> tuple[Ints, Ints]:
    """For each node the lowest total on arrival, and the blocks of lanes up to the highest."""
    lowest = np.full(graph.nodes, np.iinfo(np.int32).max, np.int32)
    highest = np.full(graph.nodes, -1, np.int32)
    starts = graph.starts[graph.starts >= 0]
    lowest[starts] = highest[starts] = 0
    _spread_totals(graph, class_amounts, lowest, highest)
    lowest[highest < 0] = 0
    return lowest, (highest - lowest + LANES) // LANES


def pack(teams: Sequence[Team], cell_cost: Floats, tallies: int) -> Network:
    people, days, _ = cell_cost.shape
    graphs = [graph for team in teams for graph in team.graphs]
    nodes, classes = sum(graph.nodes for graph in graphs), max(graph.classes for graph in graphs)
    graph_counts = np.zeros(people + 1, np.int32)
    for team in teams:
        graph_counts[np.array(team.people) + 1] = len(team.graphs)
    first_slot = np.cumsum(graph_counts, dtype=np.int32)
    network = Network(
        np.full((nodes, classes), -1, np.int32),
        np.zeros((nodes, classes)),
        np.zeros((nodes, classes, tallies), np.int32),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int32),
        np.zeros(nodes, np.int32),
        np.full((nodes, classes), -1, np.int32),
        np.empty((len(graphs), days + 2), np.int32),
        np.array([graph.classes for graph in graphs], np.int32),
        np.array([graph.class_of for graph in graphs], np.int32),
        np.zeros((len(graphs), days, classes), np.int32),
        first_slot,
        np.empty(first_slot[-1], np.int32),
        np.empty(first_slot[-1], np.int32),
        np.zeros(people),
        np.full((people, max(team.total_cost.shape[1] for team in teams) + LANES), INF),
        cell_cost,
    )
    number = base = 0
    for team in teams:
        network.total_cost[team.people, : team.total_cost.shape[1]] = team.total_cost
        _lay_lanes(network, team, number, base)
        for place, graph in enumerate(team.graphs):
            own = slice(base, base + graph.nodes), slice(graph.classes)
            network.next[own] = np.where(graph.next < 0, -1, graph.next + base)
            network.cost[own] = graph.cost
            network.tally[own][:, :, : graph.tally.shape[2]] = graph.tally
            network.layer[number] = graph.layer + base
            slots = first_slot[team.people] + place
            network.slot_graph[slots] = number
            network.slot_start[slots] = np.where(graph.starts < 0, -1, graph.starts + base)
            network.offset[team.people] += graph.offsets
            number, base = number + 1, base + graph.nodes
    return network


def _lay_lanes(network: Network, team: Team, number: int, base: int) -> None:
    graph, amounts = team.graphs[0], team.class_amounts()
    lowest, blocks = lane_blocks(graph, amounts)
    lanes = (np.cumsum(blocks, dtype=np.int64) - blocks) * LANES
    own = slice(base, base + graph.nodes)
    network.lanes[own], network.blocks[own], network.lowest[own] = lanes, blocks, lowest
    network.amount[number, :, : graph.classes] = amounts
    added = np.repeat(amounts, np.diff(graph.layer)[:-1], axis=0)
    targets = graph.next[:-1]
    read = (lanes - lowest)[targets] + lowest[:-1, None] + added
    network.read[base : base + graph.nodes - 1, : graph.classes] = np.where(targets < 0, -1, read)


@kernel
def _spread_totals(graph: Graph, amounts: Ints2, lowest: Ints, highest: Ints) -> None:
    for day in range(len(amounts)):
        for node in range(graph.layer[day], graph.layer[day + 1]):
            for k in range(graph.next.shape[1]):
                target = graph.next[node, k]
                if target >= 0 and highest[node] >= 0:
                    lowest[target] = min(lowest[target], lowest[node] + amounts[day, k])
                    highest[target] = max(highest[target], highest[node] + amounts[day, k])


@inner
def walk(network: Network, person: int, line: Lines, tallies: Floats) -> float:
    """A line's own cost, infinite if it is not allowed. Fills in its tallies."""
    cost, total = network.offset[person], 0
    for t in range(len(tallies)):
        tallies[t] = 0.0
    for day in range(len(line)):
        cost += network.cell_cost[person, day, line[day]]
    for slot in range(network.first_slot[person], network.first_slot[person + 1]):
        graph, node = network.slot_graph[slot], network.slot_start[slot]
        for day in range(len(line)):
            k = network.class_of[graph, line[day]]
            if node < 0 or network.next[node, k] < 0:
                return INF
            cost += network.cost[node, k]
            total += network.amount[graph, day, k]
            for t in range(len(tallies)):
                tallies[t] += network.tally[node, k, t]
            node = network.next[node, k]
    return float(cost + network.total_cost[person, total])
