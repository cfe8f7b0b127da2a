"""Prices people by labels, with as wide a search as the caller needs."""

from __future__ import annotations

import math

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Lines
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing.arc_fixing import ArcFixing
from rosterdsl.engine.pricing.labels import new_labels
from rosterdsl.engine.pricing.lanes import new_pass
from rosterdsl.engine.pricing.outlook import charge_sums, new_outlook
from rosterdsl.engine.pricing.protocol import Priced
from rosterdsl.engine.pricing.rates import new_bundle
from rosterdsl.engine.pricing.refinement import (
    FIRST_PRICE,
    LEAST,
    PRICE,
    RESULTS,
    WIDENING,
    WORK,
    price_by_labels,
)

NARROWEST, WIDEST = 16, 256_000
LABEL_BYTES = 150e6  # for all the labels of one search
LONGEST_SEARCH = 0.6 * SECOND  # for all the people of one thorough pricing, at first
NEAR_MISS = 2  # steps of cost between the bound and the lines, for which the next may take twice as long
TRIAL_EVERY = 12  # quick pricings, of which one tries a wider beam too
WORTH_WIDENING = 0.01  # of a small cost, for each person
LONGEST_ROUND = 0.02 * SECOND


class LabelPricer:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self._clock, sums = instance, clock, instance.sums
        self.graphs = ArcFixing(instance, clock)
        self._network = self.graphs.instance.network
        self._unit = math.sqrt(instance.weights[0] * instance.typical_weight)
        outlook = new_outlook(self._network, sums, self._unit, instance.weights[-1])
        bytes_a_label = 8 * len(outlook.active) + 4 * instance.days + 20 * sums.duties + 200
        self._widest = min(WIDEST, int(LABEL_BYTES / bytes_a_label / 2))
        labels = new_labels(self._network, sums, outlook, self._widest)
        self._scratch = (
            new_bundle(sums, instance.days, self._unit),
            new_pass(instance.network),
            outlook,
            labels,
        )
        self._width, self._calls = 3.0 * NARROWEST, 0
        self._patience, self._quick_work = LONGEST_SEARCH, 0.0  # since the last thorough pricing
        self.to_beat: Lines | None = labels.known
        self.work: Floats = np.zeros(instance.people)  # [person]: their last quick pricing

    def keep_below(self, duals: Floats, ceilings: Floats) -> None:
        """The graph knows no sums, so they are charged at the rates that suit these duals."""
        instance, (bundle, _, outlook, _) = self.instance, self._scratch
        self.price(np.arange(instance.people, dtype=np.int32), instance.allowed, duals, INF)
        self.graphs.keep_below(duals, ceilings)
        charge_sums(instance.sums, bundle.centre * (outlook.patience > 0), self.graphs.copies)

    def enter(self, people: Ints, allowed: Flags) -> None:
        self.graphs.update(people, allowed, self.work)

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        """The search widens until each person's `least` is within `slack` of their line's price."""
        self.enter(people, allowed)
        self._calls += 1
        width = min(int(self._width), self._widest)
        if slack < INF:
            return self._price_thoroughly(people, allowed, duals, slack, width)
        is_trial = self._calls % TRIAL_EVERY == 0
        widest = min(self._widest, 4 * width)
        lines, results = self._search(
            people, allowed, duals, width, widest, 0.1 * self._unit if is_trial else INF
        )
        self._quick_work += results[:, WORK].sum()
        if is_trial:
            self._adapt(results)
        else:
            self.work[people] = results[:, WORK]
        return Priced(results[:, LEAST].copy(), lines, results[:, PRICE].copy())

    def _price_thoroughly(
        self, people: Ints, allowed: Flags, duals: Floats, slack: float, width: int
    ) -> Priced:
        """The work that is allowed goes to those who are still unsettled, however few they are."""
        least, prices = np.full(len(people), -INF), np.full(len(people), INF)
        lines, left = np.zeros((len(people), self.instance.days), np.int16), np.arange(len(people))
        widest, until = (
            min(self._widest, WIDENING * width),
            self._clock.work + self._patience + self._quick_work / 2,
        )
        self._quick_work = 0.0
        while True:
            began = self._clock.work
            found, results = self._search(people[left], allowed, duals, width, widest, slack)
            better = results[:, PRICE] < prices[left]
            lines[left[better]], prices[left[better]] = found[better], results[better, PRICE]
            least[left] = np.maximum(least[left], results[:, LEAST])
            gaps, each = prices[least < INF] - least[least < INF], (self._clock.work - began) / len(left)
            left = np.flatnonzero(least + slack < prices)
            growth = min(WIDENING, self._widest / widest, (until - self._clock.work) / (each * len(left) + 1))
            is_settled = not len(left) or gaps.sum() <= slack * len(people)
            if is_settled or growth < 2:
                self._patience *= 1 if is_settled or gaps.sum() > NEAR_MISS else 2
                return Priced(least, lines, prices)
            width = widest = int(growth * widest)

    def _search(
        self, people: Ints, allowed: Flags, duals: Floats, width: int, widest: int, slack: float
    ) -> tuple[Lines, Floats2]:
        instance = self.instance
        lines, results = np.zeros((len(people), instance.days), np.int16), np.empty((len(people), RESULTS))
        problem = self._network, instance.rows, instance.sums, people, allowed, duals
        effort = width, widest, slack, self._clock.halt
        price_by_labels(*problem, *effort, *self._scratch, lines, results)
        self._clock.spend(results[:, WORK].sum())
        return lines, results

    def _adapt(self, results: Floats2) -> None:
        """Widens the usual beam while a wider one finds better lines, and a round stays quick."""
        widened = results[results[:, FIRST_PRICE] < INF]
        gain = (widened[:, FIRST_PRICE] - widened[:, PRICE]).sum() / len(results)
        wanted = gain > WORTH_WIDENING * self._unit and self.work.sum() < LONGEST_ROUND
        self._width = max(NARROWEST, self._width * (1.5 if wanted else 0.85))
