"""Prices people by one exact pass over their graph and its lanes."""

from __future__ import annotations

import numpy as np

from rosterdsl.engine.arrays import Flags, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import lanes
from rosterdsl.engine.pricing.arc_fixing import MOST_ARCS, ArcFixing
from rosterdsl.engine.pricing.corridor import new_corridor, price_in_corridors
from rosterdsl.engine.pricing.protocol import Priced

WIDE = 5  # blocks of lanes a node, past which a corridor pays
LEAST_WIDE_WORK = 40_000


class Pricer:
    def __init__(self, instance: Instance, clock: Clock, copied_arcs: int = MOST_ARCS) -> None:
        self.graphs, self._clock, self._rows = ArcFixing(instance, clock, copied_arcs), clock, instance.rows
        self._network, self.keep_below = self.graphs.instance.network, self.graphs.keep_below
        self._pass, self._corridor = lanes.new_pass(instance.network), new_corridor(instance.network)
        self.to_beat: Lines | None = None
        self.work, self._wide = np.zeros(instance.people), np.zeros(instance.people, bool)
        self._measure(np.arange(instance.people, dtype=np.int32))

    def _measure(self, people: Ints) -> None:
        network, steps = self._network, self.graphs.copies.steps[people]
        graph = network.slot_graph[network.first_slot[people]]
        arcs = (network.layer[graph, -1] - network.layer[graph, 0]) * network.classes[graph]
        self.work[people] = 2.0 * steps + 5.0 * self._pass.price.size
        self._wide[people] = steps > np.maximum(WIDE * arcs, LEAST_WIDE_WORK)

    def enter(self, people: Ints, allowed: Flags) -> None:
        if len(changed := self.graphs.update(people, allowed, self.work)):
            self._measure(changed)

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        self.enter(people, allowed)
        least, lines = np.empty(len(people)), np.zeros((len(people), allowed.shape[1]), np.int16)
        wide, problem = self._wide[people], (self._network, self._rows, people)
        if wide.any():
            price_in_corridors(
                *problem, wide, allowed, duals, self._pass, self._corridor, least, lines, self.work
            )
        lanes.price_people(*problem, wide, allowed, duals, self._pass, least, lines)
        self._clock.spend(self.work[people].sum())
        return Priced(least, lines, least.copy())
