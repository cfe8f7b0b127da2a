"""One thread's share of a search: annealing, dives and the tree, in turn."""

from __future__ import annotations

import time

import numpy as np

from rosterdsl.engine.board import Board
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.generation import Generator
from rosterdsl.engine.heuristics.annealer import Annealer
from rosterdsl.engine.instance import Instance
from rosterdsl.engine.tree import Tree


class Searcher:
    def __init__(self, instance: Instance, board: Board, clock: Clock, seed: int, role: int, threads: int) -> None:
        self._instance, self._board, self._clock = instance, board, clock
        self._random = np.random.default_rng([seed, role])
        self._generator = Generator(instance, clock)
        self._role = role

    @property
    def lp_solves(self) -> int:
        return self._generator.master.solves

    def run(self) -> None:
        board = self._board
        tree = Tree(self._generator, board, self._random)
        annealer = Annealer(self._instance, self._clock, self._random)
        lines = annealer.first_lines(self._generator.pricer)
        work = 2000.0 * self._instance.people * self._instance.days
        while not board.settled:
            if lines is not None:
                annealer.start_from(lines)
                annealer.cool(work, board.offer)
            until = self._clock.work + 3 * work
            while self._clock.work < until and tree.step():
                pass
            work *= 2
