"""A weaker root for when labels are slow: all resources as rows, and no tables beside the line graph.

Its pricing is one exact pass, so it climbs quickly and without noise. Labels then go on from near the top.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from attrs import evolve

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.packing import pack
from rosterdsl.engine.master.column_generation import Checkpoint, Effort, Generator

ROUNDS = 25  # at one turn
SPAN, RISING = 8, 1.02  # it goes on while so many turns raise the bound by this factor


def loose_root(instance: Instance, clock: Clock, on_bound: Callable[[float], None]) -> Iterator[Checkpoint]:
    """Yields after each turn. The bounds hold, since no table costs less than nothing."""
    teams = [evolve(team, graphs=team.graphs[:1]) for team in instance.teams]
    network = pack(teams, instance.cell_cost, instance.rows.tallies)
    loose = Generator(evolve(instance, teams=teams, network=network, labelled=False), clock)
    bounds: list[float] = []  # they first fall, and take about 100 rounds to come back at any size
    while len(bounds) <= SPAN or bounds[-1] > RISING * max(1.0, bounds[-1 - SPAN]):
        solved = loose.solve(
            loose.everything(), None, lambda: INF, Effort(ROUNDS, 1.0, exact=False), on_bound
        )
        bounds.append(solved.point.bound)
        yield loose.checkpoint()
        if loose.lagrangian.has_converged:
            return
