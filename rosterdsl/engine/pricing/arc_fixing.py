"""Arc fixing: a copy of each person's graph with only the arcs that they can still use.

Branching and diving bar most choices. Once a good roster is known, the root's reduced costs rule out most of
the other arcs. What is left prices several times sooner, and gives better bounds, since a node can no longer
mix in a little of a line that is too dear.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Flags, Flags2, Flags3, Floats, Floats2, Floats3, Ints, Longs
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.native.vectors import LANES
from rosterdsl.engine.pricing.lanes import FAR, Pass, arc_cost, backward_pass, new_pass, set_prices

WORTH_A_COPY = 0.7  # of the nodes; with more, people do better to share a graph in the processor's cache
THIN = 0.5  # of the steps of a pass
MOST_ARCS = 8_000_000  # in all the copies
PASSES = 5  # that a copy takes as long as


class Copies(NamedTuple):
    """No line of interest reaches its person's `ceiling` at these prices."""

    price: Floats3  # [person, day, choice]
    tally_price: Floats2
    ceiling: Floats
    room: Longs  # [person]: where the nodes of the copy begin
    steps: Floats  # [person]: in one pass over the graph that they now have
    before: Floats  # [lane]
    kept: Flags2  # [node, class]
    low: Ints  # [node]: the totals with which kept arcs come to it
    high: Ints
    number: Ints


class ArcFixing:
    """`instance` has the copies as further graphs, after the shared ones."""

    def __init__(self, instance: Instance, clock: Clock, most_arcs: int = MOST_ARCS) -> None:
        self._shared = shared = instance.network
        self._clock, self._pass, people = clock, new_pass(shared), instance.people
        graph_of = shared.slot_graph[shared.first_slot[:-1]]
        nodes = (shared.layer[:, -1] - shared.layer[:, 0])[graph_of]
        steps = np.add.reduceat(shared.blocks * (shared.read >= 0).sum(axis=1), shared.layer[:, 0])[graph_of]
        room = np.minimum(WORTH_A_COPY * nodes, most_arcs / people / shared.next.shape[1]).astype(np.int64)
        # The shared arrays are copied too, which further tables can make far larger than the room.
        arcs = shared.next.size * (1 if len(shared.next) < 10 * room.sum() else 10)
        self._has_room = max(arcs, nodes.sum() * shared.next.shape[1] / 2) < most_arcs
        self.instance = evolve(instance, network=_widened(shared, graph_of, room.sum() * self._has_room))
        low, high, number = np.empty((3, nodes.max()), np.int32)
        self.copies = Copies(
            np.zeros(shared.cell_cost.shape),
            np.zeros((people, instance.rows.tallies)),
            np.full(people, INF),
            len(shared.next) + np.append(0, np.cumsum(room)),
            steps.astype(float),
            np.empty_like(self._pass.values),
            np.empty((nodes.max(), shared.next.shape[1]), bool),
            low,
            high,
            number,
        )
        self._work, self._spent = 2.0 * PASSES * steps, np.zeros(people)  # on a copy, and on pricing since
        self._allowed, self._made_for = instance.allowed[:0], np.ones(shared.cell_cost.shape, bool)
        self._due_at, self._steps = self._work.copy(), steps.sum()

    @property
    def is_thin(self) -> bool:
        return bool(self.copies.steps.sum() < THIN * self._steps)

    def keep_below(self, duals: Floats, ceilings: Floats) -> None:
        """Lines above their person's ceiling at these duals may be left out."""
        instance, copies, work = self.instance, self.copies, self._pass
        for person in range(instance.people):
            set_prices(self._shared, instance.rows, person, instance.allowed, duals, work)
            copies.price[person], copies.tally_price[person] = work.price, work.tally_price
        copies.ceiling[:] = ceilings
        np.minimum(self._due_at, self._work, out=self._due_at)

    def update(self, people: Ints, allowed: Flags, work: Floats) -> None:
        """A copy that lacks an allowed arc is made again at once. One that could be smaller waits until
        pricing, at `work` a time, has cost as much as making it will."""
        if allowed is not self._allowed:
            is_wider, is_other = (
                (test).any(axis=(1, 2)) for test in (allowed > self._made_for, allowed != self._made_for)
            )
            self._due_at = np.where(is_wider, 0.0, np.where(is_other | (self._due_at < INF), self._work, INF))
            self._allowed = allowed
        self._spent[people] += work[people]
        due = people[self._has_room & (self._spent[people] >= self._due_at[people])]
        if len(due):
            _copy_graphs(self._shared, self.instance.network, due, allowed, self._pass, self.copies)
            self._made_for[due], self._spent[due], self._due_at[due] = allowed[due], 0.0, INF
            self._clock.spend(self._work[due].sum())


def _widened(shared: Network, graph_of: Ints, nodes: int) -> Network:
    grown = {name: getattr(shared, name).copy() for name in ("slot_graph", "slot_start", "cell_cost")}
    for name in ("next", "cost", "tally", "lanes", "blocks", "lowest", "read") if nodes else ():
        array = getattr(shared, name)
        grown[name] = np.zeros((len(array) + nodes, *array.shape[1:]), array.dtype)
        grown[name][: len(array)] = array
    for name in ("layer", "classes", "class_of", "amount"):
        grown[name] = np.concatenate((getattr(shared, name), getattr(shared, name)[graph_of]))
    return shared._replace(**grown)


@inner
def _mark(shared: Network, person: int, work: Pass, copies: Copies) -> int:
    """After a backward pass, goes forward by the arcs of lines below the ceiling, and numbers their nodes."""
    slot = shared.first_slot[person]
    days = len(work.price)
    ceiling = copies.ceiling[person]
    before = copies.before
    graph, start, count = shared.slot_graph[slot], shared.slot_start[slot], 0
    base, sink = shared.layer[graph, 0], shared.layer[graph, days]
    for lane in range(shared.lanes[sink] + (shared.blocks[sink] + 1) * LANES):
        before[lane] = INF
    for node in range(sink + 1 - base):
        copies.low[node], copies.high[node] = FAR, -1
    before[shared.lanes[start]] = shared.offset[person]
    copies.low[start - base] = 0
    copies.high[start - base] = 0
    for day in range(days + 1):
        for node in range(shared.layer[graph, day], shared.layer[graph, day + 1]):
            here, low, high = node - base, copies.low[node - base], copies.high[node - base]
            copies.number[here], count = count, count + (high >= 0)
            for k in range(shared.classes[graph] if high >= 0 else 0):
                copies.kept[here, k] = False
                if shared.read[node, k] < 0:
                    continue
                price = work.class_price[day, k] + arc_cost(shared, node, k, work)
                for lane in range(low - shared.lowest[node], high + 1 - shared.lowest[node]):
                    through, onward = before[shared.lanes[node] + lane] + price, shared.read[node, k] + lane
                    if through + work.values[onward] < ceiling:
                        before[onward], copies.kept[here, k] = min(before[onward], through), True
                if copies.kept[here, k]:
                    target, amount = shared.next[node, k] - base, shared.amount[graph, day, k]
                    copies.low[target] = min(copies.low[target], low + amount)
                    copies.high[target] = max(copies.high[target], high + amount)
    return count if copies.high[sink - base] >= 0 else 0


@inner
def _copy(shared: Network, network: Network, person: int, days: int, copies: Copies) -> None:
    slot, first, lanes = shared.first_slot[person], copies.room[person], 0
    graph, copy = shared.slot_graph[slot], len(shared.layer) + person
    base, sink = shared.layer[graph, 0], shared.layer[graph, days]
    network.slot_graph[slot], network.slot_start[slot], copies.steps[person] = copy, first, 0.0
    for here in range(sink + 1 - base):
        if copies.high[here] >= 0:
            new, blocks = first + copies.number[here], (copies.high[here] - copies.low[here]) // LANES + 1
            network.lanes[new], network.blocks[new], network.lowest[new] = lanes, blocks, copies.low[here]
            lanes += blocks * LANES
    network.layer[copy, days + 1] = first + copies.number[sink - base] + 1
    for day in range(days + 1):
        network.layer[copy, day] = first + copies.number[shared.layer[graph, day] - base]
        for node in range(shared.layer[graph, day], shared.layer[graph, day + 1]):
            new = first + copies.number[node - base]
            for k in range(shared.classes[graph] if copies.high[node - base] >= 0 else 0):
                network.next[new, k] = -1
                network.read[new, k] = -1
                network.cost[new, k] = shared.cost[node, k]
                for t in range(shared.tally.shape[2]):
                    network.tally[new, k, t] = shared.tally[node, k, t]
                if copies.kept[node - base, k]:
                    network.next[new, k] = target = first + copies.number[shared.next[node, k] - base]
                    total = network.lowest[new] + shared.amount[graph, day, k]
                    network.read[new, k] = network.lanes[target] + total - network.lowest[target]
                    copies.steps[person] += network.blocks[new]


@kernel
def _copy_graphs(
    shared: Network, network: Network, people: Ints, allowed: Flags3, work: Pass, copies: Copies
) -> None:
    days, choices = work.price.shape
    for person in people:
        for day in range(days):
            for choice in range(choices):
                work.price[day, choice] = (
                    copies.price[person, day, choice] if allowed[person, day, choice] else INF
                )
        for t in range(len(work.tally_price)):
            work.tally_price[t] = copies.tally_price[person, t]
        slot = shared.first_slot[person]
        nodes = _mark(shared, person, work, copies) if backward_pass(shared, person, work) < INF else 0
        network.slot_graph[slot] = shared.slot_graph[slot]
        network.slot_start[slot] = shared.slot_start[slot] if nodes else -1
        if 0 < nodes <= copies.room[person + 1] - copies.room[person]:
            _copy(shared, network, person, days, copies)
