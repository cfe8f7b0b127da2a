"""Prices people by one exact pass over their graph and its lanes."""

from __future__ import annotations

import numpy as np

from rosterdsl.engine.arrays import Flags, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import lanes
from rosterdsl.engine.pricing.corridor import new_corridor, price_in_corridors
from rosterdsl.engine.pricing.protocol import Priced
from rosterdsl.engine.pricing.thinning import thinned

WIDE = 5  # blocks of lanes a node, past which a corridor pays
LEAST_WIDE_WORK = 40_000
WORK_A_COPY, THINNING_PAYS = 3e5, 10


class Pricer:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._clock, self._rows = clock, instance.rows
        self.to_beat: Lines | None = None
        self._spent = 0.0  # since the graphs were last thinned
        self._use(instance)

    def _use(self, instance: Instance) -> None:
        self.instance = instance
        self._network = network = instance.network
        self._pass = lanes.new_pass(network)
        arcs = network.blocks * (network.read >= 0).sum(axis=1)
        first_graph = network.slot_graph[network.first_slot[:-1]]
        work = np.add.reduceat(arcs, network.layer[:, 0])[first_graph]
        self.work: Floats = 2.0 * work + 5.0 * instance.days * instance.choices  # [person]: one pass
        self._work_to_thin = 8.0 * work.sum() + WORK_A_COPY * instance.people
        scalar_work = np.diff(network.layer[:, [0, -1]]).ravel()[first_graph] * network.classes[first_graph]
        self._wide = (work > WIDE * scalar_work) & (work > LEAST_WIDE_WORK)
        self._corridor = new_corridor(network)

    def keep_below(self, duals: Floats, ceilings: Floats) -> bool:
        if self._spent < THINNING_PAYS * self._work_to_thin:
            return False
        self._spent = 0.0
        self._clock.spend(self._work_to_thin)
        if instance := thinned(self.instance, duals, ceilings):
            self._use(instance)
        return True

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        least, lines = np.empty(len(people)), np.zeros((len(people), self.instance.days), np.int16)
        wide = self._wide[people]
        if wide.any():
            least[wide], lines[wide] = self._price_wide(people[wide], allowed, duals)
        lanes.price_people(self._network, self._rows, people, wide, allowed, duals, self._pass, least, lines)
        self._clock.spend(self.work[people[~wide]].sum())
        self._spent += self.work[people].sum()
        return Priced(least, lines, least.copy())

    def _price_wide(self, people: Ints, allowed: Flags, duals: Floats) -> tuple[Floats, Lines]:
        out, lines = np.empty((2, len(people))), np.zeros((len(people), self.instance.days), np.int16)
        price_in_corridors(
            self._network, self._rows, people, allowed, duals, self._pass, self._corridor, lines, out
        )
        self.work[people] = out[1]
        self._clock.spend(self.work[people].sum())
        return out[0], lines
