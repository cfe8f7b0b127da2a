"""Stabilised column generation for one domain."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.first_order import Ascent, Lagrangian, Point, whole
from rosterdsl.engine.master.fractional import ZERO, Mix, WarmStart
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.master.spreads import Spreads
from rosterdsl.engine.pricing.label_pricer import LabelPricer
from rosterdsl.engine.pricing.nested_pricer import NestedPricer
from rosterdsl.engine.pricing.pricer import Pricer
from rosterdsl.engine.pricing.protocol import Pricing

if TYPE_CHECKING:
    from rosterdsl.engine.master.restricted import Master

BOX = 0.03  # of a typical weight: how far the duals may stray from the best point at first
WIDEST_BOX = 1e13
SHRINKING = 0.8  # by how much the gap must close before arcs are fixed again
MOST_OVERFLOWS = 2  # after these the bound will not get near the programme's value
RECENTRE_EVERY = 10
# Smoothed duals and the beam come first; only exact pricing at the master's own duals can end the search.
ATTEMPTS = ((0.5, True), (0.0, True), (0.0, False))


class Effort(NamedTuple):
    """How hard to solve a domain: by the first-order master, and then by the linear programme if `exact`."""

    rounds: int
    tolerance: float
    exact: bool = True
    proving: bool = True  # if not, the bound is only an estimate
    penalty: float = 0.0  # the least that the first-order master starts with


class Solved(NamedTuple):
    """The best bound on a domain, and the last mix unless the domain was cut off or CBC failed."""

    point: Point
    mix: Mix | None = None
    warm: WarmStart | None = None
    exact: bool = False  # the mix is the linear programme's
    penalty: float = 0.0  # that the first-order master ended with
    levelled: bool = True  # the mix keeps to whole levels of every spread


class Checkpoint(NamedTuple):
    """How far the first-order master has climbed, for any generator of the instance to go on from."""

    warm: WarmStart
    penalty: float
    estimate: float


def pricer_for(instance: Instance, clock: Clock) -> Pricing:
    if instance.labelled:
        return LabelPricer(instance, clock)
    return (NestedPricer if instance.pricer == "nested" else Pricer)(instance, clock)


class Generator:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        instance, watches, self.row_numbers = instance.tightened()
        self.instance, self.clock = instance, clock
        self.relaxation = Relaxation(instance)
        self.spreads = Spreads(instance, self.relaxation.spreads, watches, clock)
        self._helper_limits = self.spreads.rounded(self.relaxation.helper_limits)
        self.pricer = pricer_for(instance, clock)
        self.lagrangian = Lagrangian(self.relaxation, self.pricer, clock)
        self.lp_solves, self._margin = 0, INF
        self.ceiling = self.relaxation.ceiling()

    @cached_property
    def master(self) -> Master:
        from rosterdsl.engine.master.restricted import Master  # easy problems need never load python-mip

        return Master(self.relaxation, self.clock)

    @property
    def has_fixed_arcs(self) -> bool:
        return self._margin < INF and self.pricer.graphs.is_thin

    def everything(self) -> Domain:
        return Domain(self.instance.allowed, self._helper_limits, self.instance.twins)

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.lagrangian.in_use(), self.lagrangian.penalty, self.lagrangian.last_estimate)

    def own_duals(self, by_row: Floats) -> Floats:
        """From those of the rows that the instance had before some became resources."""
        duals = np.zeros_like(self.relaxation.base)
        duals[: len(self.row_numbers)] = by_row[self.row_numbers]
        return duals

    def rule_out(self, domain: Domain, point: Point, cutoff: float) -> None:
        """Lets pricing forget the lines that a point of the root shows to be in no cheaper roster."""
        margin = cutoff - 1 - point.floor
        if margin < SHRINKING * self._margin:
            least = point.priced.least[np.searchsorted(domain.leaders, domain.leader_of)]
            ceilings = least + margin + 1e-6 + 1e-12 * (np.abs(least) + abs(cutoff))
            self._margin = margin
            self.spreads.apply(domain.helper_limits)
            self.pricer.keep_below(point.duals, ceilings)

    def solve(
        self,
        domain: Domain,
        warm: WarmStart | None,
        cutoff: Callable[[], float],
        effort: Effort,
        on_bound: Callable[[float], None] = lambda _: None,
    ) -> Solved:
        """Generates columns until the bound reaches the cutoff, or is as good as it will get."""
        lagrangian = self.lagrangian
        duals = lagrangian.enter(domain, warm, self.spreads.apply(domain.helper_limits))
        lagrangian.penalty = max(lagrangian.penalty, effort.penalty)
        ascent = Ascent(
            partial(lagrangian.at, domain),
            duals,
            lambda: min(cutoff(), self.ceiling + 1),
            effort.proving,
            on_bound,
        )
        if self.relaxation.impossible or (np.diff(domain.helper_limits) < 0).any():
            return Solved(ascent.proven._replace(bound=INF))
        lagrangian.climb(domain, ascent, effort.rounds, effort.tolerance)
        if ascent.is_cut_off or not ascent.centre.priced.found.all() or not ascent.last.priced.found.all():
            return Solved(ascent.proven)
        blend = lagrangian.in_use()
        people = domain.leader_of[blend.people]
        if not effort.exact or not len(people):
            ascent.settle()
            mix = Mix(ascent.centre.estimate, lagrangian.helpers, people, blend.lines, blend.shares)
            kept = None if ascent.is_cut_off else mix
            return Solved(ascent.proven, kept, blend, False, lagrangian.penalty)
        self.master.enter(domain, self.pricer.graphs.instance)
        self.master.add(
            np.concatenate((people, domain.leaders)),
            np.concatenate((blend.lines, ascent.centre.priced.lines)),
        )
        optimum = self._iterate(domain, ascent, BOX * lagrangian.unit)
        return Solved(ascent.proven, optimum, blend, exact=True)

    def _iterate(self, domain: Domain, ascent: Ascent, box: float) -> Mix | None:
        widening, rounds = 1.0, 0
        self.master.set_box(ascent.centre.duals, box / self.relaxation.scale)
        while (answer := self.master.solve()) is not None:
            self.lp_solves += 1
            rounds += 1
            added = 0
            for smoothing, quick in ATTEMPTS:
                duals = self.relaxation.clip(smoothing * ascent.centre.duals + (1 - smoothing) * answer.duals)
                priced = ascent.visit(duals, INF if quick else ascent.slack(answer.mix.value)).priced
                if ascent.is_cut_off:
                    return None
                if answer.complete and not answer.boxed and ascent.confirm(answer.mix.value - ZERO):
                    return answer.mix
                if ascent.overflows >= MOST_OVERFLOWS and answer.complete and not answer.boxed:
                    return answer.mix
                if added := self.master.add(domain.leaders[priced.found], priced.lines[priced.found], answer):
                    break
            stalled = answer.complete and not added
            if stalled:
                if not answer.boxed:
                    return answer.mix
                widening *= 3
                if widening > WIDEST_BOX:
                    break
                if widening > 100 and self._is_infeasible(domain, answer.duals):
                    ascent.proven = ascent.proven._replace(bound=INF)
                    break
            if stalled or rounds % RECENTRE_EVERY == 0:
                self.master.set_box(ascent.centre.duals, widening * box / self.relaxation.scale)
        return None

    def _is_infeasible(self, domain: Domain, duals: Floats) -> bool:
        """Far enough along a ray of duals costs no longer matter, and the bound passes any roster's cost."""
        stretch = 1e6 * (self.ceiling + 1) / max(np.abs(duals).max(), ZERO)
        return (
            whole(self.lagrangian.at(domain, self.relaxation.clip(stretch * duals), 0.0).bound) > self.ceiling
        )
