"""A graph for each person with only the arcs of lines that could still be in a better roster.

Once the gap is small, reduced costs rule out most of a laned graph. What is left prices several times sooner,
and gives better bounds, since a node can no longer mix in a little of a line that is too dear.
"""

from __future__ import annotations

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Floats, Ints2
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.packing import Network, pack
from rosterdsl.engine.graphs.products import minimise
from rosterdsl.engine.native.kernels import kernel
from rosterdsl.engine.native.vectors import LANES
from rosterdsl.engine.pricing import lanes
from rosterdsl.engine.pricing.lanes import Pass, arc_cost

MOST_KEPT = 0.6  # of the arcs; with more, people do better to share a graph in the processor's cache
MOST_NODES = 1_000_000  # for everybody together


def thinned(instance: Instance, duals: Floats, ceilings: Floats) -> Instance | None:
    """Keeps every line that is priced no higher than its person's ceiling. None if that saves too little."""
    network, work = instance.network, lanes.new_pass(instance.network)
    before, teams = np.empty_like(work.values), []
    arcs = kept = nodes = 0
    for team in instance.teams:
        (graph,) = team.graphs
        for member, person in enumerate(team.people):
            lanes.set_prices(network, instance.rows, person, instance.allowed, duals, work)
            if lanes.backward_pass(network, person, work) > ceilings[person]:
                return None  # there is no better roster, as the tree is about to find
            own = graph._replace(
                next=np.full_like(graph.next, -1), cost=graph.cost.copy(), tally=graph.tally.copy()
            )
            _keep_arcs(network, person, ceilings[person], work, before, own.next)
            own = minimise(own.entered_at([member]))
            teams.append(evolve(team, people=[person], graphs=[own], total_cost=team.total_cost[[member]]))
            arcs, kept = arcs + int((graph.next >= 0).sum()), kept + int((own.next >= 0).sum())
            nodes += own.nodes
            if nodes > MOST_NODES:
                return None
    if kept > MOST_KEPT * arcs:
        return None
    return evolve(instance, teams=teams, network=pack(teams, instance.cell_cost, instance.rows.tallies))


@kernel
def _keep_arcs(
    network: Network, person: int, ceiling: float, work: Pass, before: Floats, kept: Ints2
) -> None:
    """After a backward pass, goes forward by the arcs that a line within the ceiling takes."""
    slot, days = network.first_slot[person], len(work.price)
    graph = network.slot_graph[slot]
    base, sink = network.layer[graph, 0], network.layer[graph, days]
    for lane in range(network.lanes[sink] + (network.blocks[sink] + 1) * LANES):
        before[lane] = INF
    before[network.lanes[network.slot_start[slot]]] = network.offset[person]
    for day in range(days):
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            for lane in range(network.blocks[node] * LANES):
                so_far = before[network.lanes[node] + lane]
                for k in range(network.classes[graph] if so_far < INF else 0):
                    if network.read[node, k] < 0:
                        continue
                    target = network.read[node, k] + lane
                    price = so_far + work.class_price[day, k] + arc_cost(network, node, k, work)
                    if price + work.values[target] <= ceiling:
                        before[target] = min(before[target], price)
                        kept[node - base, k] = network.next[node, k] - base
