"""Prices people by whichever method their graphs call for."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import lanes, nested
from rosterdsl.engine.pricing.corridor import new_corridor, price_in_corridors
from rosterdsl.engine.pricing.gaps import Gaps, derive_gaps
from rosterdsl.engine.pricing.thinning import thinned

BEAMS = [(6, 3)]  # tried before the full width: lines a day, and stretches over the same days
WIDE = 5  # blocks of lanes a node, past which a corridor pays
LEAST_WIDE_WORK = 40_000
RECENT_LINES = 24
WIDEST = (2048, 256)
NESTED_MEMORY = 150_000_000
WORK_A_COPY, THINNING_PAYS = 3e5, 10


class Priced(NamedTuple):
    """No line of a person is below `least`. `lines` has the best that were found, at `prices`."""

    least: Floats
    lines: Lines
    prices: Floats

    @property
    def found(self) -> Flags:
        return self.prices < INF


class Pricer:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._clock, self._rows = clock, instance.rows
        self._tables = np.diff(instance.network.first_slot)
        self._most_tables = int(self._tables.max())
        self._recent = np.zeros((instance.people, RECENT_LINES, instance.days), np.int16)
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
        """From now on, lines that are priced above their person's ceiling at these duals may be left out.

        False if pricing has not yet taken long enough for that to be worth trying.
        """
        if self._most_tables > 1 or self._spent < THINNING_PAYS * self._work_to_thin:
            return False
        self._spent = 0.0
        self._clock.spend(self._work_to_thin)
        if instance := thinned(self.instance, duals, ceilings):
            self._use(instance)
        return True

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        """With an infinite `slack`, the nested generator stops after its beam, with a weaker `least`."""
        least, lines = np.empty(len(people)), np.zeros((len(people), self.instance.days), np.int16)
        wide = self._wide[people]
        if wide.any():
            least[wide], lines[wide] = self._price_wide(people[wide], allowed, duals)
        lanes.price_people(self._network, self._rows, people, wide, allowed, duals, self._pass, least, lines)
        self._clock.spend(self.work[people[~wide]].sum())
        self._spent += self.work[people].sum()
        prices = least.copy()
        if self._most_tables > 1:
            for index in np.flatnonzero((least < INF) & (self._tables[people] > 1)):
                person = int(people[index])
                lanes.set_prices(self._network, self._rows, person, allowed, duals, self._pass)
                lanes.backward_pass(self._network, person, self._pass)
                prices[index], least[index] = self._generate(person, lines[index], slack == INF)
        return Priced(least, lines, prices)

    def _price_wide(self, people: Ints, allowed: Flags, duals: Floats) -> tuple[Floats, Lines]:
        out, lines = np.empty((2, len(people))), np.zeros((len(people), self.instance.days), np.int16)
        price_in_corridors(
            self._network, self._rows, people, allowed, duals, self._pass, self._corridor, lines, out
        )
        self.work[people] = out[1]
        self._clock.spend(self.work[people].sum())
        return out[0], lines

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
        return derive_gaps(self._network, equal_only)

    @cached_property
    def _workshops(self) -> list[nested.Workshop]:
        days, tables = self.instance.days, self._most_tables
        lines, stretches = WIDEST
        bytes_a_line = (days + 1) * (2 * days + 4 * tables + 20) + 4 * stretches * tables * 12
        widest = min(lines, 1 + NESTED_MEMORY // bytes_a_line), stretches
        return [nested.new_workshop(days, tables, *width) for width in (*BEAMS, widest)]
