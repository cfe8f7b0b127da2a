"""Stabilised column generation for one region."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.clock import Clock
from rosterdsl.engine.instance import Instance
from rosterdsl.engine.lagrange import Lagrangian, Point, whole
from rosterdsl.engine.master import ZERO, Master, Mix
from rosterdsl.engine.native import INF, Floats
from rosterdsl.engine.pricing.pricer import Priced, Pricer
from rosterdsl.engine.region import Region
from rosterdsl.engine.relaxation import Relaxation
from rosterdsl.engine.subtree import WarmStart
from rosterdsl.engine.tuning import T

WIDEST_BOX = 1e13


class Solved(NamedTuple):
    """The best bound on a region, and the master's last mix unless the region was cut off or CBC failed."""

    point: Point
    mix: Mix | None

    def warm_start(self) -> WarmStart | None:
        return self.mix and WarmStart(self.point.duals, self.mix.people, self.mix.lines)


class Generator:
    def __init__(self, instance: Instance, clock: Clock, beam: bool = True) -> None:
        self.instance, self.clock = instance, clock
        self.relaxation = Relaxation(instance)
        self.pricer = Pricer(instance, clock, beam)
        self.lagrangian = Lagrangian(self.relaxation, self.pricer)
        self.master = Master(self.relaxation, clock)
        self.ceiling = self.relaxation.ceiling()

    def everything(self) -> Region:
        return Region(self.instance.allowed, self.relaxation.helper_limits, self.instance.twins)

    def solve(
        self,
        region: Region,
        warm: WarmStart | None,
        best_cost: Callable[[], float],
        on_bound: Callable[[float], None] = lambda _: None,
        slack: float = 0.0,
    ) -> Solved:
        """Generates columns until the bound is as good as it can get, or within `slack` of that."""

        def cut_off(bound: float) -> bool:
            on_bound(bound)
            return whole(bound) >= min(best_cost(), self.ceiling + 1)

        lagrangian = self.lagrangian
        duals = np.zeros(len(self.relaxation.base)) if warm is None else warm.duals
        best = lagrangian.at(region, self.relaxation.clip(duals))
        if self.relaxation.impossible:
            return Solved(best._replace(bound=INF), None)
        if warm is None:
            best, recent = lagrangian.climb(region, best, int(T.vol), cut_off)
        else:
            best, recent = lagrangian.climb(region, best, int(T.nodevol), cut_off, getattr(T, "nodestep", 0.02) * lagrangian.unit)
        if cut_off(best.bound) or not best.priced.found.all():
            return Solved(best, None)
        self.master.enter(region)
        self._add(region, [best.priced, *recent])
        if warm is not None:
            self._add_inherited(region, warm)
        return self._iterate(region, best, cut_off, (T.box if warm is None else T.nodebox) * lagrangian.unit, slack)

    def _iterate(self, region: Region, best: Point, cut_off: Callable[[float], bool], box: float, slack: float) -> Solved:
        width = box / self.relaxation.scale
        rounds = 0
        self.master.set_box(best.duals, width)
        while (mix := self.master.solve()) is not None:
            rounds += 1
            boxed = mix.boxed > ZERO
            added = 0
            for smoothing, quick in self._attempts():
                duals = self.relaxation.clip(smoothing * best.duals + (1 - smoothing) * mix.duals)
                point = self.lagrangian.at(region, duals, quick)
                if point.bound > best.bound:
                    best = point
                if cut_off(best.bound):
                    return Solved(best, None)
                if not boxed.any() and max(whole(best.bound), best.bound + slack) >= mix.value - ZERO:
                    return Solved(best, mix)
                if added := self._add(region, [point.priced], mix):
                    break
            stalled = not added
            if stalled:
                if not boxed.any():
                    return Solved(best, mix)
                if width.max() > WIDEST_BOX:
                    break
                width = width * getattr(T, "widen", 2)
                if width.min() > 100 * box and self._is_infeasible(region, mix.duals):
                    return Solved(best._replace(bound=INF), None)
            if stalled or rounds % T.recentre == 0:
                self.master.set_box(best.duals, width)
        return Solved(best, None)

    def _attempts(self) -> list[tuple[float, bool]]:
        """Smoothed duals and the beam come first; only exact pricing at the master's own duals ends a round."""
        return [(T.smooth, True), (0.0, False)]

    def _is_infeasible(self, region: Region, duals: Floats) -> bool:
        """Far enough along a ray of duals costs no longer matter, and the bound passes any roster's cost."""
        stretch = 1e6 * (self.ceiling + 1) / max(np.abs(duals).max(), ZERO)
        return whole(self.lagrangian.at(region, self.relaxation.clip(stretch * duals)).bound) > self.ceiling

    def _add(self, region: Region, passes: list[Priced], improving: Mix | None = None) -> int:
        people = np.concatenate([region.leaders[priced.found] for priced in passes])
        lines = np.concatenate([priced.lines[priced.found] for priced in passes])
        return self.master.add(people, lines, improving)

    def _add_inherited(self, region: Region, warm: WarmStart) -> None:
        """A line of one twin serves every other."""
        column, leader = np.nonzero(region.twins[warm.people][:, None] == region.twins[region.leaders])
        people, lines = region.leaders[leader], warm.lines[column]
        admitted = region.admits(people, lines)
        self.master.add(people[admitted], lines[admitted])
