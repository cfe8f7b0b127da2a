"""A stand-in for an instance with spreads, in which each has become a limit on every person.

A spread costs the same until the last person has come into line, so no single move shows a gain. With its
level chosen, every step towards that level does.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Ints, Lines
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.formulation.rows import HINGE, SQUARED, keep_rows
from rosterdsl.engine.master.column_generation import Checkpoint, Generator, Solved
from rosterdsl.engine.master.fractional import Mix
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.subtree import Subtree

TURN, PATIENCE = 0.2 * SECOND, 3 * SECOND
Levels = tuple[tuple[float, float], ...]  # for each spread, the least and the most that anybody should have


class Search(Protocol):
    def take_turn(self) -> None: ...


class Leveller:
    """Searches a levelled instance until that stops gaining, and then chooses the levels again."""

    def __init__(
        self,
        instance: Instance,
        generator: Generator,
        board: Blackboard,
        random: np.random.Generator,
        search_of: Callable[[Instance, Blackboard], Search],
    ) -> None:
        self._instance, self._generator, self._board = instance, generator, board
        self._random, self._search_of = random, search_of
        self._levels: Levels = ()
        self._search: tuple[Blackboard, Search] | None = None
        self._work = self._gained_at = 0.0

    def search(self) -> float:
        """Returns what it took off the best cost."""
        board, clock = self._board, self._generator.clock
        if self._search is None or self._search[0].settled or self._work > max(PATIENCE, 2 * self._gained_at):
            self._choose_again()
        assert self._search is not None
        (own, search), began = self._search, clock.work
        if board.incumbent is not None:
            own.suggest(board.incumbent)
        before = own.cost
        while clock.work < began + TURN and not own.settled:
            search.take_turn()
        clock.spend(TURN * own.settled)
        self._work += clock.work - began
        if own.cost < before:
            self._gained_at = self._work
        return 0.0 if own.incumbent is None else board.offer(own.incumbent)

    def _choose_again(self) -> None:
        node, lines = self._board.hopeful_level(self._random) or self._board.root, self._board.incumbent
        if node and node[1].mix:
            levels = choose_levels(self._generator, node[1].mix, self._random)
        else:
            assert lines is not None
            levels = choose_levels(self._generator, _as_mix(self._generator, lines), self._random)
        if self._search is None or levels != self._levels:
            self._search = None  # frees its arrays first
            instance, numbers = levelled(self._instance, levels)
            board = Blackboard(instance, [Subtree()], self._board.tuning)
            if self._board.checkpoint:  # a root from nothing would take as long as ours did
                board.checkpoint = self._checkpoint(node and node[1], numbers)
                board.root_work = self._board.root_work
            self._levels, self._search, self._work = levels, (board, self._search_of(instance, board)), 0.0
            self._generator.clock.spend(2e4 * instance.row_count)
        self._gained_at = self._work

    def _checkpoint(self, node: Solved | None, numbers: Ints) -> Checkpoint | None:
        start = self._board.checkpoint
        if node and node.warm:
            start = Checkpoint(node.warm, node.penalty, -INF, self._generator.row_numbers)
        if start is None:
            return None
        own = numbers[start.row_numbers]
        shared = np.flatnonzero(own >= 0)
        return Checkpoint(
            start.warm._replace(duals=start.warm.duals[shared]), start.penalty, -INF, own[shared]
        )


def _as_mix(generator: Generator, lines: Lines) -> Mix:
    """A roster, with every spread as narrow as it can be and centred on the roster's mean."""
    people, shares = np.arange(len(lines), dtype=np.int32), np.ones(len(lines))
    activity = generator.relaxation.activity(people, lines, shares)
    helpers = generator.everything().helper_limits[:, 0].copy()
    for spread in generator.spreads.all:
        helpers[spread.level] = 0.0
        helpers[spread.level] = (
            activity[spread.rows].mean() - spread.limits(helpers, helpers)[1] / 2
        ) / spread.grain
    return Mix(INF, helpers, people, lines, shares)


def choose_levels(generator: Generator, mix: Mix, random: np.random.Generator) -> Levels:
    """Near the mix's own helpers, and round the mean of what it gives people."""
    activity = generator.relaxation.activity(mix.people, mix.lines, mix.shares)
    helpers, levels = mix.helpers.copy(), []
    for spread in generator.spreads.all:
        if spread.excess is not None:
            helpers[spread.excess] = np.floor(helpers[spread.excess] + random.uniform(0.5, 0.95))
        helpers[spread.level] = 0.0
        width, mean = spread.limits(helpers, helpers)[1], activity[spread.rows].mean()
        level = np.floor(mix.helpers[spread.level] + random.uniform(0.25, 0.75))
        level = max(level, np.ceil((mean - width) / spread.grain - 0.02))
        lowest = spread.grain * min(level, np.floor(mean / spread.grain + 0.02))
        if spread.excess is not None:  # somebody has the mean or more
            width = max(width, spread.grain * np.ceil(mean / spread.grain - 0.02) - lowest)
        levels.append((float(lowest), float(lowest + width)))
    return tuple(levels)


def levelled(instance: Instance, levels: Levels) -> tuple[Instance, Ints]:
    """With the number there of each row that means what it did, and -1 for the others."""
    rows = instance.rows
    spreads = np.flatnonzero(rows.groups["end"] > rows.groups["middle"])
    hinges = np.split(rows.hinges, rows.first_hinge[1:-1])
    kept, group_of = np.ones(instance.row_count, bool), rows.group_of.copy()
    for group, (low, high) in zip(rows.groups[spreads], levels, strict=True):
        kept[group["middle"] : group["end"]], group_of[group["first"] : group["end"]] = False, -1
        weight = group["weight"] / max(group["unit"], 1.0) * (2 if group["shape"] == SQUARED else 1)
        for row in range(group["first"], group["middle"]):
            hinges[row] = np.array([(-1, low, weight), (1, high, weight)], HINGE)
    others = np.setdiff1d(np.arange(len(rows.groups)), spreads)
    rows = rows._replace(
        first_hinge=np.cumsum([0, *map(len, hinges)], dtype=np.int32),
        hinges=np.concatenate(hinges),
        group_of=np.where(group_of < 0, -1, np.searchsorted(others, group_of)).astype(np.int32),
        groups=rows.groups[others],
    )
    numbers = np.where(np.isin(instance.rows.group_of, spreads), -1, np.cumsum(kept) - 1)
    return evolve(instance, rows=keep_rows(rows, kept)), numbers.astype(np.int32)
