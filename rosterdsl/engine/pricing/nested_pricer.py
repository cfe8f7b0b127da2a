"""Prices people who have further tables by the nested generator, once their first graph has had its pass."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import lanes, nested
from rosterdsl.engine.pricing.gaps import Gaps, derive_gaps
from rosterdsl.engine.pricing.pricer import Pricer
from rosterdsl.engine.pricing.protocol import Priced

BEAMS = [(6, 3)]  # tried before the full width: lines a day, and stretches over the same days
WIDEST = (2048, 256)
RECENT_LINES = 24
NESTED_MEMORY = 150_000_000


class NestedPricer(Pricer):
    def __init__(self, instance: Instance, clock: Clock) -> None:
        super().__init__(instance, clock, copied_arcs=0)
        self.instance = instance
        self._tables = np.diff(instance.network.first_slot)
        self._recent = np.zeros((instance.people, RECENT_LINES, instance.days), np.int16)

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        """With an infinite `slack` it stops after its beam, with a weaker `least`."""
        least, lines, prices = super().price(people, allowed, duals)
        for index in np.flatnonzero((least < INF) & (self._tables[people] > 1)):
            person = int(people[index])
            lanes.set_prices(self._network, self._rows, person, allowed, duals, self._pass)
            lanes.backward_pass(self._network, person, self._pass)
            prices[index], least[index] = self._generate(person, lines[index], slack == INF)
        return Priced(least, lines, prices)

    def _generate(self, person: int, line: Lines, quick: bool) -> tuple[float, float]:
        # The lower the price to beat, the more of the entities are hopeless from the start.
        recent = self._recent[person]
        price, least = lanes.cheapest_of(self._network, person, self._pass, recent, line), -INF
        for shop in self._workshops:
            price, least = nested.generate(
                self._network, person, self._pass, self._gaps, shop, self._clock.halt, price, line
            )
            self._clock.spend(self.instance.days**2 * (200.0 + shop.lines.size.sum() * 8.0))
            if least >= price or (quick and price < INF):
                break
        if not (recent == line).all(axis=1).any():
            recent[:] = np.vstack((line, recent[:-1]))
        return price, least

    @cached_property
    def _gaps(self) -> Gaps:
        teams = self.instance.teams
        equal_only = [place in team.equal_only for team in teams for place in range(len(team.graphs))]
        return derive_gaps(self.instance.network, equal_only)

    @cached_property
    def _workshops(self) -> list[nested.Workshop]:
        days, tables = self.instance.days, int(self._tables.max())
        lines, stretches = WIDEST
        bytes_a_line = (days + 1) * (2 * days + 4 * tables + 20) + 4 * stretches * tables * 12
        widest = min(lines, 1 + NESTED_MEMORY // bytes_a_line), stretches
        return [nested.new_workshop(days, tables, *width) for width in (*BEAMS, widest)]
