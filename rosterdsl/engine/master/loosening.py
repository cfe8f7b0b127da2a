"""A weaker root for when labels are slow: all resources as rows, and no tables beside the line graph.

Its pricing is one exact pass, so it climbs quickly and without noise. Labels then go on from near the top.
"""

from __future__ import annotations

from collections.abc import Callable

from attrs import evolve

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.packing import pack
from rosterdsl.engine.master.column_generation import Checkpoint, Effort, Generator

ROUNDS = 200  # the bound first falls, and takes about 100 rounds to come back at any size
LONGEST, RISING = 6 * SECOND, 1.02  # it goes on while so many rounds raise the bound by this factor


def loose_start(instance: Instance, clock: Clock, on_bound: Callable[[float], None]) -> Checkpoint:
    """The bounds hold, since no table costs less than nothing."""
    teams = [evolve(team, graphs=team.graphs[:1]) for team in instance.teams]
    network = pack(teams, instance.cell_cost, instance.rows.tallies)
    loose = Generator(evolve(instance, teams=teams, network=network, labelled=False), clock)
    with clock.allowing(LONGEST):
        bounds, effort = [-INF, 0.0], Effort(ROUNDS, 1.0, exact=False)
        while bounds[-1] > RISING * bounds[-2]:
            bounds.append(loose.solve(loose.everything(), None, lambda: INF, effort, on_bound).point.bound)
    return loose.checkpoint()
