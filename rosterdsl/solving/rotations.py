"""Solves a rotation: by its flow, or by branch-and-price where the flow cannot hold every rule."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock, Stopped
from rosterdsl.engine.rings.search import RingSearch
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Clash, Statistics
from rosterdsl.model.roster import Roster
from rosterdsl.rotation.compile import ring_of
from rosterdsl.rotation.joining import joined
from rosterdsl.rotation.ring import Ring, RingRule
from rosterdsl.rotation.scoring import as_lines, as_rows, breaches_of
from rosterdsl.solving.clashes.rings import explain_ring_clash
from rosterdsl.solving.running import WAKE_EVERY, Choices, Limits, Patience, Run, Standing
from rosterdsl.solving.solvers import Listener, with_effort


class _Clock(Clock):
    """The flow is solved in the caller's thread, so its clock is where the caller gets a word in."""

    def __init__(self, limits: Limits, is_enough: Callable[[], bool] = lambda: False) -> None:
        super().__init__(None, limits.deadline, limits.work)
        self._limits, self._is_enough, self._due = limits, is_enough, 0.0

    def spend(self, work: float = 0.0) -> None:
        if time.monotonic() >= self._due:
            self.halt[0] |= self._limits.is_over or self._is_enough()
            self._due = time.monotonic() + WAKE_EVERY
        super().spend(work)


class RotationSolver:
    takes_any_row = False

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ring = problem, ring_of(problem)
        self.program, self.statistics = self._ring.program, Statistics(pricer="flow")
        self.rules: Sequence[RingRule] = self._ring.rules
        self._proof: RingSearch | None = None

    def search(
        self,
        rules: Sequence[RingRule],
        limits: Limits,
        start: Choices | None,
        listener: Listener,
        is_known: bool,
    ) -> Standing:
        ring, patience = self._ring.with_rules(rules), Patience(limits.patience)

        def is_enough() -> bool:
            return listener(now := _standing(search)) or patience.is_spent(now.cost)

        def on_change() -> None:
            clock.halt[0] |= is_enough()

        clock = _Clock(limits, is_enough)
        search = RingSearch(ring, partial(self._price, ring), clock, limits.seed)
        search.on_change = on_change
        if start is not None:
            search.offer(start[0])
        with suppress(Stopped):
            search.run()
            if not search.is_settled:
                self._branch_and_price(limits, search, is_enough)
        self.statistics = with_effort(self.statistics, "", 0, search.rounds)
        self._proof = search if search.bound == INF else self._proof
        return _standing(search)

    def _branch_and_price(self, limits: Limits, search: RingSearch, is_enough: Callable[[], bool]) -> None:
        def on_standing(standing: Standing) -> bool:
            if standing.choices and (standing.cost or 0) < search.cost:
                search.offer(standing.choices[0])
            if standing.exact:
                search.raise_bound(INF if standing.settled and not standing.choices else standing.bound)
            return search.is_settled or is_enough()

        try:
            program = joined(search.ring, _Clock(limits, is_enough).spend)
            run = Run(program, limits, None if search.line is None else [search.line])
            on_standing(run.watch(on_standing))
        except InputError:  # a rule has too many states
            if search.line is None:
                raise
        else:
            self.statistics = with_effort(
                self.statistics, run.pricer and f"flow, then {run.pricer}", run.nodes, 0
            )

    def cost(self, rules: Sequence[RingRule], choices: Choices) -> int | None:
        return self._price(self._ring.with_rules(rules), choices[0])

    def clash(self, limits: Limits) -> Clash | None:
        if self._proof is None:
            return None
        return explain_ring_clash(self._problem, self._proof, self._price, _Clock(limits))

    def encoded(self, roster: Roster) -> Choices:
        return encode_roster(self.program, as_lines(self._problem, roster))

    def roster(self, choices: Choices) -> Roster:
        return as_rows(self._problem, [self.program.choices[choice] for choice in choices[0]])

    def _price(self, ring: Ring, line: list[int]) -> int | None:
        breaches = breaches_of(ring, decode_roster(ring.program, self._problem.period.first, [line]))
        return None if any(one.hard for one in breaches) else sum(one.cost for one in breaches)


def _standing(search: RingSearch) -> Standing:
    if search.line is None:
        return Standing(settled=True) if search.is_settled else Standing(bound=int(search.bound))
    return Standing([search.line], int(search.cost), int(search.bound), search.is_settled)
