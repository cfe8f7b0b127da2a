"""Dives: from the first-order master's mix to a roster.

A dive first *reinforces* the mix: each choice gets dearer by how much less of it the mix has than of that
day's likeliest. The bias grows, and the duals answer it, so the mix becomes whole with no step that cannot be
undone. The few days that stay undecided are then fixed.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Floats, Lines
from rosterdsl.engine.master.column_generation import Checkpoint, Effort, Generator, Solved
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import Mix, choice_shares, fractionality, rounded_roster

WEAKEST, STRONGEST = 0.03, 2.0  # bias, in small costs
OVERTIME = 1.5  # of its rounds: how long reinforcement may go on
RUN_UP = 0.5  # and how long before its weakest a dive begins, if the root is not solved
HURRY = 2.5  # pressed for time, it gets this far by the end of the run
NEARLY_ALL, FEW_DAYS = 0.004, 20  # reinforcement ends with less than that part of the days open, and so many
DECIDED = 0.01
ROUNDS_A_BIAS, ROUNDS_A_FIXING, ROUNDS_A_LEVEL = 2, 8, 12
PACE = 0.25  # of the undecided days, that one step fixes
REGRET = 0.001  # of the bound: what a step may cost at first

Start = Solved | Checkpoint


class Step(NamedTuple):
    """A narrower domain. If it settles a single question, `otherwise` is the other answer."""

    domain: Domain
    otherwise: Domain | None = None


class Diver:
    def __init__(self, generator: Generator, random: np.random.Generator) -> None:
        self._generator, self._random = generator, random
        self._unit = math.sqrt(generator.instance.weights[0] * generator.lagrangian.unit)
        self.estimate = self.progress = 0.0  # of the dive under way

    def dive(self, domain: Domain, start: Start, cutoff: float, rounds: int) -> Lines | None:
        steps = self.steps(domain, start, lambda: cutoff, rounds)
        return next((lines for lines in steps if lines is not None), None)

    def steps(
        self, domain: Domain, start: Start, cutoff: Callable[[], float], rounds: int
    ) -> Iterator[Lines | None]:
        """Yields nothing after each step, and at last a roster, which may break hard rows.

        It gives up with none if reinforcement passes the cutoff.
        """
        domain = evolve(domain, twins=np.arange(len(domain.twins), dtype=np.int32))
        solved, began = self._solve(domain, start, INF, ROUNDS_A_BIAS), time.monotonic()
        available = max(self._generator.clock.deadline - began, 1e-3)
        self.progress = 0.0 if isinstance(start, Solved) else -RUN_UP
        while (mix := solved.mix) is not None and self.progress < OVERTIME:
            shares = self._shares(domain, mix)
            if self.progress > 0 and self.estimate > cutoff():
                return
            sureness = shares.max(axis=2, keepdims=True)
            if self.progress >= 0 and (1 - sureness).sum() < min(NEARLY_ALL * sureness.size, FEW_DAYS):
                break
            strength = self._unit * WEAKEST * (STRONGEST / WEAKEST) ** self.progress
            domain = evolve(domain, bias=strength * (sureness - shares))
            if self.progress >= 0 and (sides := self._fix_level(domain, mix)):
                domain, solved = self._better_of(*sides, solved, ROUNDS_A_LEVEL)
            else:
                solved = self._solve(domain, solved, INF, ROUNDS_A_BIAS)
            hurried = HURRY * (time.monotonic() - began) / available - RUN_UP
            self.progress = max(self.progress + ROUNDS_A_BIAS / rounds, hurried)
            yield None
        yield from self._fix_the_rest(domain, solved, cutoff)

    def _shares(self, domain: Domain, mix: Mix) -> Floats:
        shares = choice_shares(domain, mix)
        self.estimate = mix.value - (float(np.vdot(domain.bias, shares)) if domain.bias.size else 0.0)
        return shares

    def _fix_the_rest(
        self, domain: Domain, solved: Solved, cutoff: Callable[[], float]
    ) -> Iterator[Lines | None]:
        """A step that costs too much is taken back, and tried again more gently and more leniently."""
        stride, leniency, last = PACE, 1.0, None
        while (mix := solved.mix) is not None:
            last, shares = rounded_roster(domain, mix), self._shares(domain, mix)
            if shares.max(axis=2).min() > 1 - DECIDED or self.estimate > cutoff() + self._unit:
                break
            step, before = self._fix_days(domain, mix, shares, stride), solved.point.bound
            after = self._solve(step.domain, solved, before + leniency * max(self._unit, REGRET * before))
            if after.mix is not None:
                domain, solved, stride = step.domain, after, min(2 * PACE, 2 * stride)
            elif step.otherwise is not None:
                domain, solved = self._better_of(step.domain, step.otherwise, solved, ROUNDS_A_FIXING)
            else:
                stride, leniency = stride / 4, 2 * leniency
            yield None
        yield last

    def _solve(self, domain: Domain, start: Start, cutoff: float, rounds: int = ROUNDS_A_FIXING) -> Solved:
        effort = Effort(rounds, 0.3, exact=False, proving=False, penalty=start.penalty)
        return self._generator.solve(domain, start.warm, lambda: cutoff, effort)

    def _better_of(self, one: Domain, other: Domain, parent: Solved, rounds: int) -> tuple[Domain, Solved]:
        """The first is tried only if the other costs more than the mix can tell from noise."""
        noise = max(self._unit, self._generator.lagrangian.lag)
        second = self._solve(other, parent, INF, rounds)
        if second.mix is not None and second.point.bound < parent.point.bound + noise:
            return other, second
        first = self._solve(one, parent, second.point.bound + 1, rounds)
        return (one, first) if first.mix is not None else (other, second)

    def _fix_level(self, domain: Domain, mix: Mix) -> tuple[Domain, Domain] | None:
        """The two sides of a spread's helper, the likelier last."""
        if (cut := self._generator.spreads.cut(domain, mix, DECIDED)) is None:
            return None
        nearer, further = self._generator.spreads.split(domain, *cut)
        toss_up = fractionality(np.array(cut[1])) > self._random.uniform(0.25, 0.75)
        return (nearer, further) if toss_up else (further, nearer)

    def _fix_days(self, domain: Domain, mix: Mix, shares: Floats, stride: float) -> Step:
        _, days, choices = shares.shape
        answers = np.eye(choices, dtype=bool)
        is_off = self._generator.instance.duty_of == 0
        if fractionality(shares @ is_off).max() > DECIDED:
            answers = np.array([is_off, ~is_off])
            shares = shares @ answers.T
        likeliest, sureness = shares.argmax(axis=2), shares.max(axis=2)
        undecided = sureness <= max(1 - DECIDED, sureness.min())
        kept, fixed, possible = answers[likeliest], np.zeros_like(undecided), np.ones(len(mix.people), bool)
        # No more people get an answer on a day than the mix gives it to, or they would crowd each other.
        room = (shares * (shares < 1 - DECIDED)).sum(axis=0) + 0.1
        keenness = undecided * sureness * self._random.uniform(0.9, 1.0, sureness.shape)
        cells = np.argsort(-keenness, axis=None)[: max(1, int(stride * undecided.sum()))]
        for rank, cell in enumerate(cells.tolist()):
            person, day = divmod(cell, days)
            own = np.flatnonzero(possible & (mix.people == person))
            agrees = kept[person, day, mix.lines[own, day]]
            if not rank or (room[day, likeliest[person, day]] >= 1 and agrees.any()):
                possible[own], fixed[person, day] = agrees, True
                room[day, likeliest[person, day]] -= 1
        narrower = domain.narrowed(domain.allowed & (kept | ~fixed[:, :, None]))
        if fixed.sum() > 1:
            return Step(narrower)
        return Step(narrower, domain.narrowed(domain.allowed & ~(kept & fixed[:, :, None])))
