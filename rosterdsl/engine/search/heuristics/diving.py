"""Dives: from the first-order master's mix to a roster.

A dive *reinforces* the mix: each choice gets dearer by how much less of it the mix has than of that day's
likeliest. The bias grows, and the duals answer it, so the mix becomes whole with no step that cannot be
undone. Only a spread's helpers, and the few days that stay undecided, are settled by branching.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Lines
from rosterdsl.engine.master.column_generation import Checkpoint, Effort, Generator, Solved
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import choice_shares, rounded_roster
from rosterdsl.engine.search.branching import Brancher

WEAKEST, STRONGEST = 0.03, 2.0  # bias, in small costs: at a progress of 0, and of 1 after the dive's rounds
# In progress: where a dive begins if the root is not solved, may branch on days, and stops raising its bias.
RUN_UP, BRANCHING, OVERTIME = -0.5, 0.5, 1.5
HURRY = 2.5  # pressed for time, it makes this much progress by the end of the run
FEW_DAYS, STUCK = 20, 0.9  # it branches once few are undecided, and a step leaves that part of them
DECIDED = 0.01
ROUNDS_A_BIAS, ROUNDS_A_SPLIT = 2, 8
Start = Solved | Checkpoint


class Diver:
    def __init__(self, generator: Generator, random: np.random.Generator) -> None:
        self._generator, self._brancher = generator, Brancher(generator, random)
        self._unit = math.sqrt(generator.instance.weights[0] * generator.lagrangian.unit)
        self.estimate = self.progress = 0.0  # of the dive under way

    def dive(self, domain: Domain, start: Start, cutoff: float, rounds: float) -> Lines | None:
        steps = self.steps(domain, start, lambda: cutoff, rounds)
        return next((lines for lines in steps if lines is not None), None)

    def steps(
        self, domain: Domain, start: Start, cutoff: Callable[[], float], rounds: float
    ) -> Iterator[Lines | None]:
        """Yields nothing after each step, and at last a roster, which may break hard rows.

        It stops once the mix passes the cutoff, and then has a roster only if the mix is nearly whole.
        """
        domain = evolve(domain, twins=np.arange(len(domain.twins), dtype=np.int32))
        solved, began = self._solve(domain, start, INF, ROUNDS_A_BIAS), time.monotonic()
        available = max(self._generator.clock.deadline - began, 1e-3)
        self.progress, roster, open_days = 0.0 if isinstance(start, Solved) else RUN_UP, None, INF
        while (mix := solved.mix) is not None:
            shares = choice_shares(domain, mix)
            sureness = shares.max(axis=2, keepdims=True)
            before, open_days = open_days, (1 - sureness).sum()
            self.estimate = mix.value - ((domain.bias * shares).sum() if domain.bias.size else 0.0)
            is_near = open_days < FEW_DAYS or self.progress > 1
            roster = rounded_roster(domain, mix) if is_near else roster
            if self.progress > 0 and (sureness.min() > 1 - DECIDED or self.estimate > cutoff() + self._unit):
                break
            strength = self._unit * WEAKEST * (STRONGEST / WEAKEST) ** min(self.progress, OVERTIME)
            domain = evolve(domain, bias=strength * (sureness - shares))
            is_stuck = is_near and self.progress > BRANCHING and open_days > STUCK * before
            splits = is_stuck or (self.progress >= 0 and self._generator.spreads.cut(domain, mix, DECIDED))
            if splits and (split := self._brancher.split(domain, mix, DECIDED)):
                domain, solved = self._better_of(*split.domains, solved)
            else:
                solved = self._solve(domain, solved, INF, ROUNDS_A_BIAS)
            hurried = RUN_UP + HURRY * (time.monotonic() - began) / available
            self.progress = max(self.progress + ROUNDS_A_BIAS / rounds, hurried)
            yield None
        yield roster

    def _solve(self, domain: Domain, start: Start, cutoff: float, rounds: int) -> Solved:
        effort = Effort(rounds, 0.3, exact=False, proving=False, penalty=start.penalty)
        return self._generator.solve(domain, start.warm, lambda: cutoff, effort)

    def _better_of(self, likelier: Domain, other: Domain, parent: Solved) -> tuple[Domain, Solved]:
        """The other is tried only if the likelier costs more than the mix can tell from noise."""
        noise = max(self._unit, self._generator.lagrangian.lag)
        first = self._solve(likelier, parent, INF, ROUNDS_A_SPLIT)
        if first.mix is not None and first.point.bound < parent.point.bound + noise:
            return likelier, first
        second = self._solve(other, parent, first.point.bound, ROUNDS_A_SPLIT)
        return (likelier, first) if second.mix is None else (other, second)
