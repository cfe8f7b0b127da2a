"""A bound from each day by itself, solved in whole people.

The master can split a person between two shifts, and so dodge flat costs and rules about pairs. A tree would
have to find that out again for every combination of days. The days' own optima simply add up.
"""

from __future__ import annotations

import numpy as np

from rosterdsl.engine.arrays import Flags, Ints
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.formulation.rows import keep_rows
from rosterdsl.engine.graphs.line_graph import free_graph
from rosterdsl.engine.graphs.packing import Team
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.heuristics.parts import Part, cut_cells
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tree import Tree

WORK = 1.0 * SECOND  # for all the days together


def day_bound(instance: Instance, clock: Clock) -> float:
    """A cost that no roster is below, or 0 where days have nothing that the master could dodge."""
    rows, day_of = instance.rows, _single_days(instance)
    sizes = np.bincount(rows.row, minlength=instance.row_count)
    mixed_signs = np.bincount(rows.row, rows.amount < 0, instance.row_count) % np.maximum(1, sizes) > 0
    is_pair = (rows.owner < 0) & (instance.activity_limits[1] == 2)
    if not ((day_of >= 0) & (mixed_signs | is_pair | (rows.group_of >= 0))).any():
        return 0.0
    optima: dict[bytes, float] = {}
    bound, until = instance.constant + float(instance.network.offset.sum()), clock.work + WORK
    for day in range(instance.days):
        alone = _day_alone(instance, day, day_of == day)
        key = b"|".join(np.asarray(part).tobytes() for part in (alone.cell_cost, *alone.rows))
        if key not in optima:
            if clock.work > until:
                continue
            board = Blackboard(alone, [Subtree()])
            with clock.allowing(WORK / 4):
                tree = Tree(Generator(alone, clock), board, np.random.default_rng(0))
                while not board.settled and tree.step():
                    clock.spend(1e6)
            optima[key] = board.bound
        bound += optima[key]
    return bound


def _single_days(instance: Instance) -> Ints:
    """The one day that each row is about, with the rest of its group, or -1."""
    rows = instance.rows
    cell = np.repeat(np.arange(len(rows.start) - 1), np.diff(rows.start))
    day = np.minimum(cell % (instance.days * rows.choices + rows.tallies) // rows.choices, instance.days)
    owner = np.where(rows.group_of < 0, np.arange(instance.row_count), instance.row_count + rows.group_of)
    first, last = np.full((2, instance.row_count + len(rows.groups)), [[instance.days], [-1]])
    np.minimum.at(first, owner[rows.row], day)
    np.maximum.at(last, owner[rows.row], day)
    return np.where((first == last) & (last < instance.days), first, -1)[owner].astype(np.int32)


def _day_alone(instance: Instance, day: int, kept: Flags) -> Instance:
    people, choices = np.arange(instance.people, dtype=np.int32), instance.choices
    rows = cut_cells(instance, Part(people, day, np.ones(1, bool)))._replace(base=instance.rows.base)
    graph = free_graph(1, np.zeros(choices, np.int32), len(people))
    team = Team(people.tolist(), [graph], np.zeros((1, choices), np.int32), np.zeros((len(people), 1)))
    cell_cost = instance.cell_cost[:, day : day + 1].copy()
    return Instance([team], cell_cost, keep_rows(rows, kept), instance.duty_of, instance.weights)
