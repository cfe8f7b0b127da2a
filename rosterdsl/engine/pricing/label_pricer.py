"""Prices people by labels, with as wide a search as the caller needs."""

from __future__ import annotations

import math

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Lines
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing import refinement
from rosterdsl.engine.pricing.arc_fixing import ArcFixing
from rosterdsl.engine.pricing.completion import charge_resources, new_completion
from rosterdsl.engine.pricing.labels import new_labels
from rosterdsl.engine.pricing.lanes import new_pass
from rosterdsl.engine.pricing.protocol import Priced
from rosterdsl.engine.pricing.rates import new_bundle
from rosterdsl.engine.pricing.refinement import FIRST_PRICE, LEAST, PRICE, WORK, Beam, Found

NARROWEST, WIDEST = 16, 256_000
LABEL_BYTES = 150e6  # for all the labels of one search
LONGEST_SEARCH = 0.6 * SECOND  # for all the people of one thorough pricing, at first
NEAR_MISS = 2  # steps of cost between the bound and the lines, for which the next may take twice as long
TRIAL_EVERY = 12  # quick pricings, of which one tries a wider beam too
WORTH_WIDENING = 0.01  # of a small cost, for each person
LONGEST_ROUND = 0.02 * SECOND


class LabelPricer:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self._clock, resources = instance, clock, instance.resources
        self.graphs = ArcFixing(instance, clock)
        network, days = self.graphs.instance.network, instance.days
        self._unit = math.sqrt(instance.weights[0] * instance.typical_weight)
        tail = new_completion(network, resources, self._unit, instance.weights[-1])
        bytes_a_label = 8 * len(tail.active) + 4 * days + 20 * resources.duties + 200
        self._widest = min(WIDEST, int(LABEL_BYTES / bytes_a_label / 2))
        labels = new_labels(network, resources, tail, self._widest)
        bundle, work = new_bundle(resources, days, self._unit), new_pass(instance.network)
        self._space = refinement.Workspace(network, resources, bundle, work, tail, labels, clock.halt)
        self._width, self._calls = 3.0 * NARROWEST, 0
        self._patience, self._quick_work = LONGEST_SEARCH, 0.0  # since the last thorough pricing
        self.to_beat: Lines | None = labels.known
        self.work: Floats = np.zeros(instance.people)  # [person]: their last quick pricing

    def keep_below(self, duals: Floats, ceilings: Floats) -> None:
        """The graph knows no resources, so they are charged at the rates that suit these duals."""
        instance, space = self.instance, self._space
        self.price(np.arange(instance.people, dtype=np.int32), instance.allowed, duals, INF)
        self.graphs.keep_below(duals, ceilings)
        charge_resources(space.resources, space.bundle.centre * (space.tail.patience > 0), self.graphs.copies)

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        self.graphs.update(people, allowed, self.work)
        self._calls += 1
        width, is_trial = min(int(self._width), self._widest), self._calls % TRIAL_EVERY == 0
        if slack < INF:
            beam = Beam(width, min(self._widest, refinement.WIDENING * width), slack)
            return self._price_thoroughly(people, allowed, duals, beam)
        beam = Beam(width, min(self._widest, 4 * width), 0.1 * self._unit if is_trial else INF)
        lines, results = self._search(people, allowed, duals, beam)
        self._quick_work += results[:, WORK].sum()
        if is_trial:
            self._adapt(results)
        else:
            self.work[people] = results[:, WORK]
        return Priced(results[:, LEAST].copy(), lines, results[:, PRICE].copy())

    def _price_thoroughly(self, people: Ints, allowed: Flags, duals: Floats, beam: Beam) -> Priced:
        """The work that is allowed goes to those who are still unsettled, however few they are."""
        least, prices = np.full(len(people), -INF), np.full(len(people), INF)
        lines, left = np.zeros((len(people), self.instance.days), np.int16), np.arange(len(people))
        until, self._quick_work = self._clock.work + self._patience + self._quick_work / 2, 0.0
        while True:
            found, results = self._search(people[left], allowed, duals, beam)
            better = results[:, PRICE] < prices[left]
            lines[left[better]], prices[left[better]] = found[better], results[better, PRICE]
            least[left] = np.maximum(least[left], results[:, LEAST])
            left = np.flatnonzero(least + beam.slack < prices)
            gap = (prices[least < INF] - least[least < INF]).sum()
            if not len(left) or gap <= beam.slack * len(people):
                return Priced(least, lines, prices)
            affordable = (until - self._clock.work) / (results[:, WORK].mean() * len(left) + 1)
            width = min(self._widest, int(beam.widest * min(refinement.WIDENING, affordable)))
            if width < 2 * beam.widest:
                self._patience *= 1 + (gap <= NEAR_MISS)
                return Priced(least, lines, prices)
            beam = Beam(width, width, beam.slack)

    def _search(self, people: Ints, allowed: Flags, duals: Floats, beam: Beam) -> Found:
        lines = np.zeros((len(people), self.instance.days), np.int16)
        found = Found(lines, np.empty((len(people), refinement.RESULTS)))
        refinement.price_by_labels(self._space, self.instance.rows, people, allowed, duals, beam, found)
        self._clock.spend(found.results[:, WORK].sum())
        return found

    def _adapt(self, results: Floats2) -> None:
        """Widens the usual beam while a wider one finds better lines, and a round stays quick."""
        widened = results[results[:, FIRST_PRICE] < INF]
        gain = (widened[:, FIRST_PRICE] - widened[:, PRICE]).sum() / len(results)
        wanted = gain > WORTH_WIDENING * self._unit and self.work.sum() < LONGEST_ROUND
        self._width = max(NARROWEST, self._width * (1.5 if wanted else 0.85))
