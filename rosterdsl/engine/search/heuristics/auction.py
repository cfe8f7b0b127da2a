"""A whole roster at once: people bid in turn for shifts, whose prices rise while they stay unfilled.

The rows start stiff, so that the prices find their level quickly; go soft, so that people move for small
savings; and end stiff, so that the roster settles.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Ints, Lines
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.pricing.protocol import Pricing
from rosterdsl.engine.search.heuristics import auction_kernels as kernels

SOFTEST = 0.6
# How far an auction has got. The penalty is set for these stages, and glides between them.
STAGES = [0.0, SOFTEST, 0.9, 1.0]
OWN_PENALTY = [0.7, 0.7, 30.0, 30.0]  # of a row that is one person's alone, against the shared rows'
PACE, OWN_PACE = 0.6, 0.3  # one bid can move an own row a long way, so its multiplier moves less
OVERTIME = 0.4  # how much longer an auction may go on while hard rows are broken
HURRY = 1.2  # pressed for time, an auction ends this much sooner than the run does
LEAST_BOLDNESS = 0.003  # the least part of a rise in their own rows' prices that a bidder heeds


class Auction:
    def __init__(
        self,
        relaxation: Relaxation,
        pricer: Pricing,
        priced_rows: Ints,
        weights: Floats,
        clock: Clock,
        random: np.random.Generator,
    ) -> None:
        """The pricer's rows are `priced_rows` of the relaxation's."""
        self._priced_rows = priced_rows if len(priced_rows) < relaxation.instance.row_count else slice(None)
        self._relaxation, self._pricer, self._clock, self._random = relaxation, pricer, clock, random
        self._instance = instance = relaxation.instance
        rows = len(relaxation.base)
        self._own = np.zeros(rows, bool)
        self._own[: instance.row_count] = instance.rows.owner >= 0
        # A helper lags a round behind its rows, so stiff rows in a group would hold their owner still.
        self._tightened = self._own.copy()
        self._tightened[: instance.row_count] &= instance.rows.group_of < 0
        self._market = kernels.Market(
            lines=np.zeros((instance.people, instance.days), np.int16),
            activity=np.zeros(rows),
            multiplier=np.zeros(rows),
            penalty=np.ones(rows),
            half_step=np.where(self._own, 0.0, relaxation.scale / 2),
            price=np.zeros(rows),
            quote=np.zeros(rows),
        )
        self._stretches = _new_stretches(instance, rows)
        self._helpers = np.zeros(len(relaxation.helpers))
        lightest, heaviest = weights[[0, -1]]
        middling = math.sqrt(lightest * heaviest)
        self._log_penalty = np.log([2 * middling, 0.15 * lightest, 2 * middling, 2 * heaviest])

    def hold(self, rounds: int) -> Lines | None:
        """Call it once. The lines may break hard rows; there are none if someone has no line at all."""
        market, instance = self._market, self._instance
        everyone = np.arange(instance.people, dtype=np.int32)
        opening = self._pricer.price(everyone, instance.allowed, market.quote[self._priced_rows], INF)
        if not opening.found.all():
            return None
        market.lines[:] = opening.lines
        market.activity[:] = self._relaxation.activity(everyone, market.lines, np.ones(instance.people))
        softest = market.multiplier
        for progress in self._schedule(rounds):
            if progress > 1 and instance.cost_of(market.lines) < INF:
                break
            self._set_prices(progress)
            if progress <= SOFTEST:
                softest = market.multiplier.copy()
            else:
                self._temper_own_quotes(softest)
            for person in self._random.permutation(everyone)[:, None]:
                self._hear(person)
        return market.lines.copy()

    def _schedule(self, rounds: int) -> Iterator[float]:
        """How far each round is through the auction. One that was cut off would leave nothing."""
        began, progress = time.monotonic(), 0.0
        available = max(self._clock.deadline - began, 1e-3)
        while progress < 1 + OVERTIME:
            yield progress
            progress = max(progress + 1 / rounds, HURRY * (time.monotonic() - began) / available)

    def _set_prices(self, progress: float) -> None:
        market, relaxation = self._market, self._relaxation
        shared = math.exp(np.interp(progress, STAGES, self._log_penalty))
        own = shared * math.exp(np.interp(progress, STAGES, np.log(OWN_PENALTY)))
        market.penalty[:] = np.where(self._tightened, own, shared) / relaxation.scale**2
        helpers = relaxation.helper_arrays, relaxation.helper_limits, self._helpers
        kernels.move_helpers(market, relaxation.curve_arrays, *helpers)
        kernels.move_multipliers(market, relaxation.curve_arrays, np.where(self._own, OWN_PACE, PACE))

    def _temper_own_quotes(self, softest: Floats) -> None:
        """At the full price of a stiff limit a bid overshoots it and is refused, round after round."""
        quote, own = self._market.quote, np.flatnonzero(self._own)
        boldness = LEAST_BOLDNESS ** self._random.random(self._instance.people)
        quote[own] = softest[own] + boldness[self._instance.rows.owner[own]] * (quote[own] - softest[own])

    def _hear(self, bidder: Ints) -> None:
        market, instance, curves = self._market, self._instance, self._relaxation.curve_arrays
        person = int(bidder[0])
        held = market.lines[person].copy()
        kernels.quote_line(market, curves, instance.rows, person, held, -1.0)
        bid, trials = self._pricer.price(bidder, instance.allowed, market.quote[self._priced_rows], INF), 0
        if bid.found[0]:
            arguments = instance.network, instance.rows, person, bid.lines[0], self._stretches
            trials = kernels.take_bid(market, curves, *arguments)
        for line in (held, market.lines[person]):
            kernels.quote_line(market, curves, instance.rows, person, line, 1.0)
        self._clock.spend(1e5 + 50.0 * instance.days * instance.choices + 200.0 * trials)


def _new_stretches(instance: Instance, rows: int) -> kernels.Stretches:
    most, tallies = instance.days + 1, instance.rows.tallies
    entries = most * (2 + tallies) * int(np.diff(instance.rows.start).max())
    graphs = int(np.diff(instance.network.first_slot).max())
    return kernels.Stretches(
        first=np.zeros(most, np.int32),
        end=np.zeros(most, np.int32),
        cost=np.zeros(most),
        total=np.zeros(most, np.int32),
        tallies=np.zeros((most, tallies)),
        taken=np.zeros(most, bool),
        first_entry=np.zeros(most + 1, np.int32),
        row=np.zeros(entries, np.int32),
        amount=np.zeros(entries),
        held_node=np.zeros(graphs, np.int32),
        bid_node=np.zeros(graphs, np.int32),
        change=np.zeros(rows),
        touched=np.zeros(entries, np.int32),
    )
