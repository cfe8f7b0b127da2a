"""Lexicographic search: levels are solved in turn, and no gain at one pays for any loss at an earlier one."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from rosterdsl.solving.holding import holding
from rosterdsl.solving.incumbent import Incumbent
from rosterdsl.solving.levels import Level, by_weight
from rosterdsl.solving.running import MOST_STEPS, Choices, Limits, Standing
from rosterdsl.solving.solvers import Listener, Solver

if TYPE_CHECKING:
    from rosterdsl.rotation.ring import RingRule as Rule

_PRECEDENCE = 1.5  # a level's share of the time, against 1 for each that is still to come
_SCORING = 0.05  # of the time, at most, for scoring rosters on the way
_TRIAL = 1 / 3  # of the last rank's time, after which weights that do not act as ranks are simply added up


class Ladder:
    """`listener` is called while it runs, and says whether to stop. `level` is being solved."""

    def __init__(
        self,
        solver: Solver,
        hard: Sequence[Rule],
        levels: Sequence[Level],
        start: Choices | None = None,
        listener: Callable[[Ladder], bool] = lambda _: False,
    ) -> None:
        self._solver, self._hard, self._levels, self._start = solver, hard, levels, start
        self._listener, self._is_dismissed = listener, False
        self.best, self.level, self.exact = Incumbent(solver, levels), 0, True
        self._left_at: dict[int, tuple[int, ...]] = {}  # the earlier costs with which a level ended by itself
        self._seconds = [0.0] * len(levels)
        # A single level leaves its start to the engine, which scores far sooner.
        if start is not None and len(levels) > 1 and solver.cost(hard, start) is not None:
            self.best.offer(start)

    def solved(self, limits: Limits) -> Incumbent:
        for _ in self.climb(limits):
            pass
        return self.best

    def climb(self, limits: Limits) -> Iterator[None]:
        """Yields after each level. Time that the last one leaves goes back to those that are not proven."""
        numbers, in_use = range(len(self._levels)), sum(bool(level.rules) for level in self._levels)
        searching = evolve(limits, work=limits.work / max(1, in_use))
        self._is_dismissed = self._listener(self)
        for round_ in range(1 if limits.work < math.inf else len(numbers) + 1):
            for number in filter(self._is_open, numbers):
                if self._is_dismissed or self.best.is_infeasible or not self.exact:
                    break
                if part := self._share(number, searching, again=round_ > 0):
                    self._solve(number, searching, part)
                    yield

    def _is_open(self, number: int) -> bool:
        best, levels = self.best, self._levels
        if best.choices is None:
            return bool(levels[number].rules) or not any(level.rules for level in levels)
        return not best.is_proven(number) and self._left_at.get(number) != best.costs[:number]

    def _share(self, number: int, limits: Limits, again: bool) -> float:
        """Of the time that is left. A gain here undoes the later levels, so it leaves time to redo them."""
        later, left = range(number + 1, len(self._levels)), limits.deadline - time.monotonic()
        done = [one for one in later if self._seconds[one] and not self._is_open(one)]
        waiting = sum(bool(self._levels[one].rules) for one in later if one not in done)
        redoing = 2 * sum(self._seconds[one] for one in done)
        if limits.is_over or (again and left < 2 * redoing):
            return 0.0
        return _PRECEDENCE / (_PRECEDENCE + waiting) * (1 - min(0.5, redoing / left))

    def _solve(self, number: int, limits: Limits, part: float) -> None:
        best, solver, level, alone = self.best, self._solver, self._levels[number], len(self._levels) == 1
        self.level, began, share = number, time.monotonic(), limits.share(part)
        rules, charge, premise = [*self._hard, *level.rules], 0, (0,) * number
        if best.choices is not None:
            premise, proven = best.costs[:number], list(map(best.is_proven, range(number)))
            rules, charge = holding(
                solver, self._hard, self._levels[: number + 1], best.choices, best.costs, proven
            )
            limits = share
        scored, next_scoring = None, 0.0

        def take(standing: Standing) -> None:
            nonlocal scored, next_scoring
            if standing.choices and standing.cost != scored and (now := time.monotonic()) >= next_scoring:
                best.offer(standing.choices, standing.cost if alone and standing.exact else None)
                scored, next_scoring = standing.cost, now + (time.monotonic() - now) / _SCORING * (not alone)
            if standing.exact:
                best.prove(number, premise, standing.bound - charge)

        def listen(standing: Standing) -> bool:
            take(standing)
            self._is_dismissed |= self._listener(self)
            if self._is_dismissed or best.choices is None:  # the first roster may take all the time
                return self._is_dismissed
            is_beyond_us = not standing.exact and standing.bound > 0.9 * (standing.cost or 0)
            cost = best.costs[number]
            is_near = limits.gap > 0 and cost - best.bound(number) <= limits.gap * cost
            return is_beyond_us or is_near or (part < 1 and share.is_over)

        start, is_known = best.choices or self._start, best.choices is not None
        if alone and len(ranks := by_weight(level)) > 1:
            standing = _by_ranks(solver, self._hard, ranks, limits, start, listen)
        else:
            standing = solver.search(rules, limits, start, listen, is_known)
        next_scoring, self.exact = 0.0, standing.exact
        take(standing)
        if standing.choices is None:
            best.is_infeasible = standing.settled
        elif not alone and standing.exact and solver.cost(rules, standing.choices) != standing.cost:
            raise RuntimeError(
                f"a bug in rosterdsl: the engine's cost of {standing.cost} is not the true one"
            )
        best.check()
        self._seconds[number] = time.monotonic() - began
        if not share.is_over:
            self._left_at[number] = premise
        self._is_dismissed |= self._listener(self)


def _by_ranks(
    solver: Solver,
    hard: Sequence[Rule],
    ranks: Sequence[Level],
    limits: Limits,
    start: Choices | None,
    listener: Listener,
) -> Standing:
    """The least plain sum, sought rank by rank. If the ranks turn out to trade, it is solved as it is."""
    known, is_dismissed, trial = Standing(), False, None
    step = math.gcd(*(rank.step for rank in ranks))

    def take(found: Standing) -> bool:
        nonlocal known, is_dismissed
        is_better = found.cost is not None and (known.cost is None or found.cost < known.cost)
        bound = max(known.bound, found.bound * found.exact)
        known = evolve(found if is_better else known, bound=bound)
        is_exact = (known.cost or 0) < MOST_STEPS * step
        known = evolve(known, settled=found.settled or known.cost == bound, exact=is_exact)
        is_dismissed |= listener(known)
        return is_dismissed

    def listen(ladder: Ladder) -> bool:
        nonlocal trial
        best = ladder.best
        trial = trial or (limits.share(_TRIAL) if ladder.level == len(ranks) - 1 else None)
        cost = sum(best.costs) if best.choices else None
        is_enough = take(Standing(best.choices, cost, best.bound_on_sum(strictly=False), best.is_infeasible))
        return is_enough or known.settled or bool(trial and trial.is_over and best.may_trade)

    best = Ladder(solver, hard, ranks, start, listen).solved(evolve(limits, gap=0.0))
    has_time = limits.work == math.inf  # the ranks may have left some, rather than undo a later one
    if not (known.settled or is_dismissed or limits.is_over) and (best.may_trade or has_time):
        rules = [*hard, *(rule for rank in ranks for rule in rank.rules)]
        take(solver.search(rules, limits, known.choices, lambda now: take(now) or known.settled, True))
    return known
