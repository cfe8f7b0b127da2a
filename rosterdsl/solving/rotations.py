"""Solves a rotation: by its flow, or by branch-and-price where the flow cannot hold every rule."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from attrs import evolve

from rosterdsl.compiler.program import TeamRange
from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock, Stopped
from rosterdsl.engine.rings.search import RingSearch
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Progress, Result, Statistics, Status
from rosterdsl.model.roster import Roster
from rosterdsl.rotation.compile import ring_of
from rosterdsl.rotation.joining import joined
from rosterdsl.rotation.ring import Ring, RingRule
from rosterdsl.rotation.scoring import as_lines, as_rows, breaches_of
from rosterdsl.solving.clashes.rings import explain_ring_clash
from rosterdsl.solving.running import Limits, Run, Standing

OnProgress = Callable[[Progress, Roster | None], None]


class _Clock(Clock):
    def __init__(self, limits: Limits, share: float = 1.0) -> None:
        super().__init__(
            None, limits.share(share).deadline if share < 1 else limits.deadline, limits.work * share
        )
        self._stop = limits.stop or threading.Event()

    def spend(self, work: float = 0.0) -> None:
        self.halt[0] = self._stop.is_set()
        super().spend(work)


def solve_rotation(
    problem: Problem, limits: Limits, start: Roster | None, relax: bool, on_progress: OnProgress | None
) -> Result:
    return _Rotation(problem, limits, on_progress).solve(start, relax)


class _Rotation:
    def __init__(self, problem: Problem, limits: Limits, on_progress: OnProgress | None) -> None:
        self._began, self._problem, self._limits = time.monotonic(), problem, limits
        self._ring, self._on_progress = ring_of(problem), on_progress
        self._trace: list[Progress] = []
        self._pricer, self._nodes = "flow", 0

    def solve(self, start: Roster | None, relax: bool) -> Result:
        ring, limits = self._ring, self._limits
        first = None if start is None else encode_roster(ring.program, as_lines(self._problem, start))[0]
        search = self._search(ring, limits.share(1 / 2) if relax else limits, first, announce=True)
        line, clash = search.line, None
        status: Status = "unknown" if line is None else "feasible"
        if search.is_settled:
            status = "infeasible" if line is None else "optimal"
        if status == "infeasible":
            clock = _Clock(limits, 1 / 3 if relax else 1)
            clash = explain_ring_clash(self._problem, search, self._price, clock)
        cost = None if line is None else int(search.cost)
        if relax and line is None:
            line = self._least_broken()
            cost = self._price(ring, line, counts_hard=False)
            status = status if self._price(ring, line) is None else "feasible"
        bound = (
            int(search.bound) if status != "infeasible" and (line is None or status != "unknown") else None
        )
        statistics = Statistics(self._seconds, self._pricer, self._nodes, search.rounds, tuple(self._trace))
        return Result(status, cost, bound, self._roster(line), statistics, clash)

    def _search(
        self, ring: Ring, limits: Limits, start: list[int] | None, announce: bool = False
    ) -> RingSearch:
        search = RingSearch(ring, partial(self._price, ring), _Clock(limits), limits.seed)
        if announce:
            search.on_change = partial(self._note, search)
        if start is not None:
            search.offer(start)
        with suppress(Stopped):
            search.run()
            if not search.is_settled:
                self._branch_and_price(ring, limits, search)
        return search

    def _branch_and_price(self, ring: Ring, limits: Limits, search: RingSearch) -> None:
        def on_standing(standing: Standing) -> bool:
            if standing.choices and (standing.cost or 0) < search.cost:
                search.offer(standing.choices[0])
            if standing.exact:
                search.raise_bound(INF if standing.settled and not standing.choices else standing.bound)
            return search.is_settled

        try:
            run = Run(
                joined(ring, _Clock(limits).spend), limits, None if search.line is None else [search.line]
            )
            on_standing(run.watch(on_standing))
        except InputError:  # a rule has too many states
            if search.line is None:
                raise
        else:
            self._pricer, self._nodes = f"flow, then {run.pricer}".removesuffix(", then "), run.nodes

    def _least_broken(self) -> list[int]:
        """Personal rules come first, then cover, then the soft rules. What a rank cannot keep is priced above
        all that the later ones could save.
        """
        ring, hard = self._ring, [rule for rule in self._ring.rules if rule.weight is None]
        ranks: list[Sequence[RingRule]] = [
            [evolve(rule, weight=1) for rule in hard if isinstance(rule, TeamRange) == is_cover]
            for is_cover in (False, True)
        ]
        ranks.append([rule for rule in ring.rules if rule.weight is not None])
        settled: list[RingRule] = []
        line = [0] * ring.program.days
        for rank in filter(None, ranks):
            factor = (self._price(ring.with_rules(rank), line) or 0) + 1
            settled = [evolve(rule, weight=rule.weight and rule.weight * factor) for rule in settled]
            share = 1 if rank is ranks[-1] else 1 / 2
            line = (
                self._search(ring.with_rules([*settled, *rank]), self._limits.share(share), line).line or line
            )
            is_kept = self._price(ring.with_rules(rank), line) == 0
            settled += [evolve(rule, weight=None) for rule in rank] if is_kept else rank
        return line

    def _price(self, ring: Ring, line: list[int], counts_hard: bool = True) -> int | None:
        """By the closures. None for a line that breaks a hard rule, if those count."""
        lines = decode_roster(ring.program, self._problem.period.first, [line])
        breaches = breaches_of(ring, lines)
        return (
            None if counts_hard and any(one.hard for one in breaches) else sum(one.cost for one in breaches)
        )

    def _roster(self, line: list[int] | None) -> Roster | None:
        choices = self._ring.program.choices
        return None if line is None else as_rows(self._problem, [choices[choice] for choice in line])

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._began

    def _note(self, search: RingSearch) -> None:
        if search.bound == INF:
            return
        progress = Progress(
            self._seconds, None if search.line is None else int(search.cost), int(search.bound)
        )
        is_new = progress.cost != (self._trace[-1].cost if self._trace else None)
        self._trace.append(progress)
        if self._on_progress:
            self._on_progress(progress, self._roster(search.line) if is_new else None)
