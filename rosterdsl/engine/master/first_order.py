"""The Lagrangian of a domain, and a first-order master that climbs it without any linear programme."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Indices, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master import first_order_kernels as kernels
from rosterdsl.engine.master.domain import NO_BIAS, Domain
from rosterdsl.engine.master.fractional import WarmStart
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.pricing.protocol import Priced, Pricing

LINES_A_PERSON, SPARE_LINES = 48, 6
LEAST_SWEEPS, MOST_SWEEPS = 8, 60  # a round; between them, sweeping gets about as much work as pricing
DOUBTING = 0.7
# Multipliers that keep going one way pull harder than one round shows. At first they all do.
DRIFT_MEMORY, DRIFT_WEIGHT, DRIFT_AFTER = 0.9, 30.0, 40
MULTIPLIER_STEP = 1.5  # a round


def whole(bound: float) -> float:
    """Costs are whole numbers, so a bound can be rounded up."""
    return float(math.ceil(bound - 1e-6)) if math.isfinite(bound) else bound


class Point(NamedTuple):
    """Duals, the bound that they prove, and each leader's cheapest line at them.

    `estimate` is what the bound would be if no line were cheaper than those found.
    """

    bound: float
    estimate: float
    duals: Floats
    priced: Priced
    thorough: bool
    floor: float


class Ascent:
    """The best points so far on the way up a domain's Lagrangian.

    Unless it is `proving`, it takes estimates for bounds, and so must not be used to close a node.
    """

    def __init__(
        self,
        at: Callable[[Floats, float], Point],
        duals: Floats,
        cutoff: Callable[[], float],
        proving: bool,
        on_bound: Callable[[float], None],
    ) -> None:
        self._at, self._cutoff, self._proving, self._on_bound = at, cutoff, proving, on_bound
        self._doubt = 0.0
        self.overflows = 0  # thorough pricings that ran out of room
        self.last = self.centre = self.proven = self._judged(at(duals, INF))

    def _judged(self, point: Point) -> Point:
        if not self._proving:
            return point._replace(bound=point.estimate, thorough=True)
        self._on_bound(point.bound)
        return point

    def visit(self, duals: Floats, slack: float = INF) -> Point:
        self.last = point = self._judged(self._at(duals, slack))
        self.overflows += point.thorough and point.estimate - point.floor > slack + 0.1
        # An estimate can be far too high, so it counts for less and less.
        self._doubt = 1 - DOUBTING * (1 - self._doubt)
        standing = self.centre.estimate - self._doubt * (self.centre.estimate - self.centre.floor)
        if not point.estimate <= standing or duals is self.centre.duals:
            self.centre, self._doubt = point, 0.0
        if point.bound > self.proven.bound or (not self._proving and self.centre is point):
            self.proven = point
        return point

    def confirm(self, wanted: float) -> bool:
        """Whether the bound reaches a value. Prices thoroughly if the estimate says that it should."""
        if whole(self.proven.bound) < wanted <= whole(self.centre.estimate):
            self.settle()
        return whole(self.proven.bound) >= wanted

    def slack(self, estimate: float) -> float:
        """How far below an estimate the bound may stay: so as to round up alike, unless the cutoff is far."""
        if estimate == INF:
            return 0.0
        gap = self._cutoff() - estimate
        return max(0.9 * (estimate - whole(estimate) + 1), min(0.02 * gap, 0.003 * abs(estimate)))

    def settle(self) -> None:
        if not self.centre.thorough and whole(self.centre.estimate) > whole(self.proven.bound):
            self.visit(self.centre.duals, self.slack(self.centre.estimate))

    @property
    def is_cut_off(self) -> bool:
        return self.confirm(self._cutoff())


class Lagrangian:
    def __init__(self, relaxation: Relaxation, pricer: Pricing, clock: Clock) -> None:
        self.relaxation, self.pricer, self._clock = relaxation, pricer, clock
        self._instance = instance = relaxation.instance
        self.unit = instance.typical_weight
        people, rows = instance.people, len(relaxation.base)
        shape = people, LINES_A_PERSON
        self._blend = kernels.Blend(
            size=np.zeros(people, np.int32),
            share=np.zeros(shape),
            cost=np.zeros(shape),
            biased=np.zeros(shape),
            reduced=np.zeros(shape),
            entries=np.zeros(shape, np.int32),
            row=np.empty((*shape, instance.most_entries), np.int32),
            amount=np.empty((*shape, instance.most_entries), np.float32),
            line=np.zeros((*shape, instance.days), np.int16),
            helper=np.zeros(len(relaxation.helpers)),
            activity=np.zeros(rows),
            multiplier=np.zeros(rows),
            penalty=np.zeros(rows),
            price=np.zeros(rows),
            curvature=np.zeros(rows),
            change=np.zeros(rows),
            changed_by=np.zeros(rows + 1),
            changed_row=np.zeros(rows + 1, np.int32),
        )
        self._softest = 0.3 * math.sqrt(instance.weights[0] * self.unit)
        self.penalty = 0.4 * math.sqrt(instance.weights[0] * instance.weights[-1])
        self._work_a_sweep, self.last_estimate, self.has_converged = INF, -INF, False
        self.lag = 0.0  # by how much the lines in use were dearer than those last priced
        self._given_out: WarmStart | None = None
        self._drift, self._rounds = np.zeros(rows), 0  # in the present domain
        self._allowed, self._bias = instance.allowed, NO_BIAS
        self._order = np.random.default_rng(0).permutation(people).astype(np.int32)

    def at(self, domain: Domain, duals: Floats, slack: float) -> Point:
        """Pricing may stop once the bound is within `slack` of the estimate."""
        duals = self.relaxation.coarsened(duals)
        if domain.bias is not self._bias:
            self._bias, priced_cells = domain.bias, self.pricer.graphs.instance.network.cell_cost
            np.add(self._instance.cell_cost, domain.bias if domain.bias.size else 0.0, out=priced_cells)
        if self.pricer.to_beat is not None:
            kernels.cheapest_held(self._blend, duals, self.pricer.to_beat)
        priced = self.pricer.price(domain.leaders, domain.allowed, duals, slack / len(domain.twins))
        prices = priced.least * domain.class_size[domain.leaders]
        bound = estimate = self.relaxation.bound(duals, prices, domain.helper_limits)
        if (priced.least < priced.prices).any():
            prices = priced.prices * domain.class_size[domain.leaders]
            estimate = self.relaxation.bound(duals, prices, domain.helper_limits)
        self.last_estimate = estimate
        return Point(bound, estimate, duals, priced, slack < INF, bound)

    def enter(self, domain: Domain, warm: WarmStart | None, limits_changed: bool) -> Floats:
        """Starts from the given duals and lines, or goes on from the present ones. Returns the duals."""
        blend = self._blend
        if warm is not None:
            self.penalty = self._softest * (1 if domain.bias.size else 2)
        if warm is not None and warm is not self._given_out:
            blend.multiplier[:] = self.relaxation.clip(warm.duals)
            blend.size[:] = 0
            column, person = np.nonzero(domain.twins[warm.people][:, None] == domain.twins)
            self._take(person, column, warm.people, warm.lines, warm.shares[column], LINES_A_PERSON)
        elif limits_changed and (present := self.in_use()).people.size:
            blend.size[:] = 0
            self._take(present.people, np.arange(len(present.people)), *present[1:], LINES_A_PERSON)
        if domain.allowed is not self._allowed or domain.bias.size:
            self._drift[:] = self._rounds = 0
        self._given_out, self._allowed = None, domain.allowed
        self.pricer.graphs.update(domain.leaders, domain.allowed, self.pricer.work)
        kernels.bar_lines(blend, domain.allowed, self.pricer.graphs.instance.network, domain.leader_of)
        np.clip(blend.helper, *domain.helper_limits.T, out=blend.helper)
        return blend.multiplier.copy()

    def climb(self, domain: Domain, ascent: Ascent, rounds: int, tolerance: float) -> None:
        """Each round takes in a line for everybody, sweeps, and prices at the multipliers."""
        relaxation, blend = self.relaxation, self._blend
        sizes = domain.class_size[domain.leaders]
        column_of = np.searchsorted(domain.leaders, domain.leader_of)[self._order]
        for _ in range(rounds):
            if ascent.is_cut_off or not ascent.last.priced.found.all():
                break
            lines, unused = ascent.last.priced.lines, np.zeros(len(column_of))
            self._take(self._order, column_of, domain.leaders, lines, unused, SPARE_LINES)
            before = blend.multiplier.copy()
            self._sweep(domain)
            point = ascent.visit(blend.multiplier.copy())
            # The lines lag behind the multipliers, and the rows pull the multipliers on. Each should keep up.
            self.lag = lag = kernels.blend_price(blend, point.duals) - float(point.priced.prices @ sizes)
            moved = (point.duals - before) * relaxation.scale
            pull = float(moved @ moved) / self.penalty
            self.has_converged = lag + 30 * pull < tolerance
            if self.has_converged:
                break
            self._rounds += 1
            self._drift += (self._rounds > DRIFT_AFTER) * (1 - DRIFT_MEMORY) * (moved - self._drift)
            pull += DRIFT_WEIGHT * float(self._drift @ self._drift) / self.penalty
            ratio = (5 * pull + 1e-12) / (max(lag, 0.0) + 1e-12)
            self.penalty *= min(1.3, max(0.9, ratio**0.15))
            self.penalty = min(max(self.penalty, self._softest), 1e12 * self._softest)

    def _sweep(self, domain: Domain) -> None:
        relaxation, blend = self.relaxation, self._blend
        kernels.restate(blend, relaxation.helper_arrays, relaxation.base, domain.bias)
        blend.penalty[:] = self.penalty / relaxation.scale**2
        pricing = self.pricer.work[domain.leaders].sum()
        sweeps = int(min(MOST_SWEEPS, max(LEAST_SWEEPS, 0.6 * pricing / self._work_a_sweep)))
        arrays = relaxation.curve_arrays, relaxation.helper_arrays, domain.helper_limits
        work = kernels.sweep(blend, *arrays, self._order, sweeps, MULTIPLIER_STEP / sweeps)
        self._work_a_sweep = work / sweeps + 1
        self._clock.spend(1.5 * work + 2e5)

    def in_use(self) -> WarmStart:
        blend = self._blend
        person, place = np.nonzero(
            (blend.share > 0) & (np.arange(blend.share.shape[1]) < blend.size[:, None])
        )
        self._given_out = WarmStart(
            blend.multiplier.copy(),
            person.astype(np.int32),
            blend.line[person, place],
            blend.share[person, place],
        )
        return self._given_out

    @property
    def helpers(self) -> Floats:
        return self._blend.helper.copy()

    def _take(
        self, people: Indices, picks: Indices, owners: Ints, lines: Lines, shares: Floats, spare: int
    ) -> None:
        made = self._instance.columns(owners, lines)
        kernels.take_lines(
            self._blend, people.astype(np.int32), picks.astype(np.int32), lines, made, shares, spare
        )
