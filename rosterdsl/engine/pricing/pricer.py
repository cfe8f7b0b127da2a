"""Prices people by one exact pass over their graph and its lanes."""

from __future__ import annotations

import numpy as np

from rosterdsl.engine.arrays import Flags, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import lanes
from rosterdsl.engine.pricing.arc_fixing import MOST_ARCS, ArcFixing
from rosterdsl.engine.pricing.protocol import Priced


class Pricer:
    def __init__(self, instance: Instance, clock: Clock, copied_arcs: int = MOST_ARCS) -> None:
        self.graphs, self._clock, self._rows = ArcFixing(instance, clock, copied_arcs), clock, instance.rows
        self._network, self._pass = self.graphs.instance.network, lanes.new_pass(instance.network)
        self.keep_below = self.graphs.keep_below
        self.to_beat: Lines | None = None
        self.work = np.zeros(instance.people)

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        self.graphs.update(people, allowed, self.work)
        least, lines = np.empty(len(people)), np.zeros((len(people), allowed.shape[1]), np.int16)
        lanes.price_people(self._network, self._rows, people, allowed, duals, self._pass, least, lines)
        self.work[people] = work = 2.0 * self.graphs.copies.steps[people] + 5.0 * self._pass.price.size
        self._clock.spend(work.sum())
        return Priced(least, lines, least.copy())
