"""One thread's turns at annealing, auctions and dives: where each starts, and how long it goes on."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rosterdsl.engine.arrays import Lines
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.search.board import Blackboard, narrowing
from rosterdsl.engine.search.heuristics.annealer import Annealer
from rosterdsl.engine.search.heuristics.auction import Auction
from rosterdsl.engine.search.heuristics.diving import Diver
from rosterdsl.engine.search.turns import TURN

FIRST_ANNEALING, POLISHING, LONGEST_ANNEALING = 25e3, 40e3, 400e3  # work for each person and day
LONGEST_DIVE, LONGEST_POLISHING = 3 * SECOND, 0.4 * SECOND  # at one turn
WIN = 0.4  # the gain of an auction that earns the next a larger share
LENGTHS = 7  # of dives, which they take in turn


class Finder:
    """Each turn returns its gain."""

    def __init__(
        self, instance: Instance, generator: Generator, board: Blackboard, random: np.random.Generator
    ) -> None:
        self._instance, self._board, self._clock, self._random = instance, board, generator.clock, random
        self._generator, self._diver = generator, Diver(generator, random)
        self._annealer = Annealer(instance, self._clock, random)
        cells = instance.people * instance.days
        self._annealing_work = FIRST_ANNEALING * cells
        self._longest_annealing = min(4 * SECOND, max(SECOND, LONGEST_ANNEALING * cells))
        self._has_annealed = False
        self._descent: Iterator[Lines | None] | None = None
        self._dives = 0
        self._auction_rounds, self.auction_won = board.tuning.first_auction, False

    @property
    def has_dived(self) -> bool:
        return self._dives > (self._descent is not None)

    def anneal(self) -> float:
        board, annealer = self._board, self._annealer
        lines, heat = board.incumbent, self._random.choice([0.4, 0.6, 1.0])
        if lines is None and self._has_annealed:
            lines, heat = annealer.lines, 0.6
        elif lines is None:
            lines = annealer.first_lines(self._generator, board.suggestion)
            heat = 0.7 if board.suggestion is None else 0.2
        if lines is None:  # somebody has no line at all, as the tree is about to find
            self._clock.spend(TURN)
            return 0.0
        annealer.start_from(lines)
        self._has_annealed, broken = True, annealer.breach
        gain = annealer.cool(self._annealing_work, board.offer, heat, board.weights_at_stake())
        if board.incumbent is None:
            gain = narrowing(max(0.0, broken - annealer.breach), annealer.breach)
        self._annealing_work = min(1.5 * self._annealing_work, self._longest_annealing)
        return gain

    def hold_auction(self) -> float:
        generator = self._generator
        generator.spreads.apply(generator.everything().helper_limits)
        weights = self._board.weights_at_stake()
        auction = Auction(
            self._loose, generator.pricer, generator.row_numbers, weights, self._clock, self._random
        )
        lines = auction.hold(self._auction_rounds)
        gain = 0.0 if lines is None else self._board.offer(lines) + self._polish(lines)
        self.auction_won = gain > WIN and not self._instance.labelled  # there a dive does better as soon
        self._auction_rounds *= 3
        return gain

    @cached_property
    def _loose(self) -> Relaxation:
        """With people's own rows, since a bidder takes a line in pieces that need not keep its resources."""
        generator = self._generator
        return generator.relaxation if generator.instance is self._instance else Relaxation(self._instance)

    def dive(self) -> float:
        board, clock = self._board, self._clock
        self._descent = self._descent or self._begin_dive()
        # A dive gains nothing until its end, so it is seldom worth interrupting.
        until = clock.work + (10 * TURN if board.incumbent is None else LONGEST_DIVE)
        progress = self._diver.progress
        for lines in self._descent:
            if lines is not None:
                self._descent = None
                return board.offer(lines) + self._polish(lines)
            if clock.work > until or board.settled:  # it is credited with a part of what it promises
                promised = min(self._diver.estimate + self._generator.lagrangian.lag, board.cost)
                done = max(0.0, self._diver.progress - progress)
                return done * narrowing(board.cost - promised, promised - board.bound)
        self._descent = None
        return 0.0

    def _begin_dive(self) -> Iterator[Lines | None]:
        board, nodes = self._board, self._board.hopeful_nodes()
        node = board.root
        if nodes and self._generator.spreads.all:  # the tree is better at choosing their levels
            node = board.hopeful_level(self._random) or node
        elif nodes and self._dives and self._random.random() < 0.75:
            node = nodes[self._random.integers(len(nodes))]
        domain, start = node or (self._generator.everything(), board.checkpoint)
        assert start
        length = self._dives % LENGTHS + 2 * (node is None)  # a slow root is not worth a short dive
        rounds = board.tuning.first_dive_rounds * 1.5**length
        self._dives += 1
        return self._diver.steps(domain, start, lambda: board.cost, rounds)

    def _polish(self, lines: Lines) -> float:
        """An auction, or a dive that was cut off, is often a few swaps from a good roster."""
        if self._board.settled:
            return 0.0
        self._annealer.start_from(lines)
        self._has_annealed = True
        work = min(POLISHING * lines.size, LONGEST_POLISHING)
        return self._annealer.cool(work, self._board.offer, 0.15, self._board.weights_at_stake())
