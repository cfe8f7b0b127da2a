"""A spread's helpers, as limits on every line.

Once a domain bounds a spread's level and excess, it bounds each person's own amount, and pricing keeps to
that. The master alone would let a person's lines stray to both sides.
"""

from __future__ import annotations

import math

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Floats2
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.formulation.rows import Records
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.fractional import Mix
from rosterdsl.engine.master.linearisation import Spread


def _rounded_mean(spread: Spread, least: float, most: float) -> tuple[float, float]:
    """What the largest amount is at least, and what the smallest is at most."""
    steps = len(spread.rows) * spread.grain
    return spread.grain * np.ceil(least / steps), spread.grain * np.floor(most / steps)


class Spreads:
    def __init__(self, instance: Instance, spreads: list[Spread], watches: Records, clock: Clock) -> None:
        self._instance, self.all = instance, spreads
        self._watches = [watches[np.isin(watches["row"], spread.rows)] for spread in spreads]
        self._applied: Floats2 | None = None
        self._shares: list[tuple[float, float]] = []
        if spreads:
            from rosterdsl.engine.master.headcounts import Headcounts  # it loads python-mip

            headcounts = Headcounts(instance, clock)
            self._shares = [_rounded_mean(spread, *headcounts.range_of(spread.rows)) for spread in spreads]

    def rounded(self, helper_limits: Floats2) -> Floats2:
        """Narrows the limits: somebody has the mean or more, and somebody has the mean or less."""
        limits = helper_limits.copy()
        low, high = limits.T
        for spread, (somebody_has, somebody_keeps_to) in zip(self.all, self._shares, strict=True):
            level, excess, above = spread.level, spread.excess, somebody_has - spread.threshold
            high[level] = min(high[level], somebody_keeps_to / spread.grain)
            if excess is not None:
                low[excess] = max(low[excess], np.ceil((above - spread.grain * high[level]) / spread.unit))
                above -= spread.unit * high[excess]
            low[level] = max(low[level], np.ceil(above / spread.grain))
        return limits

    def apply(self, helper_limits: Floats2) -> bool:
        """Writes the limits into the instance's resources. Says whether any has changed."""
        if not self.all or (self._applied is not None and np.array_equal(self._applied, helper_limits)):
            return False
        self._applied, about = helper_limits, self._instance.resources.about
        for spread, watches in zip(self.all, self._watches, strict=True):
            low, high = (
                (limit - watches["base"]) / watches["grain"] for limit in spread.limits(*helper_limits.T)
            )
            about["low"][watches["resource"]] = np.maximum(0, np.ceil(low))
            about["high"][watches["resource"]] = np.minimum(about["top"][watches["resource"]], np.floor(high))
        return True

    def cut(self, domain: Domain, mix: Mix, tolerance: float) -> tuple[int, float] | None:
        """A helper, and a value between two whole numbers at which to split it so as to rule the mix out.

        The mix lies nearer to the side that it is likelier to be found on.
        """
        low, high = domain.helper_limits.T
        helpers, whole = np.clip(mix.helpers, low, high), np.clip(np.rint(mix.helpers), low, high)
        for spread in self.all:
            for helper in (spread.excess, spread.level):
                if helper is not None and abs(helpers[helper] - whole[helper]) > tolerance:
                    return helper, helpers[helper]
        for spread, (least, most) in zip(self.all, self._extremes(mix, tolerance), strict=True):
            floor, ceiling = spread.limits(whole, whole)
            for helper in (spread.excess, spread.level) if most > ceiling else ():
                if helper is not None and whole[helper] < high[helper]:
                    return helper, whole[helper] + 0.01
            if least < floor and whole[spread.level] > low[spread.level]:
                return spread.level, whole[spread.level] - 0.01
        return None

    def split(self, domain: Domain, helper: int, value: float) -> tuple[Domain, Domain]:
        """The helper is below or above a value that is not whole. The nearer side comes first."""
        below, above = domain.helper_limits.copy(), domain.helper_limits.copy()
        below[helper, 1], above[helper, 0] = np.floor(value), np.ceil(value)
        down, up = (evolve(domain, helper_limits=self.rounded(limits)) for limits in (below, above))
        return (down, up) if value % 1 < 0.5 else (up, down)

    def _extremes(self, mix: Mix, tolerance: float) -> list[tuple[float, float]]:
        """For each spread, the least and the most that a line of the mix has, where pricing can limit it."""
        if not any(map(len, self._watches)):
            return [(INF, -INF)] * len(self.all)
        instance, used = self._instance, mix.shares > tolerance
        people, made = mix.people[used], instance.columns(mix.people[used], mix.lines[used])
        column_of, found = np.repeat(np.arange(len(people)), np.diff(made.start)), []
        for watches in self._watches:
            base = np.full(instance.people, math.nan)
            base[instance.rows.owner[watches["row"]]] = watches["base"]
            watched = np.isin(made.row, watches["row"])
            amounts = base[people] + np.bincount(column_of[watched], made.amount[watched], len(people))
            found.append((np.nanmin(amounts, initial=INF), np.nanmax(amounts, initial=-INF)))
        return found
