"""Simulated annealing on an instance: the first lines, the cooling, and the prices of hard rows."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Ints, Lines, quantile
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.instance import Instance, penalties
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.search.heuristics import annealing_kernels as kernels
from rosterdsl.engine.search.heuristics.annealing_kernels import BEST, BREACH, COPY, MOVES, NUDGE, TRIED

DONORS, NEAR = 16, 16
CACHED_CELLS = 10_000  # for each so many people times days, a move takes as long again
BATCH = 20_000
GUIDANCE = (0.2, 0.5, 1.0)  # of a spread's weight, for each unit that somebody is out of line


class Annealer:
    def __init__(self, instance: Instance, clock: Clock, random: np.random.Generator) -> None:
        self._instance, self._clock, self._random = instance, clock, random
        people, days, rows = instance.people, instance.days, instance.row_count
        groups = len(instance.rows.groups)
        weights = instance.weights
        self._least_price = 2.0 * quantile(weights, 0.9)
        # Below the dearer soft rules, a hard row would be broken to spare them, and then its neighbours.
        self._opening_price = max(self._least_price, 1.5 * quantile(weights, 0.99))
        self._state = kernels.State(
            lines=np.zeros((people, days), np.int16),
            best=np.zeros((people, days), np.int16),
            moved=np.zeros(people, bool),
            score=np.zeros(3),
            path=np.zeros((len(instance.network.slot_graph), days + 1), np.int32),
            total=np.zeros(people, np.int64),
            activity=np.zeros(rows),
            row_price=np.full(rows, self._least_price),
            group_score=np.zeros((groups, 2 * TRIED)),
            guidance=np.zeros(1),
            random=random.integers(1 << 62, size=1, dtype=np.uint64),
            donors=np.zeros((people, DONORS, days), np.int16),
            stand_in=_stand_ins(instance),
            near=_near_choices(instance),
            row_twins=instance.row_twins,
            move_of=np.zeros(64, np.int32),
            accepted=np.ones(MOVES, np.int64),
            trial=np.zeros((2, days), np.int16),
            change=np.zeros(rows),
            touched=np.zeros(rows, np.int32),
            stamp=np.zeros(rows + groups + 1, np.int64),
        )
        self._yield, self._has_donors = np.ones(MOVES), False

    @property
    def lines(self) -> Lines:
        return self._state.lines.copy()

    @property
    def breach(self) -> float:
        """By about how many shifts its lines break hard rows."""
        return float(self._state.score[BREACH])

    def first_lines(self, generator: Generator, suggestion: Lines | None) -> Lines | None:
        """Each person in turn takes the line that is best given those before, unless the one suggested is
        allowed. None if someone has no line."""
        instance, activity = self._instance, self._instance.rows.base.copy()
        lines = np.zeros((instance.people, instance.days), np.int16)
        waiting = np.arange(instance.people, dtype=np.int32)
        generator.spreads.apply(generator.relaxation.helper_limits)
        if suggestion is not None:
            lines, suggested = suggestion.copy(), instance.columns(waiting, suggestion)
            kept = np.repeat(suggested.cost < INF, np.diff(suggested.start))
            np.add.at(activity, suggested.row[kept], suggested.amount[kept])
            waiting = waiting[suggested.cost == INF]
        for person in self._random.permutation(waiting)[:, None]:
            duals = self._breaches_and_duals(activity)[1][generator.row_numbers]
            duals *= self._random.uniform(0.9, 1.0, len(duals))
            priced = generator.pricer.price(person, instance.allowed, duals, INF)
            if not priced.found[0]:
                return None
            lines[person] = priced.lines
            column = instance.columns(person, priced.lines)
            activity[column.row] += column.amount
        return lines

    def _breaches_and_duals(self, activity: Floats) -> tuple[Floats, Floats]:
        breach, duals = np.empty(len(activity)), np.empty(len(activity))
        kernels.row_duals(self._instance.rows, activity, self._state.row_price, breach, duals)
        return breach, duals

    def start_from(self, lines: Lines) -> None:
        state, instance = self._state, self._instance
        cost, state.activity[:] = instance.measure(lines)
        soft, hard = penalties(instance.rows, state.activity)
        state.lines[:] = state.best[:] = lines
        np.maximum(state.row_price, self._opening_price, out=state.row_price)
        state.score[:] = cost + soft, hard, INF if hard else cost + soft
        kernels.retrace(state, instance.network, instance.rows)

    def borrow(self, people: Ints, lines: Lines, shares: Floats) -> None:
        """Takes lines to copy blocks of days from, more of them where the share is larger."""
        twins = self._instance.twins
        for person in range(self._instance.people):
            own = np.flatnonzero(twins[people] == twins[person])
            if len(own):
                marks = (np.arange(DONORS) + self._random.random()) / DONORS * shares[own].sum()
                picks = np.minimum(np.searchsorted(np.cumsum(shares[own]), marks), len(own) - 1)
                self._state.donors[person] = lines[own[picks]]
        self._has_donors = True

    def cool(self, work: float, offer: Callable[[Lines], float], heat: float, weights: Floats) -> float:
        """Goes from hot (or part of the way there) to cold, offering each better roster that keeps the hard
        rules.
        """
        state, instance = self._state, self._instance
        hot, cold = 0.4 * quantile(weights, 0.9), 0.12 * quantile(weights, 0.1)
        state.guidance[0] = self._random.choice(GUIDANCE) if len(instance.rows.groups) else 0.0
        offered, done, gain = INF, 0.0, 0.0
        moves = int(min(BATCH, max(100, work / 20_000)))
        while done < work:
            tried = self._choose_moves()
            temperature = cold * (hot / cold) ** (heat * (1 - done / work))
            looked_at = kernels.anneal(state, instance.network, instance.rows, moves, temperature)
            self._yield += 0.2 * (state.accepted / tried - self._yield)
            if state.score[BEST] < offered:
                offered = state.score[BEST]
                gain += offer(state.best.copy())
            self._reprice()
            spent = 60.0 * moves + 8.0 * looked_at + 5e4
            self._clock.spend(spent * (1 + state.lines.size / CACHED_CELLS))
            done += spent
        return gain

    def descend(self, lines: Lines, offer: Callable[[Lines], float]) -> None:
        """From a roster that keeps the hard rules, until no exchange between two people lowers its cost."""
        state, instance = self._state, self._instance
        self.start_from(lines)
        state.guidance[0], changed = 0.0, np.ones(instance.people, bool)
        while changed.any():
            before = state.lines.copy()
            # Team rules can make an exchange pay between two people who have not changed themselves.
            for one, other in combinations(np.argsort(~changed, kind="stable").tolist(), 2):
                cost = state.score[BEST]
                looked_at = kernels.exchange(state, instance.network, instance.rows, one, other)
                if state.score[BEST] < cost:
                    offer(state.best.copy())
                self._clock.spend(8.0 * looked_at + 2e3)
            changed = (state.lines != before).any(axis=1)

    def _choose_moves(self) -> Floats:
        """Tries each kind of move more often the more it is accepted."""
        state = self._state
        shares = np.sqrt(self._yield + 1e-9)
        shares = shares / shares.sum() + 0.03
        shares[COPY] *= self._has_donors
        shares[NUDGE] *= 3 * (self._instance.choices > 2 * NEAR)
        marks = (np.arange(len(state.move_of)) + 0.5) / len(state.move_of) * shares.sum()
        state.move_of[:] = np.searchsorted(np.cumsum(shares), marks)
        state.accepted[:] = 0
        return np.maximum(1.0, np.bincount(state.move_of, minlength=MOVES))

    def _reprice(self) -> None:
        """Hard rows that are broken get dearer, and all get cheaper while none is."""
        price = self._state.row_price
        if self._state.score[BREACH] >= 0.5:
            price[self._breaches_and_duals(self._state.activity)[0] > 0] *= 1.3
            np.minimum(price, 1e6 * self._least_price, out=price)
        else:
            np.maximum(price * 0.99, self._least_price, out=price)


def _near_choices(instance: Instance) -> Lines:
    """Judged by the shared rows, on the day of somebody who has the most of them."""
    rows, choices = instance.rows, instance.choices
    if choices <= 2 * NEAR:
        return np.zeros((choices, 1), np.int16)
    cells = instance.days * choices + rows.tallies
    firsts = (np.arange(instance.people)[:, None] * cells + np.arange(instance.days) * choices).ravel()
    first = firsts[(rows.start[firsts + choices] - rows.start[firsts]).argmax()]
    starts = rows.start[first : first + choices + 1]
    touched, column = np.unique(rows.row[starts[0] : starts[-1]], return_inverse=True)
    fills = np.zeros((choices, len(touched)), np.float32)
    fills[np.repeat(np.arange(choices), np.diff(starts)), column] = rows.owner[touched][column] < 0
    distance = fills.sum(axis=1) - 2 * fills @ fills.T
    np.fill_diagonal(distance, INF)
    return np.ascontiguousarray(np.argsort(distance, axis=1, kind="stable")[:, :NEAR], np.int16)


def _stand_ins(instance: Instance, alternatives: int = 6) -> Lines:
    table = np.empty((instance.people, instance.choices, alternatives), np.int16)
    table[:] = np.arange(instance.choices)[:, None]
    ever = np.asarray(instance.allowed.any(axis=1))
    for duty in np.flatnonzero(np.bincount(instance.duty_of) > 1):
        same = instance.duty_of == duty
        for person in np.flatnonzero((ever & same).any(axis=1)):
            table[person, same] = np.resize(np.flatnonzero(ever[person] & same), alternatives)
    return table
