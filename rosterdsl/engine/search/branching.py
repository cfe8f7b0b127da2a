"""How a domain is split. Every split on a person's day is enforced by pricing, as a barred choice."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import Flags, Ints
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import FRACTION, Mix, choice_shares, fractionality

# What splits on work, shift and post are first expected to gain.
LEVEL_PRIOR = np.array([[1.0], [0.05], [0.01]])


class Split(NamedTuple):
    """Two domains that between them hold a best roster of their parent; the likelier comes first."""

    domains: tuple[Domain, Domain]
    where: tuple[int, int, int] | None = None  # level, person and day
    on_helper: bool = False


class Brancher:
    """Prefers work-or-off to shifts and shifts to posts, and the days and people where splits have paid."""

    def __init__(self, generator: Generator, random: np.random.Generator) -> None:
        instance, self._spreads = generator.instance, generator.spreads
        self._random = random
        duty_of: Ints = instance.duty_of
        duties = duty_of == np.arange(1, duty_of.max() + 1)[:, None]
        posts = np.eye(instance.choices, dtype=bool)[np.bincount(duty_of)[duty_of] > 1]
        self._sets: Flags = np.concatenate(([duty_of > 0], duties, posts))
        self._level = np.array([0] + [1] * len(duties) + [2] * len(posts))
        self._members = self._sets.T.astype(float)
        self._day_gain, self._person_gain = np.zeros((2, 3, instance.days)), np.zeros((2, instance.people))

    def learn(self, where: tuple[int, int, int], gain: float) -> None:
        level, person, day = where
        gain = np.sqrt(max(gain, 0.0))
        self._day_gain[:, level, day] += gain, 1
        self._person_gain[:, person] += gain, 1

    def split(self, domain: Domain, mix: Mix | None, tolerance: float) -> Split | None:
        """None once a single roster is left."""
        if mix is not None:
            if cut := self._spreads.cut(domain, mix, tolerance):
                return Split(self._spreads.split(domain, *cut), on_helper=True)
            if found := self._split_day(domain, mix):
                return found
            low, high = domain.helper_limits.T
            fractions = fractionality(mix.helpers) * (low < mix.helpers) * (mix.helpers < high)
            if fractions.max(initial=0.0) > FRACTION:
                return Split(
                    self._spreads.split(domain, int(fractions.argmax()), mix.helpers[fractions.argmax()])
                )
        return _split_anything(domain)

    def _split_day(self, domain: Domain, mix: Mix) -> Split | None:
        if mix.is_whole:
            return None
        shares = choice_shares(domain, mix) @ self._members
        undecided = (shares > FRACTION) & (shares < domain.class_size[:, None, None] - FRACTION)
        if not undecided.any():
            return None
        mean = (self._day_gain[0].sum() + 1e-3) / (self._day_gain[1].sum() + 1)
        by_day = ((self._day_gain[0] + mean * LEVEL_PRIOR) / (self._day_gain[1] + 1))[self._level].T
        by_person = (self._person_gain[0] + 2 * mean) / (self._person_gain[1] + 2)
        score = (fractionality(shares) + 0.01) * undecided * by_day * by_person[:, None, None]
        score *= self._random.uniform(0.8, 1.0, score.shape[:2])[:, :, None]
        leader, day, index = map(int, np.unravel_index(score.argmax(), score.shape))
        size, usual = domain.class_size[leader], shares[leader, day, index] > 0.5 * domain.class_size[leader]
        some, none = _split_cell(domain, leader, day, ~self._sets[index] if usual else self._sets[index])
        domains = (none, some) if size == 1 and (usual or self._level[index] == 0) else (some, none)
        return Split(domains, (int(self._level[index]), leader, day))


def _split_cell(domain: Domain, leader: int, day: int, chosen: Flags) -> tuple[Domain, Domain]:
    """Either a member of the class makes one of these choices, and it may as well be the last, or none."""
    members = domain.members(leader)
    some, none = domain.allowed.copy(), domain.allowed.copy()
    some[members[-1], day] &= chosen
    none[members, day] &= ~chosen
    return evolve(domain, allowed=some), evolve(domain, allowed=none)


def _split_anything(domain: Domain) -> Split | None:
    """For when the mix gives no hint, as when pricing ran out of room. The search stays finite and exact."""
    days, people = np.nonzero(domain.allowed.sum(axis=2).T > 1)
    if not len(days):
        return None
    person, day = int(people[0]), int(days[0])
    chosen = np.arange(domain.allowed.shape[2]) == domain.allowed[person, day].argmax()
    return Split(_split_cell(domain, int(domain.leader_of[person]), day, chosen))
