"""Whether a set of hard rules has a roster."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from attrs import evolve

from rosterdsl.compiler.program import Program
from rosterdsl.compiler.selection import Compiled, with_rules
from rosterdsl.engine.arrays import INF, Lines
from rosterdsl.engine.clock import SECOND, Clock, Stopped
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.master.column_generation import Effort, Generator
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.heuristics.annealer import Annealer
from rosterdsl.engine.search.heuristics.diving import Diver
from rosterdsl.solving.clashes.certificate import Certificate
from rosterdsl.solving.running import Choices, Limits, Run, Standing

WORK_A_QUESTION = 1.5 * SECOND
WORK_A_GLANCE = 0.5 * SECOND
# Rounds of the first-order master, and then annealing work for each person and day.
GLANCES = ((0, 3e3), (15, 10e3), (60, 20e3))
HEAT, DIVE_ROUNDS = 0.3, 60
# A sum that is a row gives a weaker bound than labels do, but a true one at every round and in a moment.
WITHOUT_LABELS = Budget(labelled_size=0, work_with_sums=50_000)


def is_infeasible(standing: Standing) -> bool:
    return standing.settled and standing.cost is None


class Judge:
    """Successive questions are much alike, so each starts from the last proof and the last roster."""

    def __init__(self, program: Program, limits: Limits) -> None:
        self._program = program
        self._limits = evolve(limits, work=min(limits.work, WORK_A_QUESTION), pricer="auto")
        self._is_timed = limits.work == INF
        self._random = np.random.default_rng(limits.seed)
        self.certificate: Certificate | None = None

    @property
    def out_of_time(self) -> bool:
        return self._limits.is_over

    def solve(
        self, rules: Sequence[Compiled], start: Choices | None = None, seconds: float = INF
    ) -> Standing:
        """A whole search, in which the rules may be soft. Under a work limit, `seconds` does not count."""
        if self.out_of_time:
            return Standing()
        due = time.monotonic() + seconds if self._is_timed else INF
        return Run(with_rules(self._program, rules), self._limits, start).watch(
            lambda _: time.monotonic() > due
        )

    def decide(self, hard: Sequence[Compiled], start: Choices | None = None) -> Standing:
        """A roster, a proof that there is none, or neither if that takes too long."""
        if self.out_of_time:
            return Standing()
        clock = Clock(None, self._limits.deadline, min(self._limits.work, WORK_A_GLANCE), self._limits.stop)
        with suppress(Stopped):
            instance, _ = build_instance(
                with_rules(self._program, hard), budget=WITHOUT_LABELS, check=clock.spend
            )
            if (standing := self._glance(instance, clock, start)).settled:
                return standing
        return self.solve(hard, start)

    def _glance(self, instance: Instance, clock: Clock, start: Choices | None) -> Standing:
        generator, board = Generator(instance, clock), Blackboard(instance, ())
        domain, annealer = generator.everything(), None
        warm = self.certificate.start(instance, generator) if self.certificate else None

        def anneal(annealer: Annealer, work: float) -> None:
            with suppress(Stopped):
                cells = instance.people * instance.days
                annealer.cool(work * cells, lambda lines: _keep(board, clock, lines), HEAT, instance.weights)

        for rounds, work in GLANCES:
            solved = generator.solve(domain, warm, lambda: INF, Effort(rounds, 0.0, exact=False))
            if whole(solved.point.bound) > generator.ceiling:
                if rounds:
                    with suppress(Stopped):
                        self.certificate = Certificate.of(instance, generator, solved.point.duals)
                return Standing(settled=True)
            warm = None
            if annealer is None:
                annealer = Annealer(instance, clock, self._random)
                lines = annealer.first_lines(generator, None if start is None else np.array(start, np.int16))
                if lines is None:
                    break
                annealer.start_from(lines)
            if rounds and (blend := solved.warm):
                annealer.borrow(blend.people, blend.lines, blend.shares)
            anneal(annealer, work)
            if board.incumbent is not None:
                break
        else:
            # Where every hour is needed, a dive finds what annealing misses, if pricing keeps all the sums.
            if annealer is not None and (instance.rows.owner < 0).all():
                lines = Diver(generator, self._random).dive(domain, solved, INF, DIVE_ROUNDS)
                if lines is not None and not board.offer(lines):
                    annealer.start_from(lines)
                    anneal(annealer, work)
        return (
            Standing() if board.incumbent is None else Standing(board.incumbent.tolist(), 0, 0, settled=True)
        )


def _keep(board: Blackboard, clock: Clock, lines: Lines) -> float:
    """Any roster will do, so the first one ends the annealing."""
    gain = board.offer(lines)
    clock.halt[0] = board.incumbent is not None
    return gain
