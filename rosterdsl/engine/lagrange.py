"""The Lagrangian of a region, and a first-order master that climbs it without any linear programme."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rosterdsl.engine import blending
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.native import INF, Floats, Ints, Lines
from rosterdsl.engine.pricing.pricer import Priced, Pricer
from rosterdsl.engine.region import Region
from rosterdsl.engine.relaxation import Relaxation
from rosterdsl.engine.subtree import WarmStart
from rosterdsl.engine.tuning import T


def whole(bound: float) -> float:
    """Costs are whole numbers, so a bound can be rounded up."""
    return float(math.ceil(bound - 1e-6)) if math.isfinite(bound) else bound


class Point(NamedTuple):
    """Duals, the bound that they prove, and each leader's cheapest line at them."""

    bound: float
    duals: Floats
    priced: Priced


def _bound(point: Point) -> float:
    return point.bound


class Lagrangian:
    def __init__(self, relaxation: Relaxation, pricer: Pricer, clock: Clock) -> None:
        self.relaxation, self.pricer, self._clock = relaxation, pricer, clock
        self._instance = instance = relaxation.instance
        self.unit = float(np.median(instance.weights))
        people, rows = instance.people, len(relaxation.base)
        shape = people, int(getattr(T, "K", 48))
        self._blend = blending.Blend(
            np.zeros(people, np.int32),
            *(np.zeros(shape) for _ in range(3)),
            np.zeros(shape, np.int32),
            np.empty((*shape, instance.most_entries), np.int32),
            np.empty((*shape, instance.most_entries), np.float32),
            np.zeros((*shape, instance.days), np.int16),
            np.zeros(len(relaxation.helpers)),
            *(np.zeros(rows) for _ in range(6)),
            np.zeros(rows + 1),
            np.zeros(rows + 1, np.int32),
        )
        self._softest = getattr(T, "soft", 0.3) * math.sqrt(instance.weights[0] * self.unit)
        self.stiffness = getattr(T, "r0", 0.4) * math.sqrt(instance.weights[0] * instance.weights[-1])
        self._work_a_sweep = INF
        self.rounds = 0
        self._given_out: WarmStart | None = None
        self._order = np.random.default_rng(0).permutation(people).astype(np.int32)

    def at(self, region: Region, duals: Floats, quick: bool = False) -> Point:
        priced = self.pricer.price(region.leaders, region.allowed, duals, quick)
        prices = priced.least * region.class_size[region.leaders]
        return Point(self.relaxation.bound(duals, prices, region.helper_limits), duals, priced)

    def enter(self, region: Region, warm: WarmStart | None) -> Point:
        """Starts from the given duals and lines, or goes on from the present ones."""
        blend = self._blend
        if warm is not None:
            self.stiffness = getattr(T, "rw", 2.0) * self._softest
        if warm is not None and warm is not self._given_out:
            blend.multiplier[:] = self.relaxation.clip(warm.duals)
            blend.size[:] = 0
            column, person = np.nonzero(region.twins[warm.people][:, None] == region.twins)
            self._take(person, column, warm.people, warm.lines, warm.shares[column], 99)
        self._given_out = None
        blending.bar_lines(blend, region.allowed)
        np.clip(blend.helper, *region.helper_limits.T, out=blend.helper)
        return self.at(region, blend.multiplier.copy())

    def climb(
        self, region: Region, start: Point, rounds: int, tolerance: float, enough: Callable[[Point], bool]
    ) -> Point:
        """Each round takes in a line for everybody, sweeps, and prices at the multipliers."""
        relaxation, blend = self.relaxation, self._blend
        best = point = start
        sizes = region.class_size[region.leaders]
        column_of = np.searchsorted(region.leaders, region.leader_of)[self._order]
        self.converged = False
        for count in range(rounds):
            if best.bound == INF or not point.priced.found.all() or enough(best):
                break
            self._take(self._order, column_of, region.leaders, point.priced.lines, np.zeros(len(column_of)), int(getattr(T, "spare", 6)))
            before = blend.multiplier.copy()
            self._sweep(region)
            point = self.at(region, blend.multiplier.copy(), quick=True)
            best = max(best, point, key=_bound)
            self.rounds += 1
            # The lines lag behind the multipliers, and the rows pull the multipliers on. Each should keep up.
            self.lag = lag = blending.blend_price(blend, point.duals) - point.priced.least @ sizes
            moved = (point.duals - before) * relaxation.scale
            pull = moved @ moved / self.stiffness
            if getattr(T, "v", 0) > 1 and count % 4 == 0: print(count, f"rho {self.stiffness:.3f} lag {lag:.3f} pull {pull:.3f} bound {point.bound:.2f} best {best.bound:.2f}")
            if lag + getattr(T, "pc", 30) * pull < tolerance:
                self.converged = True
                break
            ratio = (getattr(T, "c", 5.0) * pull + 1e-12) / (max(lag, 0.0) + 1e-12)
            self.stiffness = max(self._softest, self.stiffness * min(getattr(T, "up", 1.3), max(getattr(T, "down", 0.9), ratio ** getattr(T, "ex", 0.15))))
        return best

    def _sweep(self, region: Region) -> None:
        relaxation, blend = self.relaxation, self._blend
        blending.restate(blend, relaxation.helper_arrays, relaxation.base)
        blend.stiffness[:] = self.stiffness / relaxation.scale**2
        pricing = self.pricer.work[region.leaders].sum()
        sweeps = int(min(getattr(T, "smax", 60), max(getattr(T, "smin", 8), getattr(T, "sw", 1.0) * pricing / self._work_a_sweep)))
        arrays = relaxation.curve_arrays, relaxation.helper_arrays, region.helper_limits
        work = blending.sweep(blend, *arrays, self._order, sweeps, getattr(T, "eta", 1.5) / sweeps)
        self._work_a_sweep = work / sweeps + 1
        self._clock.spend(work + 2e5)

    def in_use(self) -> WarmStart:
        blend = self._blend
        person, place = np.nonzero((blend.share > 0) & (np.arange(blend.share.shape[1]) < blend.size[:, None]))
        self._given_out = WarmStart(blend.multiplier.copy(), person.astype(np.int32), blend.line[person, place], blend.share[person, place])
        return self._given_out

    @property
    def helpers(self) -> Floats:
        return self._blend.helper.copy()

    def _take(self, people: Ints, picks: Ints, owners: Ints, lines: Lines, shares: Floats, spare: int) -> None:
        made = self._instance.columns(owners, lines)
        blending.take_lines(self._blend, people.astype(np.int32), picks.astype(np.int32), lines, made, shares, spare)
