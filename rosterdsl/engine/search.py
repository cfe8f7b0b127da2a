"""One thread's share of a search. It takes turns at four tasks, each for its share of the work.

The first thread solves the root and then mostly proves; the others mostly look for better rosters, giving more
turns to whatever has lately found one.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cached_property

import numpy as np
from attrs import define

from rosterdsl.engine.board import Board
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.generation import Effort, Generator
from rosterdsl.engine.heuristics.annealer import Annealer
from rosterdsl.engine.heuristics.diving import Diver
from rosterdsl.engine.heuristics.rebuilding import Rebuilder
from rosterdsl.engine.instance import Instance
from rosterdsl.engine.lagrange import whole
from rosterdsl.engine.native import INF
from rosterdsl.engine.pricing.pricer import Pricer
from rosterdsl.engine.tree import Tree
from rosterdsl.engine.tuning import T

LARGEST_MASTER = 1500  # rows; beyond this, bounds come from the Lagrangian alone
TURN = 0.05 * SECOND
T0 = time.monotonic()


@define
class Task:
    take_turn: Callable[[], None]
    share: Callable[[], float]
    boost: float = 1.0
    due: float = 0.0


class Searcher:
    def __init__(self, instance: Instance, board: Board, clock: Clock, seed: int, role: int, threads: int) -> None:
        self._instance, self._board, self._clock = instance, board, clock
        self._random = np.random.default_rng([seed, role])
        self._proves, self._alone = role == 0, threads == 1
        self._generator = generator = Generator(instance, clock)
        self._tree = Tree(generator, board, self._random)
        self._diver = Diver(generator, self._random)
        self._rebuilder = Rebuilder(instance, board, clock, self._random, threads)
        self._annealer = Annealer(instance, clock, self._random)
        self._annealing_work = 20_000.0 * instance.people * instance.days
        self._has_annealed = False
        self._dives = 0
        self._tree_turn = TURN

    @property
    def lp_solves(self) -> int:
        return self._generator.master.solves

    def run(self) -> None:
        """Returns once the search is settled, unless the clock raises first."""
        board, clock = self._board, self._clock
        tasks = [
            Task(self._anneal, self._annealing_share),
            Task(self._dive, self._diving_share),
            Task(self._prove, self._proving_share),
            Task(self._rebuilder.rebuild, self._rebuilding_share),
        ]
        now = 0.0
        while not board.settled:
            task = min((task for task in tasks if task.share() > 0), key=lambda task: task.due, default=tasks[0])
            now = max(now, task.due)
            share, work, cost = task.share() or 1.0, clock.work, board.cost
            t = time.monotonic()
            task.take_turn()
            clock.spend(1e4)
            if getattr(T, "vs", 0) and (board.cost < cost or T.vs > 1): print(f"{time.monotonic()-T0:.2f} {int(self._proves)} {task.take_turn.__name__} {time.monotonic()-t:.2f} w {(clock.work-work)/1e9:.2f} -> {board.cost} / {board.bound} n {board.nodes}", flush=True)
            task.boost = min(4.0, task.boost * 2) if clock.last_find >= work else max(0.5, task.boost * 0.85)
            task.due = now + (clock.work - work) / (share * task.boost)

    def _annealing_share(self) -> float:
        if self._proves and not self._alone:
            return 0.0
        return 4.0 if self._board.lines is None else getattr(T, "sa", 0.5)

    def _diving_share(self) -> float:
        return 0.0 if self._board.root is None else getattr(T, "dv", 1.0)

    def _proving_share(self) -> float:
        if self._board.root is None and not self._board.has_waiting and not self._tree.is_busy:
            return 0.0
        if self._proves:
            return 6.0 if self._board.root is None else getattr(T, "tr0", 3.0)
        return 0.0 if self._board.root is None else getattr(T, "tr1", 0.5)

    def _rebuilding_share(self) -> float:
        if self._board.lines is None or (self._proves and not self._alone):
            return 0.0
        return getattr(T, "lns", 1.0)

    def _offer(self, lines) -> None:
        self._board.offer(lines, self._clock)

    def _anneal(self) -> None:
        board, annealer = self._board, self._annealer
        lines, heat = board.lines, self._random.choice([0.4, 0.6, 1.0])
        if lines is None and not self._has_annealed:
            lines = board.suggestion if board.suggestion is not None else annealer.first_lines(self._generator.pricer)
            if lines is None:
                self._clock.spend(self._annealing_work)
                return
            heat = 1.0
        annealer.start_from(annealer.lines if lines is None else lines)
        self._has_annealed = True
        if board.root is not None and (mix := board.root[1].mix):
            annealer.borrow(mix.people, mix.lines, mix.shares)
        annealer.cool(self._annealing_work, self._offer, heat)
        self._annealing_work = min(1.5 * self._annealing_work, 3 * SECOND)

    def _dive(self) -> None:
        board, generator = self._board, self._generator
        assert board.root is not None
        region, solved = board.root
        if self._dives and self._tree.last and self._random.random() < getattr(T, "treedive", 0.5):
            region, solved = self._tree.last
        pace = getattr(T, "pace", 0.2) * (self._random.choice([0.3, 0.6, 1.0]) if self._dives else 1.0)
        firm = self._dives > 0 and self._random.random() < getattr(T, "firm", 0.3)
        self._dives += 1
        lines = self._diver.dive(region, solved, lambda: board.cost, pace, firm)
        if lines is not None:
            self._offer(lines)

    def _prove(self) -> None:
        until, had_root = self._clock.work + TURN, self._board.root is not None
        with self._clock.allowing(INF if not self._alone else max(20 * TURN, 0.5 * self._clock.work)):
            while self._clock.work < until and (had_root or self._board.root is None):
                if not self._tree.step():
                    self._clock.spend(TURN)
