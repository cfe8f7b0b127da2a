"""Dives: fix what the master is surest of, generate columns again, and repeat until a roster is left."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rosterdsl.engine.branching import FRACTION, choice_shares, fractionality, rounded_roster
from rosterdsl.engine.generation import Effort, Generator, Solved
from rosterdsl.engine.master import Mix
from rosterdsl.engine.native import Flags, Lines
from rosterdsl.engine.region import Region
from rosterdsl.engine.tuning import T


class Diver:
    def __init__(self, generator: Generator, random: np.random.Generator) -> None:
        self._generator, self._random = generator, random
        self._levels = [number for number, helper in enumerate(generator.relaxation.helpers) if helper.is_level]

    def dive(
        self, region: Region, solved: Solved, cutoff: Callable[[], float], pace: float, retreats: int, firm: bool = True
    ) -> Lines | None:
        """`pace` is the share of the undecided days that one step settles; a `firm` step also fixes the decided.

        A step that ends past the cutoff is tried again more gently, up to `retreats` times.
        """
        stride, effort = pace, Effort(int(T.nodevol), slack=getattr(T, "dslack", 0.0) * self._generator.lagrangian.unit)
        gentle = not firm
        while (mix := solved.mix) is not None:
            if fractionality(mix.shares).max() <= FRACTION:
                return rounded_roster(region, mix)
            if (fractionality(mix.helpers[self._levels]) > FRACTION).any():
                narrower = self._fix_levels(region, mix)
            else:
                narrower = self._fix_days(region, _by_person(region, mix, self._random), stride, not gentle)
            after = self._generator.solve(narrower, solved.warm_start(), cutoff, effort)
            if getattr(T, "v", 0): print("  dive", round(after.point.bound,2), after.mix and (round(after.mix.value,2), len(after.mix.shares)), self._generator.master.solves, self._generator.master._lp.rows)
            if after.mix is None and retreats:
                retreats, stride, gentle = retreats - 1, stride / 3, True
            else:
                region, solved, stride, gentle = narrower, after, min(pace, 1.5 * stride), not firm
        return None

    def _fix_levels(self, region: Region, mix: Mix) -> Region:
        limits, levels = region.helper_limits.copy(), self._levels
        limits[levels] = np.floor(mix.helpers[levels] + self._random.uniform(0.25, 0.75, len(levels)))[:, None]
        return region.narrowed(helper_limits=limits)

    def _fix_days(self, region: Region, mix: Mix, stride: float, firm: bool) -> Region:
        """Settles who works on which days first, and then the shifts."""
        shares = choice_shares(region, mix)
        off = shares[:, :, :1]
        is_off = np.arange(shares.shape[2]) == 0
        likeliest: Flags = np.where(off >= 0.5, is_off, ~is_off)
        if fractionality(off).max() <= FRACTION:
            likeliest = shares.argmax(axis=2)[:, :, None] == np.arange(shares.shape[2])
        sureness = (shares * likeliest).sum(axis=2)
        undecided = sureness < 1 - FRACTION
        fixed = ~undecided if firm else np.zeros_like(undecided)
        keenness = np.where(undecided, sureness * self._random.uniform(getattr(T, "noise", 0.9), 1.0, sureness.shape), 0.0)
        possible = np.ones(len(mix.shares), bool)
        for cell in np.argsort(-keenness, axis=None)[: max(1, int(stride * undecided.sum()))].tolist():
            person, day = divmod(cell, shares.shape[1])
            own = mix.people == person
            still = possible & (~own | likeliest[person, day, mix.lines[:, day]])
            if still[own].any():
                possible, fixed[person, day] = still, True
        return region.narrowed(region.allowed & (likeliest | ~fixed[:, :, None]))


def _by_person(region: Region, mix: Mix, random: np.random.Generator) -> Mix:
    """Shares each class's lines out among its members, so that like lines go to the same person."""
    if region.class_size.max() == 1:
        return mix
    people, columns, shares = [], [], []
    works = np.where(mix.lines > 0, 4.0 + mix.lines / 100, 0.0)
    for leader in region.leaders.tolist():
        own = np.flatnonzero(mix.people == leader)
        left = mix.shares[own].copy()
        for person in region.members(leader):
            seed = own[np.argmax(left * random.uniform(0.8, 1.0, len(own)))]
            needed = 1.0
            for index in np.argsort(np.abs(works[own] - works[seed]).sum(axis=1), kind="stable").tolist():
                taken = min(needed, left[index])
                if taken > 0:
                    people.append(person), columns.append(own[index]), shares.append(taken)
                    left[index], needed = left[index] - taken, needed - taken
    return mix._replace(people=np.array(people, np.int32), lines=mix.lines[columns], shares=np.array(shares))
