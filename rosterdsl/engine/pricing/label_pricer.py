"""Prices people by labels, with as wide a search as the caller needs."""

from __future__ import annotations

import math

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Lines
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.pricing.labels import new_labels
from rosterdsl.engine.pricing.lanes import new_pass
from rosterdsl.engine.pricing.outlook import new_outlook
from rosterdsl.engine.pricing.protocol import Priced
from rosterdsl.engine.pricing.pruning import prune, with_room_for_copies
from rosterdsl.engine.pricing.rates import new_bundle
from rosterdsl.engine.pricing.refinement import FIRST_PRICE, LEAST, PRICE, RESULTS, WORK, price_by_labels

NARROWEST, WIDEST = 16, 16_000
LONGEST_SEARCH = 0.6 * SECOND  # for all the people of one pricing, which sets how wide it may go
WORK_A_LABEL = 200.0
QUICK_TOTALS = 1e7  # arcs times values, up to which even the narrowest beam gets an exact total
TRIAL_EVERY = 12  # quick pricings, of which one tries a wider beam too
WORTH_WIDENING = 0.01  # of a small cost, for each person
LONGEST_ROUND = 0.02 * SECOND


class LabelPricer:
    def __init__(self, instance: Instance, clock: Clock, exact_totals: bool = False) -> None:
        self.instance, self._clock, sums = instance, clock, instance.sums
        self._network, self._pruning = with_room_for_copies(instance.network, instance.row_count)
        self._unit = math.sqrt(instance.weights[0] * instance.typical_weight)
        outlook = new_outlook(self._network, sums, self._unit, instance.weights[-1])
        self._pass, labels = new_pass(instance.network), new_labels(self._network, sums, outlook, WIDEST)
        self._scratch = new_bundle(sums, instance.days, self._unit), self._pass, outlook, labels
        self._quick_totals = INF if exact_totals else QUICK_TOTALS
        self._width, self._calls = 3.0 * NARROWEST, 0
        self.to_beat: Lines | None = labels.known
        self.work: Floats = np.zeros(instance.people)  # [person]: their last quick pricing

    def keep_below(self, duals: Floats, ceilings: Floats) -> bool:
        self._pruning.duals[:], self._pruning.ceiling[:] = duals[: len(self._pruning.duals)], ceilings
        self._pruning.done_below[:] = np.nan
        return True

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        """The search widens until each person's `least` is within `slack` of their line's price."""
        instance, rows = self.instance, self.instance.rows
        pruned = prune(instance.network, self._network, rows, people, allowed, self._pass, self._pruning)
        lines, results = np.zeros((len(people), instance.days), np.int16), np.empty((len(people), RESULTS))
        self._calls += 1
        trial, width = slack == INF and self._calls % TRIAL_EVERY == 0, min(int(self._width), WIDEST)
        affordable = LONGEST_SEARCH / (WORK_A_LABEL * instance.days * max(1, len(people)))
        widest = min(WIDEST, 4 * width if trial else max(16 * width, int(affordable)))
        enough = 0.1 * self._unit if trial else slack
        problem = self._network, rows, instance.sums, people, allowed, duals
        price_by_labels(
            *problem,
            width,
            widest,
            enough,
            self._quick_totals,
            self._clock.halt,
            *self._scratch,
            lines,
            results,
        )
        if trial:
            self._adapt(results)
        elif slack == INF:
            self.work[people] = results[:, WORK]
        self._clock.spend(10.0 * pruned + results[:, WORK].sum())
        return Priced(results[:, LEAST].copy(), lines, results[:, PRICE].copy())

    def _adapt(self, results: Floats2) -> None:
        """Widens the usual beam while a wider one finds better lines, and a round stays quick."""
        widened = results[results[:, FIRST_PRICE] < INF]
        gain = (widened[:, FIRST_PRICE] - widened[:, PRICE]).sum() / len(results)
        wanted = gain > WORTH_WIDENING * self._unit and self.work.sum() < LONGEST_ROUND
        self._width = max(NARROWEST, self._width * (1.5 if wanted else 0.85))
