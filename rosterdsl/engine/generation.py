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


class Effort(NamedTuple):
    """Volume steps before the first linear programme, and how far short of the best bound is near enough."""

    steps: int
    slack: float = 0.0
    cold: bool = False  # the duals to start from are only a rough guess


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
        cutoff: Callable[[], float],
        effort: Effort,
        on_point: Callable[[Point], None] = lambda _: None,
    ) -> Solved:
        """Generates columns until the bound reaches the cutoff, or is as good as it will get."""

        def cut_off(point: Point) -> bool:
            on_point(point)
            return whole(point.bound) >= min(cutoff(), self.ceiling + 1)

        lagrangian = self.lagrangian
        duals = np.zeros(len(self.relaxation.base)) if warm is None else warm.duals
        best = lagrangian.at(region, self.relaxation.clip(duals))
        if self.relaxation.impossible:
            return Solved(best._replace(bound=INF), None)
        length = 1.0 if warm is None else getattr(T, "coldstep", 0.2) if effort.cold else getattr(T, "nodestep", 0.02)
        best, recent = lagrangian.climb(region, best, effort.steps, cut_off, length * lagrangian.unit)
        if cut_off(best) or not best.priced.found.all():
            return Solved(best, None)
        self.master.enter(region)
        self._add(region, [best.priced, *recent])
        if warm is not None:
            self._add_inherited(region, warm)
        box = (T.box if warm is None or effort.cold else T.nodebox) * lagrangian.unit
        return self._iterate(region, best, cut_off, box, effort.slack)

    def _iterate(self, region: Region, best: Point, cut_off: Callable[[Point], bool], box: float, slack: float) -> Solved:
        widening, rounds = 1.0, 0
        self.master.set_box(best.duals, box / self.relaxation.scale)
        while (mix := self.master.solve()) is not None:
            rounds += 1
            added = 0
            for smoothing, quick in self._attempts():
                duals = self.relaxation.clip(smoothing * best.duals + (1 - smoothing) * mix.duals)
                point = self.lagrangian.at(region, duals, quick)
                if point.bound > best.bound:
                    best = point
                if cut_off(best):
                    return Solved(best, None)
                near = max(whole(best.bound), best.bound + slack) >= mix.value - ZERO
                if near and mix.complete and not mix.boxed:
                    return Solved(best, mix)
                if added := self._add(region, [point.priced], mix):
                    break
            stalled = mix.complete and (not added or (mix.boxed and mix.value - best.bound < getattr(T, "stall", 0.0) * box * widening))
            if stalled:
                if not mix.boxed:
                    return Solved(best, mix)
                widening *= getattr(T, "widen", 2)
                if widening > WIDEST_BOX:
                    break
                if widening > 30 and self._is_infeasible(region, mix.duals):
                    return Solved(best._replace(bound=INF), None)
            if stalled or rounds % T.recentre == 0:
                self.master.set_box(best.duals, widening * box / self.relaxation.scale)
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
