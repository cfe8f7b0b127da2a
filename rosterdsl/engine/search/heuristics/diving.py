"""Dives: fix what the first-order master is surest of, solve again, and repeat until a roster is left."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Lines
from rosterdsl.engine.master.column_generation import Effort, Generator, Solved
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import Mix, choice_shares, fractionality, rounded_roster

Order = Literal["work", "lines"]  # what a dive settles first: who works on which days, or whole lines
ORDERS: tuple[Order, ...] = ("work", "lines")
DECIDED = 0.01
ROUNDS_A_STEP, ROUNDS_A_LEVEL, HURRIED_ROUNDS = 20, 100, 8
HURRIED_CUTS = 4  # a rough mix wanders from level to level, and would never settle


class Step(NamedTuple):
    """A narrower domain. If it settles a single question, `otherwise` is the other answer."""

    domain: Domain
    otherwise: Domain | None = None


class Diver:
    def __init__(self, generator: Generator, random: np.random.Generator) -> None:
        self._generator, self._random = generator, random
        self._hurried, self.estimate = False, 0.0  # the least that the dive under way can end at

    def dive(
        self,
        domain: Domain,
        solved: Solved,
        cutoff: Callable[[], float],
        pace: float,
        order: Order,
        patience: float = INF,
    ) -> Lines | None:
        steps = self.steps(domain, solved, cutoff, pace, False, order, patience)
        return next((lines for lines in steps if lines is not None), None)

    def steps(
        self,
        domain: Domain,
        solved: Solved,
        cutoff: Callable[[], float],
        pace: float,
        firm: bool,
        order: Order,
        patience: float = INF,
    ) -> Iterator[Lines | None]:
        """Yields nothing after each step, and at last a roster, which may break hard rows.

        `pace` is the share of the undecided days that a step settles; a `firm` step also fixes the
        decided.

        A step that costs much more than those before it is taken back and tried again more gently. After
        `patience` of work the dive hurries: it solves more roughly, and takes back ever fewer steps.
        """
        stride, gentle, leniency = pace, not firm, 1.0
        least_regret = regret = max(self._generator.lagrangian.unit, 0.001 * solved.point.bound)
        last, clock = None, self._generator.clock
        resumed, cuts = clock.work, HURRIED_CUTS
        while (mix := solved.mix) is not None:
            last, self.estimate = (domain, mix), mix.value
            patience -= clock.work - resumed
            yield None
            resumed, self._hurried = clock.work, patience <= 0
            mix = _by_person(domain, mix, self._random)
            whole = mix.shares > 1 - DECIDED
            if whole.sum() == len(domain.twins):
                yield mix.lines[whole][np.argsort(mix.people[whole])]
                return
            if cuts and (level := self._fix_level(domain, mix)):
                cuts -= self._hurried
                domain, solved = self._better_of(*level, solved, cutoff(), ROUNDS_A_LEVEL)
                continue
            if order == "lines" and stride > 0.3 * pace:
                step = self._fix_lines(domain, mix, stride)
            else:
                step = self._fix_days(domain, mix, stride, not gentle, order)
            before = solved.point.bound
            dearest = min(cutoff(), np.ceil(before + regret) + 1)
            if self._hurried:
                dearest = before + leniency * max(regret, 0.1 * before)
            after = self._solve(step.domain, solved, dearest)
            narrower = step.domain
            if after.mix is None and step.otherwise is not None:
                narrower, after = self._better_of(step.domain, step.otherwise, solved, cutoff())
            elif after.mix is None:
                stride, gentle, regret = stride / 4, True, regret * 1.3
                leniency *= 2 if self._hurried else 1
                continue
            if after.point.bound > cutoff() + least_regret:
                break
            rise = after.point.bound - before
            regret = max(least_regret, 0.8 * regret, 0.5 * (regret + 2 * rise) if rise < INF else 0)
            flat = rise < 0.1 * least_regret
            domain, solved, gentle = narrower, after, not firm
            stride = min(2.5 * pace if flat else pace, stride * 2)
        if last:
            yield rounded_roster(*last)

    def _solve(self, domain: Domain, parent: Solved, cutoff: float, rounds: int = ROUNDS_A_STEP) -> Solved:
        effort = Effort(rounds, 0.3, exact=False, proving=False)
        if self._hurried:
            effort = effort._replace(rounds=HURRIED_ROUNDS, penalty=parent.penalty)
        return self._generator.solve(domain, parent.warm, lambda: cutoff, effort)

    def _better_of(
        self, one: Domain, other: Domain, parent: Solved, cutoff: float, rounds: int = ROUNDS_A_STEP
    ) -> tuple[Domain, Solved]:
        second = self._solve(other, parent, cutoff, rounds)
        close = second.point.bound < parent.point.bound + self._generator.lagrangian.unit
        if close or (self._hurried and second.mix is not None):
            return other, second
        first = self._solve(one, parent, min(cutoff, second.point.bound + 1), rounds)
        return (one, first) if first.mix is not None else (other, second)

    def _fix_level(self, domain: Domain, mix: Mix) -> tuple[Domain, Domain] | None:
        """The two sides of a spread's helper, the likelier last."""
        cut = self._generator.spreads.cut(domain, mix, DECIDED)
        if cut is None:
            return None
        nearer, further = self._generator.spreads.split(domain, *cut)
        toss_up = fractionality(np.array(cut[1])) > self._random.uniform(0.25, 0.75)
        return (nearer, further) if toss_up else (further, nearer)

    def _fix_lines(self, domain: Domain, mix: Mix, stride: float) -> Step:
        """Gives the people with the largest shares those whole lines."""
        open_lines = np.flatnonzero(mix.shares < 1 - DECIDED)
        keenest = open_lines[
            np.argsort(-mix.shares[open_lines] * self._random.uniform(0.9, 1.0, len(open_lines)))
        ]
        firsts = np.sort(np.unique(mix.people[keenest], return_index=True)[1])
        chosen = keenest[firsts[: max(1, int(0.4 * stride * len(firsts)))]]
        allowed = domain.allowed.copy()
        allowed[mix.people[chosen]] = mix.lines[chosen][:, :, None] == np.arange(allowed.shape[2])
        return Step(domain.narrowed(allowed))

    def _fix_days(self, domain: Domain, mix: Mix, stride: float, firm: bool, order: Order) -> Step:
        shares = choice_shares(domain, mix)
        _, days, choices = shares.shape
        answers: Flags = np.eye(choices, dtype=bool)
        is_off = self._generator.instance.duty_of == 0
        if order == "work" and fractionality(shares @ is_off).max() > DECIDED:
            answers = np.array([is_off, ~is_off])
            shares = shares @ answers.T
        likeliest, sureness = shares.argmax(axis=2), shares.max(axis=2)
        undecided = sureness < 1 - DECIDED
        if not undecided.any():
            undecided = sureness <= sureness.min()
        kept = answers[likeliest]
        fixed = ~undecided & firm
        # No more people get an answer on a day than the mix gives it to, or they would crowd each other.
        room = shares.sum(axis=0) - (shares * (shares >= 1 - DECIDED)).sum(axis=0) + 0.1
        possible = (kept[mix.people[:, None], np.arange(days), mix.lines] | ~fixed[mix.people]).all(axis=1)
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


def _by_person(domain: Domain, mix: Mix, random: np.random.Generator) -> Mix:
    """Shares each class's lines out among its members, so that like lines go to the same person."""
    if domain.class_size.max() == 1:
        return mix
    keyed = np.column_stack((mix.people, mix.lines))
    _, firsts, same = np.unique(keyed, axis=0, return_index=True, return_inverse=True)
    owners, lines, left = mix.people[firsts], mix.lines[firsts], np.bincount(same, mix.shares)
    # Working or not tells lines apart far more than the shift does.
    looks = np.where(lines > 0, 4.0 + lines / 100, 0.0)
    portions: list[tuple[int, int, float]] = []
    for leader in domain.leaders.tolist():
        own = np.flatnonzero(owners == leader)
        for person in domain.members(leader):
            seed, needed = own[np.argmax(left[own] * random.uniform(0.8, 1.0, len(own)))], 1.0
            for column in own[
                np.argsort(np.abs(looks[own] - looks[seed]).sum(axis=1), kind="stable")
            ].tolist():
                if taken := min(needed, left[column]):
                    portions.append((person, column, taken))
                    left[column], needed = left[column] - taken, needed - taken
    people, columns, shares = zip(*portions, strict=True)
    return mix._replace(
        people=np.array(people, np.int32), lines=lines[list(columns)], shares=np.array(shares)
    )
